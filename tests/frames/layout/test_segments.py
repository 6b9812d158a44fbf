"""Seven-segment digits, read from the outputs of the simulated board."""

from pathlib import Path

import numpy as np
import pytest
from checkout import ROOT
from daemons import Daemon, eventually

from tlcmatrix.config.loading.load import load_settings, parse_settings
from tlcmatrix.frames.core.color import over
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.clock import ClockSpec
from tlcmatrix.frames.kinds.text import TextSpec
from tlcmatrix.frames.leds.encoder import Encoder

AT_21_07_S = 1_800_014_400 + 9 * 3600 + 7 * 60
EXAMPLES = {
    "today's": ROOT / "config/boards/seven-segment.toml",
    "released": ROOT / "tests/promises/stored-digits/seven-segment.toml",
}


def lit(spec, settings, elapsed_s=0.0, unix_s=AT_21_07_S, order="abcdefgp"):
    """The lit segments of each row, by the outputs that they are wired to."""
    content = spec.build(Stage(*settings.panel_size, settings))
    picture = over(content.picture(Moment(elapsed_s, unix_s)), np.zeros(3, np.uint8))
    rows = Encoder(settings).levels(picture)
    return ["".join(name for name, on in zip(order, row, strict=False) if on) for row in rows]


@pytest.fixture(params=EXAMPLES.values(), ids=EXAMPLES)
def settings(request):
    return load_settings(request.param)


@pytest.mark.parametrize(
    ("spec", "segments"),
    [
        (TextSpec(text="1234"), ["bc", "abdeg", "abcdg", "bcfg"]),
        (TextSpec(text="7"), ["", "", "", "abc"]),
        (TextSpec(text="21.5"), ["", "abdeg", "bcp", "acdfg"]),
        (TextSpec(text="-1,0°", icon="sun"), ["g", "bcp", "abcdef", "abfg"]),
        (TextSpec(text=".5", align="left"), ["p", "acdfg", "", ""]),
        (TextSpec(text="Hé", align="center"), ["", "bcefg", "adefg", ""]),
        (ClockSpec(zone="UTC"), ["abdeg", "bcp", "abcdef", "abc"]),
    ],
)
def test_what_fits_stands_with_the_right_segments(settings, spec, segments):
    assert lit(spec, settings) == lit(spec, settings, elapsed_s=3.3) == segments


def test_a_clocks_point_blinks_and_its_digits_stay(settings):
    clock = ClockSpec(zone="UTC", blink_colon=True)
    assert lit(clock, settings, unix_s=AT_21_07_S + 0.6) == ["abdeg", "bc", "abcdef", "abc"]


@pytest.mark.parametrize("scroll", ["auto", "up"])
def test_a_long_text_scrolls_by_whole_digits(settings, scroll):
    spec = TextSpec(text="17\n171", scroll=scroll)
    steps = [lit(spec, settings, tenths / 10) for tenths in range(25)]
    assert {digit for step in steps for digit in step} == {"", "bc", "abc"}
    assert ["abc", "", "bc", "abc"] in steps


def test_a_letter_with_no_shape_is_three_bars_and_a_hint(settings):
    assert lit(TextSpec(text="X"), settings)[3] == "adg"
    assert 'cannot show "X"' in TextSpec(text="X").build(Stage(16, 5, settings)).hints[0]


def test_static_digits_follow_each_other_along_the_chain_in_their_own_order():
    tables = {"digits": {"count": 2, "segments": "DP g f e d c b a"}, "panel": {"scan": 1}}
    settings = parse_settings(tables, Path())
    assert lit(TextSpec(text="1.7"), settings, order="pgfedcbaPGFEDCBA") == ["pcbCBA"]


def test_preview_draws_strokes(tmp_path):
    with Daemon(tmp_path, digits={"count": 4}) as daemon:
        daemon.cli("text", "21.7")
        drawn = "     _       _  \n     _|   |   | \n    |_    |.  | \n"
        eventually(lambda: daemon.cli("preview").stdout == drawn)
