"""A request that has either a text's fields or `content`, as a notice and a page do."""

from typing import Any, ClassVar, Self

from pydantic import model_validator

from ..core.content import Spec
from .text import TextSpec


class TextOrContent(TextSpec):
    fields_beside_content: ClassVar[tuple[str, ...]] = ()

    content: Any = None

    @model_validator(mode="before")
    @classmethod
    def _may_lack_a_text(cls, values: Any) -> Any:
        has_more = isinstance(values, dict) and (values.get("content") or values.get("icon"))
        return {"text": ""} | values if has_more else values

    @model_validator(mode="after")
    def _has_one_of_them(self) -> Self:
        for name, field in TextSpec.model_fields.items() if self.content else ():
            is_given = getattr(self, name) not in (field.default, "")
            if is_given and name not in self.fields_beside_content:
                raise ValueError(f"Give content or {name}, not both. Move {name} into the content")
        return self

    def shown(self) -> Spec:
        content: Spec | None = self.content
        return content or TextSpec(**{name: getattr(self, name) for name in TextSpec.model_fields})
