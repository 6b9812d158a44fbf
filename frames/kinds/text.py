"""A message: it stands still if it fits, and scrolls if it does not."""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from ...config.model import Whole
from ..core.content import Content, Moment, Pixels, Stage
from ..core.fields import NAME
from ..core.template import Template, Thresholds, color_for, filled, names_in
from ..layout.lines import lines_of
from ..layout.marquee import Marquee
from ..layout.sizing import choose_setting
from ..layout.spans import Span, Spans, Words
from ..scripts.characters import TERMINAL_STYLE, encodable, visible_characters
from .icon import IconStyle

_SUMMARY_CHARACTERS = 40


def with_examples(*examples: dict[str, Any]) -> Callable[[dict[str, Any]], None]:
    """Give a JSON schema its examples. It would call the text required, which it not always is."""

    def describe(schema: dict[str, Any]) -> None:
        schema.pop("required", None)
        schema["examples"] = list(examples)

    return describe


class TextSpec(IconStyle):
    """A message. Text that fits stands still; longer text scrolls."""

    model_config = ConfigDict(
        coerce_numbers_to_str=True,
        json_schema_extra=with_examples({"text": "Hello", "color": "orange"}),
    )

    kind: Literal["text"] = "text"
    """Tells a text from other content."""
    text: Words | Spans
    """What to show, or a list of spans that have their own colours. A line break starts a line."""
    repeat: Whole | None = Field(None, ge=1, le=1_000_000)
    """How many times to scroll; by default, for ever. Then text stands if it fits, or is gone."""
    template: Annotated[Template, BeforeValidator(encodable)] | None = None
    """In place of `text`: names of values in braces, each perhaps with a format. A value that is
    missing or stale reads `--`."""
    colors: Thresholds | None = None
    """Beside `template`: the colour from each threshold on, by its first value."""

    @model_validator(mode="before")
    @classmethod
    def _may_be_a_template(cls, values: Any) -> Any:
        has_template = isinstance(values, dict) and values.get("template") is not None
        return {"text": ""} | values if has_template else values

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if self.template and self.text:
            raise ValueError("Give text or template, not both")
        if self.colors and not names_in(self.template or ""):
            raise ValueError("colors need a value to go by. Give a template, such as {temp}")
        return self

    @property
    def spans(self) -> tuple[Span, ...]:
        return (Span.model_construct(text=self.text),) if isinstance(self.text, str) else self.text

    @property
    def plain(self) -> str:
        """The characters, without colours and icons."""
        return self.template or "".join(span.text for span in self.spans)

    @property
    def is_blank(self) -> bool:
        return not (self.template or any(span.icon or span.text.strip() for span in self.spans))

    def build_text(self, stage: Stage) -> Content:
        @cache
        def icon(name: str, rows: int) -> Pixels:
            alone = TextSpec(text="", icon=name, color=self.color).build(
                stage.sized(rows + rows // 7, rows)
            )
            return alone.picture(Moment(0, 0))

        spans = (self._filled(self.template, stage),) if self.template else self.spans
        lines = lines_of(spans, keep_indent=self.align == "left")
        _, block = choose_setting(self, lines, stage, span_icon=icon)
        return Marquee(self, block, self.paint(stage, [span.color for span in spans]), self.repeat)

    def _filled(self, template: str, stage: Stage) -> Span:
        first = stage.value(names_in(template)[0]) if self.colors else None
        text = filled(template, stage.value)
        return Span.model_construct(text=text, color=color_for(first, self.colors))

    def summary(self) -> str:
        if self.icon and self.is_blank:
            return f"icon {self.icon}" if NAME.fullmatch(self.icon) else "icon"
        start = TERMINAL_STYLE.sub("", self.plain.strip()[: 4 * _SUMMARY_CHARACTERS])
        shown = "".join(visible_characters(start))
        if len(shown) > _SUMMARY_CHARACTERS:
            shown = shown[: _SUMMARY_CHARACTERS - 1] + "…"
        return f'text "{shown}"'
