"""Telling a message in UTF-16 from one in UTF-8."""

import codecs

_USUAL_CONTROLS = b"\t\n\r\x1b"
_SAMPLE_BYTES = 4096


def utf16_charset(data: bytes) -> str | None:
    """Return the form of UTF-16 that the data is in, or None.

    With no byte-order mark, most alphabets show by a control code in every other byte.
    """
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    counts = {
        charset: sum(b < 0x20 and b not in _USUAL_CONTROLS for b in data[at:_SAMPLE_BYTES:2])
        for at, charset in ((1, "utf-16-le"), (0, "utf-16-be"))
    }
    likelier = max(counts, key=counts.__getitem__)
    is_likely = len(data) % 2 == 0 and 4 * counts[likelier] > min(len(data), _SAMPLE_BYTES)
    return likelier if is_likely else None
