"""The person who looks at the panel for `map`, and the file that keeps their answers."""

import json
import re
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import cycle
from pathlib import Path

from PIL import Image

from ...config.errors import UserError
from ...config.files.rewrite import write_fault
from ...config.tables.board import COLOR_NAMES, RGB
from ...config.tables.digits import CELL_WIDTH, SEGMENTS, segment_named
from ...daemon.state.files import write_whole
from ..terminal_art import in_characters, segments_in_characters
from .candidates import DARK, Board
from .lamp import Lamp
from .prompt import ask, yes_or_no
from .survey import NO_LIGHT, Found, Places, survey, sweep

_SWEEP_STEP_S = 0.25
_DARK_ANSWERS_TO_DOUBT = 3
_ALL_LIT = "all lit"


class _Undo(Exception):
    pass


def parse_place(board: Board, text: str) -> int:
    if text.lower() in ("n", "no", "none", "-"):
        return DARK
    if board.is_digits:
        text = _segment_as_pixel(board, text)
    is_mono = len(board.channels) == 1
    example = "3 0" if is_mono else f"3 0 {RGB[board.channels[0]]}"
    match = re.fullmatch(r"\(?([0-9]{1,9})[\s,;]+([0-9]{1,9})[\s,;)]*([a-z]*)", text.lower())
    if not match:
        raise UserError(f"Type it as {example}, or n if no LED is lit, or u to undo.")
    x, y = int(match[1]), int(match[2])
    if x >= board.width or y >= board.height:
        raise UserError(
            f"x is 0 to {board.width - 1}, and y is 0 to {board.height - 1}. If the panel is not "
            f"{board.width} wide and {board.height} high, stop and correct the settings."
        )
    for channel in board.channels:
        if is_mono or match[3] in (RGB[channel], COLOR_NAMES[channel]):
            return board.place(x, y, channel)
    colors = ", ".join(RGB[channel] for channel in board.channels)
    raise UserError(f"Add its colour, one of {colors}, as in {example}.")


def _segment_as_pixel(board: Board, text: str) -> str:
    """Turn a digit's number and a segment, such as `2 a`, into x and y. A colour may follow."""
    count = board.width // CELL_WIDTH
    match = re.fullmatch(r"([0-9]{1,3})[\s,;]*(dp|[a-hp.])(\W.*)?", text.lower())
    if not match or not 1 <= int(match[1]) <= count:
        raise UserError(
            f"Type the digit, 1 to {count}, and its segment, as 1 a; or n if no LED is lit, or u "
            "to undo."
        )
    x, y = SEGMENTS[segment_named(match[2])]
    return f"{CELL_WIDTH * (int(match[1]) - 1) + x} {y}{match[3] or ''}"


class TerminalViewer:
    """Asks only what `path` does not hold yet. Undoing drops an answer and replays the others."""

    def __init__(self, board: Board, lamp: Lamp, path: Path) -> None:
        self._board = board
        self._lamp = lamp
        self._path = path
        self._news = ""
        self.answers: dict[str, int] = {}
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            saved = json.loads(path.read_bytes())
            if saved["board"] == repr(board):
                self.answers = {key: int(value) for key, value in saved["answers"].items()}
        self._save()

    def survey(self) -> Found:
        while True:
            try:
                return survey(self._board, self)
            except _Undo:
                if self.answers:
                    self.answers.popitem()
                self._save()

    def tell(self, news: str) -> None:
        self._news = news

    def locate(self, led: int, again: bool = False) -> int:
        key = f"{led} again" if again else str(led)
        if key not in self.answers:
            self._make_sure_of_light()
            self._lamp.light([led])
            row, chip, output = self._board.address(led)
            self._draw_rehearsal()
            wanted = "digit and segment" if self._board.is_digits else "x y"
            wanted += " colour" if len(self._board.channels) > 1 else ""
            question = f"Chip {chip}, OUT{output}, row {row} is lit. Its {wanted}"
            self._ask(key, question, lambda text: parse_place(self._board, text))
        self._news = ""
        return self.answers[key]

    def confirms(self, places: Places) -> bool:
        key = f"sweep {zlib.crc32(repr(places).encode())}"
        if key not in self.answers:
            names = ", ".join(COLOR_NAMES[channel] for channel in self._board.channels)
            colors = f", and then all is {names}" if len(self._board.channels) > 1 else ""
            question = (
                f"A straight line moves evenly to the right, then another moves down{colors}. "
                "Is it so, with no LED out of line? y or n"
            )
            if self._board.is_digits:
                question = (
                    "Each digit lights in turn from the left, and then each segment on all of "
                    "them, from a to the point. Is it so? y or n"
                )
            with self._sweeping(places):
                self._ask(key, question, lambda text: int(yes_or_no(text)))
        self._news = ""
        return bool(self.answers[key])

    def _draw_rehearsal(self) -> None:
        if (light := self._lamp.simulated_light()) is not None:
            draw = segments_in_characters if self._board.is_digits else in_characters
            print("\n".join(draw(Image.fromarray(light))))

    def _make_sure_of_light(self) -> None:
        """After several dark answers, light every LED and ask whether any is on.

        A dead board looks like a board of unused outputs, and would take hundreds of answers.
        """
        places = [place for key, place in self.answers.items() if key[0].isdigit()]
        is_doubtful = len(places) >= _DARK_ANSWERS_TO_DOUBT and set(places) == {DARK}
        if is_doubtful and _ALL_LIT not in self.answers:
            self._news = ""
            self._lamp.light(self._board.leds.tolist())
            self._draw_rehearsal()
            question = "Now every output is on. Is any LED lit? y or n"
            self._ask(_ALL_LIT, question, lambda text: int(yes_or_no(text)))
            if not self.answers[_ALL_LIT]:
                # They say nothing of the board once it is mended.
                self._path.unlink(missing_ok=True)
                raise UserError(NO_LIGHT)

    def _ask(self, key: str, question: str, parse: Callable[[str], int]) -> None:
        def parse_or_undo(text: str) -> int:
            if text.lower() in ("u", "undo"):
                raise _Undo
            return parse(text)

        if self._news:
            print(self._news)
            self._news = ""
        answer = ask(f"{len(self.answers) + 1}. {question}", parse_or_undo)
        self._lamp.check()
        self.answers[key] = answer
        self._save()

    @contextmanager
    def _sweeping(self, places: Places) -> Iterator[None]:
        answered = threading.Event()

        def play() -> None:
            for leds in cycle(sweep(self._board, places)):
                self._lamp.light(leds)
                if answered.wait(_SWEEP_STEP_S):
                    return

        thread = threading.Thread(target=play, name="sweep")
        thread.start()
        try:
            yield
        finally:
            answered.set()
            thread.join()

    def _save(self) -> None:
        saved = {"board": repr(self._board), "answers": self.answers}
        try:
            write_whole(self._path, json.dumps(saved).encode())
        except OSError as error:
            raise write_fault(self._path, error) from None
