"""The benchmark. It prints the tables of docs/performance.md; with --plot it redraws the plot."""

import multiprocessing
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests" / "support"))

import frame_path  # noqa: E402
import light  # noqa: E402
import pio  # noqa: E402
import plot  # noqa: E402
import ways_in  # noqa: E402
from light import Case  # noqa: E402
from tables import print_header, print_row  # noqa: E402
from virtual import PI, ZERO  # noqa: E402

RUNS = 3
LARGE = {"width": 64, "height": 32, "color": "rgb", "scan": 16}
LAT = {"bus": {"latch": 25}}
SHORT_STALLS, LONG_STALLS = (300_000, 10_000_000), (5_000_000, 100_000_000)
CASES = (
    Case("256 greys, 200 Hz"),
    Case("LAT on a GPIO", LAT),
    Case("10 % light", brightness=0.1),
    Case("300 µs stalls every 10 ms", stalls_ns=SHORT_STALLS),
    Case("5 ms stalls every 100 ms", stalls_ns=LONG_STALLS),
    Case("A Pi's costs", costs=PI),
    Case("A Pi's costs, LAT on a GPIO", LAT, costs=PI),
    Case("A Zero's costs, LAT on a GPIO", LAT, costs=ZERO),
    Case("12 bits, CIE gamma", {"refresh": {"bits": 12, "gamma": "cie1931"}}, window_s=0.9),
    Case("On-off, 200 Hz", is_on_off=True),
    Case("On-off, 2,000 Hz", {"refresh": {"hz": 2000}}, is_on_off=True),
    Case("64 x 32 RGB, 30 MHz", {"panel": LARGE, "bus": {"speed_hz": 30_000_000}}),
)
LOOPS = {
    "GPIO": partial(light.ours, blank=5),
    "UART": partial(light.ours, blank="TXD"),
    "plain": light.plain,
}
FORMATS = {
    "hz": ".0f",
    "lit share": ".3f",
    "error": ".2f",
    "inversions": ".0f",
    "flicker, white": ".3f",
    "flicker, 1/16": ".3f",
    "cores": ".2f",
}


def in_new_process(loop: Callable[[Case], dict[str, float]], case: Case) -> dict[str, float]:
    """Priority and timer slack belong to a process, and must not pass to the plain loop."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(loop, (case,))


def print_light() -> None:
    print_header("Work", "Loop", *FORMATS)
    for case in CASES:
        runs = [
            {name: in_new_process(loop, case) for name, loop in LOOPS.items()} for _ in range(RUNS)
        ]
        for place, name in enumerate(LOOPS):
            figures = [
                format(statistics.median(run[name][key] for run in runs), style)
                for key, style in FORMATS.items()
            ]
            print_row("" if place else case.name, name, *figures)


def print_ratios(folder: Path) -> None:
    small_s, large_s = frame_path.ours_s(64, 32), frame_path.ours_s(128, 160)
    print_header("Work", "Time", "Beside", "Its time", "Ratio")
    for work, ours_s, other, other_s in (
        (
            "Picture to program, 64 x 32 RGB",
            small_s,
            "luma's `apa102.display`",
            frame_path.luma_s(64, 32),
        ),
        ("The same, ten times the pixels", large_s, "the line above", small_s),
        (
            "64 x 32 RGB to the PIO's buffers",
            frame_path.ours_s(64, 32, "pio"),
            "the first",
            small_s,
        ),
        (
            "`tlcmatrix text Hi`",
            (pair := ways_in.command_s(folder))[0],
            '`python -c "import http.client"`',
            pair[1],
        ),
    ):
        print_row(
            work,
            f"{ours_s * 1000:.3g} ms",
            other,
            f"{other_s * 1000:.3g} ms",
            f"{ours_s / other_s:.3g}",
        )


def print_streams(folder: Path) -> None:
    streams = ways_in.streams(folder)
    print_header(f"{ways_in.FRAMES_PER_S} frames a second over", *streams["HTTP"])
    for name, figures in streams.items():
        print_row(name, *(f"{value:.3g}" for value in figures.values()))


if __name__ == "__main__":
    if "--plot" in sys.argv:
        plot.draw(ROOT / "docs" / "images" / "refresh.svg")
        sys.exit()
    print_light()
    pio.print_table()
    with tempfile.TemporaryDirectory() as scratch:
        print_ratios(Path(scratch) / "command")
        print_streams(Path(scratch) / "streams")
