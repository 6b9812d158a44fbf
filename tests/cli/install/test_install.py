import os
import stat
import subprocess

import pytest
from daemons import run_cli
from needs import needs_command

from tlcmatrix.cli.install.token_file import write_token_file
from tlcmatrix.config.loading.load import load_settings

SIGN = """
[panel]
width = 2
height = 1
map = "wiring/leds.csv"
[http]
host = "0.0.0.0"
token_file = "secret"
"""


def install(root, *arguments):
    done = run_cli("install", "--root", root, *arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def tree(root):
    files = (path for path in root.rglob("*") if path.is_file() and not path.is_symlink())
    return {
        str(path.relative_to(root)): path.read_bytes() for path in files if os.access(path, os.R_OK)
    }


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture
def root(tmp_path):
    return tmp_path / "root"


@pytest.fixture
def sign(tmp_path):
    (tmp_path / "wiring").mkdir()
    (tmp_path / "wiring/leds.csv").write_text("x,y,chip,output\n0,0,0,7\n1,0,0,3\n")
    (tmp_path / "sign.toml").write_text(SIGN)
    return tmp_path / "sign.toml"


def test_a_second_install_changes_nothing_and_uninstall_keeps_only_what_is_the_users(root):
    install(root)
    assert load_settings(root / "etc/tlcmatrix/config.toml").bus.backend == "sim"
    enabled = root / "etc/systemd/system/multi-user.target.wants/tlcmatrix.service"
    assert str(enabled.readlink()) == "/etc/systemd/system/tlcmatrix.service"
    version = subprocess.check_output([root / "usr/local/bin/tlcmatrix", "--version"])
    assert version.startswith(b"tlcmatrix ")
    first = tree(root)
    install(root)
    assert tree(root) == first

    for _ in range(2):
        assert run_cli("uninstall", "--root", root).returncode == 0
    left = {name: data for name, data in tree(root).items() if "tlcmatrix" in name}
    assert left == {
        name: first[name] for name in ("etc/tlcmatrix/config.toml", "etc/tlcmatrix/token")
    }
    assert not enabled.is_symlink()


def test_settings_come_with_their_files_and_a_private_token_and_are_never_replaced(root, sign):
    install(root, "--config", sign)
    installed = root / "etc/tlcmatrix/config.toml"
    settings = load_settings(installed)
    assert [led.output for led in settings.leds] == [7, 3]
    assert len(settings.http.secret()) == 32
    assert mode(settings.http.token_file) == 0o640
    if os.geteuid() == 0:
        needs_command("systemd-sysusers", "systemd")
        groups = {
            line.split(":")[0]: line.split(":") for line in (root / "etc/group").read_text().split()
        }
        assert settings.http.token_file.stat().st_gid == int(groups["tlcmatrix"][2])
        assert groups["spi"][3] == groups["gpio"][3] == "tlcmatrix"

    sign.write_text("[panel]\nwidth = 64")
    assert "is kept" in install(root, "--config", sign)
    assert installed.read_text() == SIGN


def test_settings_that_hold_a_token_are_not_for_everyone_to_read(root, sign):
    sign.write_text('[http]\ntoken = "sesame"')
    install(root, "--config", sign)
    assert mode(root / "etc/tlcmatrix/config.toml") == 0o640


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[panel]\nwidht = 2", "panel.widht"),
        ('[http]\ntoken_file = "../token"', "Move it beside the settings"),
        ('[http]\ntoken_file = "~/token"', "has no home"),
    ],
)
def test_settings_that_would_not_work_are_refused_before_anything_changes(root, sign, text, cause):
    sign.write_text(text)
    done = run_cli("install", "--root", root, "--config", sign)
    assert (done.returncode, cause in done.stderr) == (1, True)
    assert not root.exists()


def test_a_command_that_pip_put_on_the_path_is_left_alone(root):
    theirs = root / "usr/local/bin/tlcmatrix"
    theirs.parent.mkdir(parents=True)
    theirs.write_text("#!/usr/bin/python3\n")
    install(root)
    run_cli("uninstall", "--root", root)
    assert theirs.read_text() == "#!/usr/bin/python3\n"


def test_each_token_is_new_and_an_existing_one_is_kept(tmp_path):
    one, other = tmp_path / "one", tmp_path / "other"
    write_token_file(one)
    first = one.read_text()
    write_token_file(other)
    write_token_file(one)
    assert one.read_text() == first != other.read_text()


@pytest.mark.parametrize(
    ("bus", "added"),
    [
        ('blank = "TXD"', {"DeviceAllow=/dev/ttyAMA0 rw", "SupplementaryGroups=dialout"}),
        (
            'blank = "TXD"\nuart = "/dev/ttyAMA3"',
            {"DeviceAllow=/dev/ttyAMA3 rw", "SupplementaryGroups=dialout"},
        ),
        ("blank = 6", set()),
    ],
)
def test_the_service_gets_the_uart_and_its_group_and_nothing_more(tmp_path, sign, bus, added):
    def unit_lines(root, *arguments):
        install(root, *arguments)
        lines = (root / "etc/systemd/system/tlcmatrix.service").read_text().splitlines()
        return {line for line in lines if line and not line.startswith("#")}

    sign.write_text(f'[chain]\nr_iref_ohms = 2520\n[bus]\nbackend = "pi"\n{bus}')
    plain = unit_lines(tmp_path / "plain")
    assert unit_lines(tmp_path / "root", "--config", sign) ^ plain == added


def test_it_says_where_the_token_is(tmp_path, root, sign):
    assert f"token is in {root}/etc/tlcmatrix/secret.\n" in install(root, "--config", sign)
    other = tmp_path / "other"
    assert f"token is in {other}/etc/tlcmatrix/token. It is unused" in install(other)


def test_it_points_to_settings_beside_it_that_it_was_not_given(root, sign):
    sign.rename(sign.with_name("config.toml"))
    assert "add --config config.toml" in run_cli("install", "--root", root, cwd=sign.parent).stdout
