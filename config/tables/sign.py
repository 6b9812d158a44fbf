"""The settings tables for what the sign shows."""

from pathlib import Path

from pydantic import Field

from ..model import Model, Whole


class FontSettings(Model):
    dir: Path | None = None
    fallback: tuple[str, ...] = ()


class CanvasSettings(Model):
    """A wall of several Pis: its whole size, and this panel's top left corner in it."""

    width: Whole = Field(ge=1, le=2048)
    height: Whole = Field(ge=1, le=2048)
    x: Whole = Field(0, ge=0)
    y: Whole = Field(0, ge=0)
