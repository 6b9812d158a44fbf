import random
from pathlib import Path

import pytest
from checkout import ROOT
from hypothesis import given
from wirings import wirings

from tlcmatrix.cli.bringup.candidates import DARK, Board
from tlcmatrix.cli.bringup.lamp import board_of
from tlcmatrix.cli.bringup.survey import map_csv, survey, sweep
from tlcmatrix.cli.commands.map import rewired, wiring_tables
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.files.rewrite import merged
from tlcmatrix.config.loading.load import load_settings, parse_settings
from tlcmatrix.daemon.buses.chain import open_chain
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.frames.leds.ledmap import build_map

BOARDS = ROOT / "config" / "boards"


def soldered(settings):
    """Where the LED on each row and output is."""
    leds = build_map(settings)
    columns = (leds.row, leds.index, leds.x, leds.y, leds.channel)
    return {(row, index): tuple(pixel) for row, index, *pixel in zip(*columns, strict=True)}


class Watcher:
    """Answers from the light of a simulated board, whose LEDs are soldered as `truth` says."""

    def __init__(self, truth, board, slip_at=None):
        self.truth, self.board, self.slip_at, self.questions = truth, board, slip_at, 0
        self.wiring = Wiring.of(
            parse_settings({"panel": {"scan": board.scan}}, Path()), board.chips
        )

    def look(self, leds):
        with open_chain(self.wiring) as chain:
            for row in range(self.board.scan):
                own = [led % self.board.outputs for led in leds if led // self.board.outputs == row]
                data = sum(1 << index for index in own).to_bytes(2 * self.board.chips, "big")
                chain.selectors[row]()
                chain.loader(memoryview(data))()
                chain.light()
                chain.blank()
        lit = chain.bus.board.lit_ns
        outputs = [(r, n) for r, bits in lit for n in range(self.board.outputs) if bits >> n & 1]
        return {self.truth[output] for output in outputs if output in self.truth}

    def locate(self, led, again=False):
        self.questions += 1
        for x, y, channel in self.look([led]):
            slip = self.questions == self.slip_at
            return int(self.board.place((x + slip) % self.board.width, y, channel))
        return DARK

    def confirms(self, places):
        self.questions += 1
        board = self.board
        colors = board.channels if len(board.channels) > 1 else ()
        wanted = [
            {pixel for pixel in self.truth.values() if pixel[axis] == value}
            for axis, values in enumerate((range(board.width), range(board.height), colors))
            for value in values
        ]
        return [self.look(leds) for leds in sweep(board, places)] == wanted

    def tell(self, news):
        pass


def surveyed(truth, board, folder=Path(), slip_at=None):
    """The settings that come of a survey, and how many questions it took."""
    watcher = Watcher(truth, board, slip_at)
    found = survey(board, watcher)
    if not found.tables:
        (folder / "leds.csv").write_text(map_csv(board, found.places))
    color = "".join("rgb"[c] for c in board.channels) if len(board.channels) > 1 else "mono"
    tables = rewired({"panel": {"color": color}}, wiring_tables(board, found, "leds.csv"))
    return parse_settings(tables, folder), watcher.questions


def unknown(settings):
    """The board, with not even its unused outputs known."""
    board = board_of(settings)
    return Board(board.width, board.height, board.channels, board.chips, board.scan)


@given(wirings())
def test_any_regular_wiring_is_found_as_settings_in_about_ten_questions(tables):
    real = parse_settings(tables, Path())
    found, questions = surveyed(soldered(real), board_of(real))
    assert soldered(found) == soldered(real)
    assert found.panel_size == real.panel_size
    assert not found.panel.map
    assert questions <= 12


@pytest.mark.parametrize("path", sorted(BOARDS.glob("*[0-9].toml")), ids=lambda path: path.stem)
def test_each_regular_example_board_is_found(path):
    real = load_settings(path)
    found, questions = surveyed(soldered(real), unknown(real))
    assert soldered(found) == soldered(real)
    assert questions <= 10


@pytest.mark.parametrize("turns", [[0, 180], [0, 0, 180, 180, 0, 0], [270, 270, 90, 90, 270, 270]])
def test_modules_that_are_upside_down_in_turn_are_found(turns):
    modules = {"width": 8, "height": 8, "serpentine": True, "rotate": turns}
    real = parse_settings({"panel": {"width": 16, "height": 24}, "modules": modules}, Path())
    found, _ = surveyed(soldered(real), unknown(real))
    assert soldered(found) == soldered(real)
    assert not found.panel.map


def test_a_plain_board_gets_plain_settings():
    real = parse_settings({"chain": {"reverse_outputs": True}}, Path())
    board = unknown(real)
    assert survey(board, Watcher(soldered(real), board)).tables == {
        "chain": {"reverse_outputs": True},
        "panel": {"width": 32, "height": 8, "color": "mono"},
    }


def test_outputs_that_are_left_out_anywhere_become_a_setting():
    tables = {"chain": {"unused_outputs": [2, 7, 8, 13]}, "panel": {"width": 24, "rotate": 180}}
    real = parse_settings(tables, Path())
    found, _ = surveyed(soldered(real), unknown(real))
    assert found.chain.unused_outputs == (2, 7, 8, 13)
    assert soldered(found) == soldered(real)


@pytest.mark.parametrize("slip_at", [1, 2])
def test_a_miscounted_led_costs_only_a_second_round(slip_at):
    real = load_settings(BOARDS / "gpio-rows-32x8.toml")
    found, questions = surveyed(soldered(real), unknown(real), slip_at=slip_at)
    assert soldered(found) == soldered(real)
    assert questions <= 15


def test_rows_and_columns_in_any_order_take_one_question_each(tmp_path):
    xs, ys = random.Random(1).sample(range(32), 32), random.Random(2).sample(range(8), 8)
    truth = {(row, n): (xs[n], ys[row], 0) for row in range(8) for n in range(32)}
    found, questions = surveyed(truth, Board(32, 8, (0,), 2, 8), tmp_path)
    assert soldered(found) == truth
    assert questions <= 32 + 7 + 12


def test_two_swapped_leds_are_not_passed_as_regular(tmp_path):
    truth = {(row, n): (n, row, 0) for row in range(4) for n in range(16)}
    truth[2, 5], truth[2, 6] = truth[2, 6], truth[2, 5]
    found, _ = surveyed(truth, Board(16, 4, (0,), 1, 4), tmp_path)
    assert soldered(found) == truth


def test_a_colour_board_that_is_wired_at_random_ends_as_a_map_file(tmp_path):
    pixels = [(x, y, channel) for x in range(5) for y in range(3) for channel in (0, 2)]
    outputs = random.Random(3).sample([(row, n) for row in range(2) for n in range(16)], 30)
    truth = dict(zip(outputs, pixels, strict=True))
    found, _ = surveyed(truth, Board(5, 3, (0, 2), 1, 2), tmp_path)
    assert soldered(found) == truth


def test_digits_with_fewer_leds_than_pixels_end_as_a_map_file(tmp_path):
    real = load_settings(BOARDS / "seven-segment.toml")
    found, _ = surveyed(soldered(real), unknown(real), tmp_path)
    assert soldered(found) == soldered(real)


def test_a_board_that_stays_dark_is_an_error():
    class Blind(Watcher):
        def confirms(self, places):
            return False

    board = Board(16, 1, (0,), 1, 1)
    with pytest.raises(UserError, match="No LED lit"):
        survey(board, Blind({}, board))


def test_the_old_wiring_goes_and_other_settings_stay():
    old = {"panel": {"mirror": True, "gains": "g.csv"}, "modules": {"width": 8}, "mdns": {}}
    wiring = {"panel": {"rotate": 90}}
    assert rewired(old, wiring) == merged({"mdns": {}, "panel": {"gains": "g.csv"}}, wiring)
