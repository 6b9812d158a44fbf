"""A bitmap to the stage's size. Each LED gives the mean light of the area that it covers.

That one rule keeps pixel art sharp at whole factors, up or down, and keeps a photo's brightness.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..core.srgb import Linear, Pixels, to_linear, to_srgb
from .bitmap import Bitmap
from .job import Fit

Edges = NDArray[np.float64]

_PIXELS_AT_ONCE = 65_536
_MIN_SAMPLES_ACROSS_AN_LED = 4


def fitted(bitmap: Bitmap, width: int, height: int, fit: Fit, max_samples: int) -> Pixels:
    """Scale an image to RGBA of this size, transparent where the image does not reach.

    Past `max_samples` pixels, it reads only some.
    """
    if bitmap.size == (width, height):
        return bitmap.read(0, 0, width, height)
    across, down = bitmap.size
    scaled_width = width
    scaled_height = height
    if fit != "stretch":
        scale = (min if fit == "contain" else max)(width / across, height / down)
        scaled_width = max(1, round(across * scale))
        scaled_height = max(1, round(down * scale))
    bitmap = _thinned(bitmap, min(across / scaled_width, down / scaled_height), max_samples)
    left, x_edges = _centred(bitmap.size[0], scaled_width, width)
    top, y_edges = _centred(bitmap.size[1], scaled_height, height)

    pixels = np.zeros((height, width, 4), np.uint8)
    rows = max(1, _PIXELS_AT_ONCE // max(bitmap.size[0], width))
    for row in range(0, len(y_edges) - 1, rows):
        band = _straight(_mean_light(bitmap, x_edges, y_edges[row : row + rows + 1], rows))
        pixels[top + row : top + row + len(band), left : left + band.shape[1]] = band
    return pixels


def _thinned(bitmap: Bitmap, pixels_across_an_led: float, max_samples: int) -> Bitmap:
    image = bitmap.image
    needed = math.ceil(math.sqrt(image.width * image.height / max_samples))
    step = min(needed, int(pixels_across_an_led / _MIN_SAMPLES_ACROSS_AN_LED))
    # An even step would see only one colour of a dithered GIF's chequers.
    step -= 1 - step % 2
    if step <= 1:
        return bitmap
    size = (image.width // step, image.height // step)
    grid = (step, 0, image.width % step // 2, 0, step, image.height % step // 2)
    return replace(bitmap, image=image.transform(size, Image.Transform.AFFINE, grid))


def _centred(source: int, scaled: int, stage: int) -> tuple[int, Edges]:
    """The first LED that the image reaches, and the LEDs' edges in the image's pixels."""
    cropped = max(0, scaled - stage) // 2
    leds = np.arange(min(scaled, stage) + 1, dtype=np.float64) + cropped
    return max(0, stage - scaled) // 2, leds * source / scaled


def _mean_light(bitmap: Bitmap, x_edges: Edges, y_edges: Edges, rows: int) -> Linear:
    """Premultiplied by alpha, so that the colour of a transparent pixel does not bleed."""
    left = math.floor(x_edges[0])
    right = math.ceil(x_edges[-1])
    first, last = math.floor(y_edges[0]), math.ceil(y_edges[-1])
    columns = np.zeros((len(y_edges) - 1, right - left, 4), np.float32)
    for top in range(first, last, rows):
        bottom = min(top + rows, last)
        pixels = bitmap.read(left, top, right, bottom)
        light = to_linear(pixels)
        if pixels[..., 3].min() < 255:
            light[..., 3] = 1
            light *= pixels[..., 3:] / np.float32(255)
        edges = y_edges.clip(top, bottom) - top
        start = int(np.searchsorted(edges, edges[0], "right")) - 1
        stop = int(np.searchsorted(edges, edges[-1]))
        columns[start:stop] += _sums(light, edges[start : stop + 1])
    area = float((x_edges[1] - x_edges[0]) * (y_edges[1] - y_edges[0]))
    return _sums(columns.swapaxes(0, 1), x_edges - left).swapaxes(0, 1) / np.float32(area)


def _sums(light: Linear, edges: Edges) -> Linear:
    """The sum of the rows between each edge and the next. An edge may cut through a row."""
    rows = np.minimum(edges.astype(np.intp), len(light) - 1)
    whole = np.add.reduceat(light, rows)[:-1]
    whole[rows[:-1] == rows[1:]] = 0
    cut = light[rows] * (edges - rows).astype(np.float32)[:, None, None]
    sums: Linear = whole - cut[:-1] + cut[1:]
    return sums


def _straight(light: Linear) -> Pixels:
    alpha = light[..., 3:]
    pixels = to_srgb(np.divide(light, alpha.clip(1e-6), dtype=np.float32))
    pixels[..., 3:] = alpha.clip(0, 1) * 255 + 0.5
    pixels[pixels[..., 3] == 0] = 0
    return pixels
