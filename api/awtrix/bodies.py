"""A request's body, parsed as forgivingly as AWTRIX parses it."""

import re
from typing import Any

from ...config.errors import TooLarge, UserError
from ...frames.kinds.awtrix.sent import BadJson
from ..parsing import decoded, json_values

# A text in either kind of quotes, or a bare word. Each matches wherever it starts, so none is slow.
_TOKEN = re.compile(r"""("(?:[^"\\]|\\.)*+"?)|'((?:[^'\\]|\\.)*+)'?|(\w++)(\s*+:)?""", re.DOTALL)
_LONGEST_LOOSE_JSON = 64 << 10


def parsed(body: bytes) -> Any:
    """Parse a body of JSON, or return None if it is empty.

    As in AWTRIX, single quotes and bare keys will do.
    """
    try:
        text = decoded(body).strip() or "null"
        if len(text) <= _LONGEST_LOOSE_JSON:
            text = _TOKEN.sub(_in_double_quotes, text)
        return json_values(f'{{"": {text}}}')[""]
    except TooLarge:
        raise
    except UserError:
        raise BadJson("The body is not valid JSON. Check its quotes and brackets.") from None


def _in_double_quotes(token: re.Match[str]) -> str:
    if token[2] is not None:
        swapped = {'"': '\\"', "\\'": "'"}
        return '"' + re.sub(r'\\.|"', lambda it: swapped.get(it[0], it[0]), token[2]) + '"'
    return f'"{token[3]}":' if token[4] else token[0]
