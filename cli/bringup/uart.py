"""BLANK on a UART, on this model of Pi: its pin, what clashes with it, and how to turn it on."""

from collections.abc import Iterator

from ...config.loading.checks import used_pins
from ...config.settings import Settings
from ...config.tables.pins import spi_pins, uart_pins
from ...daemon.buses.pi_model import BOOT_SETTINGS, header_uart, model_name

_CONSOLE_PIN = 14


def port_pins(settings: Settings) -> dict[int, str]:
    """The signal on each GPIO that BLANK's port owns, as far as that is known."""
    if not (port := settings.bus.uart_port):
        return {}
    uart = header_uart(port.resolve())
    return uart.pins if uart else uart_pins(port)


def clashes(settings: Settings) -> Iterator[str]:
    """Loading the settings cannot find these: most ports have other pins on another model."""
    port, owned = settings.bus.uart_port, port_pins(settings)
    for key, pin in used_pins(settings):
        if pin in owned:
            yield f"{key} is GPIO{pin}, which {port} owns as {owned[pin]}. Use another pin."
    if shared := sorted(owned.keys() & spi_pins(settings.bus.spi).keys()):
        yield f"{port} and {settings.bus.spi} both need GPIO{shared[0]}. Use another bus.uart."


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
