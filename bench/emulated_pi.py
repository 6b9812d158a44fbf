"""The installed service on the emulated Pi, whose clock counts instructions, with tracing off.

It prints the first tables of docs/performance.md. Unlike the host's, they repeat from run to run.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests" / "pi"))

from board import Board  # noqa: E402
from emulator import QUICK, ZERO  # noqa: E402
from machines import boot, build  # noqa: E402
from pi import PYTHON, SETTINGS  # noqa: E402
from tables import print_header, print_row  # noqa: E402

CALLS = ("a pin write", "a shift", "a step", "a refresh")
BOARDS = {
    "UART, LAT on a GPIO": {"blank": "TXD", "latch": 25},
    "GPIO, LAT on CE0": {},
    "GPIO, LAT on a GPIO": {"latch": 25},
}
ASKED_HZ = {ZERO: 200, QUICK: 300}


def service_figures(pi, board):
    """What the running service keeps up while it shows 256 greys."""
    pi.drive(board, board.greys)
    pi.call("sleep", 2)
    share = pi.call("core_share", pi.loop_pid(), 2)
    loops = [pi.status()["loop"] for _ in range(5) if pi.call("sleep", 0.3)]
    rate_hz = statistics.median(loop["refresh_hz"] for loop in loops)
    return f"{rate_hz:.0f}", f"{loops[0]['lit_share']:.2f}", f"{share:.2f}"


def instructions(pi, model):
    """What each of CALLS costs on the board that the service has been driving."""
    pi.sh("systemctl stop tlcmatrix")
    pi.call("write", "/tmp/call_costs.py", Path(__file__).with_name("call_costs.py").read_text())
    costs_ns = json.loads(pi.sh(f"{PYTHON} /tmp/call_costs.py {SETTINGS}"))
    return [f"{round(costs_ns[call] * model.mips / 1000, -2):,.0f}" for call in CALLS]


def start_figures(pi, board):
    pi.drive(board, board.white)
    pi.sh("systemctl stop tlcmatrix")
    times_s = pi.call("time_to_light", "systemctl start tlcmatrix", board.blank)
    return [f"{time_s:.1f} s" for time_s in times_s]


def main(folder):
    build(folder)
    starts = []
    print_header("MIPS", "BLANK and LAT", "hz", "lit share", "core", *CALLS)
    for model, hz in ASKED_HZ.items():
        pi = boot(folder, model)
        try:
            pi.call("remove_probes")
            for name, wiring in BOARDS.items():
                figures = service_figures(pi, Board(hz=hz, **wiring))
                print_row(model.mips, name, *figures, *instructions(pi, model))
            starts.append((model.mips, *start_figures(pi, Board(hz=hz, latch=25))))
        finally:
            pi.emulator.cut_power()
    print_header("MIPS", "first light", "first answer")
    for row in starts:
        print_row(*row)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
