"""Presets: the layers as they are now, saved under a name."""

from ...config.errors import UserError
from ...config.model import Model
from ...daemon.display import Display
from ...daemon.state.library import KeptLayer
from ...daemon.status import LayerStatus
from ...frames.scene.layer import TEST_PATTERN
from ..requests import checked_name


class PresetStatus(Model):
    name: str
    summary: str
    showing: bool


def list_presets(display: Display) -> list[PresetStatus]:
    with display.reading():
        return [_status_of(name, display) for name in sorted(display.library.presets)]


def save_preset(display: Display, name: str) -> PresetStatus:
    with display.changing(f"preset {checked_name(name)}"):
        layers = (layer for layer in display.scene.layers.values() if layer.name != TEST_PATTERN)
        display.library.put_preset(name, tuple(map(KeptLayer.of, layers)))
        display.scene.preset = name
        return _status_of(name, display)


def show_preset(display: Display, name: str) -> list[LayerStatus]:
    layers = [kept.build(display.stage) for kept in display.library.preset(name)]
    with display.changing("preset") as now:
        display.scene.show_preset(name, layers, now, for_a_while=False)
    return display.status().layers


def remove_preset(display: Display, name: str) -> None:
    with display.changing(f"preset {name}"):
        display.library.preset(name)
        if any(period.preset == name for period in display.schedule().periods):
            raise UserError(f"The schedule shows the preset {name}. Take it out of that first.")
        del display.library.presets[name]
        if display.scene.preset == name:
            display.scene.preset = None


def _status_of(name: str, display: Display) -> PresetStatus:
    summary = ", ".join(kept.content.summary() for kept in display.library.presets[name])
    return PresetStatus(
        name=name, summary=summary or "nothing", showing=name == display.scene.preset
    )
