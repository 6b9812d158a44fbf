"""Install the daemon as a systemd service, and start it. Run it again after an upgrade.

Settings and a token that are in /etc/tlcmatrix already are never replaced.

examples:
  sudo tlcmatrix install
  sudo tlcmatrix install --config sign.toml
"""

import os
import stat
import time
from argparse import ArgumentParser, Namespace
from contextlib import closing, suppress
from pathlib import Path

from ...config.access import local_url
from ...config.errors import UserError
from ...config.files.locate import SYSTEM_SETTINGS, expand_home, overlooked_settings
from ...config.settings import Settings
from ..connection import Connection
from ..install import unit
from ..install.system import LIVE, add_root, call, check_can_change, find_tool, link, put, under
from ..install.system_settings import SystemSettings
from ..install.token_file import SERVICE_GROUP, write_token_file
from ..login_link import outside_url, print_login


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--config",
        type=Path,
        metavar="FILE",
        help="the settings to install, with the files that they name (default: a simulated panel)",
    )
    parser.add_argument(
        "--refresh",
        action="store_true",
        help="only bring an installed service up to date; one that is stopped or disabled stays so",
    )
    add_root(parser)


def _make_user(root: Path) -> tuple[int, int] | None:
    """Make the service's user, and return its user and group ids.

    A tree that is prepared without root gets its user at boot.
    """
    if root != LIVE and (os.geteuid() != 0 or not find_tool("systemd-sysusers")):
        print(f"The user was not made. Run `tlcmatrix install` again once {root} has booted.")
        return None
    if (root / unit.USERS_PATH).exists():
        call("systemd-sysusers", f"--root={root}", root / unit.USERS_PATH)
    for line in (root / "etc/passwd").read_text(errors="replace").splitlines():
        if line.startswith(f"{SERVICE_GROUP}:"):
            user, group = line.split(":")[2:4]
            return int(user), int(group)
    raise UserError(f"{root / 'etc/passwd'} has no user {SERVICE_GROUP}. Add one with useradd.")


def _share(path: Path, group: int) -> None:
    """Let the service read what not everyone may, such as a token that is older than its group."""
    for each in [path, *path.rglob("*")]:
        if not each.is_symlink() and not (mode := each.stat().st_mode) & stat.S_IROTH:
            os.chown(each, -1, group)
            each.chmod(stat.S_IMODE(mode) | (0o050 if each.is_dir() else 0o040))


def _install_settings(root: Path, chosen: SystemSettings, ids: tuple[int, int] | None) -> None:
    target = under(root, SYSTEM_SETTINGS)
    if not target.exists():
        chosen.copy_to(target)
    token = chosen.token_place
    write_token_file(under(root, token))
    if ids:
        _share(target.parent, ids[1])
        _share(under(root, token), ids[1])
    if (state := chosen.place_of("state.dir")) and not under(root, state).exists():
        under(root, state).mkdir(0o750, parents=True)
        if ids:
            os.chown(under(root, state), *ids)


def _token_line(root: Path, chosen: SystemSettings) -> str:
    http = chosen.settings.http
    place = under(root, chosen.token_place)
    if http.token is not None:
        return "The token is http.token in the settings."
    if http.token_file:
        return f"The token is in {place}."
    return f"The token is in {place}. It is unused until http.token_file names it."


def _admit_sudo_user() -> None:
    user = os.environ.get("SUDO_USER", "root")
    if user != "root" and SERVICE_GROUP not in call("id", "-nG", user).split():
        call("usermod", "--append", "--groups", SERVICE_GROUP, user)
        print(f"{user} has joined the group {SERVICE_GROUP}, and may read the token after a login.")


def _prepare_devices(settings: Settings) -> None:
    uses_spi = not (settings.bus.is_simulated or settings.bus.uses_pio)
    if uses_spi and not settings.bus.spi.exists() and find_tool("raspi-config"):
        call("raspi-config", "nonint", "do_spi", "0")
        print("SPI is now turned on.")
    # Without udev, as in a container, the devices keep the groups that they have.
    with suppress(UserError):
        call("udevadm", "control", "--reload")
        subsystems = (f"--subsystem-match={name}" for name in ("spidev", "gpio", "*-pio"))
        call("udevadm", "trigger", "--settle", *subsystems)


def _restart(verb: str) -> None:
    call("systemctl", "daemon-reload")
    since = f"--since=@{int(time.time())}"
    try:
        call("systemctl", verb, unit.UNIT)
    except UserError:
        with suppress(UserError):
            call("journalctl", "--sync")
        log = call("journalctl", "--unit", unit.UNIT, since, "--priority=warning", "--output=cat")
        raise UserError(
            f"The service is installed, but does not start. It keeps trying. Its log says:\n{log}"
        ) from None


def _welcome(settings: Settings) -> None:
    print(f"The service runs at {local_url(settings.http.host, settings.http.port)}.")
    with suppress(UserError), closing(Connection(None, None, SYSTEM_SETTINGS)) as daemon:
        print_login(daemon, outside_url(daemon))
    print('Try: tlcmatrix text "Hello"')


def _write_own_copies(root: Path, command: Path, unit_text: str) -> None:
    put(root / unit.USERS_PATH, unit.packaged("sysusers.conf").encode())
    put(root / unit.UDEV_PATH, unit.packaged("udev.rules").encode())
    put(root / unit.UNIT_PATH, unit_text.encode())
    (root / unit.DROP_IN_PATH).unlink(missing_ok=True)
    on_path = root / unit.SHORTCUT_PATH
    if unit.is_shortcut(on_path) or not os.path.lexists(on_path):
        put(on_path, unit.shortcut(command), 0o755)


def run(arguments: Namespace) -> None:
    root = arguments.root
    command = unit.own_command()
    check_can_change(root, f"{command} install")
    if arguments.refresh and not unit.is_installed(root):
        return
    target = under(root, SYSTEM_SETTINGS)
    given = expand_home(arguments.config) if arguments.config else None
    # Everything that can be refused is, before anything changes.
    if given and target.exists() and given.read_bytes() != target.read_bytes():
        print(f"{target} is kept, and {given} is not used. To use it, remove the first.")
    chosen = SystemSettings.read(target if target.exists() else given)
    if not target.exists():
        chosen.copies()
    folders = unit.program_folders()
    if root == LIVE:
        for folder in folders:
            unit.check_reach(folder)
    state = chosen.place_of("state.dir")
    openings = unit.openings(folders + chosen.reads, state, chosen.uart, chosen.pio)
    text = unit.unit_text(command, openings)
    overlooked = not target.exists() and overlooked_settings(given)

    os.umask(0o022)
    is_packaged = root == LIVE and unit.is_packaged()
    unit_path = unit.PACKAGED_UNIT_PATH if is_packaged else unit.UNIT_PATH
    if is_packaged:
        put(root / unit.DROP_IN_PATH, unit.drop_in_text(openings).encode())
        unit.remove_own_copies(root)
    else:
        _write_own_copies(root, command, text)
    _install_settings(root, chosen, _make_user(root))
    if not arguments.refresh or os.path.lexists(root / unit.ENABLED_PATH):
        link(root / unit.ENABLED_PATH, LIVE / unit_path)
    print(f"Installed {root / unit_path}. The settings are in {target}.")
    if overlooked:
        print(f"They simulate a panel. {overlooked} First remove {target}.")
    print(_token_line(root, chosen))
    if root == LIVE:
        _admit_sudo_user()
        _prepare_devices(chosen.settings)
        _restart("try-restart" if arguments.refresh else "restart")
        # A package's upgrade is logged, and a login code does not belong in a log.
        if not arguments.refresh:
            _welcome(chosen.settings)
