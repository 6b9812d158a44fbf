import grp
import os
import pwd

import pytest

from tlcmatrix.config.files.permissions import how_to_read


@pytest.mark.parametrize(
    ("mode", "members", "advice"),
    [
        (0o640, [], "sudo usermod -aG tlcmatrix pi"),
        (0o640, ["pi"], "newgrp tlcmatrix"),
        (0o600, ["pi"], "Check its permissions"),
    ],
)
def test_a_user_who_may_not_read_a_file_is_told_the_step_that_is_missing(
    tmp_path, monkeypatch, mode, members, advice
):
    token = tmp_path / "token"
    token.touch()
    token.chmod(mode)
    if os.geteuid() == 0:
        os.chown(token, -1, 999)
    group = grp.struct_group(("tlcmatrix", "x", token.stat().st_gid, members))
    user = pwd.struct_passwd(("pi", "x", os.geteuid(), 1000, "", "/home/pi", "/bin/sh"))
    monkeypatch.setattr(grp, "getgrgid", lambda _: group)
    monkeypatch.setattr(pwd, "getpwuid", lambda _: user)
    assert advice in how_to_read(token)
