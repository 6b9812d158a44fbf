"""From a picture to what goes on the wire: ours beside luma's APA102 device."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from luma.core.interface.serial import noop
from luma.led_matrix.device import apa102
from PIL import Image

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.panel.players import player_for
from tlcmatrix.frames.leds.encoder import Encoder
from tlcmatrix.frames.leds.words import to_words


def _pictures(width: int, height: int) -> list[np.ndarray]:
    return list(np.random.default_rng(0).integers(0, 256, (50, height, width, 3), np.uint8))


def _median_s(show: Callable[..., object], pictures: list) -> float:
    durations_s = []
    for picture in pictures * 6:
        start_s = time.perf_counter()
        show(picture)
        durations_s.append(time.perf_counter() - start_s)
    return float(np.median(durations_s))


def ours_s(width: int, height: int, backend: str = "pi") -> float:
    panel = {"width": width, "height": height, "color": "rgb", "scan": 16}
    tables = {"panel": panel, "chain": {"r_iref_ohms": 2520}, "bus": {"backend": backend}}
    if backend == "pio":
        tables["bus"]["speed_hz"] = 33_000_000
        tables["refresh"] = {"hz": 400, "bits": 12}
    settings = parse_settings(tables, Path())
    encoder = Encoder(settings)
    packer = player_for(Wiring.of(settings, encoder.map.chips)).compiler()

    def show(picture: np.ndarray) -> bytes:
        return packer.pack(to_words(encoder.levels(picture), encoder.planes)).program(0.8)

    return _median_s(show, _pictures(width, height))


def luma_s(width: int, height: int) -> float:
    images = [Image.fromarray(picture).convert("RGBA") for picture in _pictures(width, height)]
    return _median_s(apa102(noop(), width, height).display, images)
