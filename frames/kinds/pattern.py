"""Test patterns, for bringing a board up."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, Field

from ...config.model import AnyCase, Number
from ...config.settings import Settings
from ..core.color import opaque
from ..core.content import Content, Moment, Pixels, Spec, Stage, Still
from ..leds.ledmap import Indices, LedMap, build_map

PatternName = Literal[
    "walk", "chips", "modules", "rows", "columns", "ramp", "colors", "ghosting", "corners", "white"
]

# Smaller than any font, so that a number fits on a 5 x 7 block.
_DIGITS = """
### .#. ### ### #.# ### ### ### ### ###
#.# ##. ..# ..# #.# #.. #.. ..# #.# #.#
#.# .#. ### ### ### ### ### ..# ### ###
#.# .#. #.. ..# ..# ..# #.# ..# #.# ..#
### ### ### ### ..# ### ### ..# ### ###
"""
_DIGIT_PITCH = 4
_DIGIT_STRIP = np.array(
    [[mark == "#" for mark in line + " "] for line in _DIGITS.split("\n")[1:-1]]
)
_BACKDROP = 64
_ROOM_FOR_BORDER = 8
_DIAGONAL_PITCH = 8
_QUICK_STEP_S = 0.25
_SLOW_STEP_S = 1.0


class PatternSpec(Spec):
    """A test pattern."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"kind": "pattern", "name": "ramp"}]})

    kind: Literal["pattern"] = "pattern"
    """The kind of content."""
    name: Annotated[PatternName, AnyCase]
    """walk: each LED in the order of the outputs. chips, modules: each one's LEDs and number.
    rows, columns: each line of pixels. ramp: black to white. colors: each colour, then all.
    ghosting: diagonals on black. corners: the border and an F. white: every LED."""
    step: Number | None = Field(None, ge=0.02, le=3600)
    """Seconds for each step of a moving pattern. By default 1, or 0.25 for quick ones."""

    def build(self, stage: Stage) -> Content:
        steps = _STEPS[self.name](stage.settings)
        if steps.count == 1:
            return Still(self, _on_stage(steps.draw(0), stage))
        return _Stepping(self, stage, steps, self.step or steps.usual_s)

    def summary(self) -> str:
        return f"pattern {self.name}"


@dataclass(frozen=True)
class _Steps:
    draw: Callable[[int], Pixels]  # RGB, of the panel's size
    count: int = 1
    usual_s: float = _SLOW_STEP_S
    brightest: Pixels | None = None  # if it is not the last step


@dataclass(frozen=True)
class _Stepping:
    spec: PatternSpec
    stage: Stage
    steps: _Steps
    step_s: float

    @property
    def cycle_s(self) -> float:
        return self.steps.count * self.step_s

    def picture(self, moment: Moment) -> Pixels:
        return _on_stage(self.steps.draw(self._step(moment) % self.steps.count), self.stage)

    def holds_s(self, moment: Moment) -> float:
        return (self._step(moment) + 1) * self.step_s - moment.elapsed_s

    def brightest(self) -> Pixels:
        steps = self.steps
        picture = steps.draw(steps.count - 1) if steps.brightest is None else steps.brightest
        return _on_stage(picture, self.stage)

    def _step(self, moment: Moment) -> int:
        # A moment that is a rounding error short of a step belongs to that step.
        return math.floor(moment.elapsed_s / self.step_s + 1e-6)


def _on_stage(picture: Pixels, stage: Stage) -> Pixels:
    """Place a pattern's picture on the canvas.

    A pattern tests this panel, so on a wall it is drawn where the panel is.
    """
    canvas = stage.settings.canvas
    is_wall = (stage.width, stage.height) == stage.settings.canvas_size
    left, top = (canvas.x, canvas.y) if canvas and is_wall else (0, 0)
    rgb = np.zeros((stage.height, stage.width, 3), np.uint8)
    window = rgb[top : top + picture.shape[0], left : left + picture.shape[1]]
    window[:] = picture[: window.shape[0], : window.shape[1]]
    return opaque(rgb)


def _black(settings: Settings) -> Pixels:
    width, height = settings.panel_size
    return np.zeros((height, width, 3), np.uint8)


def _white_where(settings: Settings, lit: Callable[[Indices, Indices], object]) -> Pixels:
    picture = _black(settings)
    y, x = np.mgrid[: picture.shape[0], : picture.shape[1]]
    picture[np.asarray(lit(x, y))] = 255
    return picture


def _lit_leds(settings: Settings, leds: LedMap, chosen: int | NDArray[np.bool_]) -> Pixels:
    picture = _black(settings)
    channel = slice(None) if settings.panel.is_mono else leds.channel[chosen]
    picture[leds.y[chosen], leds.x[chosen], channel] = 255
    return picture


def _number(number: int) -> NDArray[np.bool_]:
    starts = [_DIGIT_PITCH * int(digit) for digit in str(number)]
    return np.hstack([_DIGIT_STRIP[:, start : start + _DIGIT_PITCH] for start in starts])[:, :-1]


def _numbered(settings: Settings, leds: LedMap, part: Indices) -> _Steps:
    """Light each part in turn, from the Pi outwards: dimly, with its number if there is room."""
    numbers, sizes = np.unique(part, return_counts=True)

    def draw(step: int) -> Pixels:
        own = part == numbers[step]
        lit = _lit_leds(settings, leds, own)
        x = leds.x[own]
        y = leds.y[own]
        digits = _number(numbers[step])
        height, width = digits.shape
        left, top = (x.min() + x.max() + 1 - width) // 2, (y.min() + y.max() + 1 - height) // 2
        if left < x.min() or top < y.min():
            return lit
        shade = np.full_like(lit, _BACKDROP)
        shade[top : top + height, left : left + width][digits] = 255
        return np.minimum(lit, shade)

    largest = part == numbers[sizes.argmax()]
    return _Steps(draw, len(numbers), brightest=_lit_leds(settings, leds, largest))


def _chips(settings: Settings) -> _Steps:
    leds = build_map(settings)
    return _numbered(settings, leds, leds.chip)


def _modules(settings: Settings) -> _Steps:
    leds = build_map(settings)
    return _numbered(settings, leds, leds.module)


def _walk(settings: Settings) -> _Steps:
    leds = build_map(settings)
    return _Steps(lambda step: _lit_leds(settings, leds, step), len(leds.x), _QUICK_STEP_S)


def _rows(settings: Settings) -> _Steps:
    height = settings.panel_size[1]
    return _Steps(lambda step: _white_where(settings, lambda _, y: y == step), height)


def _columns(settings: Settings) -> _Steps:
    width = settings.panel_size[0]
    return _Steps(lambda step: _white_where(settings, lambda x, _: x == step), width, _QUICK_STEP_S)


def _ramp(settings: Settings) -> _Steps:
    width, height = settings.panel_size
    greys = np.rint(np.linspace(255, 0, max(width, height)))[::-1]
    picture = _black(settings)
    picture[:] = greys[:, None] if width >= height else greys[:, None, None]
    return _Steps(lambda _: picture)


def _colors(settings: Settings) -> _Steps:
    channels = [] if settings.panel.is_mono else sorted(settings.panel.channels)
    colors = [*(255 * np.eye(3, dtype=np.uint8)[channels]), np.full(3, 255, np.uint8)]
    return _Steps(lambda step: _black(settings) + colors[step], len(colors))


def _ghosting(settings: Settings) -> _Steps:
    """Light LEDs that have dark ones in the rows before and after, where a ghost would show."""
    return _Steps(lambda _: _white_where(settings, lambda x, y: (x - y) % _DIAGONAL_PITCH == 0))


def _corners(settings: Settings) -> _Steps:
    picture = letter = _black(settings)
    if min(picture.shape[:2]) >= _ROOM_FOR_BORDER:
        picture[[0, -1]] = picture[:, [0, -1]] = 255
        letter = picture[2:-2, 2:-2]
    # No turn or mirror image of an F looks like an F.
    letter[:5, :1] = letter[:1, :4] = letter[2:3, :3] = 255
    return _Steps(lambda _: picture)


def _white(settings: Settings) -> _Steps:
    return _Steps(lambda _: ~_black(settings))


_STEPS: dict[PatternName, Callable[[Settings], _Steps]] = {
    "walk": _walk,
    "chips": _chips,
    "modules": _modules,
    "rows": _rows,
    "columns": _columns,
    "ramp": _ramp,
    "colors": _colors,
    "ghosting": _ghosting,
    "corners": _corners,
    "white": _white,
}
