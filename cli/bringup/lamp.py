"""Lights LEDs by their row, chip and output, whatever the wiring, within the settings' limits."""

import tempfile
from pathlib import Path

import numpy as np

from ...config.chain import chip_count, chip_resistors_ohms
from ...config.errors import UserError
from ...config.loading.load import parse_settings
from ...config.settings import Settings
from ...daemon.panel.panel import Panel
from ...daemon.problems import Problems
from .candidates import Board
from .survey import map_csv

_WIDTH = 1024


def board_of(settings: Settings) -> Board:
    channels, unused = tuple(sorted(settings.panel.channels)), settings.chain.unused_outputs
    return Board(*settings.panel_size, channels, chip_count(settings), settings.panel.scan, unused)


def _in_a_line(settings: Settings) -> Settings:
    """The same board as a mono panel, on which LED n is pixel n."""
    board = board_of(settings)
    leds = board.leds.tolist()
    line = Board(min(_WIDTH, leds[-1] + 1), leds[-1] // _WIDTH + 1, (0,), board.chips, board.scan)
    # Which colour is where is not known yet, so the limits assume the worst for every LED.
    ohms = min(chip_resistors_ohms(settings))
    forward_v = min(map(settings.power.forward_v, board.channels))
    tables = {
        "chain": settings.chain.model_dump(include={"chip", "vcc", "package"})
        | {"r_iref_ohms": ohms, "chips": board.chips},
        "panel": {"width": line.width, "height": line.height, "scan": board.scan, "map": "map"},
        "rows": dict(settings.rows),
        "bus": dict(settings.bus),
        "refresh": {"hz": settings.refresh.hz, "bits": 1},
        "power": dict(settings.power) | {"led_forward_v": forward_v},
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "map").write_text(map_csv(line, {led: 3 * led for led in leds}))
        return parse_settings(tables, Path(folder))


class Lamp:
    """Opening it takes the bus, as a daemon does. One thread at a time may use it."""

    def __init__(self, settings: Settings) -> None:
        line = _in_a_line(settings)
        self._shape = (line.panel.height, line.panel.width, 3)
        self.panel = Panel(line, Problems())

    def light(self, leds: list[int]) -> None:
        picture = np.zeros(self._shape, np.uint8)
        picture.reshape(-1, 3)[leds] = 255
        self.panel.expect(lambda: picture)
        self.panel.load(picture, 0.0)
        self.panel.light_at(self.panel.scale.full_duty)

    def check(self) -> None:
        """A panel that is dark for want of a loop must not be taken for an output with no LED."""
        if fault := self.panel.supervisor.fault:
            raise UserError(fault)

    def close(self) -> None:
        self.panel.close()
