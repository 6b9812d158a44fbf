"""An icon that stands left of a text or a clock, a progress bar under it, an effect behind it."""

import base64
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, BaseModel, Field

from ...config.errors import UserError
from ...config.faults.describe import nearest
from ...config.model import AnyCase, Number
from ..core.blob import from_base64
from ..core.color import to_rgba
from ..core.content import Content, Stage, Still
from ..core.fields import NAME, Box
from ..core.group import Group, Part
from ..icons.builtin import BUILTIN_NAMES, builtin_icon
from ..layout.marquee import Marquee
from ..layout.pushed_icon import PushedIcon
from ..layout.spans import Span
from ..layout.text_style import TextStyle
from .effect import EffectName, EffectSpec
from .image import ImageSpec, image_size
from .progress import ProgressSpec
from .recolored import for_text

# A larger file is kept as a picture of at most this size.
_WHOLE_FILE_BYTES = 16_384
_KEPT_PX = 32
_USUAL_PX = 8
_NARROWEST_TEXT_PX = 4
_LOWEST_TEXT_PX = 5


def _name_or_file(icon: str) -> str:
    if icon and not NAME.fullmatch(icon):
        try:
            from_base64(icon)
        except ValueError:
            raise ValueError("must be a name such as bell, or an image in base64") from None
    return icon


class IconStyle(TextStyle):
    icon: Annotated[str, AfterValidator(_name_or_file)] | None = Field(
        None, repr=False, examples=["bell"]
    )
    """The name of a built-in or stored icon, or an image in base64. It stands left of the text,
    or above it on a square panel."""
    push_icon: Annotated[Literal["never", "once", "always"], AnyCase] = "never"
    """A text that scrolls left pushes the icon out: for good, or again in each round."""
    progress: Number | None = None
    """Draw a bar under the text, this many per cent full."""
    effect: EffectName | None = None
    """An effect that moves behind it, dimmed, such as `fire` or `snow`."""

    @abstractmethod
    def build_text(self, stage: Stage) -> Content:
        """The text alone, on what the icon and the bar leave of the stage."""

    @property
    def is_blank(self) -> bool:
        """Whether there are no letters, so that the icon has the middle."""
        return getattr(self, "text", None) == ""

    def build(self, stage: Stage) -> Content:
        has_more = self.icon or self.progress is not None or self.effect
        if not has_more or stage.settings.digits:
            return self.build_text(stage)
        spec = self.model_copy(update={"icon": self.icon and _kept(self.icon, stage)})
        parts, room = spec._icon_and_room(stage) if self.icon else ([], _whole(stage))
        if self.progress is not None:
            bar, room = spec._bar_and_room(self.progress, room, stage)
            parts.append(bar)
        text = spec.build_text(stage.sized(room.width, room.height))
        parts.insert(0, Part(text, room))
        if room.x and self.push_icon != "never":
            parts = spec._with_icon_pushed(parts, stage)
            text = parts[0].content
        if self.effect:
            effect = stage.built(EffectSpec.behind_text(self.effect))
            parts.insert(0, Part(effect, Box(0, 0, stage.width, stage.height)))
        return Group(spec, stage, tuple(parts), text.cycle_s)

    def _icon_and_room(self, stage: Stage) -> tuple[list[Part], Box]:
        """The icon, after its background if it has one, and the room that is left for the text."""
        if self.is_blank:
            return [replace(self._icon_part(stage), blink_s=self.blink)], _whole(stage)
        is_square = stage.height >= max(stage.width, _USUAL_PX + _LOWEST_TEXT_PX)
        if is_square and self.push_icon == "never":
            top = max(_USUAL_PX, min(stage.width, stage.height // 2) // _USUAL_PX * _USUAL_PX)
            icon = self._icon_part(stage.sized(stage.width, top), alone=True)
            behind = Box(0, 0, stage.width, top)
            room = Box(0, top, stage.width, stage.height - top)
        else:
            icon = self._icon_part(stage)
            left = icon.box.width + max(1, icon.box.width // _USUAL_PX)
            behind = Box(0, 0, left, stage.height)
            room = Box(left, 0, stage.width - left, stage.height)
        if room.width < _NARROWEST_TEXT_PX:
            raise UserError(
                f"An icon leaves no room for a text in {stage.width} x {stage.height}. Send the "
                "icon with an empty text, and the text as another page."
            )
        if not self.background:
            return [icon], room
        ground = np.full((behind.height, behind.width, 4), to_rgba(self.background), np.uint8)
        return [Part(Still(self, ground), behind), icon], room

    def _bar_and_room(self, percent: float, room: Box, stage: Stage) -> tuple[Part, Box]:
        """The progress bar at the foot of `room`, and the room that is left above it."""
        rows = max(1, room.height // _USUAL_PX)
        # Where there is space, dark rows keep the bar from running into the letters' feet.
        dark_rows = rows if room.height > _LOWEST_TEXT_PX + rows else 0
        bar = ProgressSpec(percent=percent, color=self.color).build(stage.sized(room.width, rows))
        box = Box(room.x, stage.height - rows, room.width, rows)
        return Part(bar, box), room._replace(height=max(1, room.height - rows - dark_rows))

    def _with_icon_pushed(self, parts: list[Part], stage: Stage) -> list[Part]:
        """Give a text that scrolls left the whole width, and let it push the icon out.

        The parts are the text, the ground behind the icon if there is one, the icon, and any bar.
        """
        beside = parts[0]
        if not (isinstance(beside.content, Marquee) and beside.content.goes_left):
            return parts
        icon, *bars = parts[2 if self.background else 1 :]
        box = beside.box._replace(x=0, width=stage.width)
        scrolling = self.model_copy(update={"scroll": "left"})
        text = scrolling.build_text(stage.sized(box.width, box.height))
        assert isinstance(text, Marquee)
        pushed = PushedIcon(icon.content, text, beside.box.x, comes_back=self.push_icon == "always")
        return [Part(text, box), replace(icon, content=pushed), *bars]

    def _icon_part(self, stage: Stage, alone: bool = False) -> Part:
        """The icon at the left edge; or in the middle, if no text stands beside it."""
        alone = alone or self.is_blank
        widest = stage.width if alone else max(_USUAL_PX, stage.width // 32 * _USUAL_PX)
        icon = _icon(self, stage.sized(min(stage.width, widest), min(stage.height, widest)))
        icon = for_text(icon, self.color, stage)
        height, width = icon.brightest().shape[:2]
        x = (stage.width - width) // 2 if alone else 0
        return Part(icon, Box(x, (stage.height - height) // 2, width, height))


def _whole(stage: Stage) -> Box:
    return Box(0, 0, stage.width, stage.height)


def has_icon(name: str, stage: Stage) -> bool:
    return stage.stored_icon(name) is not None or name in BUILTIN_NAMES


def no_such_icon(name: str, stage: Stage) -> str:
    near = nearest(name, [*stage.icons, *BUILTIN_NAMES])
    hint = f"Did you mean {near}? " if near else ""
    return f"There is no icon {name[:40]!r}. {hint}`tlcmatrix icons` lists them all."


def icon_file(data: bytes, stage: Stage) -> bytes:
    """An image file as it is kept: whole if it is small. Raises `UserError` if it is no image."""
    width, height = image_size(data, stage)
    if len(data) <= _WHOLE_FILE_BYTES:
        return data
    size = (width, height) if max(width, height) <= _KEPT_PX else (_KEPT_PX, _KEPT_PX)
    spec = ImageSpec(data=data).build(stage.sized(*size)).spec
    assert isinstance(spec, ImageSpec)
    return min(data, spec.data, key=len)


def icons_in(whole: object) -> Iterator[str]:
    """The icons that a model names, however deep."""
    if isinstance(whole, IconStyle | Span) and whole.icon:
        yield whole.icon
    if isinstance(whole, BaseModel):
        whole = list(vars(whole).values())
    if isinstance(whole, list | tuple):
        for part in whole:
            yield from icons_in(part)


def _kept(icon: str, stage: Stage) -> str:
    if len(icon) <= _WHOLE_FILE_BYTES:
        return icon
    return base64.b64encode(icon_file(from_base64(icon), stage)).decode()


def _icon(spec: IconStyle, stage: Stage) -> Content:
    name = spec.icon or ""
    if not NAME.fullmatch(name):
        return _from_file(from_base64(name), stage)
    if file := stage.stored_icon(name):
        return _from_file(file, stage)
    # One of 7 rows is 8 wide.
    rows = min(stage.height, stage.width // _USUAL_PX * _USUAL_PX or max(1, stage.width - 1))
    pixels = builtin_icon(name, rows, stage.settings.panel.is_mono)
    if pixels is None:
        raise UserError(no_such_icon(name, stage))
    return Still(spec, pixels[:, : stage.width])


def _from_file(data: bytes, stage: Stage) -> Content:
    """Pixel art stays sharp: it grows by whole factors, and loses one row rather than shrink."""
    width, height = image_size(data, stage)
    if factor := min(stage.width // width, stage.height // height):
        return stage.sized(factor * width, factor * height).built(ImageSpec(data=data))
    if width <= stage.width and height == stage.height + 1:
        return stage.sized(width, stage.height).built(ImageSpec(data=data, fit="cover"))
    return stage.sized(stage.width, min(stage.width, stage.height)).built(ImageSpec(data=data))
