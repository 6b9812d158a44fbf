"""BLANK on a UART, on this model of Pi: its pin, what clashes with it, and how to turn it on."""

from collections.abc import Iterator

from ...config.settings import Settings
from ...config.tables.pi_model import BOOT_SETTINGS, header_uart, model_name
from ...config.tables.pins import spi_pins, uart_pins

_CONSOLE_PIN = 14


def port_pins(settings: Settings) -> dict[int, str]:
    """The signal on each GPIO that BLANK's port owns, as far as that is known."""
    return uart_pins(port) if (port := settings.bus.uart_port) else {}


def clashes(settings: Settings) -> Iterator[str]:
    bus = settings.bus
    if shared := sorted(port_pins(settings).keys() & spi_pins(bus.spi).keys()):
        yield f"{bus.uart_port} and {bus.spi} both need GPIO{shared[0]}. Use another bus.uart."


def setup_lines(settings: Settings) -> Iterator[str]:
    port = settings.bus.uart_port
    if not (port and (uart := header_uart(port))):
        return
    model = model_name() or "Pi Zero to Pi 4"
    yield f"On a {model}, wire BLANK to GPIO{uart.txd_pin}, and turn {port} on:"
    yield "  printf '%s\\n' '' '[all]' {} | sudo tee -a {}".format(
        " ".join(uart.boot_lines), BOOT_SETTINGS
    )
    if uart.txd_pin == _CONSOLE_PIN:
        yield "  sudo raspi-config nonint do_serial_cons 1   # takes the console off the port"
    yield "  sudo reboot"
