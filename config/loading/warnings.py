"""Settings that may work, but are probably not what was meant."""

from collections.abc import Iterator

from ..chain import module_shape
from ..chips.current import lowest_r_iref_ohms, saturation_v, spread_ma, underdrives
from ..chips.datasheets import HIGH_LEVEL_SHARE_OF_VCC, MIN_OUTPUT_MA
from ..settings import Settings
from .current_checks import headrooms, output_currents, resistors

_PI_HIGH_V = 3.3
_LAST_PULLED_UP_GPIO = 8
_FEWEST_BITS_TO_TRIM = 6
_RESISTOR_PERCENT = 1


def settings_warnings(settings: Settings) -> list[str]:
    checks = (_weak_currents, _tolerances, _headrooms, _logic_level, _pull, _idle_rows, _trimming)
    return [warning for check in checks for warning in check(settings)]


def _weak_currents(settings: Settings) -> Iterator[str]:
    chip = settings.chip
    for ohms, key in resistors(settings).items():
        if chip and underdrives(chip, ohms):
            most_ohms = chip.r_iref_ohms(MIN_OUTPUT_MA) // 100 * 100
            yield (
                f"{key} = {ohms:g} gives {chip.peak_ma(ohms):.2f} mA, and under {MIN_OUTPUT_MA:g} "
                f"mA a {chip.name} may be unsteady. Use {most_ohms:g} Ω or less, and lower the "
                "brightness."
            )


def _tolerances(settings: Settings) -> Iterator[str]:
    chip = settings.chip
    rating_ma = settings.power.led_pulse_max_ma
    if not (chip and rating_ma):
        return
    for ohms, key in resistors(settings).items():
        worst_ma = settings.chain.outputs_per_led * spread_ma(chip, ohms, _RESISTOR_PERCENT)[1]
        if worst_ma > rating_ma:
            safe_ohms = lowest_r_iref_ohms(chip, chip.peak_ma(ohms) * rating_ma / worst_ma)
            yield (
                f"{key} = {ohms:g} can give {worst_ma:.1f} mA at worst, with the chip's tolerances "
                f"and a resistor of {_RESISTOR_PERCENT} %. That is above power.led_pulse_max_ma = "
                f"{rating_ma:g}. Use {safe_ohms} Ω or more."
            )


def _headrooms(settings: Settings) -> Iterator[str]:
    needed_v = saturation_v(max(output_ma for _, output_ma in output_currents(settings)))
    for key, supply_v, drop_v in headrooms(settings):
        if round(supply_v - drop_v, 6) < needed_v:
            yield (
                f"{key} = {supply_v:g} leaves {supply_v - drop_v:.2g} V across an output, which "
                f"needs its saturation voltage, about {needed_v:.2g} V, to regulate. The LEDs will "
                f"be dim and uneven. Use {drop_v + 1:g} V, which also allows for a row switch."
            )


def _logic_level(settings: Settings) -> Iterator[str]:
    vcc = settings.chain.vcc
    if (high_v := HIGH_LEVEL_SHARE_OF_VCC * vcc) > _PI_HIGH_V:
        yield (
            f"At chain.vcc = {vcc:g} a high level is {high_v:.2g} V, which the Pi's {_PI_HIGH_V} V "
            "does not reach. Put a level shifter, such as a 74AHCT125, on SIN, SCLK, LAT and BLANK."
        )


def _pull(settings: Settings) -> Iterator[str]:
    """The pin must rest at its dark level while nothing drives it."""
    bus = settings.bus
    if bus.is_simulated or bus.gpiochip != "auto" or bus.blank == "TXD":
        return
    is_pulled_up = bus.blank <= _LAST_PULLED_UP_GPIO
    if is_pulled_up and bus.blank_inverted:
        yield (
            f"bus.blank is GPIO{bus.blank}, which the Pi pulls high while it boots, so behind an "
            "inverter random LEDs may light. Use GPIO16 or GPIO17, and fit a 10 kΩ pull-down."
        )
    elif not is_pulled_up and not bus.blank_inverted:
        yield (
            f"bus.blank is GPIO{bus.blank}, which the Pi pulls low while it boots, so random LEDs "
            "may light. Use GPIO5 or GPIO6, or fit a 10 kΩ pull-up."
        )


def _idle_rows(settings: Settings) -> Iterator[str]:
    panel = settings.panel
    if not panel.map and panel.scan > (lines := module_shape(settings)[0]):
        yield (
            f"panel.scan = {panel.scan} gives time to rows that have no LEDs. "
            f"Use {lines} for more light."
        )


def _trimming(settings: Settings) -> Iterator[str]:
    is_by_chip = isinstance(getattr(settings.chain, settings.chain.current_key), tuple)
    is_uneven = is_by_chip and len(list(output_currents(settings))) > 1
    is_trimmed = is_uneven or settings.panel.white_balance or settings.panel.gains
    if is_trimmed and settings.refresh.bits < _FEWEST_BITS_TO_TRIM:
        yield (
            f"refresh.bits = {settings.refresh.bits} has too few levels to even out the LEDs. "
            f"Use {_FEWEST_BITS_TO_TRIM} or more."
        )
