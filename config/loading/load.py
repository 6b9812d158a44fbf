"""From a settings file to `Settings`, with all its faults reported at once."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from ..chain import module_shape
from ..chips.current import underdrives
from ..chips.datasheets import HIGH_LEVEL_SHARE_OF_VCC, MIN_OUTPUT_MA
from ..errors import UserError, all_faults
from ..faults.describe import describe, meant_key
from ..files.locate import expand_home, read_tables
from ..settings import Settings
from ..tables.leds import Gain, Led
from .checks import cross_faults, resistors
from .defaults import with_defaults
from .ledfiles import read_gains, read_map

_PI_HIGH_V = 3.3
_LAST_PULLED_UP_GPIO = 8
_FEWEST_BITS_TO_TRIM = 6


def load_settings(path: Path | None) -> Settings:
    """With no file, a simulated 32 x 8 panel."""
    if path is None:
        return parse_settings({}, Path())
    return parse_settings(read_tables(path), path.absolute().parent, name=str(path))


def parse_settings(tables: Mapping[str, Any], folder: Path, name: str = "the settings") -> Settings:
    """Paths are taken as relative to `folder`. `name` says in an error where the tables are."""
    settings, faults, broken = _validate(tables)
    settings = _read_files(_anchored(settings, folder), faults, broken)
    settings = with_defaults(settings)
    faults += cross_faults(settings, broken)
    if faults:
        raise all_faults(faults, f"in {name}")
    return settings


def settings_warnings(settings: Settings) -> list[str]:
    """What may work, but is probably not what was meant."""
    chip, vcc, panel, bus = settings.chip, settings.chain.vcc, settings.panel, settings.bus
    warnings = [
        f"{key} = {ohms:g} gives {chip.peak_ma(ohms):.2f} mA, and under {MIN_OUTPUT_MA:g} mA a "
        f"{chip.name} may be unsteady. Use {chip.r_iref_ohms(MIN_OUTPUT_MA) // 100 * 100:g} Ω or "
        "less, and lower the brightness."
        for ohms, key in resistors(settings).items()
        if underdrives(chip, ohms)
    ]
    if (high_v := HIGH_LEVEL_SHARE_OF_VCC * vcc) > _PI_HIGH_V:
        warnings.append(
            f"At chain.vcc = {vcc:g} a high level is {high_v:.2g} V, which the Pi's {_PI_HIGH_V} V "
            "does not reach. Put a level shifter, such as a 74AHCT125, on SIN, SCLK, LAT and BLANK."
        )
    is_pulled_down = bus.blank != "TXD" and bus.blank > _LAST_PULLED_UP_GPIO
    if not bus.is_simulated and bus.gpiochip == "auto" and is_pulled_down:
        warnings.append(
            f"bus.blank is GPIO{bus.blank}, which the Pi pulls low while it boots, so random LEDs "
            "may light. Use GPIO5 or GPIO6, or fit a 10 kΩ pull-up."
        )
    if not panel.map and panel.scan > (lines := module_shape(settings)[0]):
        warnings.append(
            f"panel.scan = {panel.scan} gives time to rows that have no LEDs. "
            f"Use {lines} for more light."
        )
    is_uneven = isinstance(settings.chain.r_iref_ohms, tuple) and len(resistors(settings)) > 1
    is_trimmed = is_uneven or panel.white_balance or panel.gains
    if is_trimmed and settings.refresh.bits < _FEWEST_BITS_TO_TRIM:
        warnings.append(
            f"refresh.bits = {settings.refresh.bits} has too few levels to even out the LEDs. "
            f"Use {_FEWEST_BITS_TO_TRIM} or more."
        )
    return warnings


def _validate(tables: Mapping[str, Any]) -> tuple[Settings, list[str], set[str]]:
    """The settings without whatever was refused, the faults, and the keys that were refused."""
    kept = {name: dict(keys) if isinstance(keys, dict) else keys for name, keys in tables.items()}
    faults: list[str] = []
    broken: set[str] = set()
    while True:
        try:
            return Settings.model_validate(kept), faults, broken
        except ValidationError as error:
            # Later rounds only find the holes that the first round made.
            faults = faults or describe(error, Settings)
            details = error.errors()
        for place in {detail["loc"][:2] for detail in details}:
            table = kept.get(str(place[0])) if place else None
            if len(place) == 2 and isinstance(table, dict) and place[1] in table:
                del table[place[1]]
            elif place:
                place = place[:1]
                kept.pop(str(place[0]), None)
            else:
                kept.clear()
            broken.add(meant_key(Settings, place))


def _anchored(value: Any, folder: Path) -> Any:
    """A copy in which every path, however deep, starts from `folder`."""
    if isinstance(value, Path):
        return folder / expand_home(value)
    if isinstance(value, BaseModel):
        moved = {name: new for name, old in value if (new := _anchored(old, folder)) != old}
        return value.model_copy(update=moved)
    if type(value) in (tuple, list):
        return type(value)(_anchored(item, folder) for item in value)
    if isinstance(value, dict):
        return {key: _anchored(item, folder) for key, item in value.items()}
    return value


def _read_files(settings: Settings, faults: list[str], broken: set[str]) -> Settings:
    """Adds what it finds to `faults` and `broken`."""
    panel = settings.panel
    leds: tuple[Led, ...] = ()
    gains: tuple[Gain, ...] = ()
    if broken & {"panel.width", "panel.height", "panel.color", "panel.rotate"}:
        broken.update(["panel.map"] if panel.map else [])
        return settings
    try:
        leds = read_map(panel.map, panel) if panel.map else ()
    except UserError as error:
        faults += [f"panel.map: {line}" for line in str(error).split("\n")]
        broken.add("panel.map")
    try:
        gains = read_gains(panel.gains, panel, settings.panel_size) if panel.gains else ()
    except UserError as error:
        faults += [f"panel.gains: {line}" for line in str(error).split("\n")]
    return settings.with_files(leds, gains)
