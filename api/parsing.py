"""How the bytes of a request are read, over HTTP and MQTT alike, within bounded memory."""

import codecs
import json
import re
import threading
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

from anyio import to_thread

from ..config.errors import TooLarge, UserError
from ..config.faults.validating import AnyModel as AnyModel
from ..config.faults.validating import validated as validated
from ..config.files.charset import utf16_charset
from ..config.model import Model
from ..frames.core.fields import Name
from ..frames.core.weight import parsed_bytes
from ..frames.scene.limits import MAX_OBJECTS, MAX_PARSED_BYTES

MAX_BODY_BYTES = 32 << 20
MAX_JSON_BYTES = 8 << 20
# It holds the largest layer or page that the daemon gives, with its images in base64.
MAX_CONTENT_BYTES = 16 << 20
# Past this, a body can only be JSON, and a text in it can only be base64.
_LARGE_BYTES = 256 << 10
# Of parsed values.
_HEAVY_BYTES = 256 << 10
_MOST_KEYS = 1000
_NUMBER = re.compile(r"\s*-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?\s*")
_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_LONG_TEXT = "A text in it is far too long. Send at most 10,000 characters."
_heavy_turn = threading.Lock()

Result = TypeVar("Result")


class NoOptions(Model):
    pass


class _Named(Model):
    name: Name


def checked_name(name: str) -> str:
    return validated(_Named, {"name": name}).name


async def in_thread(work: Callable[..., Result], *arguments: object) -> Result:
    # A decode that is under way must not hold up the daemon's exit.
    return await to_thread.run_sync(work, *arguments, abandon_on_cancel=True)


def within_memory(data: bytes, work: Callable[[], Result]) -> Result:
    """Do the work of parsing and applying a JSON body, if its values fit in memory.

    Bodies with many values take turns.
    """
    weight_bytes = parsed_bytes(data)
    if weight_bytes > MAX_PARSED_BYTES or data.count(b"{") > MAX_OBJECTS:
        raise TooLarge(
            f"The JSON is past the limit of {MAX_OBJECTS:,} objects, or has so many values that "
            f"they would take over {MAX_PARSED_BYTES // 10**6} MB. Send less."
        )
    del data
    with _heavy_turn if weight_bytes > _HEAVY_BYTES else nullcontext():
        try:
            return work()
        except UserError as error:
            # Its traceback would keep the values alive while the next body is parsed.
            refusal = error.with_traceback(None)
            refusal.__context__ = refusal.__cause__ = None
    raise refusal


def decoded(data: bytes, charset: str | None = None) -> str:
    """Decode a body. In a large one, what is not ASCII becomes JSON's escapes."""
    if charset in (None, "", "utf-8", "utf-16") or utf16_charset(data[:2]) == "utf-16":
        charset = utf16_charset(data) or charset
    try:
        if len(data) > _LARGE_BYTES:
            return _as_ascii(data, charset or "utf-8")
        return data.decode(charset or "utf-8").removeprefix("\ufeff")
    except (LookupError, ValueError):
        raise UserError(
            f"The body is not text in {(charset or 'UTF-8')[:40]}. Send text as UTF-8, and an "
            "image as a frame (/v1/frame)."
        ) from None


def json_values(text: str) -> dict[str, Any]:
    """Return the keys and values of a JSON object. An empty text has none."""
    _check_long_texts(text)
    try:
        is_empty = not text or text.isspace()
        values = {} if is_empty else json.loads(text, strict=False, object_hook=_of_few_keys)
    except RecursionError:
        raise UserError("The JSON nests too deeply. Check its brackets.") from None
    except ValueError as error:
        if isinstance(error, json.JSONDecodeError) and error.pos == len(text):
            raise UserError(
                "The body is not valid JSON: it ends too early. Check its brackets."
            ) from None
        raise UserError(
            f"The body is not valid JSON: {error}. Keys and texts need double quotes."
        ) from None
    if not isinstance(values, dict):
        raise UserError('The body must be a JSON object, such as {"key": "value"}.')
    return values


def text_values(text: str, is_json: bool = False) -> dict[str, Any]:
    """Read a text's body: as JSON if it looks like it, whatever its sender calls it."""
    start = "".join(text[:200].split())
    if is_json and _NUMBER.fullmatch(text):
        return {"text": text.strip()}
    if is_json and start.startswith(('"', "[{")):
        return json_values(f'{{"text": {text}}}')
    if is_json or start.startswith(('{"', "{'")) or start == "{}":
        return json_values(text)
    if len(text) > _LARGE_BYTES:
        raise UserError(_LONG_TEXT)
    return {"text": text.rstrip("\r\n")} if text else {}


def model_values(model: type[Model], text: str, is_json: bool = False) -> dict[str, Any]:
    """Read a body for a model. One that has a `text`, or `from_plain`, takes a plain body too."""
    if "text" in model.model_fields:
        return text_values(text, is_json)
    from_plain = getattr(model, "from_plain", None)
    plain = text.strip()
    if not from_plain or not plain or plain.startswith("{"):
        return json_values(text)
    if plain.startswith('"'):
        return dict.fromkeys(from_plain(""), json_values(f'{{"": {plain}}}')[""])
    return dict(from_plain(plain))


def _as_ascii(data: bytes, charset: str) -> str:
    """Decode JSON, with every character past ASCII as an escape.

    One emoji would make Python keep every character of the text in four bytes.
    """
    if charset == "utf-8" and data.isascii():
        return data.decode()
    b"".decode(charset)  # refuses a codec that gives no text
    pieces = (data[at : at + _LARGE_BYTES] for at in range(0, len(data), _LARGE_BYTES))
    escaped: list[str] = []
    size = 0
    for piece in codecs.iterdecode(pieces, charset):
        piece = piece if escaped else piece.removeprefix("\ufeff")
        escaped.append(_NOT_ASCII.sub(lambda run: json.dumps(run[0])[1:-1], piece))
        size += len(escaped[-1])
        if size > MAX_BODY_BYTES:
            raise UserError(_LONG_TEXT)
    return "".join(escaped)


def _check_long_texts(text: str) -> None:
    if len(text) > _LARGE_BYTES:
        for string in _JSON_STRING.finditer(text):
            start, end = string.span()
            if end - start > _LARGE_BYTES and _has_wide_escape(text, start, end):
                raise UserError(_LONG_TEXT)


def _has_wide_escape(text: str, start: int, end: int) -> bool:
    # Some writers escape the + and = of base64, as \u002B and \u003D.
    return text.count("\\u", start, end) > text.count("\\u00", start, end)


def _of_few_keys(values: dict[str, Any]) -> dict[str, Any]:
    """Refuse an object with very many keys: each unknown key would cost an error of its own."""
    if len(values) > _MOST_KEYS:
        raise TooLarge(f"An object has over {_MOST_KEYS} keys, which is the limit. Send fewer.")
    return values
