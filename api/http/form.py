"""The parts of a multipart form, found in place: an upload is never spooled to the SD card."""

from io import BytesIO

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from ...config.errors import TooLarge, UserError

_MAX_PARTS = 32
_MAX_HEADER_BYTES = _MAX_FIELD_BYTES = 64 << 10
_DAMAGED = (
    "The multipart form is damaged or cut short. Send it again, or send the file as the body."
)

# A place in the body; or bytes that began like a boundary, which the parser gives from a copy.
_Piece = slice | bytes


def form_parts(body: bytes, content_type: str, by: bytes = b"name") -> dict[str, bytes] | None:
    """Each part by its name, or by another option such as filename. None if it is no form."""
    if (parts := _parts(body, content_type, by)) is None:
        return None
    return {name: _joined(body, pieces) for name, pieces in parts.items()}


def cut_to_file(body: BytesIO, content_type: str) -> dict[str, bytes] | None:
    """Leaves only a form's `file` in the body, with no second copy, and gives the other parts.

    None if the body is no form.
    """
    if (parts := _parts(body.getvalue(), content_type, b"name")) is None:
        return None
    if (file := parts.pop("file", None)) is None:
        raise UserError("The form has no part called file. Use curl -F file=@picture.png.")
    if any(sum(map(_length, pieces)) > _MAX_FIELD_BYTES for pieces in parts.values()):
        raise TooLarge(
            f"A part of the form is past the limit of {_MAX_FIELD_BYTES >> 10} KiB. Send one "
            "image, as the part called file."
        )
    fields = {name: _joined(body.getvalue(), pieces) for name, pieces in parts.items()}
    end = 0
    with body.getbuffer() as view:
        for piece in file:
            start, end = end, end + _length(piece)
            view[start:end] = view[piece] if isinstance(piece, slice) else piece
    body.truncate(end)
    return fields


def _length(piece: _Piece) -> int:
    return int(piece.stop - piece.start) if isinstance(piece, slice) else len(piece)


def _joined(body: bytes, pieces: list[_Piece]) -> bytes:
    return b"".join(body[piece] if isinstance(piece, slice) else piece for piece in pieces)


def _parts(body: bytes, content_type: str, by: bytes) -> dict[str, list[_Piece]] | None:
    kind, options = parse_options_header(content_type)
    boundary = options.get(b"boundary")
    if kind.lower() != b"multipart/form-data" or not boundary or boundary not in body[:4096]:
        return None
    headers: list[bytearray] = []
    parts: list[list[_Piece]] = []
    body_id = id(body)  # the parser is in a cycle, and must not keep the body alive
    ends: list[None] = []

    def on_part_begin() -> None:
        if len(parts) == _MAX_PARTS:
            raise UserError(f"The form is past the limit of {_MAX_PARTS} parts. Send one file.")
        headers.append(bytearray())
        parts.append([])

    def on_header_value(data: bytes, at: int, end: int) -> None:
        if len(headers[-1]) + end - at > _MAX_HEADER_BYTES:
            raise UserError(_DAMAGED)
        headers[-1] += data[at:end]

    def on_part_data(data: bytes, at: int, end: int) -> None:
        parts[-1].append(slice(at, end) if id(data) == body_id else data[at:end])

    try:
        MultipartParser(
            boundary,
            {
                "on_part_begin": on_part_begin,
                "on_header_value": on_header_value,
                "on_header_end": lambda: headers[-1].extend(b";"),
                "on_part_data": on_part_data,
                "on_end": lambda: ends.append(None),
            },
        ).write(body)
    except FormParserError:
        raise UserError(_DAMAGED) from None
    if not ends:
        raise UserError(_DAMAGED)
    names = (parse_options_header(bytes(each))[1].get(by, b"") for each in headers)
    return dict(zip((name.decode(errors="replace") for name in names), parts, strict=True))
