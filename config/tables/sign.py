"""The settings tables for what the sign shows."""

import re
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from ..model import Model, Whole


def _locale_name(name: str) -> str:
    if not re.fullmatch(r"(?i)([a-z]{2,3}|c|posix)([-_][a-z0-9]{2,8}){0,3}([.@][-\w@]+)?", name):
        raise ValueError("is not a locale. Use a language's code, such as de, pt-BR or zh-Hant")
    return name


LocaleName = Annotated[str, Field(max_length=40, examples=["de"]), AfterValidator(_locale_name)]


class ClockSettings(Model):
    locale: LocaleName | None = None


class FontSettings(Model):
    dir: Path | None = None
    fallback: tuple[str, ...] = ()


class CanvasSettings(Model):
    """A wall of several Pis: its whole size, and this panel's top left corner in it."""

    width: Whole = Field(ge=1, le=2048)
    height: Whole = Field(ge=1, le=2048)
    x: Whole = Field(0, ge=0)
    y: Whole = Field(0, ge=0)
