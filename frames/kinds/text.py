"""A message: it stands still if it fits, and scrolls if it does not."""

from functools import cache
from typing import Literal

from pydantic import ConfigDict, Field

from ...config.model import Whole
from ..core.content import Content, Moment, Pixels, Stage
from ..core.fields import NAME
from ..layout.lines import lines_of
from ..layout.marquee import Marquee
from ..layout.sizing import choose_setting
from ..layout.spans import Span, Spans, Words
from ..scripts.characters import TERMINAL_STYLE, visible_characters
from .icon import IconStyle

_SUMMARY_CHARACTERS = 40


class TextSpec(IconStyle):
    """A message. Text that fits stands still; longer text scrolls."""

    model_config = ConfigDict(
        coerce_numbers_to_str=True,
        json_schema_extra={"examples": [{"text": "Hello", "color": "orange"}]},
    )

    kind: Literal["text"] = "text"
    """Tells a text from other content."""
    text: Words | Spans
    """What to show, or a list of spans that have their own colours. A line break starts a line."""
    repeat: Whole | None = Field(None, ge=1, le=1_000_000)
    """How many times to scroll; by default, for ever. Then text stands if it fits, or is gone."""

    @property
    def spans(self) -> tuple[Span, ...]:
        return (Span.model_construct(text=self.text),) if isinstance(self.text, str) else self.text

    @property
    def plain(self) -> str:
        """The characters, without colours and icons."""
        return "".join(span.text for span in self.spans)

    @property
    def is_blank(self) -> bool:
        return not any(span.icon or span.text.strip() for span in self.spans)

    def build_text(self, stage: Stage) -> Content:
        @cache
        def icon(name: str, rows: int) -> Pixels:
            alone = TextSpec(text="", icon=name).build(stage.sized(rows + rows // 7, rows))
            return alone.picture(Moment(0, 0))

        spans = self.spans
        lines = lines_of(spans, keep_indent=self.align == "left")
        _, block = choose_setting(self, lines, stage, span_icon=icon)
        return Marquee(self, block, self.paint(stage, [span.color for span in spans]), self.repeat)

    def summary(self) -> str:
        if self.icon and self.is_blank:
            return f"icon {self.icon}" if NAME.fullmatch(self.icon) else "icon"
        start = TERMINAL_STYLE.sub("", self.plain.strip()[: 4 * _SUMMARY_CHARACTERS])
        shown = "".join(visible_characters(start))
        if len(shown) > _SUMMARY_CHARACTERS:
            shown = shown[: _SUMMARY_CHARACTERS - 1] + "…"
        return f'text "{shown}"'
