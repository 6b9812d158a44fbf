"""A time as text, by strftime's codes, in English or with the names of another language."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from ...config.errors import UserError
from ..fonts.remedies import EXTRA
from ..scripts.characters import encodable

if TYPE_CHECKING:
    from babel import Locale

_CODE = re.compile(r"%[-_0^]?.?", re.DOTALL)
_KNOWN_CODE = re.compile(r"%[-_0^]?[aAbBcCdDeFgGhHIjklmMnpPrRStTuUVwWxXyYzZ]|%%")
_DAY_OF_MONTH = re.compile(r"%[-_0^]?[de]")
# The same in Unicode's date patterns. Some languages bend a month's name after a day's number.
_NAMES = {"a": "EEE", "A": "EEEE", "b": "LLL", "h": "LLL", "B": "LLLL", "p": "a", "P": "a"}
_NAMES_AFTER_A_DAY = _NAMES | {"b": "MMM", "h": "MMM", "B": "MMMM"}
# What Home Assistant's cards, Java and JavaScript's libraries write for each code.
_FOREIGN_CODES = {
    "YYYY": "%Y",
    "yyyy": "%Y",
    "YY": "%y",
    "yy": "%y",
    "MMMM": "%B",
    "MMM": "%b",
    "MM": "%m",
    "M": "%-m",
    "EEEE": "%A",
    "dddd": "%A",
    "EEE": "%a",
    "ddd": "%a",
    "DD": "%d",
    "dd": "%d",
    "D": "%-d",
    "d": "%-d",
    "HH": "%H",
    "H": "%-H",
    "hh": "%I",
    "h": "%-I",
    "mm": "%M",
    "ss": "%S",
    "SS": "%S",
    "a": "%p",
    "A": "%p",
    "tt": "%p",
}
# A POSIX locale names its script after an @, as in sr_RS@latin.
_SCRIPTS = {"latin": "Latn", "iqtelif": "Latn", "cyrillic": "Cyrl", "devanagari": "Deva"}
_RUN = re.compile(r"([A-Za-z])\1*")


def _known_codes(pattern: str) -> str:
    for code in _CODE.findall(pattern):
        if not _KNOWN_CODE.fullmatch(code):
            raise ValueError(
                f"has {code!r}, which is not a code for the time. "
                "Use codes such as %H, %M, %S, %a, %d and %b, or %% for a per cent sign"
            )
    return pattern


TimeFormat = Annotated[
    str,
    Field(min_length=1, max_length=200),
    BeforeValidator(encodable),
    AfterValidator(_known_codes),
]


def format_hints(pattern: str) -> tuple[str, ...]:
    """Return hints for a format that looks like a mistake.

    A format with no codes is allowed, but hardly meant.
    """
    if "%" in pattern:
        return ()
    meant = "%H:%M"
    if all(run[0] in _FOREIGN_CODES for run in _RUN.finditer(pattern)) and _RUN.search(pattern):
        meant = _RUN.sub(lambda run: _FOREIGN_CODES[run[0]], pattern)
        # People write HH:MM and dd.mm as well.
        meant = re.sub(r"(%-?[HI]\W?)%m", r"\1%M", meant)
        meant = meant if re.search("%-?[HIS]", meant) else meant.replace("%M", "%m")
    return (f"The format {pattern!r} has no codes, so it shows as it is. Did you mean {meant}?",)


@dataclass(frozen=True)
class Dates:
    pattern: str
    locale: "Locale | None"
    hints: tuple[str, ...] = ()

    @classmethod
    def of(cls, pattern: str, locale: str | None) -> "Dates":
        hints = format_hints(pattern)
        if not locale:
            return cls(pattern, None, hints)
        try:
            found = find_locale(locale)
        except ImportError:
            needs_it = any(code[-1] in (*_NAMES, *"cxX") for code in _CODE.findall(pattern))
            missing = (f"The names are English, and not those of {locale}. {EXTRA}",)
            return cls(pattern, None, hints + missing * needs_it)
        return cls(pattern, found, hints)

    def text(self, when: datetime) -> str:
        # Code by code, because the C library may mangle the text between them.
        return _CODE.sub(lambda code: self._part(code[0], when), self.pattern)

    def _part(self, code: str, when: datetime) -> str:
        letter = code[-1]
        if not self.locale or letter not in (*_NAMES, *"cxX"):
            return when.strftime(code)
        from babel import dates

        if letter in _NAMES:
            names = _NAMES_AFTER_A_DAY if _DAY_OF_MONTH.search(self.pattern) else _NAMES
            part = dates.format_datetime(when, names[letter], locale=self.locale)
        elif letter == "x":
            part = dates.format_date(when, "short", self.locale)
        elif letter == "X":
            part = dates.format_time(when, "medium", locale=self.locale)
        else:
            part = dates.format_datetime(when, "medium", locale=self.locale)
        if "^" in code:
            is_turkic = self.locale.language in ("tr", "az")
            return (part.replace("i", "İ") if is_turkic else part).upper()
        return part.lower() if letter == "P" else part


def find_locale(name: str) -> "Locale | None":
    """Find a locale by its name.

    None for C and POSIX, which are English. Raises `ImportError` without the extra.
    """
    identifier = re.split("[.@]", name)[0].replace("-", "_")
    if script := _SCRIPTS.get(name.partition("@")[2].lower()):
        language, _, territory = identifier.partition("_")
        identifier = "_".join(filter(None, [language, script, territory]))
    if identifier.lower() in ("c", "posix"):
        return None
    from babel import Locale, UnknownLocaleError

    try:
        return Locale.parse(identifier)
    except (UnknownLocaleError, ValueError):
        raise UserError(
            f"There is no locale {name!r}. Use a language's code, such as de, pt-BR or zh-Hant."
        ) from None
