"""The light of our loop and of a plain one, in real time on the recording bus."""

import gc
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from recording import Flash, RecordingBus

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.buses.chain import Chain
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.loop.calibrate import calibrate
from tlcmatrix.daemon.loop.pacing import Pacing
from tlcmatrix.daemon.loop.priority import sharpen_sleep
from tlcmatrix.daemon.loop.process import REPORT_MS
from tlcmatrix.daemon.loop.refresh import Loop
from tlcmatrix.daemon.panel.pack import Packer
from tlcmatrix.daemon.panel.sim_light import duty_of
from tlcmatrix.daemon.simulator.sim_bus import CallCosts
from tlcmatrix.frames.leds.encoder import Encoder
from tlcmatrix.frames.leds.words import to_words

SECONDS = 3
_VISIBLE_HZ = (2, 80)
_SAMPLE_NS = 250_000
# In refreshes. A window holds whole rounds of the planes that take turns.
_LONGEST_TURN = 8


@dataclass(frozen=True)
class Case:
    name: str
    tables: dict[str, dict[str, Any]] = field(default_factory=dict)
    is_on_off: bool = False
    brightness: float = 1.0
    window_s: float = 0.25
    costs: CallCosts = field(default_factory=CallCosts)
    stalls_ns: tuple[int, int] | None = None  # their length, and their period


class Trial:
    def __init__(self, case: Case, blank: int | str = 5) -> None:
        refresh = {"gamma": 1.0} | case.tables.get("refresh", {})
        bus = case.tables.get("bus", {}) | {"blank": blank}
        settings = parse_settings(case.tables | {"refresh": refresh, "bus": bus}, Path())
        encoder = Encoder(settings)
        width, height = settings.panel_size
        codes = np.random.default_rng(0).permutation(width * height * 3) % 256
        if settings.panel.is_mono:
            codes = np.random.default_rng(0).permutation(width * height).repeat(3) % 256
        codes = (codes > 170) * 255 if case.is_on_off else codes
        self.case, self.wiring = case, Wiring.of(settings, encoder.map.chips)._replace(backend="pi")
        self.levels = encoder.levels(codes.astype(np.uint8).reshape(height, width, 3))
        self.packed = Packer(self.wiring).pack(to_words(self.levels, self.wiring.planes))
        self.bus = RecordingBus(self.wiring, case.costs)
        self.chain = Chain(self.bus, self.wiring)
        self.chain.darken()

    def measure(self, refresh: Callable[[], None]) -> dict[str, float]:
        gc.disable()
        if self.case.stalls_ns:
            self.bus.stall(*self.case.stalls_ns)
        settled_s = time.monotonic() + 1
        while time.monotonic() < settled_s:
            refresh()
        marks_ns, cpu_s = [time.monotonic_ns()], time.process_time()
        while marks_ns[-1] - marks_ns[0] < SECONDS * 1e9:
            refresh()
            marks_ns.append(time.monotonic_ns())
        cpu_s, elapsed_s = time.process_time() - cpu_s, (marks_ns[-1] - marks_ns[0]) / 1e9
        flashes = [flash for flash in self.bus.flashes() if flash.start_ns >= marks_ns[0]]
        hz = (len(marks_ns) - 1) / elapsed_s
        edges_ns = marks_ns[:: _LONGEST_TURN * round(hz * self.case.window_s / _LONGEST_TURN)]
        duty = np.median([self._duty(flashes, *window) for window in pairwise(edges_ns)], axis=0)
        wanted = self.levels / self.levels.max()
        white = (duty * wanted).sum() / (wanted**2).sum()
        by_level = [duty[self.levels == level].mean() for level in np.unique(self.levels)]
        return {
            "hz": hz,
            "lit share": white * self.wiring.scan,
            "error": 255 * np.abs(duty / white - wanted).max(),
            "inversions": int((np.diff(by_level) <= 0).sum()),
            "flicker, white": self._flicker(flashes, 1),
            "flicker, 1/16": self._flicker(flashes, 1 if self.case.is_on_off else 16 / 255),
            "cores": cpu_s / elapsed_s,
        }

    def _duty(self, flashes: list[Flash], start_ns: int, end_ns: int) -> np.ndarray:
        light: dict[tuple[int, int], float] = {}
        for flash in flashes:
            if start_ns <= flash.start_ns < end_ns:
                share = (flash.end_ns - flash.start_ns) / (end_ns - start_ns)
                light[flash[2:]] = light.get(flash[2:], 0) + share
        return duty_of(light, self.wiring)

    def _flicker(self, flashes: list[Flash], share: float) -> float:
        """Of an LED with that share of white: the RMS of what the eye can follow, over the mean."""
        nearest = np.abs(self.levels / self.levels.max() - share).argmin()
        row, output = map(int, np.unravel_index(nearest, self.levels.shape))
        own = [flash for flash in flashes if flash.row == row and flash.outputs >> output & 1]
        edges_ns = np.array([flash[:2] for flash in own]).ravel()
        lit_so_far_ns = np.append(
            0, np.cumsum(np.diff(edges_ns) * (np.arange(1, len(edges_ns)) % 2))
        )
        grid_ns = np.arange(edges_ns[0], edges_ns[-1], _SAMPLE_NS)
        light = np.diff(np.interp(grid_ns, edges_ns, lit_so_far_ns))
        taper = np.hanning(len(light))
        power = np.abs(np.fft.rfft((light / light.mean() - 1) * taper)) ** 2
        hz = np.fft.rfftfreq(len(light), _SAMPLE_NS / 1e9)
        seen = power[(hz >= _VISIBLE_HZ[0]) & (hz <= _VISIBLE_HZ[1])].sum()
        return float(np.sqrt(2 * seen / len(light) / (taper**2).sum()))


def ours(case: Case, blank: int | str) -> dict[str, float]:
    trial = Trial(case, blank)
    sharpen_sleep()
    timing = calibrate(trial.chain)
    loop, clock = Loop(trial.chain, timing.costs), trial.bus.clock
    loop.play(trial.packed.program(timing.lit_share * case.brightness))
    pacing, review_ns = Pacing(clock), 0

    def refresh() -> None:
        nonlocal review_ns
        loop.refresh()
        if clock.now_ns() > review_ns:
            pacing.review(loop)
            review_ns = clock.now_ns() + REPORT_MS * 1_000_000

    return trial.measure(refresh)


def plain(case: Case) -> dict[str, float]:
    """The loop as it is usually written: every plane in turn, timed by `time.sleep`."""
    trial = Trial(case)
    wiring, chain = trial.wiring, trial.chain
    data, size = memoryview(bytearray(trial.packed.data)), wiring.chain_bytes
    loaders = [chain.loader(data[at : at + size]) for at in range(0, len(data), size)]
    unit_s = case.brightness * wiring.slot_ns / 1e9 / (2**wiring.planes - 1)

    def refresh() -> None:
        for row, select in enumerate(chain.selectors):
            select()
            for plane in range(wiring.planes):
                loaders[row * wiring.planes + plane]()
                chain.light()
                time.sleep(unit_s * 2 ** (wiring.planes - 1 - plane))
                chain.blank()

    return trial.measure(refresh)
