"""What the settings mean for the board, in words: its wires and its currents."""

from collections.abc import Iterator

import numpy as np

from ...config.chain import chip_resistors_ohms
from ...config.chips.current import icc_ma, junction_c, logic_heat_mw, output_heat_mw
from ...config.chips.datasheets import MAX_JUNCTION_C, OUTPUTS_PER_CHIP
from ...config.chips.resistors import format_ohms
from ...config.loading.checks import used_pins
from ...config.settings import Settings
from ...config.tables.pins import MAX_HEADER_GPIO, header_pin, spi_pins
from ...daemon.buses.wiring import Wiring
from ...frames.leds.current_limits import Limits
from ...frames.leds.encoder import Encoder
from .uart import port_pins

_USUAL_LED_SUPPLY_V = 5


def pin_lines(settings: Settings, with_loopback: bool) -> Iterator[str]:
    bus, rows = settings.bus, settings.rows
    pins = dict(used_pins(settings))
    is_pi = max(pins.values(), default=0) <= MAX_HEADER_GPIO
    spi = {signal: pin for pin, signal in spi_pins(bus.spi).items()} if is_pi else {}

    def line(signal: str, pin: int | None, goes_to: str) -> str:
        if pin is None:
            return f"{signal} of {bus.uart_port if signal == 'TXD' else bus.spi}  to {goes_to}"
        place = f"GPIO{pin:<3} header pin {header_pin(pin):<2}" if is_pi else f"line {pin:<4}"
        return f"{place}  {signal:4}  to {goes_to}"

    registers = " and of the row registers" if rows.driver == "shift" else ""
    yield line("MOSI", spi.get("MOSI"), "SIN of the first chip")
    yield line("SCLK", spi.get("SCLK"), f"SCLK of every chip{registers}")
    if bus.latch == "CE0":
        # The settings call the device's own chip select CE0, whichever it is.
        select = f"CE{bus.spi.suffix[1:] if bus.spi.suffix[1:].isdigit() else 0}"
        yield line(select, spi.get(select), f"LAT of every chip{registers}")
    names = {
        "bus.latch": f"LAT of every chip{registers}",
        "bus.blank": "BLANK of every chip, with 10 kΩ up to 3.3 V",
    }
    if bus.uart_port:
        uart = {signal: pin for pin, signal in port_pins(settings).items()} if is_pi else {}
        yield line("TXD", uart.get("TXD"), names["bus.blank"])
    for index in range(len(rows.pins)):
        names[f"rows.pins[{index}]"] = {
            "gpio": f"the switch of row {index}",
            "address": f"A{index} of the row decoder",
            "counter": f"the row counter's {'reset' if index else 'clock'}",
        }[rows.driver] + (", active low" if rows.active_low else "")
    for key in dict.fromkeys([*names, *pins]):
        if key in pins:
            yield line("", pins[key], names.get(key, key))
    if with_loopback:
        yield line("MISO", spi.get("MISO"), "the chain's last output, at no more than 3.3 V")
    ground = "ground  header pin 25      " if is_pi else "ground"
    yield f"{ground}  to GND of every chip and of the LED supply"


def current_lines(settings: Settings) -> Iterator[str]:
    """Upper bounds: they leave out the time that the loop needs between pulses."""
    encoder, chip, scan = Encoder(settings), settings.chip, settings.panel.scan
    resistors_ohms, leds = chip_resistors_ohms(settings), encoder.map
    for ohms in sorted(set(resistors_ohms)):
        chips = [str(number) for number, each in enumerate(resistors_ohms) if each == ohms]
        where = f" on chip {', '.join(chips)}" if len(chips) < len(resistors_ohms) else ""
        yield f"a lit LED{where}: {chip.peak_ma(ohms):.1f} mA peak, from {format_ohms(ohms)}"
    width, height = settings.panel_size
    white = encoder.levels(np.full((height, width, 3), 255, np.uint8))
    limits = Limits(settings, encoder)
    ceilings = {"": Wiring.of(settings, leds.chips).most_lit_share / scan} | limits.max_duty(white)
    limit, duty = min(ceilings.items(), key=lambda item: item[1])
    yield (
        f"all white: at most {encoder.white_ma * duty:.3g} mA average in an LED, and "
        f"{limits.draw_ma(white, duty):.0f} mA in all" + (f", limited by {limit}" if limit else "")
    )
    row_ma = np.bincount(leds.row, encoder.chip_ma[leds.chip]).max()
    yield f"{'a row switch' if scan > 1 else 'the LED supply'}: up to {row_ma:.0f} mA peak"
    yield f"VCC: up to {sum(icc_ma(chip, ohms) for ohms in resistors_ohms):.0f} mA"
    supply_v = settings.power.led_supply_v
    yield f"heat: limited, for LEDs on {supply_v:g} V" if supply_v else "heat: not limited"


def heat_warnings(settings: Settings) -> Iterator[str]:
    if settings.power.led_supply_v or settings.bus.is_simulated:
        return
    chip, chain, power = settings.chip, settings.chain, settings.power
    ohms = min(chip_resistors_ohms(settings))
    forward_v = min(map(power.forward_v, settings.panel.channels))
    output_mw = output_heat_mw(chip.peak_ma(ohms), _USUAL_LED_SUPPLY_V, forward_v)
    heat_mw = logic_heat_mw(chip, ohms, chain.vcc) + OUTPUTS_PER_CHIP * max(0, output_mw)
    hottest_c = junction_c(chip, chain.package, power.ambient_c, heat_mw)
    yield (
        f"The chips' heat is not limited. With LEDs on {_USUAL_LED_SUPPLY_V} V, all white could "
        f"take a junction to {hottest_c:.0f} °C, and {MAX_JUNCTION_C:g} °C is allowed. Set "
        "power.led_supply_v to the LEDs' supply."
    )
