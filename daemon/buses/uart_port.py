"""Whether a serial port is fit to time BLANK: whatever else writes to it would light the panel.

The port is never opened, and no other process is looked at, which the service may not do.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from ...config.errors import UserError
from ...config.tables.pi_model import (
    BOOT_SETTINGS,
    LIVE,
    device_tree,
    header_uart,
    header_uarts,
    kernel_words,
)

# The end of the first PL011's address on a Pi Zero to Pi 4: the one that Bluetooth may have.
_FIRST_PL011 = "201000"


def check_port(path: str | Path, root: Path = LIVE) -> None:
    if faults := port_faults(path, root):
        raise UserError(" ".join(faults))


def port_faults(path: str | Path, root: Path = LIVE) -> list[str]:
    """Return why a port cannot be BLANK, with the fixes.

    `root` is where /dev, /sys, /run and /etc are.
    """
    device = Path(os.path.realpath(root / Path(path).absolute().relative_to(LIVE)))
    port = str(path) if device.name == Path(path).name else f"{path}, which is {device.name},"
    if re.fullmatch(r"ttyS[0-9]+", device.name):
        best = header_uarts(root)[0]
        return [
            f"{port} is a mini UART, whose speed follows the processor's. Use a PL011: wire BLANK "
            f'to GPIO{best.txd_pin} and set bus.uart = "{best.port}". {_turn_on(best.port, root)}'
        ]
    if _has_bluetooth(device, root):
        return [
            f"{port} is wired to Bluetooth, and not to the header. Add dtoverlay=disable-bt to "
            f"{BOOT_SETTINGS}, run `sudo systemctl disable hciuart` if there is such a service, "
            "and reboot."
        ]
    if not device.exists():
        return [f"{port} does not exist. {_turn_on(path, root)}"]
    if device.name in kernel_words(root, "class/tty/console/active"):
        return [
            f"{port} is the kernel's console, whose messages would light the panel. Run `sudo "
            "raspi-config nonint do_serial_cons 1`, or remove the console= that names it or "
            f"serial0 from {BOOT_SETTINGS.with_name('cmdline.txt')}, and reboot."
        ]
    if gettys := list(_gettys(device, root)):
        # A getty also takes the port from its group, so that is no fault of its own.
        return [
            f"{port} has a login prompt, which would light the panel. Run `sudo systemctl mask "
            f"--now {unit}`, and reboot."
            for unit in gettys
        ]
    if not os.access(device, os.R_OK | os.W_OK):
        return [
            f"This user may not open {path}. Join the group dialout with `sudo usermod -aG dialout "
            "$USER`, and log in again. To give it to the service, run `sudo tlcmatrix install`."
        ]
    return []


def _turn_on(path: str | Path, root: Path) -> str:
    if uart := header_uart(path, root):
        return f"Add {' and '.join(uart.boot_lines)} to {BOOT_SETTINGS}, and reboot."
    return f"Correct bus.uart: the usual port on this machine is {header_uarts(root)[0].port}."


def _has_bluetooth(device: Path, root: Path) -> bool:
    if device.exists():
        place = os.path.realpath(root / "sys/class/tty" / device.name)
        is_first = f"{_FIRST_PL011}.serial" in place
    else:
        # A port that the kernel's own Bluetooth driver has taken gets no device file.
        is_first = device.name == "ttyAMA0"
    # Raspberry Pi's device trees call the port that is not on the header serial1.
    is_inner = "".join(device_tree(root, "aliases/serial1")).endswith(_FIRST_PL011)
    radios = (os.path.realpath(each) for each in root.glob("sys/class/bluetooth/*"))
    return is_first and (is_inner or any(f"{_FIRST_PL011}.serial" in each for each in radios))


def _gettys(device: Path, root: Path) -> Iterator[str]:
    """Yield the login prompts on a port.

    Those that are only enabled count too: at boot, one may start after the daemon.
    """
    units = root / "etc/systemd/system"
    running = root.glob("run/systemd/units/invocation:*getty@*.service")
    enabled = units.glob("*.wants/*getty@*.service")
    names = {each.name.removeprefix("invocation:") for each in running}
    names |= {each.name for each in enabled if os.path.realpath(units / each.name) != os.devnull}
    for name in sorted(names):
        port = root / "dev" / name.partition("@")[2].removesuffix(".service")
        if Path(os.path.realpath(port)) == device:
            yield name
