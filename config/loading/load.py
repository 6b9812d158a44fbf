"""From a settings file to `Settings`, with all its faults reported at once."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from ..errors import UserError, all_faults
from ..faults.describe import describe, meant_key
from ..files.locate import expand_home, read_tables
from ..settings import Settings
from ..tables.leds import Gain, Led
from .checks import cross_faults
from .defaults import with_defaults
from .digits import with_digits_of_map, with_size_of_digits
from .ledfiles import read_gains, read_map


def load_settings(path: Path | None) -> Settings:
    """Read and check a settings file. With none, the settings are a simulated 32 x 8 panel."""
    if path is None:
        return parse_settings({}, Path())
    return parse_settings(read_tables(path), path.absolute().parent, name=str(path))


def parse_settings(tables: Mapping[str, Any], folder: Path, name: str = "the settings") -> Settings:
    """Check the tables of a settings file.

    Paths are taken as relative to `folder`. `name` says in an error where the tables are.
    """
    settings, faults, broken = _validate(tables)
    settings = with_size_of_digits(_anchored(settings, folder))
    settings = _read_files(settings, faults, broken)
    settings = with_defaults(settings)
    faults += cross_faults(settings, broken)
    if faults:
        raise all_faults(faults, f"in {name}")
    return settings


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
    if broken & {"panel.width", "panel.height", "panel.color", "panel.rotate", "digits"}:
        broken.update(["panel.map"] if panel.map else [])
        return settings
    try:
        if panel.map:
            leds, has_segments = read_map(panel.map, panel, settings.chain.outputs_per_led)
            settings = with_digits_of_map(settings) if has_segments else settings
    except UserError as error:
        faults += [f"panel.map: {line}" for line in str(error).split("\n")]
        broken.add("panel.map")
    try:
        gains = read_gains(panel.gains, panel, settings.panel_size) if panel.gains else ()
    except UserError as error:
        faults += [f"panel.gains: {line}" for line in str(error).split("\n")]
    return settings.with_files(leds, gains)
