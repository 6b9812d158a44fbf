"""Text files, however an editor or a spreadsheet saved them."""

import codecs
from pathlib import Path
from typing import NamedTuple

from ..errors import UserError

MAX_BYTES = 16 * 2**20

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text(NamedTuple):
    text: str  # lines end in \n
    legacy: bool  # in a code page that the file does not name: only its ASCII can be trusted


def read_text(path: Path) -> Text:
    return decoded(_read_bytes(path), str(path))


def decoded(data: bytes, name: str) -> Text:
    """Decode text in whichever encoding it was saved. `name` says in an error where it is from."""
    try:
        text = data.decode(_encoding(data))
        legacy = False
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
        legacy = True
    if "\0" in text:
        raise UserError(f"{name} is not a text file. Save it as plain text or CSV, in UTF-8.")
    # Joined files have marks in the middle, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return Text(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), legacy)


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise UserError(f"{path} does not exist. Check the path.") from None
    except IsADirectoryError:
        raise UserError(f"{path} is a folder. Name a file.") from None
    except PermissionError:
        from .permissions import how_to_read

        raise UserError(f"{path} may not be read by this user. {how_to_read(path)}") from None
    except (OSError, ValueError) as error:
        raise UserError(f"{path} cannot be read ({error}). Check the path.") from None
    if len(data) > MAX_BYTES:
        raise UserError(f"{path} is over {MAX_BYTES >> 20} MiB. Check that it is the right file.")
    return data


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows by the zero half of each ASCII character.
    for zero_half, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        if zero_half.count(0) > len(zero_half) / 2:
            return encoding
    return "utf-8"
