"""Which Pi this is, and the SPI controllers and PL011 UARTs that its header has."""

import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

LIVE = Path("/")
BOOT_SETTINGS = Path("/boot/firmware/config.txt")


class HeaderUart(NamedTuple):
    port: str
    txd_pin: int
    boot_lines: tuple[str, ...]  # what turns it on

    @property
    def pins(self) -> dict[int, str]:
        return {self.txd_pin: "TXD", self.txd_pin + 1: "RXD"}


def _added(number: int, txd_pin: int, suffix: str = "") -> HeaderUart:
    # Since Raspberry Pi's kernel 6.1, a port has the number of its UART.
    return HeaderUart(f"/dev/ttyAMA{number}", txd_pin, (f"dtoverlay=uart{number}{suffix}",))


_FIRST = HeaderUart("/dev/ttyAMA0", 14, ("enable_uart=1", "dtoverlay=disable-bt"))
# The best comes first: GPIO4 is pulled up at reset, and has neither a console nor Bluetooth.
_UARTS = {
    "brcm,bcm2711": (_added(3, 4), _FIRST, _added(2, 0), _added(4, 8), _added(5, 12)),
    "brcm,bcm2712": tuple(
        _added(number, pin, "-pi5") for number, pin in ((2, 4), (0, 14), (1, 0), (3, 8), (4, 12))
    ),
}


def _spi_from(ce0_pin: int) -> dict[int, str]:
    return dict(enumerate(("CE0", "MISO", "MOSI", "SCLK"), ce0_pin))


_EVERY_PI_SPIS = {0: _spi_from(8) | {7: "CE1"}, 1: _spi_from(18)}
_PI_4_SPIS = _EVERY_PI_SPIS | {
    3: _spi_from(0),
    4: _spi_from(4),
    5: _spi_from(12),
    6: _spi_from(18),
}
_PI_5_SPIS = _EVERY_PI_SPIS | {
    2: _spi_from(0),
    3: _spi_from(4),
    4: {8: "CE0", 9: "MOSI", 10: "MISO", 11: "SCLK"},
    5: _spi_from(12),
}


def kernel_words(root: Path, name: str) -> list[str]:
    """The words of a file under /sys, or none if it cannot be read."""
    try:
        return (root / "sys" / name).read_text(errors="replace").replace("\0", " ").split()
    except OSError:
        return []


def device_tree(root: Path, name: str) -> list[str]:
    return kernel_words(root, f"firmware/devicetree/base/{name}")


def model_name(root: Path = LIVE) -> str | None:
    return " ".join(device_tree(root, "model")) or None


def is_pi_5(root: Path = LIVE) -> bool:
    return "brcm,bcm2712" in device_tree(root, "compatible")


def header_spis(root: Path = LIVE) -> dict[int, dict[int, str]]:
    """The signal on each GPIO of each SPI controller. Any machine but a Pi 5 gets a Pi 4's."""
    return _PI_5_SPIS if is_pi_5(root) else _PI_4_SPIS


def header_uarts(root: Path = LIVE) -> tuple[HeaderUart, ...]:
    """The best for BLANK first. A machine that is no Pi 4 or 5 has the one that every Pi has."""
    return next((_UARTS[n] for n in device_tree(root, "compatible") if n in _UARTS), (_FIRST,))


def header_uart(port: str | Path, root: Path = LIVE) -> HeaderUart | None:
    """Find a UART on the header by its own name, or by that of a link such as /dev/serial0."""
    names = {Path(port).name}
    with suppress(ValueError):
        names.add(Path(os.path.realpath(port)).name)
    return next((each for each in header_uarts(root) if Path(each.port).name in names), None)
