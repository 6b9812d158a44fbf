"""The `tlcmatrix` command. It imports only the command that was asked for, so it starts fast."""

import argparse
import os
import re
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import NoReturn

from ..config.errors import UserError

GROUPS = {
    "show something": {
        "text": "show a message",
        "show": "show an image or an animation",
        "notify": "interrupt with a notice",
        "dismiss": "dismiss a notice",
        "clock": "show the time",
        "progress": "show a progress bar",
        "chart": "show a chart of numbers",
        "draw": "draw pixels, lines, boxes, circles and text",
        "effect": "show fire, snow or another effect",
        "playlist": "rotate pages",
        "next": "turn a playlist to its next page",
        "stream": "play raw video from standard input",
        "clear": "clear the display, or one layer",
    },
    "brightness": {
        "brightness": "read or set the brightness",
        "on": "switch the panel on",
        "off": "switch the panel off",
        "schedule": "dim by the time of day",
    },
    "look": {
        "status": "say what the panel shows, and how it is doing",
        "preview": "draw the live panel in the terminal",
        "fonts": "list the fonts",
        "discover": "find panels on the network",
    },
    "bring up a board": {
        "iref": "choose the resistor that sets the current",
        "init": "write a settings file",
        "check": "check the settings and this machine",
        "pattern": "show a test pattern",
        "map": "find out how the panel is wired",
        "bench": "measure this machine, and recommend a refresh rate",
    },
    "the daemon": {
        "run": "run it in this terminal",
        "reload": "make it read its settings again",
        "install": "install it as a systemd service",
        "uninstall": "remove the service",
        "blank": "raise BLANK, with no daemon running",
    },
}
COMMANDS = [name for group in GROUPS.values() for name in group]
_INTERRUPTED = 130
# Tells argparse that a word is no flag. No real argument can hold it.
_VALUE = "\0"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")

    def parse(self, words: list[str]) -> argparse.Namespace:
        """Flags and values in any order. A value may start with a dash, as -5°C does."""
        end = words.index("--") if "--" in words else len(words)
        marked = [_VALUE + word if re.match(r"-[\d.]", word) else word for word in words[:end]]
        marked += [_VALUE + word for word in words[end + 1 :]]
        for action in self._actions:
            action.type = partial(_unmarked, action.type if callable(action.type) else str)
        arguments, unknown = self.parse_known_intermixed_args(marked)
        if unknown:
            word = unknown[0].removeprefix(_VALUE)
            near = _nearest(word, re.findall(r"--[\w-]+", self.format_usage()))
            self.error(f"{word} is not expected" + (f"; perhaps {near} is meant" if near else ""))
        return arguments


def _unmarked(convert: Callable[[str], object], word: str) -> object:
    try:
        return convert(word := word.removeprefix(_VALUE))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{word!r} is not a valid value") from None


def _nearest(word: str, choices: list[str]) -> str | None:
    from difflib import get_close_matches

    return next(iter(get_close_matches(word, choices, 1)), None)


def _overview() -> str:
    lines = ["usage: tlcmatrix COMMAND [--help]", "", "Drives an LED matrix of TLC5928x chips."]
    for title, commands in GROUPS.items():
        lines += ["", f"{title}:", *(f"  {name:12}{line}" for name, line in commands.items())]
    examples = ["run", 'text "Hello"', "show photo.jpg", "brightness 40%"]
    return "\n".join([*lines, "", "examples:", *(f"  tlcmatrix {line}" for line in examples)])


def _command_first(arguments: list[str]) -> list[str]:
    """People put --url, --token and --config before the command as well."""
    at = 0
    while at < len(arguments) and arguments[at].startswith(("--url", "--token", "--config")):
        at += 1 if "=" in arguments[at] else 2
    return arguments[at : at + 1] + arguments[:at] + arguments[at + 1 :]


def _dispatch(arguments: list[str]) -> int:
    name, *rest = _command_first(arguments) or ["--help"]
    if name in ("-h", "--help", "help"):
        print(_overview())
        return 0
    if name == "--version":
        print("tlcmatrix", import_module("importlib.metadata").version("tlcmatrix"))
        return 0
    if name not in COMMANDS:
        near = _nearest(name, COMMANDS)
        fix = f"Did you mean {near}?" if near else "`tlcmatrix --help` lists them."
        raise UserError(f"There is no command {name!r}. {fix}")
    command = import_module(f".commands.{name}", __package__)
    description, heading, examples = (command.__doc__ or "").partition("examples:")
    parser = _Parser(
        prog=f"tlcmatrix {name}",
        description=description,
        epilog=heading + examples,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.add_arguments(parser)
    return command.run(parser.parse(rest)) or 0


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    try:
        status = _dispatch(sys.argv[1:])
        sys.stdout.flush()
    except UserError as error:
        print(f"tlcmatrix: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"tlcmatrix: {error}", file=sys.stderr)
    else:
        return status
    return 1
