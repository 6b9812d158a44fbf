"""How large a request is, measured by its JSON, which is the same before and after a restart."""

import hashlib
import weakref
from typing import NamedTuple

from pydantic import BaseModel
from pydantic_core import PydanticSerializationError

from ...config.errors import UserError
from .blob import json_without_blobs

# About what Python needs for each once the JSON is parsed.
_VALUE_BYTES = 32
_STRING_BYTES = 50
_OBJECT_BYTES = 500


class Weight(NamedTuple):
    digest: bytes  # equal for equal requests
    size_bytes: int  # of its JSON, with each file at its own size
    memory_bytes: int  # the same, and what its values take once they are parsed
    objects: int


# By the model's id. A model is frozen, so its weight holds for as long as it lives.
_known: dict[int, tuple[weakref.ref[BaseModel], Weight]] = {}


def weight_of(model: BaseModel) -> Weight:
    """Weigh a frozen model. Raises `UserError` if it could not be saved."""
    key = id(model)
    if key not in _known:
        forget = _known.pop
        _known[key] = weakref.ref(model, lambda _: forget(key, None)), _weighed(model)
    return _known[key][1]


def parsed_bytes(json_data: bytes) -> int:
    """Estimate the memory that the values in this JSON take, apart from their characters."""
    objects = json_data.count(b"{")
    values = objects + json_data.count(b"[") + json_data.count(b",")
    strings = max(0, json_data.count(b'"') // 2 - json_data.count(b'":'))
    return values * _VALUE_BYTES + strings * _STRING_BYTES + objects * _OBJECT_BYTES


def _weighed(model: BaseModel) -> Weight:
    try:
        pieces, blobs = json_without_blobs(model)
    except PydanticSerializationError:
        raise UserError(
            "A text in it holds half of a surrogate pair, which is no character. Send whole "
            "characters."
        ) from None
    data = "".join(pieces).encode()
    digest = hashlib.sha256(data)
    for blob in blobs:
        digest.update(hashlib.sha256(blob).digest())
    size_bytes = len(data) + sum(map(len, blobs))
    return Weight(digest.digest(), size_bytes, size_bytes + parsed_bytes(data), data.count(b"{"))
