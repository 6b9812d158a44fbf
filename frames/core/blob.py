"""A field of bytes, which is base64 text in JSON."""

import base64
import binascii
import uuid
from collections.abc import Iterator
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, PlainSerializer, SerializationInfo, WithJsonSchema

# No user's text can hold it, since nobody is told it.
_MARK = uuid.uuid4().hex
_PIECE_BYTES = 3 << 16


def from_base64(value: str) -> bytes:
    text = value.partition(",")[2] if value.startswith("data:") else value
    text = "".join(text.split()).replace("-", "+").replace("_", "/")
    try:
        # b64decode would first copy it all.
        return binascii.a2b_base64(text + "=" * (-len(text) % 4), strict_mode=True)
    except ValueError:
        raise ValueError("is not base64. Send the bytes themselves, encoded as base64") from None


def _decoded(value: object) -> object:
    return from_base64(value) if isinstance(value, str) else value


def _encoded(value: bytes, info: SerializationInfo) -> str:
    if isinstance(held_back := info.context, list):
        held_back.append(value)
        return f"{_MARK}{len(held_back) - 1}{_MARK}"
    return base64.b64encode(value).decode()


def json_without_blobs(model: BaseModel) -> tuple[list[str], list[bytes]]:
    """Return the parts of a model's JSON, and the blobs that belong between them."""
    blobs: list[bytes] = []
    parts = model.model_dump_json(context=blobs).split(_MARK)
    # A union may serialize a blob more than once, so each mark says which one it stands for.
    return parts[::2], [blobs[int(number)] for number in parts[1::2]]


def json_pieces(model: BaseModel) -> Iterator[bytes]:
    """Yield a model's JSON. Blobs go a little at a time: all at once takes 4 times their size."""
    parts, blobs = json_without_blobs(model)
    for part, blob in zip(parts, [*blobs, b""], strict=True):
        yield part.encode()
        for at in range(0, len(blob), _PIECE_BYTES):
            yield base64.b64encode(blob[at : at + _PIECE_BYTES])


Blob = Annotated[
    bytes,
    BeforeValidator(_decoded),
    PlainSerializer(_encoded, when_used="json"),
    WithJsonSchema({"type": "string", "contentEncoding": "base64"}),
]
