"""What the settings mean for the board, in words: its wires and its currents."""

from collections.abc import Iterator

import numpy as np

from ...config.chain import chip_resistors_ohms, output_peaks_ma
from ...config.chips.current import icc_ma, junction_c, logic_heat_mw, output_heat_mw
from ...config.chips.datasheets import OUTPUTS_PER_CHIP
from ...config.chips.resistors import format_ohms
from ...config.loading.bus_checks import used_pins
from ...config.settings import Settings
from ...config.tables.pins import MAX_HEADER_GPIO, header_pin, spi_pins
from ...daemon.buses.wiring import Wiring
from ...frames.leds.current_limits import Limits
from ...frames.leds.encoder import Encoder
from .uart import port_pins

_USUAL_LED_SUPPLY_V = 5


def pin_lines(settings: Settings, with_loopback: bool) -> Iterator[str]:
    bus = settings.bus
    rows = settings.rows
    pins = dict(used_pins(settings))
    is_pi = max(pins.values(), default=0) <= MAX_HEADER_GPIO
    spi = {signal: pin for pin, signal in spi_pins(bus.spi_of_the_wires).items()} if is_pi else {}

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
        number = bus.spi_of_the_wires.suffix[1:]
        select = f"CE{number if number.isdigit() else 0}"
        yield line(select, spi.get(select), f"LAT of every chip{registers}")
    names = {"bus.latch": f"LAT of every chip{registers}", "bus.blank": _blank_wire(settings)}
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


def _blank_wire(settings: Settings) -> str:
    inputs = "BLANK and LAT" if settings.bus.latch == "BLANK" else "BLANK"
    if settings.bus.blank_inverted:
        return f"the inverter before {inputs} of every chip, with 10 kΩ down to ground"
    return f"{inputs} of every chip, with 10 kΩ up to 3.3 V"


def current_lines(settings: Settings) -> Iterator[str]:
    """Yield upper bounds: they leave out the time that the loop needs between pulses."""
    encoder = Encoder(settings)
    leds = encoder.map
    scan = settings.panel.scan
    yield from _peak_lines(settings)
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
    if not (chip := settings.chip):
        yield "heat: not known for this chip, and not limited"
        return
    yield f"VCC: up to {sum(icc_ma(chip, ohms) for ohms in chip_resistors_ohms(settings)):.0f} mA"
    if not limits.heat:
        yield "heat: not limited"
        return
    power = settings.power
    supplies_v = dict.fromkeys(f"{power.supply_v(each):g} V" for each in settings.panel.channels)
    yield f"heat: limited, for LEDs on {' and '.join(supplies_v)}"
    yield (
        f"the hottest junction at all white: {limits.heat.hottest_c(white, duty):.0f} °C in air at "
        f"{power.ambient_c:g} °C, of {power.junction_max_c:g} °C allowed"
    )


def _peak_lines(settings: Settings) -> Iterator[str]:
    peaks_ma = output_peaks_ma(settings)
    tied = settings.chain.outputs_per_led
    for peak_ma in sorted(set(peaks_ma), reverse=True):
        chips = [str(number) for number, each in enumerate(peaks_ma) if each == peak_ma]
        where = f" on chip {', '.join(chips)}" if len(chips) < len(peaks_ma) else ""
        source = format_ohms(settings.chip.r_iref_ohms(peak_ma)) if settings.chip else "peak_ma"
        outputs = f" and {tied} outputs" if tied > 1 else ""
        yield f"a lit LED{where}: {tied * peak_ma:.1f} mA peak, from {source}{outputs}"


def heat_warnings(settings: Settings) -> Iterator[str]:
    chip = settings.chip
    chain = settings.chain
    power = settings.power
    if settings.bus.is_simulated:
        return
    if not chip:
        yield (
            "Nothing is known of this chip's heat, so nothing limits it. Work out from its data "
            "sheet what it can shed, and set power.supply_max_ma to suit."
        )
    elif not power.led_supply_v:
        ohms = min(chip_resistors_ohms(settings))
        forward_v = min(map(power.forward_v, settings.panel.channels))
        output_mw = output_heat_mw(chip.peak_ma(ohms), _USUAL_LED_SUPPLY_V, forward_v)
        heat_mw = logic_heat_mw(chip, ohms, chain.vcc) + OUTPUTS_PER_CHIP * max(0, output_mw)
        hottest_c = junction_c(chip, chain.package, power.ambient_c, heat_mw)
        yield (
            f"The chips' heat is not limited. With LEDs on {_USUAL_LED_SUPPLY_V} V, all white "
            f"could take a junction to {hottest_c:.0f} °C, and {power.junction_max_c:g} °C is "
            "allowed. Set power.led_supply_v to the LEDs' supply."
        )
