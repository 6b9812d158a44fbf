"""Stand-in SPI, GPIO, UART and PIO devices, with a simulated board behind them."""

import errno
import json
import os
import sys
import time
import weakref
from functools import cached_property
from pathlib import Path

import pytest

from tlcmatrix.config.loading.load import load_settings
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.simulator.sim_board import SimBoard
from tlcmatrix.frames.leds.ledmap import build_map


class Devices:
    """Give a process `env`, and settings that hold `tables()`."""

    def __init__(self, folder):
        if sys.platform != "linux":
            pytest.skip("needs Linux, for gpiod")
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.spi, self.gpiochip = folder / "spidev0.0", folder / "gpiochip0"
        self.pio = folder / "pio0"
        self.spi.touch()
        self.pio.touch()
        self.gpiochip.write_text("pinctrl-bcm2711\n")
        (folder / "journal").touch()
        stand_ins = Path(__file__).with_name("stand_ins")
        self.env = {"PYTHONPATH": str(stand_ins), "STAND_IN_FOLDER": str(folder)}

    @cached_property
    def uart(self):
        terminal, line = os.openpty()
        weakref.finalize(self, os.close, terminal)
        (path := self.folder / "ttyAMA0").symlink_to(os.ttyname(line))
        os.close(line)
        return path

    def tables(self, **bus):
        if bus.get("blank") == "TXD":
            bus = {"uart": str(self.uart)} | bus
        if bus.get("backend") == "pio":
            bus = {"pio": str(self.pio)} | bus
        return {
            "chain": {"r_iref_ohms": 2520},
            "bus": {"backend": "pi", "spi": str(self.spi), "gpiochip": str(self.gpiochip)} | bus,
        }

    def fail_spi(self, failing=True, error=errno.EIO):
        path = self.folder / "spi-fails"
        path.write_text(str(error)) if failing else path.unlink()

    def raise_once(self):
        """The next pin write raises an error that nothing expects."""
        (self.folder / "bug").touch()

    def events(self):
        """Each is [monotonic ns, pid, "pins", "spi" or "uart", ...]."""
        lines = (self.folder / "journal").read_bytes().split(b"\n")[:-1]
        return json.loads(b"[" + b",".join(lines) + b"]")

    @staticmethod
    def wiring(config):
        settings = load_settings(config)
        return Wiring.of(settings, build_map(settings).chips)

    def board(self, config, since_ns=0, board=None):
        """The board that the settings file describes, now. Its light is counted from `since_ns`."""
        board = board or SimBoard(self.wiring(config))
        events, end_ns = self.events(), time.monotonic_ns()
        last_ns = events[0][0] if events else end_ns
        for at_ns, _, kind, *details in [*events, [end_ns, 0, "end"]]:
            if last_ns < since_ns <= at_ns:
                board.advance(since_ns - last_ns)
                board.lit_ns.clear()
                last_ns = since_ns
            board.advance(max(0, at_ns - last_ns))
            last_ns = at_ns
            if kind == "pins":
                board.drive(dict(details[0]))
            elif kind == "spi":
                data, speed_hz, keep_selected = details
                board.send(bytes.fromhex(data), speed_hz, keep_selected)
            elif kind == "uart":
                board.transmit(bytes.fromhex(details[0]), details[1])
        return board
