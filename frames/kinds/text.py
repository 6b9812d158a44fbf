"""A message: it stands still if it fits, and scrolls if it does not."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from ...config.model import Whole
from ..core.content import Content, Stage
from ..type.characters import encodable, lines_of
from ..type.marquee import Marquee
from ..type.text_style import TextStyle, choose_setting

MAX_CHARACTERS = 10_000
_SUMMARY_CHARACTERS = 40


class TextSpec(TextStyle):
    """A message. Text that fits stands still; longer text scrolls."""

    model_config = ConfigDict(
        coerce_numbers_to_str=True,
        json_schema_extra={"examples": [{"text": "Hello", "color": "orange"}]},
    )

    kind: Literal["text"] = "text"
    """Tells a text from other content."""
    text: Annotated[str, Field(max_length=MAX_CHARACTERS), BeforeValidator(encodable)]
    """What to show. A line break starts a new line."""
    repeat: Whole | None = Field(None, ge=1, le=1_000_000)
    """How many times to scroll; by default, for ever. Then text stands if it fits, or is gone."""

    def build(self, stage: Stage) -> Content:
        _, block = choose_setting(self, lines_of(self.text), stage)
        return Marquee(self, block, stage, self.repeat)

    def summary(self) -> str:
        shown = " ".join("".join(line) for line in lines_of(self.text[: 4 * _SUMMARY_CHARACTERS]))
        if len(shown) > _SUMMARY_CHARACTERS:
            shown = shown[: _SUMMARY_CHARACTERS - 1] + "…"
        return f'text "{shown}"'
