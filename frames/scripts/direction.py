"""The order in which right-to-left and mixed text stands, by Unicode's bidirectional algorithm."""

from typing import NamedTuple

import regex

RIGHT_TO_LEFT = regex.compile(r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}\u202b\u202e\u2067]")
# The library gives the reordered text, and not the order. So each piece is followed by its number,
# written in tag characters, which the algorithm skips and which move with what stands before them.
_TAG_ZERO, _TAG_BASE = 0xE0020, 90
_TAG_FIRST, _TAG_LAST = "\U000e007e", "\U000e007f"
_TAG = regex.compile(
    f"(?P<forward>{_TAG_FIRST})(...){_TAG_LAST}|{_TAG_LAST}(...){_TAG_FIRST}", regex.DOTALL
)
_ANY_TAG = regex.compile("[\U000e0000-\U000e007f]")
_LEFT_TO_RIGHT_MARK, _RIGHT_TO_LEFT_MARK = "\u200e", "\u200f"


class Order(NamedTuple):
    places: list[int]  # of each piece, from the left
    pieces: list[str]  # with brackets turned round where they stand in right-to-left text
    is_rtl: bool  # of the line as a whole


def ordered(pieces: list[str]) -> Order | None:
    """None if the extra `languages` is not installed."""
    try:
        from bidi import get_base_level, get_display
        from bidi.mirror import MIRRORED
    except ImportError:
        return None
    is_rtl = get_base_level("".join(pieces)) == 1
    tagged = "".join(_ANY_TAG.sub("", piece) + _tag(at) for at, piece in enumerate(pieces))
    # Without a character after it, the last tag would be parted from its piece.
    end = _RIGHT_TO_LEFT_MARK if is_rtl else _LEFT_TO_RIGHT_MARK
    shown = get_display(tagged + end, base_dir="R" if is_rtl else "L")
    order = Order([0] * len(pieces), list(pieces), is_rtl)
    for place, tag in enumerate(_TAG.finditer(shown)):
        at = _number(tag[2] if tag["forward"] else tag[3][::-1])
        order.places[at] = place
        if not tag["forward"]:
            order.pieces[at] = MIRRORED.get(pieces[at], pieces[at])
    return order


def _tag(number: int) -> str:
    digits = (chr(_TAG_ZERO + number // _TAG_BASE**power % _TAG_BASE) for power in range(3))
    return f"{_TAG_FIRST}{''.join(digits)}{_TAG_LAST}"


def _number(digits: str) -> int:
    return sum((ord(digit) - _TAG_ZERO) * _TAG_BASE**power for power, digit in enumerate(digits))
