"""How much memory content keeps, and how much all of it may keep at once."""

import sys
from dataclasses import fields, is_dataclass

import numpy as np
from pydantic import BaseModel

from ...config.errors import TooLarge
from .content import Stage

# On top of all else, this keeps the daemon under 120 MB, and under 300 MB during a decode.
MAX_KEPT_BYTES = 10_000_000


def kept_bytes(content: object) -> int:
    """Add up what content keeps, apart from its spec. What two parts share is counted once."""
    seen: dict[int, object] = {}
    waiting = [content]
    while waiting:
        part = waiting.pop()
        if id(part) not in seen and not isinstance(part, BaseModel | Stage):
            seen[id(part)] = part
            waiting.extend(_parts(part))
    return sum(map(sys.getsizeof, seen.values()))


def check_kept(total_bytes: int) -> None:
    """Refuse content that would bring the sum of `kept_bytes` past the budget."""
    if total_bytes > MAX_KEPT_BYTES:
        raise TooLarge(
            f"The content would take {total_bytes / 1e6:.1f} MB in all, and the limit is "
            f"{MAX_KEPT_BYTES // 1_000_000} MB. Remove a layer or a page, or shorten an animation."
        )


def _parts(whole: object) -> list[object]:
    if isinstance(whole, np.ndarray):
        return [whole.base]  # a view keeps all of the array that it looks into
    if isinstance(whole, tuple | list):
        return list(whole)
    if isinstance(whole, dict):
        return list(whole.values())
    if is_dataclass(whole):
        return [getattr(whole, field.name) for field in fields(whole)]
    return []
