import re
import subprocess
from pathlib import Path

import pytest
from daemons import run_cli
from needs import needs_command

from tlcmatrix.cli.install.unit import check_reach, openings, unit_text
from tlcmatrix.config.errors import UserError


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    assert run_cli("install", "--root", root).returncode == 0
    return root / "etc/systemd/system/tlcmatrix.service"


def analyze(*arguments):
    command = [needs_command("systemd-analyze", "systemd"), *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_systemd_finds_no_fault_in_the_installed_unit(installed):
    done = analyze("verify", installed)
    assert (done.returncode, done.stdout + done.stderr) == (0, "")


def test_the_exposure_is_at_most_2_5(installed):
    report = analyze("security", "--offline=true", installed).stdout
    assert float(re.search(r"Overall exposure level for \S+: ([\d.]+)", report)[1]) <= 2.5


def test_a_command_in_a_folder_with_a_space_and_a_percent_sign_is_found(tmp_path):
    command = tmp_path / "100% my sign" / "tlcmatrix"
    command.parent.mkdir()
    command.touch(0o755)
    (tmp_path / "tlcmatrix.service").write_text(
        unit_text(command, openings([command.parent], None, None, Path("/dev/pio0")))
    )
    done = analyze("verify", tmp_path / "tlcmatrix.service")
    assert (done.returncode, done.stderr) == (0, "")


def test_only_what_the_sandbox_hides_is_mounted_into_it():
    reads = map(
        Path, ["/home/pi/env", "/home/pi/env/lib/tlcmatrix", "/usr", "/etc/tlcmatrix/token"]
    )
    text = unit_text(
        Path("/home/pi/env/bin/tlcmatrix"), openings(reads, Path("/mnt/stick/state"), None, None)
    )
    assert re.findall("^Bind.*", text, re.MULTILINE) == [
        "BindReadOnlyPaths=-/home/pi/env",
        "BindPaths=-/mnt/stick/state",
    ]


def test_an_environment_that_a_reboot_removes_is_refused():
    with pytest.raises(UserError, match="/opt/tlcmatrix"):
        check_reach(Path("/tmp/env"))


def test_the_pio_is_granted_and_no_other_device():
    assert openings([], None, None, Path("/dev/pio0")).split("\n")[2:] == [
        "DeviceAllow=/dev/pio0 rw",
        "",
    ]
