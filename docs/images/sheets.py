"""Make icons.png and effects.png: `python docs/images/sheets.py`."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.color import over
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.icons.builtin import BUILTIN_NAMES, builtin_icon
from tlcmatrix.frames.kinds.effect import EFFECTS, EffectSpec

HERE = Path(__file__).resolve().parent
BOARD, UNLIT, MONO_TINT = (6, 7, 9), (22, 24, 29), (1, 0.65, 0.15)
PITCH_PX, GAP_PX, LABEL_PX = 5, 16, 20


def leds(rgba, is_mono):
    rgb = over(rgba, np.zeros(3, np.uint8)) * np.array(MONO_TINT if is_mono else 1)
    dots = np.maximum(rgb, UNLIT).astype(np.uint8).repeat(PITCH_PX, 0).repeat(PITCH_PX, 1)
    dots[PITCH_PX - 1 :: PITCH_PX] = dots[:, PITCH_PX - 1 :: PITCH_PX] = BOARD
    return Image.fromarray(dots)


def sheet(names, draw, columns):
    """Each name over its picture in colour and in one colour. `draw(name, is_mono)` gives RGBA."""
    pairs = [[leds(draw(name, is_mono), is_mono) for is_mono in (False, True)] for name in names]
    width, height = pairs[0][0].size
    across, down = 2 * width + PITCH_PX + GAP_PX, LABEL_PX + height + GAP_PX // 2
    rows = -(-len(names) // columns)
    page = Image.new("RGB", (GAP_PX + columns * across, GAP_PX + rows * down), BOARD)
    pen, font = ImageDraw.Draw(page), ImageFont.load_default(13)
    for number, (name, pair) in enumerate(zip(names, pairs, strict=True)):
        x, y = GAP_PX + number % columns * across, GAP_PX // 2 + number // columns * down
        pen.text((x, y + 2), name, "#d8dbe2", font)
        for place, picture in enumerate(pair):
            page.paste(picture, (x + place * (width + PITCH_PX), y + LABEL_PX))
    return page


def effect(name, is_mono):
    stage = Stage(32, 8, Settings(panel={"color": "mono" if is_mono else "rgb"}))
    return EffectSpec(name=name).build(stage).picture(Moment(1.2, 0))


if __name__ == "__main__":
    icons = sheet(BUILTIN_NAMES, lambda name, is_mono: builtin_icon(name, 8, is_mono), 9)
    icons.save(HERE / "icons.png", optimize=True)
    sheet(EFFECTS, effect, 3).save(HERE / "effects.png", optimize=True)
