"""The parts of a multipart form, found in place: an upload is never spooled to the SD card."""

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from ...config.errors import UserError

_MAX_PARTS = 32
_DAMAGED = (
    "The multipart form is damaged or cut short. Send it again, or send the file as the body."
)


def form_parts(body: bytes, content_type: str) -> dict[str, bytes] | None:
    """Each part by its name. None if the body is no form."""
    kind, options = parse_options_header(content_type)
    boundary = options.get(b"boundary")
    if kind.lower() != b"multipart/form-data" or not boundary or boundary not in body[:4096]:
        return None
    parts: list[tuple[bytearray, list[bytes | memoryview]]] = []
    ends: list[None] = []

    def on_part_begin() -> None:
        if len(parts) == _MAX_PARTS:
            raise UserError(f"The form is past the limit of {_MAX_PARTS} parts. Send one file.")
        parts.append((bytearray(), []))

    try:
        MultipartParser(
            boundary,
            {
                "on_part_begin": on_part_begin,
                "on_header_value": lambda data, at, end: parts[-1][0].extend(data[at:end]),
                "on_header_end": lambda: parts[-1][0].extend(b";"),
                "on_part_data": lambda data, at, end: parts[-1][1].append(memoryview(data)[at:end]),
                "on_end": lambda: ends.append(None),
            },
        ).write(body)
    except FormParserError:
        raise UserError(_DAMAGED) from None
    if not ends:
        raise UserError(_DAMAGED)
    named = {_name(bytes(headers)): b"".join(pieces) for headers, pieces in parts}
    parts.clear()  # the parser is in a cycle, and would keep the body alive through them
    return named


def _name(headers: bytes) -> str:
    return parse_options_header(headers)[1].get(b"name", b"").decode(errors="replace")
