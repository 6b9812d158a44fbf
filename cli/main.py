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
        "timer": "count down or up, or pause a timer",
        "value": "set a named value that pages show",
        "progress": "show a progress bar",
        "chart": "show a chart of numbers",
        "draw": "draw pixels, lines, boxes, circles and text",
        "effect": "show fire, snow or another effect",
        "stream": "play raw video from standard input",
        "layer": "print a layer as JSON, or set it from JSON",
        "clear": "clear the display, or one layer",
    },
    "take turns": {
        "page": "add, update or remove one page",
        "pages": "list, order or hold the pages",
        "playlist": "replace all the pages at once",
        "next": "turn to the next page",
        "previous": "turn back by one page",
    },
    "keep": {
        "icon": "store an image as an icon",
        "preset": "save what shows under a name, or bring it back",
        "undo": "bring back what the last change removed or replaced",
        "backup": "save all that the sign keeps in one file",
        "restore": "bring a backup back",
    },
    "brightness": {
        "brightness": "read or set the brightness",
        "on": "switch the panel on",
        "off": "switch the panel off",
        "schedule": "dim, or show a preset, by the time of day",
    },
    "look": {
        "status": "say what the panel shows, and how it is doing",
        "preview": "draw the live panel in the terminal",
        "icons": "list the icons",
        "fonts": "list the fonts",
        "login": "print a QR code that logs a phone in to the web page",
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
        "config": "print or change one setting",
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

    # The dashes would make any two flags look alike.
    bare = {choice.lstrip("-"): choice for choice in choices}
    word = word.lstrip("-").partition("=")[0]
    near = get_close_matches(word, bare, 1, cutoff=0.7)
    near += [name for name in bare if len(word) > 2 and name.startswith(word)]
    return bare[near[0]] if near else None


def _in_typed_words(message: str, words: list[str]) -> str:
    """The daemon names its own fields, such as `content.start_at`, and the user typed flags."""
    message = re.sub(r"(?<![^ ])(content(\.|: )|(pages|periods)\[\d+\]\.)+(?=\w)", "", message)
    for flag in {word.partition("=")[0] for word in words if re.match(r"--[a-z-]+(=|$)", word)}:
        field = re.escape(flag[2:].replace("-", "_"))
        message = re.sub(rf"(?<![^ ]){field} = ", f"{flag} ", message)
        start = rf"(^|(?<=[.?:] )){field}(?= (is|must|has|needs) )"
        message = re.sub(start, flag, message)
    return message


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
    parsed = parser.parse(rest)
    try:
        return command.run(parsed) or 0
    except UserError as error:
        # Who wrote the JSON knows its fields by their own names.
        if (
            not hasattr(parsed, "url")
            or name in ("layer", "restore", "reload")
            or "--content" in rest
        ):
            raise
        raise UserError(_in_typed_words(str(error), rest)) from None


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
