"""Text as the characters that a reader sees."""

import unicodedata

import regex

from .pixel_font import PLACEHOLDER

_MAX_CODE_POINTS = 8  # in one character; a pile of marks beyond that cannot be seen
_TERMINAL_STYLE = regex.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_INVISIBLE = regex.compile(r"[\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}\p{Me}]")
_EMOJI = regex.compile(r"\p{Extended_Pictographic}")
_FLAG = regex.compile(r"\p{Regional_Indicator}")
_ONLY_MODIFIERS = regex.compile(r"[\p{M}\p{Emoji_Modifier}]*")
_MODIFIER = regex.compile(r"\p{Emoji_Modifier}")


def encodable(text: object) -> object:
    """Join the halves of surrogate pairs and replace lone ones, which UTF-8 cannot hold."""
    if isinstance(text, str):
        return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text


def lines_of(text: str) -> list[list[str]]:
    """The visible characters of each line. There is always one line, and the last is not blank."""
    lines = [
        regex.findall(r"\X", line.rstrip())
        for line in _TERMINAL_STYLE.sub("", text).rstrip().lstrip("\r\n").splitlines()
    ]
    shown = {typed: _visible(typed) for typed in set().union(*lines)}
    return [[shown[typed] for typed in line if shown[typed]] for line in lines] or [[]]


def substitutes(character: str) -> list[str]:
    """Plainer characters that read nearly the same, such as "fi" for "ﬁ". May be empty."""
    plain = unicodedata.normalize("NFKC", character)
    if plain == character:
        plain = unicodedata.normalize("NFC", unicodedata.normalize("NFD", character)[:-1])
        if not unicodedata.category(unicodedata.normalize("NFD", character)[-1]).startswith("M"):
            return []
    return lines_of(plain)[0]


def _visible(typed: str) -> str:
    if typed[0].isspace():
        return " "
    if _FLAG.match(typed):
        return PLACEHOLDER
    if _EMOJI.match(typed):
        return typed[0]
    kept = _MODIFIER.sub("", _INVISIBLE.sub("", typed))[:_MAX_CODE_POINTS]
    return "" if _ONLY_MODIFIERS.fullmatch(kept) else unicodedata.normalize("NFC", kept)
