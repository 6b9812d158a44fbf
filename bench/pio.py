"""The PIO's light, from its real program and buffers in an emulator. Nothing here is timed."""

from pathlib import Path

import numpy as np
from emulated_pio import EmulatedPio
from tables import print_header, print_row

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.panel.pio_player import PioPlayer
from tlcmatrix.daemon.pio.layout import layout_of
from tlcmatrix.frames.leds.encoder import Encoder
from tlcmatrix.frames.leds.words import to_words

LARGE = {"width": 64, "height": 32, "color": "rgb", "scan": 16}
# Each is a name, the panel, the asked rate and the brightness.
CASES = (
    ("32 x 8, 1 kHz", {}, 1000, 1.0),
    ("The same at 10 % light", {}, 1000, 0.1),
    ("32 x 8, 4 kHz", {}, 4000, 1.0),
    ("64 x 32 RGB, 400 Hz", LARGE, 400, 1.0),
)


def figures(panel: dict, hz: int, brightness: float) -> list[str]:
    tables = {
        "chain": {"r_iref_ohms": 2520},
        "panel": panel,
        "bus": {"backend": "pio", "speed_hz": 33_000_000},
        "refresh": {"hz": hz, "bits": 12, "gamma": 1.0},
    }
    settings = parse_settings(tables, Path())
    encoder = Encoder(settings)
    wiring = Wiring.of(settings, encoder.map.chips)
    player, layout, pio = PioPlayer(wiring), layout_of(wiring), EmulatedPio(wiring)
    width, height = settings.panel_size
    levels = encoder.levels(np.random.default_rng(0).integers(0, 256, (height, width, 3), np.uint8))
    share = player.lit_share * brightness
    program = player.compiler().pack(to_words(levels, wiring.planes)).program(share)
    light = pio.duty(program) * wiring.scan
    error = np.abs(light / share - levels / encoder.full_level).max() * 255
    played_hz = layout.cycle_refreshes * 1e9 / pio.took_ns
    dma_mb_s = len(program) * 1000 / pio.took_ns
    faults = pio.board.faults.total()
    return [
        f"{played_hz:.0f}",
        f"{light.max():.3f}",
        f"{error:.3f}",
        f"{dma_mb_s:.1f}",
        str(faults),
    ]


def print_table() -> None:
    print_header("The PIO, 12 bits", "hz", "lit share", "error", "MB/s", "faults")
    for name, *case in CASES:
        print_row(name, *figures(*case))
