"""The emulated Pi, as its owner and a logic analyser would use it."""

import json
import shlex

from board import UART
from chips import Chips
from emulator import Emulator
from kernel_trace import events

COMMAND = "/opt/tlcmatrix/bin/tlcmatrix"
PYTHON = "/opt/tlcmatrix/bin/python3"
SETTINGS = "/etc/tlcmatrix/config.toml"
UNIT_FILE = "/etc/systemd/system/tlcmatrix.service"
# A write to QEMU's card stalls the core for milliseconds, which the loop then repays in the greys.
_SPARE_THE_CARD = """set -e
mount --mkdir -t tmpfs state /var/lib/tlcmatrix
mount -o remount,commit=3600 /dev/mmcblk0 /
echo 0 >/proc/sys/vm/dirty_writeback_centisecs
"""
_SPIDEV = "/sys/bus/spi/drivers/spidev"


class Pi:
    """Every time is by its own clock."""

    def __init__(self, built, card, model):
        self._built, self._card = built, card
        self.emulator = Emulator(built, card, model)
        self.board = None

    def cut_power_and_boot(self, model):
        self.emulator.cut_power()
        self.emulator = Emulator(self._built, self._card, model)

    def call(self, name, *arguments):
        return self.emulator.call(name, *arguments)

    def sh(self, line, works=True):
        status, output, self.took_s = self.call("sh", line)
        assert works is None or works == (status == 0), f"{line} gave {status}: {output}"
        return output

    def as_owner(self, line, works=True):
        return self.sh(f"runuser --login pi --command {shlex.quote(line)}", works)

    def time_s(self, line):
        self.sh(line)
        return self.took_s

    def eventually(self, check, within_s=120):
        give_up_s = self.call("sleep", 0) + within_s
        while not check():
            assert self.call("sleep", 0.5) < give_up_s, f"It did not happen within {within_s} s."

    def http(self, method, path, body=b""):
        status, text = self.call("http", method, path, body.hex())
        assert 200 <= status < 300, f"{method} {path} gave {status}: {text}"
        return json.loads(text or "null")

    def status(self):
        return self.http("GET", "/v1/status")

    def is_healthy(self):
        return self.call("http", "GET", "/healthz", "")[0] == 200

    def unit(self, name):
        return self.sh(f"systemctl show --value --property {name} tlcmatrix")

    def log(self, priority="info"):
        return self.sh(f"journalctl --sync; journalctl -qb -t tlcmatrix -o cat -p {priority}")

    def daemon_pid(self):
        return int(self.unit("MainPID"))

    def loop_pid(self):
        return int(self.sh("pgrep -u tlcmatrix -f 'daemon[.]loop'"))

    def wait_for_another_daemon(self, pid):
        self.eventually(lambda: self.daemon_pid() not in (pid, 0) and self.is_healthy())

    def set_spi_bound(self, is_bound):
        self.sh(f"echo spi0.0 >{_SPIDEV}/{'bind' if is_bound else 'unbind'}; udevadm settle")

    def drive(self, board, picture=None):
        """Have the service drive that board, and show a picture of one byte for each LED."""
        self.board, settings = board, board.settings()
        unit = self.call("read", UNIT_FILE)
        if not unit:
            self.sh(_SPARE_THE_CARD)
        if self.call("read", SETTINGS) != settings or not self.is_healthy():
            # A dark panel leaves the core to the reload.
            self.call("http", "DELETE", "/v1/frame", "")
            self.call("write", SETTINGS, settings)
            if not unit or (board.has_uart and UART not in unit):
                self.sh(f"{COMMAND} install")
            else:
                self.sh("systemctl reload-or-restart tlcmatrix")
        if picture:
            self.show(picture)

    def show(self, picture):
        self.http("PUT", "/v1/frame?format=gray8", picture)
        self.call("sleep", 0.3)

    def watch(self, seconds, then_clear=False):
        """Reading a long trace is quicker, and stalls nothing, once the panel is cleared."""
        self.call("trace", seconds)
        return self._play_trace(then_clear)

    def watch_command(self, line, from_power_on=False):
        self.call("start_trace")
        self.sh(line)
        self.call("end_trace")
        return self._play_trace(from_power_on=from_power_on)

    def signal_while_lit(self, name, pids, watch_s):
        # The UART's pin cannot be seen, and there the moment does not matter.
        blank_pin = None if self.board.has_uart else self.board.blank
        lit_level = "hi" if self.board.blank_inverted else "lo"
        self.call("trace_signal", name, pids, blank_pin, lit_level, watch_s)
        return self._play_trace()

    def _play_trace(self, clear_first=False, from_power_on=False):
        baud = self.call("baud", UART) if self.board.has_uart else None
        if clear_first:
            self.http("DELETE", "/v1/frame")
        seen = events(self.call("read_trace"), self.emulator.port_file.read_bytes())
        return Chips(self.board, seen, baud, from_power_on)
