"""Errors whose message is for the user: it names the cause and the fix."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

_SENTENCE_END = re.compile(r"(?<=[.?])\s+(?=[A-Z`])")
_NAMES_A_COMMAND = re.compile(r"`tlcmatrix |`sudo |\bcurl\b|/v1/")


class UserError(Exception):
    """Shown as it is, with no traceback."""


class NotFound(UserError):
    """The layer, notice or font that was named does not exist."""


class TooLarge(UserError):
    """An input is past a stated limit."""


class Busy(UserError):
    """Too much is under way; the same request may work later."""


class Unavailable(Busy):
    """The daemon is reloading or stopping."""


class Outdated(UserError):
    """What was to be changed is no longer as its sender last saw it."""


@contextmanager
def blaming(what: str) -> Iterator[None]:
    """Start any refusal that is raised inside with what it is about, such as `Page 2`."""
    try:
        yield
    except Invalid as error:
        raise Invalid(f"{what}: {error}", error.faults) from error
    except UserError as error:
        raise type(error)(f"{what}: {error}") from error


def all_faults(faults: list[str], where: str) -> UserError:
    """Make one error that counts the faults, and then gives each a line."""
    count = "A fault" if len(faults) == 1 else f"{len(faults)} faults"
    return UserError("\n  ".join([f"{count} {where}:", *faults]))


class Fault(NamedTuple):
    field: str  # such as content.brightness or periods[1].start; empty for the whole
    cause: str  # with no field's name, such as "This is too large. Use 100 or less."


class Invalid(UserError):
    """A request whose fields have faults."""

    def __init__(self, message: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = faults


def cause_and_advice(message: str) -> tuple[str, str]:
    """Part a message into the sentences for anyone, and those that need a terminal or a program.

    So a message keeps its cause out of any sentence that names a command or a route.
    """
    sentences = _SENTENCE_END.split(message)
    advice = [each for each in sentences[1:] if _NAMES_A_COMMAND.search(each)]
    return " ".join(each for each in sentences if each not in advice), " ".join(advice)
