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
from tlcmatrix.frames.leds.ledmap import build_map


class Bench:
    """A 16 x 4 board on stand-in devices. Its settings know nothing of its wiring."""

    def __init__(self, folder, **bus):
        self.devices, self.config = Devices(folder / "devices"), folder / "sign.toml"
        tables = self.devices.tables(**bus) | {"panel": {"width": 16, "height": 4}}
        self.text = "# The shop's sign\n" + toml(tables | {"refresh": {"hz": 20}})
        self.config.write_text(self.text, encoding="utf-16")

    @contextmanager
    def mapping(self):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        arguments, env = [COMMAND, "map", "--config", self.config], os.environ | self.devices.env
        with subprocess.Popen(arguments, env=env, text=True, **pipes) as self.process:
            yield
            self.stderr = self.process.communicate(timeout=60)[1]

    def question(self):
        text = ""
        while not re.search(r"(Its x y|y or n|\[y\]): $", text):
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


def test_it_touches_no_pin_while_another_program_has_the_bus(tmp_path):
    bench = Bench(tmp_path)
    with lock_bus(str(bench.devices.spi)):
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
