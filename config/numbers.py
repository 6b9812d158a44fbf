"""Tells a number from a text, in what a person has typed or a device has sent."""

import re

_NUMBER = re.compile(r"[-+−]?((0|[1-9][0-9]{0,14})(\.[0-9]+)?|\.[0-9]+)")


def number_or_text(text: str) -> float | str:
    """Parse a text as a number, if it is one.

    A number with a leading zero, such as 007, stays a text.
    """
    return float(text.replace("−", "-")) if _NUMBER.fullmatch(text.strip()) else text
