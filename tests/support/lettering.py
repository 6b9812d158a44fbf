"""Text as rows of # and ., so that a test can draw what it expects."""

import numpy as np
import pytest

from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.fonts import font_files
from tlcmatrix.frames.kinds.text import TextSpec


@pytest.fixture
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(font_files, "SYSTEM_FOLDERS", ())


def stage(width=32, height=8, **fonts):
    return Stage(width, height, Settings(fonts=fonts, panel={"color": "rgb"}))


def built(text, on=None, **fields):
    return TextSpec(text=text, **fields).build(on or stage())


def ink(content, elapsed_s=0.0, unix_s=0.0):
    return content.picture(Moment(elapsed_s, unix_s))[..., 3] > 0


def cropped(lit):
    ys, xs = np.nonzero(lit)
    return lit[ys.min() : ys.max() + 1, xs.min() : xs.max() + 1] if len(ys) else lit[:0]


def art(lit):
    return ["".join("#" if dot else "." for dot in row) for row in lit]


def written(text, on=None, **fields):
    """The lit part of a text that stands on a wide panel."""
    return art(cropped(ink(built(text, on or stage(400, 8), **fields))))
