"""A moving effect, such as fire or snow."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from ...config.model import AnyCase, Number
from ..core.color import Color, to_rgba
from ..core.content import Content, Moment, Pixels, Spec, Stage
from ..core.current_draw import load
from ..core.timeline import EARLY_S
from .effects import falling, flowing, sparks
from .effects.grid import Glow, Grid

PALETTES = {
    "rainbow": ("red", "#ff9000", "yellow", "lime", "cyan", "blue", "magenta", "red"),
    "party": ("#8000ff", "#ff0080", "#ff5000", "#ffd000", "#ff0080", "#0060ff", "#8000ff"),
    "heat": ("#c00000", "#ff2000", "#ff7000", "#ffc010", "#fff090"),
    "lava": ("#800000", "red", "#ff8000", "red", "#800000"),
    "ocean": ("#0020ff", "#0080ff", "#30ffff"),
    "forest": ("#006010", "#20c020", "#b0ff30"),
    "cloud": ("#2050ff", "#80b8ff", "white"),
    "ice": ("#70b8ff", "white"),
    "code": ("#00a020", "#00ff40", "#d0ffd0"),
    "stripe": ("black", "white", "black", "white", "black"),
}
_FRAME_S = 0.04
_MAX_CELLS = 8192  # a larger panel is drawn smaller and enlarged, which bounds the work
_SAMPLE_TIMES_S = [0.37 * number for number in range(48)]
_BEHIND_TEXT_PERCENT = 45


class _Recipe(NamedTuple):
    draw: Callable[[Grid, float], Glow]
    palette: str


EFFECTS = {
    "fire": _Recipe(flowing.fire, "heat"),
    "plasma": _Recipe(flowing.plasma, "party"),
    "rainbow": _Recipe(flowing.rainbow, "rainbow"),
    "ripple": _Recipe(flowing.ripple, "ocean"),
    "stars": _Recipe(sparks.stars, "ice"),
    "fireworks": _Recipe(sparks.fireworks, "rainbow"),
    "life": _Recipe(sparks.life, "forest"),
    "matrix": _Recipe(falling.matrix, "code"),
    "rain": _Recipe(falling.rain, "ocean"),
    "storm": _Recipe(falling.storm, "cloud"),
    "snow": _Recipe(falling.snow, "ice"),
    "frost": _Recipe(falling.frost, "ice"),
}


def _known(name: str) -> str:
    if name not in EFFECTS:
        raise ValueError(f"is not an effect. Use one of {', '.join(EFFECTS)}")
    return name


def _listed(palette: object) -> object:
    """A palette's name, or one colour, as a list of colours."""
    if not isinstance(palette, str):
        return palette
    if named := PALETTES.get(palette.strip().lower()):
        return named
    try:
        to_rgba(palette)
    except ValueError:
        raise ValueError(f"is not a palette. Use colours, or {', '.join(PALETTES)}") from None
    return (palette,)


EffectName = Annotated[
    str, Field(json_schema_extra={"enum": [*EFFECTS]}), AnyCase, AfterValidator(_known)
]
_Colors = Annotated[tuple[Color, ...], Field(min_length=1, max_length=16, fail_fast=True)]
_PaletteName = Annotated[str, Field(json_schema_extra={"examples": [*PALETTES]})]
Palette = Annotated[
    _Colors, BeforeValidator(_listed, json_schema_input_type=_PaletteName | _Colors)
]


class EffectSpec(Spec):
    """A moving effect on a transparent ground. In a group it goes behind or over a text."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"kind": "effect", "name": "fire", "palette": "ocean"}]}
    )

    kind: Literal["effect"] = "effect"
    """The kind of content."""
    name: EffectName
    """Which effect."""
    speed: Number = Field(1, ge=0.05, le=10)
    """2 is twice as fast as usual."""
    palette: Palette | None = None
    """A palette's name, a colour, or up to 16 colours. By default, the effect's own."""
    brightness: Number = Field(100, ge=0, le=100)
    """In percent. A text over an effect reads best at about 45."""

    @classmethod
    def behind_text(cls, name: str) -> "EffectSpec":
        return cls(name=name, brightness=_BEHIND_TEXT_PERCENT)

    def build(self, stage: Stage) -> Content:
        recipe = EFFECTS[self.name]
        colors = _blended(self.palette or PALETTES[recipe.palette])
        if stage.settings.panel.is_mono:
            colors[:, :3] = colors[:, :3].max()
        effect = Effect(self, stage, colors)
        # Two frames at once, a little brighter, leave room for a fuller one than those sampled.
        frames = map(effect.at, _SAMPLE_TIMES_S)
        fullest = heapq.nlargest(2, frames, lambda pixels: load(pixels, stage.settings))
        brightest = np.maximum(*fullest)
        brightest[..., 3] = np.minimum(brightest[..., 3] * 1.02, 255)
        return replace(effect, brightest_pixels=brightest)

    def summary(self) -> str:
        return f"effect {self.name}"


@dataclass(frozen=True)
class Effect:
    spec: EffectSpec
    stage: Stage
    colors: Pixels  # RGBA for each of 256 shades
    brightest_pixels: Pixels | None = None
    cycle_s: None = None

    def at(self, t: float) -> Pixels:
        width, height = self.stage.width, self.stage.height
        zoom = math.ceil(math.sqrt(width * height / _MAX_CELLS))
        grid = Grid(math.ceil(width / zoom), math.ceil(height / zoom))
        light, shade, grey = EFFECTS[self.spec.name].draw(grid, t)
        if grey is not None and self.stage.settings.panel.is_mono:
            light = grey
        pixels: Pixels = self.colors[(shade * 255).astype(np.uint8)]
        pixels[..., 3] = pixels[..., 3] * light * (self.spec.brightness / 100) + 0.5
        return pixels.repeat(zoom, axis=0).repeat(zoom, axis=1)[:height, :width]

    def picture(self, moment: Moment) -> Pixels:
        return self.at((moment.elapsed_s + EARLY_S) // _FRAME_S * _FRAME_S * self.spec.speed)

    def holds_s(self, moment: Moment) -> float:
        return _FRAME_S - (moment.elapsed_s + EARLY_S) % _FRAME_S + EARLY_S

    def brightest(self) -> Pixels:
        return self.at(0) if self.brightest_pixels is None else self.brightest_pixels


def _blended(palette: tuple[str, ...]) -> Pixels:
    stops = np.array([to_rgba(color) for color in palette])
    places = np.linspace(0, len(stops) - 1, 256)
    channels = [np.interp(places, range(len(stops)), channel) for channel in stops.T]
    return np.stack(channels, axis=1).round().astype(np.uint8)
