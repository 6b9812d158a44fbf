"""Write a commented settings file. With no flag about the board, it asks.

The file drives real chips once it has their resistor. Without one, it runs the simulator.

examples:
  tlcmatrix init
  tlcmatrix init --size 32x8 --r-iref 2k52 --scan 8 --rows address --row-pins 22,23,24
  tlcmatrix init --size 32x8 --r-iref 2k52 --blank TXD --led-supply 5
  tlcmatrix init --digits 4 --r-iref 3k37 --rows gpio --row-pins 22,23,24,25
  tlcmatrix init --board rgb-16x8 --r-iref r=2k52,g=3k37,b=5k05 --config sign.toml
"""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ... import config
from ...config.errors import UserError, all_faults
from ...config.files.locate import LOCAL_SETTINGS, expand_home, read_tables
from ...config.files.rewrite import Tables, merged, rewritten, save
from ...config.loading.template import commented_text
from ...config.loading.warnings import settings_warnings
from ...config.settings import Settings
from ...config.tables.pi_model import is_pi_5
from ..bringup.flag_names import settings_from_flags
from ..bringup.questions import FLAGS_BY_KEY, QUESTIONS, interview, tables_of
from ..bringup.report import heat_warnings
from ..bringup.uart import clashes, setup_lines
from ..install.token_file import write_token_file
from ..options import add_flags, given
from ..wording import own_name

_BOARDS = {path.stem: path for path in sorted(Path(config.__file__).parent.glob("boards/*.toml"))}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--config",
        type=Path,
        default=LOCAL_SETTINGS,
        metavar="FILE",
        help="the file to write (default: %(default)s)",
    )
    parser.add_argument("--force", action="store_true", help="replace it, and keep a copy")
    parser.add_argument("--board", metavar="NAME", help=f"start from one of {', '.join(_BOARDS)}")
    flags = {name: (value, q[0].lower() + q[1:]) for name, (value, q) in QUESTIONS.items()}
    add_flags(parser, flags, "the board")


def run(arguments: Namespace) -> None:
    path: Path = expand_home(arguments.config)
    if path.is_dir():
        raise UserError(f"{path} is a folder. Name a file, such as {path / 'config.toml'}.")
    _refuse_to_replace(path, arguments.force)
    flags = given(arguments, QUESTIONS)
    answers = {name: "y" if value is True else value for name, value in flags.items()}
    if not arguments.board and set(answers) <= {"network", "pio"}:
        try:
            answers = interview(answers)
        except EOFError:
            raise UserError(
                "The answers ended early, so nothing was written. To ask nothing, give flags, "
                "such as --size 32x8 --r-iref 2k52."
            ) from None
    is_real = answers.keys() & {"r_iref", "peak_ma"}
    if is_real and not (answers.keys() & {"size", "digits"} or arguments.board):
        raise UserError("A real board needs its size as well. Add --size, such as --size 32x8.")
    token_file = path.with_name(f"{path.stem}.token")
    tables = tables_of(answers, token_file.name)
    if arguments.board:
        settings, files = _from_board(arguments.board, tables, path)
    else:
        settings = settings_from_flags(tables, FLAGS_BY_KEY)
        files = {path: commented_text(settings)}
    if faults := list(clashes(settings)):
        raise all_faults(faults, "in the flags")
    for each in files:
        _refuse_to_replace(each, arguments.force)
    for each, text in files.items():
        backup = save(each, text)
        print(f"Wrote {each}." + (f" The old one is kept as {backup}." if backup else ""))
    if settings.http.token_file:
        write_token_file(token_file)
        print(f"Other machines need the token in {token_file}.")
    _print_next_steps(settings, path)


def _refuse_to_replace(path: Path, force: bool) -> None:
    if path.exists() and not force:
        raise UserError(f"{path} exists. Give --config another place, or add --force.")


def _from_board(name: str, changes: Tables, path: Path) -> tuple[Settings, dict[Path, str]]:
    """The settings, and the text of each file to write."""
    source = _BOARDS.get(name.lower().removesuffix(".toml"))
    if not source:
        raise UserError(f"There is no board {name!r}. Use one of {', '.join(_BOARDS)}.")
    old = read_tables(source)
    new = merged(old, changes)
    name = f"{source.stem} with these flags"
    settings = settings_from_flags(new, FLAGS_BY_KEY, source.parent, name)
    by_color = old.get("chain", {}).get("r_iref_ohms")
    ohms = settings.chain.r_iref_ohms
    if isinstance(by_color, dict) and not isinstance(ohms, dict):
        each = ",".join(f"{color}={value}" for color, value in by_color.items())
        print(
            f"Warning: {source.stem} has a resistor for each colour, and --r-iref puts one value "
            f"in place of them all. If yours differ, write it as --r-iref {each}."
        )
    files = {path: rewritten(source.read_text(encoding="utf-8"), old, new)}
    return settings, files


def _print_next_steps(settings: Settings, path: Path) -> None:
    for warning in [*settings_warnings(settings), *heat_warnings(settings)]:
        print(f"Warning: {warning}")
    if setup := list(setup_lines(settings)):
        print("", *setup, sep="\n")
    if is_pi_5() and settings.bus.backend == "pi":
        print('On this Pi 5, backend = "pio" gives a faster refresh on the same wires.')
    own = own_name()
    steps = {f"{own} check": "lists the pins to wire, and tests this machine"}
    if settings.bus.is_simulated:
        print('It runs the simulator. For a board, check r_iref_ohms and set backend = "pi".')
    else:
        steps[f"{own} map"] = "finds the order of the LEDs"
    steps[f"{own} run"] = "runs the display"
    steps[f"sudo {sys.argv[0]} install"] = "runs it at every boot"
    print("\nNext:")
    commands = {f"{step} --config {shlex.quote(str(path))}": why for step, why in steps.items()}
    for command, why in commands.items():
        print(f"  {command:{max(map(len, commands))}}  # {why}")
