"""The parts of a multipart form, found in place, so that an upload is never copied."""

from io import BytesIO
from typing import BinaryIO

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from ...config.errors import TooLarge, UserError

_MAX_PARTS = 32
_MAX_HEADER_BYTES = _MAX_FIELD_BYTES = 64 << 10
_READ_BYTES = 256 << 10
_DAMAGED = (
    "The multipart form is damaged or cut short. Send it again, or send the file as the body."
)

# A place in the body; or bytes that began like a boundary, which the parser gives from a copy.
_Piece = slice | bytes


def form_parts(body: bytes, content_type: str, by: bytes = b"name") -> dict[str, bytes] | None:
    """Return a form's parts by name, or None if the body is no form.

    `by` may choose another option as the key, such as filename.
    """
    file = BytesIO(body)
    if (parts := _parts(file, content_type, by)) is None:
        return None
    return {name: _joined(file, pieces) for name, pieces in parts.items()}


def cut_to_file(body: BinaryIO, content_type: str) -> dict[str, bytes] | None:
    """Leaves only a form's `file` in the body, with no second copy, and gives the other parts.

    None if the body is no form.
    """
    if (parts := _parts(body, content_type, b"name")) is None:
        return None
    if (file := parts.pop("file", None)) is None:
        raise UserError("The form has no part called file. Use curl -F file=@picture.png.")
    if any(sum(map(_length, pieces)) > _MAX_FIELD_BYTES for pieces in parts.values()):
        raise TooLarge(
            f"A part of the form is past the limit of {_MAX_FIELD_BYTES >> 10} KiB. Send one "
            "image, as the part called file."
        )
    fields = {name: _joined(body, pieces) for name, pieces in parts.items()}
    end = 0
    for piece in file:
        data = _read(body, piece)
        body.seek(end)
        end += body.write(data)
    body.truncate(end)
    return fields


def _length(piece: _Piece) -> int:
    return int(piece.stop - piece.start) if isinstance(piece, slice) else len(piece)


def _read(body: BinaryIO, piece: _Piece) -> bytes:
    if isinstance(piece, bytes):
        return piece
    body.seek(piece.start)
    return body.read(_length(piece))


def _joined(body: BinaryIO, pieces: list[_Piece]) -> bytes:
    return b"".join(_read(body, piece) for piece in pieces)


def _parts(body: BinaryIO, content_type: str, by: bytes) -> dict[str, list[_Piece]] | None:
    kind, options = parse_options_header(content_type)
    boundary = options.get(b"boundary")
    if kind.lower() != b"multipart/form-data" or not boundary:
        return None
    if boundary not in _read(body, slice(0, 4096)):
        return None
    headers: list[bytearray] = []
    parts: list[list[_Piece]] = []
    chunk = b""
    chunk_at = 0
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
        parts[-1].append(slice(chunk_at + at, chunk_at + end) if data is chunk else data[at:end])

    try:
        parser = MultipartParser(
            boundary,
            {
                "on_part_begin": on_part_begin,
                "on_header_value": on_header_value,
                "on_header_end": lambda: headers[-1].extend(b";"),
                "on_part_data": on_part_data,
                "on_end": lambda: ends.append(None),
            },
        )
        while chunk := _read(body, slice(chunk_at, chunk_at + _READ_BYTES)):
            parser.write(chunk)
            chunk_at += len(chunk)
    except FormParserError:
        raise UserError(_DAMAGED) from None
    if not ends:
        raise UserError(_DAMAGED)
    names = (parse_options_header(bytes(each))[1].get(by, b"") for each in headers)
    return dict(zip((name.decode(errors="replace") for name in names), parts, strict=True))
