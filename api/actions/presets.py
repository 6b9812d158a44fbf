"""Presets: the layers as they are now, saved under a name."""

from dataclasses import replace

from ...config.errors import UserError, blaming
from ...config.model import Model
from ...daemon.display import Display
from ...daemon.state.history import Undo
from ...daemon.state.keeper import Rules
from ...daemon.status.content import LayerStatus
from ...frames.asked.asked import Asked, PresetLayer, layers_of, without
from ...frames.asked.deadline import Now
from ...frames.asked.interludes import with_preset_shown
from ...frames.scene.pieces import check_can_show
from ...frames.scene.sign import Sign
from ..parsing import checked_name
from .etags import ALWAYS, Condition


class PresetStatus(Model):
    name: str
    summary: str
    showing: bool


def list_presets(display: Display) -> list[PresetStatus]:
    asked = display.asked
    return [_status_of(name, asked) for name in sorted(asked.presets)]


def save_preset(display: Display, name: str, condition: Condition = ALWAYS) -> PresetStatus:
    def save(sign: Sign, now: Now) -> Asked:
        asked = sign.asked
        condition.check(
            f"preset {name}", _status_of(name, asked) if name in asked.presets else None
        )
        preset = tuple(map(PresetLayer.of, asked.without_test_pattern().layers.values()))
        return replace(asked, presets={**asked.presets, name: preset}, preset=name)

    view = display.change(f"preset {checked_name(name)}", save)
    return _status_of(name, view.sign.asked)


def show_preset(display: Display, name: str) -> list[LayerStatus]:
    """Show a preset. What of it cannot be built is parked, but if that is all, it is refused."""
    layers = layers_of(display.asked.preset_named(name), display.clock())
    with blaming(f"The preset {name} cannot be shown"):
        first_built = check_can_show(layers, display.canvas)
    rules = Rules(may_park=True, undo=Undo.IF_CHANGED)
    view = display.change(
        "preset", lambda sign, now: with_preset_shown(sign.asked, name, now), rules
    )
    del first_built
    return LayerStatus.all_of(view)


def remove_preset(display: Display, name: str) -> None:
    def remove(sign: Sign, now: Now) -> Asked:
        asked = sign.asked
        asked.preset_named(name)
        if any(period.preset == name for period in asked.schedule.periods):
            raise UserError(f"The schedule shows the preset {name}. Take it out of that first.")
        showing = None if asked.preset == name else asked.preset
        return replace(asked, presets=without(asked.presets, name), preset=showing)

    display.change(f"preset {name}", remove)


def _status_of(name: str, asked: Asked) -> PresetStatus:
    summary = ", ".join(layer.content.summary() for layer in asked.presets[name])
    return PresetStatus(name=name, summary=summary or "nothing", showing=name == asked.preset)
