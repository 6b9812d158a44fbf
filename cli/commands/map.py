"""Find out how the panel is wired: it lights single LEDs, and asks where each one is.

The settings must have the panel's size and colours, the number of chips, and the rows' driver.
Stop the daemon first. Ctrl-C keeps the answers for the next time.
With `bus.sim_board`, it can be rehearsed on the simulator.

examples:
  tlcmatrix map --config config.toml
"""

import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from ...config.errors import UserError
from ...config.files.locate import find_settings, overlooked_settings, read_tables
from ...config.files.rewrite import Tables, free_path, merged, rewritten, save, toml_text
from ...config.files.textfile import read_text
from ...config.loading.load import load_settings, parse_settings
from ...config.settings import Settings
from ..bringup.blank_check import with_working_blank
from ..bringup.candidates import Board
from ..bringup.lamp import Lamp, board_of, simulated_board
from ..bringup.prompt import ask, yes_or_no
from ..bringup.survey import Found, map_csv
from ..bringup.terms import in_terms_of
from ..bringup.viewer import TerminalViewer
from ..config_flag import add_config

_WIRING_KEYS = {
    "chain": ("reverse_chips", "reverse_outputs", "unused_outputs"),
    "panel": ("rotate", "mirror", "serpentine", "swap_axes", "chip_per_color", "map"),
}


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)


def run(arguments: Namespace) -> None:
    path = find_settings(arguments.config)
    settings = load_settings(path)
    if not path or (settings.bus.is_simulated and not settings.bus.sim_board):
        raise UserError(
            'There is no panel to look at: the settings need bus.backend = "pi", or bus.sim_board '
            "for a rehearsal. "
            + (
                overlooked_settings(arguments.config)
                or "Give --config the file, or write one with `tlcmatrix init`."
            )
        )
    board = board_of(settings)
    simulated = simulated_board(settings)
    kept = path.with_name(f"{path.stem}.answers.json")
    try:
        checked = with_working_blank(settings, simulated.wiring if simulated else None)
        if checked is not settings:
            # It is written at once, since no limit holds without it.
            _write(path, {"bus": {"blank_inverted": checked.bus.blank_inverted}})
        with closing(Lamp(checked, simulated)) as lamp:
            viewer = TerminalViewer(board, lamp, kept)
            _introduce(board, len(viewer.answers), kept)
            found = viewer.survey()
        _offer(checked, found, path)
    except (EOFError, KeyboardInterrupt):
        print()
        raise UserError(f"Stopped. The answers are in {kept}: run this again to go on.") from None
    kept.unlink(missing_ok=True)


def _introduce(board: Board, answers: int, kept: Path) -> None:
    print("Hold the panel as it will hang, and say where each LED lights.")
    if board.is_digits:
        print(
            "Digit 1 is at the left. Segment a is at the top, b to f follow it clockwise, g is in "
            "the middle, and p is the point."
        )
    else:
        print(
            f"x is 0 at the left and {board.width - 1} at the right; "
            f"y is 0 at the top and {board.height - 1} at the bottom."
        )
    print(
        "Type n if no LED is lit, and u to undo. If several are lit, [rows] is wrong: Ctrl-C stops."
    )
    if answers:
        print(f"Going on after answer {answers}. To start afresh, delete {kept}.")


def wiring_tables(board: Board, found: Found, map_name: str) -> Tables:
    tables = found.tables or {
        "panel": {"width": board.width, "height": board.height, "map": map_name}
    }
    # Both have defaults that follow from the wiring, and must not move with it.
    return merged(tables, {"chain": {"chips": board.chips}, "panel": {"scan": board.scan}})


def rewired(tables: Tables, wiring: Tables) -> Tables:
    removed = {name: dict.fromkeys(keys) for name, keys in _WIRING_KEYS.items()}
    removed["modules"] = dict.fromkeys(tables.get("modules", {}))
    return merged(merged(tables, removed), wiring)


def _offer(settings: Settings, found: Found, path: Path) -> None:
    board = board_of(settings)
    found = in_terms_of(settings, found)
    map_path = free_path(path.with_name("leds.csv"))
    if not found.tables:
        save(map_path, map_csv(board, found.places))
        print(f"\nWrote {map_path}.")
    wiring = wiring_tables(board, found, map_path.name)
    print(f"\nThe wiring, in place of any that the settings have:\n\n{toml_text(wiring)}")
    if _write(path, wiring, rewired):
        print(f"\nNext:\n  tlcmatrix run --config {shlex.quote(str(path))}")


def _write(path: Path, changes: Tables, apply: Callable[[Tables, Tables], Tables] = merged) -> bool:
    """Ask whether to change the settings file. Returns whether it was changed."""
    old = read_tables(path)
    new = apply(old, changes)
    parse_settings(new, path.absolute().parent, f"{path} with this wiring")
    if not ask(f"Write it into {path}, and keep a copy of the old file? y or n", yes_or_no, "y"):
        return False
    backup = save(path, rewritten(read_text(path).text, old, new))
    print(f"Wrote {path}. The old one is kept as {backup}.")
    return True
