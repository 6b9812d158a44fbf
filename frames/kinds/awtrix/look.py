"""How an app or a notification looks: its keys, as a group of our own kinds of content."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....config.errors import UserError
from ....config.faults.validating import validated
from ....config.tables.awtrix import AwtrixSettings
from ...core.content import Content, Spec, Stage
from ...core.fields import Box
from ...core.rounds import rounds_s
from ..chart import ChartSpec
from ..drawing import DrawingSpec
from ..group import GroupSpec, PartSpec
from ..icon import has_icon
from ..image import ImageSpec, image_size
from ..progress import ProgressSpec
from ..text import TextSpec
from .band import HEIGHT, Band
from .effects import effect, overlay
from .inserts import with_inserts
from .sent import Sent, color, in_capitals, number, own_name, words
from .shapes import shapes

BLACK, _DIM = "#000000", "#202020"
FONT = "pixel5"
_FONT_PX = 5
_SCROLL_PX_S = 21
_ICON_PX = 8
_LONGEST_ICON_NAME = 64
_NARROWEST_FOR_BOTH_PX = 20
_MOST_VALUES = 16
_MOST_BARS_BY_AN_ICON = 11
_AS_SET = 0
_UPPER = 1
# These capitals are wider in our font than in AWTRIX's, and have narrow forms.
_NARROW = str.maketrans("GIKOU", "ɢɪᴋᴏᴜ")
_PUSHES = ("never", "once", "always")


@dataclass(frozen=True)
class Look:
    spec: GroupSpec
    scroll_s: float | None  # one pass of a text that scrolls
    repeat_s: float | None  # all the passes that were asked for


def part(spec: Spec, box: Box | None = None, **options: Any) -> PartSpec:
    return PartSpec.model_validate({"content": spec, "region": box} | options)


def filled(shade: str) -> DrawingSpec:
    return DrawingSpec(shapes=(), background=shade)


def lettering(band: Band, table: AwtrixSettings) -> dict[str, Any]:
    return {"font": FONT, "size": _FONT_PX * band.zoom, "color": color(table.color)}


def look(sent: Sent, table: AwtrixSettings, stage: Stage) -> Look:
    return _Layout(sent, table, stage).look()


def _spaced(values: list[float]) -> list[float | None]:
    """Put a gap between the values. A chart leaves none between bars that narrow."""
    return [each for value in values for each in (value, None)][:-1]


def _narrowed(text: TextSpec) -> TextSpec:
    spans = [span.model_copy(update={"text": span.text.translate(_NARROW)}) for span in text.spans]
    return text.model_copy(update={"text": tuple(spans)})


class _Layout:
    def __init__(self, sent: Sent, table: AwtrixSettings, stage: Stage) -> None:
        self._sent = sent
        self._table = table
        self._stage = stage
        self._band = Band(stage.width, stage.height)
        self._color = color(sent.get("color")) or color(table.color)
        self._text = self._text_spec()
        self._icon = self._icon_part()
        self._area = self._band.columns((_ICON_PX + 1) * self._band.zoom if self._icon else 0)

    def look(self) -> Look:
        sent = self._sent
        background = self._ground("background", BLACK)
        text, built = self._text_part()
        graphics = [self._icon, self._drawing(), self._progress(), *self._charts()]
        front = [*graphics, text] if sent.flag("topText") else [text, *graphics]
        behind = [background != BLACK and filled(background), effect(sent, any(front))]
        parts = [*(part(spec) for spec in behind if spec), *filter(None, front)]
        if weather := overlay(sent, "overlay"):
            parts.append(part(weather))
        repeat = int(sent.number("repeat", 0, 0, 1000))
        spec = GroupSpec(parts=tuple(parts or [part(filled(BLACK))]))
        if not built:
            return Look(spec, None, None)
        return Look(spec, rounds_s(built, 1) or None, rounds_s(built, repeat) or None)

    def _text_spec(self) -> TextSpec | None:
        sent = self._sent
        given = self._sent.get("text")
        case = sent.number("textCase", _AS_SET, 0, 2)
        is_upper = case == _UPPER or (case == _AS_SET and self._table.uppercase)
        spans = [
            {"text": words(each.get("t")), "color": color(each.get("c")) or self._color}
            for each in (given if isinstance(given, list) else [])
            if isinstance(each, dict)
        ] or [{"text": words(given)}]
        for span in spans:
            text = with_inserts(str(span["text"]), self._stage)
            span["text"] = in_capitals(text) if is_upper else text
        whole = "".join(str(span["text"]) for span in spans)
        ends = [color(end) or self._color for end in sent.items("gradient")[:3]]
        gradient = "rainbow" if sent.flag("rainbow") else ends if len(ends) == 2 else None
        percent = sent.number("scrollSpeed", -1, -1, 1000)
        percent = self._table.scroll_percent if percent < 0 else percent
        values = lettering(self._band, self._table) | {
            "text": spans if isinstance(given, list) else whole,
            "color": self._color,
            "gradient": gradient,
            "align": None if sent.flag("center", True) else "left",
            "scroll": "none" if sent.flag("noScroll") or not percent else "auto",
            "speed": min(max(_SCROLL_PX_S * self._band.zoom * percent / 100, 0.1), 1000),
        }
        return validated(TextSpec, values) if whole.strip() else None

    def _text_part(self) -> tuple[PartSpec | None, Content | None]:
        """Return the text's part, and its content."""
        text = self._text
        area = self._area
        shift = self._offset("textOffset")
        blink_s = self._sent.period_s("blinkText")
        pulse_s = self._sent.period_s("fadeText")
        push = _PUSHES[int(self._sent.number("pushIcon", 0, 0, 2))]
        if not text:
            return None, None
        # The bottom row is the progress bar's.
        rows = min(area.height, (HEIGHT - 1) * self._band.zoom)
        built = self._built(text, area := area._replace(height=rows))
        if built.cycle_s and not (narrow := self._built(_narrowed(text), area)).cycle_s:
            text = _narrowed(text)
            built = narrow
        icon = self._icon.content if self._icon else None
        is_pushed = push != "never" and not (blink_s or pulse_s or self._offset("iconOffset"))
        if built.cycle_s and is_pushed and isinstance(icon, TextSpec):
            text = text.model_copy(update={"icon": icon.icon, "push_icon": push})
            self._icon, area = None, self._band.columns()
        elif shift and not built.cycle_s:
            inked = np.flatnonzero(built.brightest()[..., 3].any(axis=0)).tolist() or [0]
            left = area.x + shift + inked[0]
            right = area.x + shift + inked[-1] + 1
            align = "right" if left < 0 else "left"
            text = text.model_copy(update={"scroll": "none", "align": align})
            area = self._band.columns(left, right, rows)
        if not area.width:
            return None, None
        return part(text, area, blink=blink_s, pulse=pulse_s), self._built(text, area)

    def _icon_part(self) -> PartSpec | None:
        name = words(self._sent.get("icon")).strip()
        zoom = self._band.zoom
        left = max(self._offset("iconOffset"), 0)
        is_crowded = self._text and self._band.width < _NARROWEST_FOR_BOTH_PX
        box = self._band.columns(left, left + _ICON_PX * zoom)
        if not name or is_crowded or not box.width:
            return None
        if len(name) <= _LONGEST_ICON_NAME and not has_icon(name := own_name(name), self._stage):
            self._sent.ignore(f"the icon {name!r}, which has not been uploaded")
            return None
        data = self._stage.stored_icon(name)
        width, height = image_size(data, self._stage) if data else (0, 0)
        if height == HEIGHT < width:
            wide = ImageSpec(data=data, fit="cover")
            return part(wide, self._band.columns(left, left + width * zoom))
        try:
            icon = validated(TextSpec, {"text": "", "icon": name, "color": self._color})
            return part(self._built(icon, box).spec, box)
        except UserError:
            self._sent.ignore("an icon that is not an image in base64")
            return None

    def _drawing(self) -> PartSpec | None:
        found = shapes(self._sent)
        values = {"shapes": found, "color": color(self._table.color), "scale": self._band.zoom}
        return part(validated(DrawingSpec, values), self._band.columns()) if found else None

    def _progress(self) -> PartSpec | None:
        sent = self._sent
        area = self._area
        rows = self._band.zoom
        percent, done = sent.number("progress", -1, -1, 100), sent.color("progressC", "#00ff00")
        colors = {"color": done, "background": self._ground("progressBC", "#ffffff")}
        if percent < 0 or not area.width:
            return None
        bar = validated(ProgressSpec, {"percent": percent} | colors)
        return part(bar, area._replace(y=area.y + area.height - rows, height=rows))

    def _charts(self) -> Iterator[PartSpec]:
        sent = self._sent
        is_scaled = sent.flag("autoscale", True)
        ground = self._ground("barBC", BLACK)
        for key, style in (("bar", "bars"), ("line", "line")):
            most = _MOST_BARS_BY_AN_ICON if key == "bar" and self._area.x else _MOST_VALUES
            values = [number(value, 0, 1e15) or 0 for value in sent.items(key)[:most]]
            if not (values and self._area.width):
                continue
            top = max(values) or 1 if is_scaled else HEIGHT
            has_gaps = key == "bar" and (self._area.width + 1) // len(values) == 2
            chart: dict[str, Any] = {"style": style, "min": 0, "max": top, "color": self._color}
            chart["values"] = _spaced(values) if has_gaps else values
            if key == "bar" and ground != BLACK:
                tops = [top] * len(values)
                full = chart | {"values": _spaced(tops) if has_gaps else tops, "color": ground}
                yield part(validated(ChartSpec, full), self._area)
            yield part(validated(ChartSpec, chart), self._area)

    def _ground(self, key: str, default: str) -> str:
        """Return a background's colour.

        On a mono panel it must be dim, or what stands on it would not show.
        """
        shade = self._sent.color(key, default)
        is_mono = self._stage.settings.panel.is_mono
        return _DIM if is_mono and shade != BLACK else shade

    def _offset(self, key: str) -> int:
        return int(self._sent.number(key, 0, -4096, 4096)) * self._band.zoom

    def _built(self, spec: Spec, box: Box) -> Content:
        return spec.build(self._stage.sized(box.width, box.height))
