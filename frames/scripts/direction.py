"""The order in which right-to-left and mixed text stands, by Unicode's bidirectional algorithm."""

from typing import NamedTuple

import regex

RIGHT_TO_LEFT = regex.compile(r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}\u202b\u202e\u2067]")
# The library gives the reordered text, and not the order. So each piece is followed by its number,
# written in tag characters, which the algorithm skips and which move with what stands before them.
_TAG_ZERO = 0xE0020
_TAG_BASE = 90
_TAG_FIRST = "\U000e007e"
_TAG_LAST = "\U000e007f"
_TAG = regex.compile(
    f"(?P<forward>{_TAG_FIRST})(...){_TAG_LAST}|{_TAG_LAST}(...){_TAG_FIRST}", regex.DOTALL
)
_ISOLATE = regex.compile(r"[\u2066-\u2069\p{Cn}]")
_ANY_TAG = regex.compile("[\U000e0000-\U000e007f]")
_LEFT_TO_RIGHT_MARK = "\u200e"
_RIGHT_TO_LEFT_MARK = "\u200f"


class Order(NamedTuple):
    places: list[int]  # of each piece, from the left
    pieces: list[str]  # with brackets turned round where they stand in right-to-left text
    is_rtl: bool  # of the line as a whole


def ordered(pieces: list[str]) -> Order | None:
    """Return the order of the pieces, or None if the extra `languages` is not installed."""
    try:
        import bidi
    except ImportError:
        return None
    return _by_tags(pieces) if hasattr(bidi, "get_display") else _by_steps(pieces)


def _by_steps(pieces: list[str]) -> Order:
    """Use the steps of Debian's python-bidi, 0.4. It knows no isolates, and drops tags."""
    from bidi import algorithm
    from bidi.mirror import MIRRORED

    letters = "".join(_ISOLATE.sub("|", piece[0]) for piece in pieces)
    storage = algorithm.get_empty_storage()
    storage["base_level"] = algorithm.get_base_level(letters)
    storage["base_dir"] = "LR"[storage["base_level"]]
    algorithm.get_embedding_levels(letters, storage)
    for at, letter in enumerate(storage["chars"]):
        letter["at"] = at
    algorithm.explicit_embed_and_overrides(storage)
    algorithm.resolve_weak_types(storage)
    algorithm.resolve_neutral_types(storage, False)
    algorithm.resolve_implicit_levels(storage, False)
    algorithm.reorder_resolved_levels(storage, False)
    order = Order([0] * len(pieces), list(pieces), storage["base_dir"] == "R")
    for place, letter in enumerate(storage["chars"]):
        at = letter["at"]
        order.places[at] = place
        if letter["level"] % 2:
            order.pieces[at] = MIRRORED.get(pieces[at], pieces[at])
    return order


def _by_tags(pieces: list[str]) -> Order:
    from bidi import get_base_level, get_display
    from bidi.mirror import MIRRORED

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
