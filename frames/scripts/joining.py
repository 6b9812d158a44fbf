"""Scripts whose letters change with their neighbours, and so are set a word at a time."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache

import regex

JOINER = "\u200d"
NON_JOINER = "\u200c"
_SCRIPTS = (
    *("Arabic", "Syriac", "Nko", "Thaana", "Devanagari", "Bengali", "Gurmukhi", "Gujarati"),
    *("Oriya", "Tamil", "Telugu", "Kannada", "Malayalam", "Sinhala", "Thai", "Lao", "Tibetan"),
    *("Myanmar", "Khmer", "Balinese", "Javanese", "Sundanese", "Buginese", "Batak", "Cham"),
    *("TaiTham", "Lepcha", "Limbu", "MeeteiMayek", "Chakma", "Mongolian", "Mandaic", "Adlam"),
    "HanifiRohingya",
)
_READY_FORMS = r"\uFB50-\uFEFF"  # Arabic that its sender has joined already
TATWEEL = "\u0640"  # a stroke between Arabic letters, which Unicode gives to no one script
_MARK = r"[\p{M}\u200c\u200d\u0e33\u0eb3]"
_MAX_SYLLABLE_CODE_POINTS = 16


def _letter(script: str) -> str:
    return rf"[[\p{{{script}}}&&\p{{L}}--[{_READY_FORMS}]]{TATWEEL * (script == 'Arabic')}]"


@cache
def _word() -> regex.Pattern[str]:
    words = (f"(?P<{name}>{_letter(name)}(?:{_letter(name)}|{_MARK})*+)" for name in _SCRIPTS)
    return regex.compile("|".join([*words, r"\X"]), regex.V1)


# What must not be parted: a vowel and the consonant that it is written before, lam and alef, and
# consonants that a virama joins.
_SYLLABLE = regex.compile(
    rf"(?:\p{{Logical_Order_Exception}}|ل\p{{M}}*+(?=[اآأإ]))?.{_MARK}*+"
    rf"(?:(?<=\p{{ccc=Virama}}{JOINER}?).{_MARK}*+){{0,4}}"
)
_JOINS_NEXT = regex.compile(r"(?r)[\p{Joining_Type=D}\p{Joining_Type=C}]\p{M}*")
_JOINS_LAST = regex.compile(r"[\p{Joining_Type=D}\p{Joining_Type=R}\p{Joining_Type=C}]")
_MARKS = regex.compile(r"\p{M}")
# Where they lie in Unicode. Other text is spared the large pattern, which is slow to compile.
THEIR_BLOCKS = "\u0600-\u1cff\ua800-\uabff\U00010d00-\U0001114f\U0001e900-\U0001e95f"
_MAYBE = re.compile(f"[{THEIR_BLOCKS}]")


def tokens(line: str) -> list[str]:
    """The line, cut into the words of these scripts and the single characters of all others."""
    if line.isascii():
        return list(line)
    if not _MAYBE.search(line):
        return regex.findall(r"\X", line)
    return [match[0] for match in _word().finditer(line)]


def script_of(piece: str) -> str | None:
    """Return the script of a joined or shaped word, or of a part of one; or else None."""
    if not _MAYBE.search(piece):
        return None
    match = _word().match(piece.lstrip(JOINER)[:1])
    return match.lastgroup if match else None


def syllables(word: str) -> list[str]:
    return _SYLLABLE.findall(word)


def tidied(syllable: str) -> str:
    """Normalise a syllable, and cut it short.

    A pile of marks cannot be seen, and would take long to draw.
    """
    return unicodedata.normalize("NFC", syllable[:_MAX_SYLLABLE_CODE_POINTS])


def still_joined(parts: list[str]) -> list[str]:
    """The parts of a word, with joiners that keep its letters' forms where it was cut."""
    joined = list(parts)
    for at in range(1, len(parts)):
        if _JOINS_NEXT.match(parts[at - 1]) and _JOINS_LAST.match(parts[at]):
            joined[at - 1] += JOINER
            joined[at] = JOINER + joined[at]
    return joined


def broken(word: str) -> list[str]:
    """A word as its syllables, each of which can be set alone."""
    first, *others = still_joined(syllables(word.lstrip(JOINER)))
    return [JOINER * word.startswith(JOINER) + first, *others]


def arabic_forms(word: str) -> str | None:
    """Return each letter's joined form from left to right, for a font with no rules of its own.

    Vowel signs are left out. Returns None if Unicode has no such forms for one of the letters.
    """
    # The library loses its place after a joiner, so a stroke stands in for each while it works.
    parts = _MARKS.sub("", word).split(JOINER)
    forms = ""
    for at, part in enumerate(parts):
        before = TATWEEL * (at > 0)
        after = TATWEEL * (at < len(parts) - 1)
        forms += _reshape()(before + part + after).removeprefix(before).removesuffix(after)
    forms = forms.replace(NON_JOINER, "")
    return None if _JOINS_LAST.search(forms.replace(TATWEEL, "")) else forms[::-1]


@cache
def _reshape() -> Callable[[str], str]:
    try:
        from arabic_reshaper import ArabicReshaper
    except ImportError:
        return str  # the letters stay as they are, which `arabic_forms` does not pass
    # Few fonts have this ligature, and none of them can be read in one cell.
    reshape: Callable[[str], str] = ArabicReshaper({"ARABIC LIGATURE ALLAH": False}).reshape
    return reshape
