"""Text as the characters that a reader sees."""

import unicodedata

import regex

PLACEHOLDER = "\ufffd"
ICON = "\ufffc"  # with an icon's name after it
TERMINAL_STYLE = regex.compile(r"\x1b\[[0-9;]*[A-Za-z]")
EMOJI = regex.compile(r"[\p{Extended_Pictographic}\p{Regional_Indicator}]")
_MAX_CODE_POINTS = 8  # in one character; a pile of marks beyond that cannot be seen
_MAX_EMOJI_CODE_POINTS = 12
_INVISIBLE = regex.compile(r"[\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}\p{Me}]")
_ONLY_MODIFIERS = regex.compile(r"[\p{M}\p{Emoji_Modifier}]*")
_MODIFIER = regex.compile(r"\p{Emoji_Modifier}")


def encodable(text: object) -> object:
    """Join the halves of surrogate pairs and replace lone ones, which UTF-8 cannot hold."""
    if isinstance(text, str):
        return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text


def visible(typed: str) -> str:
    """What is drawn of one character. May be empty."""
    if typed[0].isspace():
        return " "
    if typed.isascii():
        return typed if typed.isprintable() else ""
    if EMOJI.match(typed):
        return typed[:_MAX_EMOJI_CODE_POINTS]
    kept = _MODIFIER.sub("", _INVISIBLE.sub("", typed))[:_MAX_CODE_POINTS]
    return "" if _ONLY_MODIFIERS.fullmatch(kept) else unicodedata.normalize("NFC", kept)


def visible_characters(text: str) -> list[str]:
    return [shown for typed in regex.findall(r"\X", text) if (shown := visible(typed))]


def substitutes(character: str) -> list[str]:
    """Plainer characters that read nearly the same, such as "fi" for "ﬁ". May be empty."""
    plain = unicodedata.normalize("NFKC", character)
    if plain == character:
        plain = unicodedata.normalize("NFC", unicodedata.normalize("NFD", character)[:-1])
        if not unicodedata.category(unicodedata.normalize("NFD", character)[-1]).startswith("M"):
            return []
    return visible_characters(plain.rstrip())
