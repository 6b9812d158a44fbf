"""Questions at the terminal."""

from collections.abc import Callable
from typing import TypeVar

from ...config.errors import UserError

_Value = TypeVar("_Value")


def ask(question: str, parse: Callable[[str], _Value], default: str = "") -> _Value:
    """Asks until `parse` raises no UserError. Raises EOFError when the input ends."""
    while True:
        try:
            answer = input(f"{question} [{default}]: " if default else f"{question}: ")
            return parse(answer.strip() or default)
        except UnicodeError:
            print("  That is not UTF-8. Type it in plain letters and digits.")
        except UserError as error:
            print(f"  {error}")


def yes_or_no(text: str) -> bool:
    if text.lower() not in ("y", "yes", "n", "no"):
        raise UserError("Answer y or n.")
    return text.lower().startswith("y")
