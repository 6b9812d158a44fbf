"""Lights LEDs by their row, chip and output, whatever the wiring, within the settings' limits."""

import tempfile
import time
from pathlib import Path

import numpy as np

from ...config.chain import chip_count, chip_resistors_ohms, output_peaks_ma
from ...config.chips.datasheets import OUTPUTS_PER_CHIP
from ...config.errors import UserError
from ...config.loading.load import parse_settings
from ...config.settings import Settings
from ...daemon.buses.wiring import Wiring
from ...daemon.panel.panel import Panel
from ...daemon.panel.sim_light import Simulated
from ...daemon.problems import Problems
from ...frames.core.content import Pixels
from ...frames.leds.encoder import Encoder
from .candidates import Board
from .survey import map_csv

_WIDTH = 1024
_REPORTED_S = 0.4


def board_of(settings: Settings) -> Board:
    """Describe the board for a survey, which knows an LED by the first of its tied outputs."""
    chain = settings.chain
    channels = tuple(sorted(settings.panel.channels))
    unused = chain.unused_outputs
    if chain.outputs_per_led > 1:
        unused = tuple(sorted(set(range(OUTPUTS_PER_CHIP)) - set(chain.led_outputs)))
    size = settings.panel_size
    is_digits = settings.digits is not None
    return Board(*size, channels, chip_count(settings), settings.panel.scan, unused, is_digits)


def simulated_board(settings: Settings) -> Simulated | None:
    """Return the board that stands in for a real one in a rehearsal."""
    if not settings.bus.is_simulated:
        return None
    encoder = Encoder(settings)
    return Simulated.of(settings, Wiring.of(settings, encoder.map.chips), encoder)


def _in_a_line(settings: Settings) -> Settings:
    """The same board as a mono panel, on which LED n is pixel n."""
    board = board_of(settings)
    leds = board.leds.tolist()
    line = Board(min(_WIDTH, leds[-1] + 1), leds[-1] // _WIDTH + 1, (0,), board.chips, board.scan)
    # Which colour is where is not known yet, so the limits assume the worst for every LED.
    power = settings.power
    current = {"peak_ma": max(output_peaks_ma(settings))}
    if settings.chip:
        current = {"r_iref_ohms": min(chip_resistors_ohms(settings))}
    voltages = {
        "led_forward_v": min(map(power.forward_v, board.channels)),
        "led_supply_v": max(map(power.supply_v, board.channels)) or None,
    }
    chain = settings.chain.model_dump(include={"chip", "vcc", "package", "outputs_per_led"})
    tables = {
        "chain": chain | current | {"chips": board.chips},
        "panel": {"width": line.width, "height": line.height, "scan": board.scan, "map": "map"},
        "rows": dict(settings.rows),
        "bus": dict(settings.bus),
        "refresh": {"hz": settings.refresh.hz, "bits": 1},
        "power": dict(power) | voltages,
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "map").write_text(map_csv(line, {led: 3 * led for led in leds}))
        return parse_settings(tables, Path(folder))


class Lamp:
    """Opening it takes the bus, as a daemon does. One thread at a time may use it."""

    def __init__(self, settings: Settings, simulated: Simulated | None = None) -> None:
        line = _in_a_line(settings)
        self._shape = (line.panel.height, line.panel.width, 3)
        self.panel = Panel(line, Problems(), simulated)

    def light(self, leds: list[int]) -> None:
        picture = np.zeros(self._shape, np.uint8)
        picture.reshape(-1, 3)[leds] = 255
        self.panel.expect(lambda: picture)
        self.panel.load(picture, 0.0)
        self.panel.light_at(self.panel.scale.full_duty)

    def simulated_light(self) -> Pixels | None:
        """In a rehearsal, return what the panel looks like once the loop has played it."""
        if not self.panel.wiring.is_simulated:
            return None
        time.sleep(_REPORTED_S)
        return self.panel.light()

    def check(self) -> None:
        """Raise `UserError` if the loop is down.

        A panel that is dark for want of a loop must not be taken for an output with no LED.
        """
        if fault := self.panel.supervisor.fault:
            raise UserError(fault)

    def close(self) -> None:
        self.panel.close()
