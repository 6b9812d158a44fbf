"""Draws fonts.png, the manual's picture of the built-in fonts."""

import string
from pathlib import Path

import numpy as np
from PIL import Image

from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.text import TextSpec

WIDTH, DOT = 290, 5
LIT, DARK, GROUND = (255, 176, 32), (30, 28, 26), (12, 12, 12)
LINES = [
    f"{string.ascii_uppercase} {string.ascii_lowercase}",
    f"{string.digits} {string.punctuation} €£¥°±←→↑↓♥★✓♪",
    "Grüße – “café” 21°C. Zażółć gęślą. Příliš žluťoučký. Tiếng Việt.",
    "Καλημέρα κόσμε! Привет, мир! Добрий ранок!",
    "שלום עולם! אבגדהוזחטיכלמנסעפצקרשת ךםןףץ",
]
ARABIC = "السلام عليكم، صباح الخير. خوش آمدید، پنجشنبه ۱۲۳"


def line(text, rows):
    spec = TextSpec(text=text, font=f"pixel{rows}", align="left", scroll="none")
    lit = spec.build(Stage(WIDTH, rows, Settings())).picture(Moment(0, 0))[..., 3] > 0
    return np.pad(lit, ((1, 1), (2, 0)))


lit = np.vstack(
    [
        np.pad(
            np.vstack([line(text, rows) for text in LINES + [ARABIC] * (rows > 5)]), ((2,), (0,))
        )
        for rows in (8, 7, 5)
    ]
)
pixels = np.where(lit[..., None], LIT, DARK).astype(np.uint8).repeat(DOT, 0).repeat(DOT, 1)
pixels[::DOT] = pixels[:, ::DOT] = GROUND
Image.fromarray(pixels).quantize(3).save(Path(__file__).with_name("fonts.png"), optimize=True)
