import os
import re
import subprocess
import time
from contextlib import contextmanager

import pytest
from daemons import COMMAND, eventually, run_cli, toml
from devices import Devices
from in_process import command

from tlcmatrix.cli.bringup.candidates import DARK, Board
from tlcmatrix.cli.bringup.viewer import parse_place
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import load_settings
from tlcmatrix.daemon.buses.lock import lock_bus
from tlcmatrix.daemon.simulator.sim_board import SimBoard
from tlcmatrix.frames.leds.ledmap import build_map


class Bench:
    """A 16 x 4 board on stand-in devices. Its settings know nothing of its wiring."""

    def __init__(self, folder, **bus):
        self.devices, self.config = Devices(folder / "devices"), folder / "sign.toml"
        tables = self.devices.tables(**bus) | {"panel": {"width": 16, "height": 4}}
        self.text = "# The shop's sign\n" + toml(tables | {"refresh": {"hz": 20}})
        self.config.write_text(self.text, encoding="utf-16")

    @contextmanager
    def mapping(self, blank_works=True):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        arguments, env = [COMMAND, "map", "--config", self.config], os.environ | self.devices.env
        with subprocess.Popen(arguments, env=env, text=True, **pipes) as self.process:
            if blank_works:
                assert "Did any LED flash" in self.question()
                self.answer("n")
            yield
            self.stderr = self.process.communicate(timeout=60)[1]

    def question(self):
        text = ""
        while not re.search(r"(Its x y|segment|y or n|\[y\]): $", text):
            text += (letter := self.process.stdout.read(1))
            assert letter, self.process.stderr.read()
        return text

    def answer(self, text):
        print(text, file=self.process.stdin, flush=True)

    def lit(self, question):
        """The row and output that the question names, once that LED alone gives light."""
        output, row = map(int, re.search(r"OUT(\d+), row (\d+)", question).groups())

        def is_alone():
            board = self.devices.board(self.config, time.monotonic_ns() - 100_000_000)
            return set(board.lit_ns) == {(row, 1 << output)}

        eventually(is_alone)
        return row, output


def upside_down(row, output):
    return 15 - output, 3 - row


def test_a_survey_survives_a_stop_and_a_slip_and_rewrites_the_settings(tmp_path):
    bench = Bench(tmp_path)
    with bench.mapping():
        first = bench.lit(bench.question())
        bench.answer("16 0")
        assert "x is 0 to 15" in bench.question()
        bench.answer("n")
        bench.question()
    assert "run this again" in bench.stderr
    assert not bench.devices.board(bench.config).is_lit

    with bench.mapping():
        assert "Going on after answer 1" in bench.question()
        bench.answer("u")
        question = bench.question()
        assert bench.lit(question) == first
        while "is lit" in question:
            bench.answer("{}, {}".format(*upside_down(*bench.lit(question))))
            question = bench.question()
        bench.answer("y")
        assert "rotate = 180" in bench.question()
        bench.answer("")
    assert (bench.process.returncode, bench.stderr) == (0, "")
    leds = build_map(load_settings(bench.config))
    assert [array.tolist() for array in upside_down(leds.row, leds.output)] == [
        leds.x.tolist(),
        leds.y.tolist(),
    ]
    assert bench.config.read_text().startswith("# The shop's sign")
    assert (tmp_path / "sign.toml.bak").read_text(encoding="utf-16") == bench.text
    assert not (tmp_path / "sign.answers.json").exists()


@pytest.mark.parametrize(("is_dead", "blank"), [(True, 5), (False, "TXD")])
def test_after_three_dark_leds_it_lights_them_all_and_a_dead_board_ends_there(
    tmp_path, is_dead, blank
):
    bench = Bench(tmp_path, blank=blank)

    def is_all_lit():
        board = bench.devices.board(bench.config, time.monotonic_ns() - 100_000_000)
        return set(board.lit_ns) == {(row, 0xFFFF) for row in range(4)}

    with bench.mapping():
        dark_answers = 0
        while "every output is on" not in (question := bench.question()):
            dark_answers += "is lit" in question
            bench.answer("n")
        assert dark_answers == 3
        eventually(is_all_lit)
        bench.answer("n" if is_dead else "y")
        if not is_dead:
            bench.lit(bench.question())
    assert ("No LED lit. Check the LED supply" in bench.stderr) == is_dead
    assert (tmp_path / "sign.answers.json").exists() != is_dead
    assert not bench.devices.board(bench.config).is_lit


def answer_by_the_light(bench, wired):
    """Answer a question about BLANK from a board that is wired as `wired()` says."""
    since_ns = time.monotonic_ns()
    assert "Did any LED flash" in bench.question()
    board = bench.devices.board(bench.config, since_ns + 1_500_000_000, wired())
    lit_s = sum(board.lit_ns.values()) / 1e9
    assert lit_s < 0.2, "it flashes, and does not stay lit"
    bench.answer("y" if lit_s > 0.002 else "n")


def test_it_finds_an_inverted_blank_and_writes_that_down_first(tmp_path):
    bench = Bench(tmp_path)
    inverted = bench.devices.wiring(bench.config)._replace(blank_inverted=True)
    with bench.mapping(blank_works=False):
        for _ in range(2):
            answer_by_the_light(bench, lambda: SimBoard(inverted))
        assert "BLANK is inverted" in bench.question()
        bench.answer("y")
        bench.lit(bench.question())
    assert load_settings(bench.config).bus.blank_inverted


def test_it_says_that_no_limit_can_hold_with_blank_tied_to_ground(tmp_path):
    bench = Bench(tmp_path)

    def grounded():
        board = SimBoard(bench.devices.wiring(bench.config)._replace(blank_pin=99))
        board.drive({99: False})
        return board

    with bench.mapping(blank_works=False):
        for _ in range(2):
            answer_by_the_light(bench, grounded)
    assert "no limit on current can hold" in bench.stderr
    assert not bench.devices.board(bench.config, board=grounded()).is_lit


def rehearse(folder, known, wired, place_in):
    """Run `map` on the simulator, and answer from what it draws. Returns the new settings."""
    bench = Bench(folder)
    (folder / "board.toml").write_text(toml(wired))
    bench.config.write_text(toml(known | {"bus": {"sim_board": "board.toml"}}))
    with bench.mapping(blank_works=False):
        while True:
            question = bench.question()
            if "Did any LED flash" in question:
                bench.answer("y" if "panel flashes" in question else "n")
            else:
                bench.answer(place_in(question.split("\n")[:-1]) if "is lit" in question else "y")
            if "in place of any" in question:
                break
    assert (bench.process.returncode, bench.stderr) == (0, "")
    return load_settings(bench.config)


def test_a_rehearsal_finds_an_inverter_and_the_order_of_tied_outputs(tmp_path):
    def place_in(lines):
        places = [(x, y) for y, row in enumerate(lines[-2:]) for x, c in enumerate(row) if c != "."]
        return "{} {}".format(*places[0]) if places else "n"

    known = {"panel": {"width": 8, "height": 2}, "chain": {"outputs_per_led": 2}}
    wired = known | {"bus": {"blank_inverted": True}}
    wired["panel"] = known["panel"] | {"rotate": 180}
    found = rehearse(tmp_path, known, wired, place_in)
    assert (found.bus.blank_inverted, found.panel.rotate) == (True, 180)
    assert found.chain.unused_outputs == ()


@pytest.mark.parametrize("chain", [{}, {"reverse_outputs": True}])
def test_a_rehearsal_finds_the_order_of_segments(tmp_path, chain):
    def place_in(lines):
        for names, row in zip((" a  ", "fgb ", "edcp"), lines[-3:], strict=True):
            if strokes := [at for at, stroke in enumerate(row) if stroke != " "]:
                return f"{strokes[0] // 4 + 1} {names[strokes[0] % 4]}"
        return "n"

    wired = {"digits": {"count": 2, "segments": "gfabpcde"}, "chain": chain}
    found = rehearse(tmp_path, {"digits": {"count": 2}}, wired, place_in)
    ours, true = build_map(found), build_map(load_settings(tmp_path / "board.toml"))
    assert all((getattr(ours, name) == getattr(true, name)).all() for name in ("x", "y", "index"))
    assert found.panel.map is None


def test_it_touches_no_pin_while_another_program_has_the_bus(tmp_path):
    bench = Bench(tmp_path)
    with lock_bus(bench.devices.wiring(bench.config)):
        done = run_cli("map", "--config", bench.config, env=bench.devices.env)
    assert "Another tlcmatrix" in done.stderr
    assert bench.devices.events() == []


def test_the_simulator_has_nothing_to_look_at(tmp_path):
    (config := tmp_path / "sign.toml").touch()
    assert 'bus.backend = "pi"' in command("map", "--config", config).stderr


def test_answers_are_read_as_people_type_them():
    board = Board(8, 4, (0, 1), 4, 1)
    for text in ("3 2 g", "3,2,G", "(3, 2) green", "3;2g"):
        assert board.pixel(parse_place(board, text)) == (3, 2, 1)
    assert parse_place(board, "None") == DARK
    for text in ("", "3", "3 2", "3 2 b", "8 0 r", "-1 0 r"):
        with pytest.raises(UserError):
            parse_place(board, text)
