"""Pixels, lines, boxes, circles, text and bitmaps, each at its own place."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from PIL import Image, ImageDraw
from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from ...config.errors import UserError
from ...config.model import Model, Whole
from ...config.settings import Settings
from ..core.color import Color, ink, to_rgba
from ..core.content import Content, Moment, Spec, Stage, Still, hints_of
from ..scripts.characters import encodable
from .text import TextSpec

MAX_SHAPES = 1024
MAX_TEXTS = 32  # each may open a font
MAX_DOTS = 16_384
_SMALL_FONT_PX = 5
_NAMED_FONT_PX = 8
_FORMS = ("pixel", "line", "box", "circle", "text", "bitmap")

Coordinate = Annotated[Whole, Field(ge=-4096, le=4096)]
Length = Annotated[Whole, Field(ge=0, le=4096)]
Rgba = tuple[int, int, int, int]


def _dots(row: str) -> str:
    if set(row) - set("#. "):
        raise ValueError("may hold only # for a lit dot and . for a clear one")
    return row


BitmapRow = (
    Annotated[tuple[Color | None, ...], Field(fail_fast=True)]
    | Annotated[str, AfterValidator(_dots)]
)


class Shape(Model):
    """One of `pixel`, `line`, `box`, `circle`, `text` and `bitmap`. The top left is 0, 0."""

    model_config = ConfigDict(
        coerce_numbers_to_str=True,
        json_schema_extra={"examples": [{"box": [0, 0, 8, 8], "color": "red", "fill": True}]},
    )

    pixel: tuple[Coordinate, Coordinate] | None = None
    """x and y."""
    line: tuple[Coordinate, Coordinate, Coordinate, Coordinate] | None = None
    """x and y of one end, and of the other."""
    box: tuple[Coordinate, Coordinate, Length, Length] | None = None
    """x and y of its top left corner, its width and its height."""
    circle: tuple[Coordinate, Coordinate, Length] | None = None
    """x and y of its centre, and its radius."""
    text: Annotated[str, Field(max_length=200), BeforeValidator(encodable)] | None = None
    """A text that stands still."""
    bitmap: Annotated[tuple[BitmapRow, ...], Field(fail_fast=True)] | None = None
    """Rows, each a list of colours with null for clear, or dots such as `#..#` in `color`."""
    at: tuple[Coordinate, Coordinate] = (0, 0)
    """The top left corner of a text or a bitmap. It moves any other shape by that much."""
    color: Color | None = None
    """By default, the drawing's."""
    fill: bool = False
    """Fill a box or a circle."""
    font: str | None = Field(None, min_length=1, max_length=100)
    """A text's font. By default, the built-in one that suits `size`."""
    size: Whole | None = Field(None, ge=5, le=128)
    """The height of a text's line. By default 5, or 8 with a `font`."""

    @model_validator(mode="after")
    def _is_one_form(self) -> Self:
        if sum(getattr(self, form) is not None for form in _FORMS) != 1:
            raise ValueError(f"must have exactly one of {', '.join(_FORMS)}")
        return self


class DrawingSpec(Spec):
    """Shapes on a transparent ground, each over those before. What lies outside is cut off."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "kind": "drawing",
                    "shapes": [
                        {"circle": [3, 3, 3], "color": "red", "fill": True},
                        {"text": "REC", "at": [9, 1]},
                    ],
                }
            ]
        }
    )

    kind: Literal["drawing"] = "drawing"
    """The kind of content."""
    shapes: tuple[Shape, ...] = Field(max_length=MAX_SHAPES, fail_fast=True)
    """From the bottom to the top."""
    color: Color = "white"
    """The colour of the shapes that have none."""
    background: Color | None = None
    """The colour behind them. By default, lower layers show through."""
    scale: Whole = Field(1, ge=1, le=64)
    """How many of the panel's pixels make one of the drawing's, each way."""

    @model_validator(mode="after")
    def _is_small(self) -> Self:
        if sum(shape.text is not None for shape in self.shapes) > MAX_TEXTS:
            raise ValueError(f"has more than {MAX_TEXTS} texts. Join some")
        rows = (shape.bitmap for shape in self.shapes if shape.bitmap)
        if sum(len(bitmap) * max(1, *map(len, bitmap)) for bitmap in rows) > MAX_DOTS:
            raise ValueError(f"has bitmaps of more than {MAX_DOTS} dots. Send an image instead")
        return self

    def build(self, stage: Stage) -> Content:
        size = math.ceil(stage.width / self.scale), math.ceil(stage.height / self.scale)
        sheet = Image.new("RGBA", size, _rgba(self.background, stage.settings))
        hints: list[str] = []
        for number, shape in enumerate(self.shapes, 1):
            color = shape.color or self.color
            if shape.text is None:
                _draw(sheet, shape, color, stage.settings)
                continue
            try:
                hints += _letter(sheet, shape, color, stage.settings)
            except UserError as error:
                raise type(error)(f"Shape {number}: {error}") from error
        pixels = np.asarray(sheet).repeat(self.scale, axis=0).repeat(self.scale, axis=1)
        return Still(self, pixels[: stage.height, : stage.width], hints=tuple(dict.fromkeys(hints)))

    def summary(self) -> str:
        return f"drawing of {len(self.shapes)} shape{'s' * (len(self.shapes) != 1)}"


def _rgba(color: str | None, settings: Settings) -> Rgba:
    return to_rgba(ink(color, settings)) if color else (0, 0, 0, 0)


def _draw(sheet: Image.Image, shape: Shape, color: str, settings: Settings) -> None:
    pen = ImageDraw.Draw(sheet)
    rgba = _rgba(color, settings)
    (left, top) = shape.at
    inside = rgba if shape.fill else None
    if shape.pixel:
        pen.point((left + shape.pixel[0], top + shape.pixel[1]), rgba)
    elif shape.line:
        x0, y0, x1, y1 = shape.line
        pen.line((left + x0, top + y0, left + x1, top + y1), rgba)
    elif shape.box:
        x, y, width, height = shape.box
        x, y = left + x, top + y
        if width and height:
            # Pillow's outline of a box one pixel high spills into the next row.
            inside = rgba if height == 1 else inside
            corners = x, y, x + width - 1, y + height - 1
            pen.rectangle(corners, inside, None if inside else rgba)
    elif shape.circle:
        x, y, radius = shape.circle
        if radius:
            pen.circle((left + x, top + y), radius, inside, rgba)
        else:
            pen.point((left + x, top + y), rgba)
    elif shape.bitmap:
        for y, row in enumerate(shape.bitmap):
            dots = [color if dot == "#" else None for dot in row] if isinstance(row, str) else row
            for x, dot in enumerate(dots):
                if dot:
                    pen.point((left + x, top + y), _rgba(dot, settings))


def _letter(sheet: Image.Image, shape: Shape, color: str, settings: Settings) -> list[str]:
    """Draw a text on the sheet, and return the typesetter's hints."""
    hints: list[str] = []
    left, top = shape.at
    size = shape.size or (_NAMED_FONT_PX if shape.font else _SMALL_FONT_PX)
    for line in (shape.text or "").splitlines():
        if left < sheet.width and -size < top < sheet.height:
            text = TextSpec(
                text=line, color=color, font=shape.font, size=size, align="left", scroll="none"
            )
            built = text.build(Stage(sheet.width - left, size, settings))
            sheet.alpha_composite(Image.fromarray(built.picture(Moment(0, 0))), (left, top))
            hints += hints_of(built)
        top += size + 1
    return hints
