"""Resistors and currents as people write them, and the resistors that can be bought."""

import re
import unicodedata

from ..errors import UserError

# E24 departs from its formula for historical reasons. E96 follows it.
E24 = (100, 110, 120, 130, 150, 160, 180, 200, 220, 240, 270, 300,
       330, 360, 390, 430, 470, 510, 560, 620, 680, 750, 820, 910)  # fmt: skip
E96 = tuple(round(100 * 10 ** (step / 96)) for step in range(96))

_NUMBER = r"([0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)"
_MA_PER_UNIT = {"a": 1000, "ma": 1, "ua": 0.001, "μa": 0.001}
# A smaller number with no unit may be meant as milliamps or kilohms.
_LEAST_BARE_OHMS = 100


def _plain(text: str) -> str:
    text = "".join(unicodedata.normalize("NFKC", text).lower().replace("_", "").split())
    # No R_IREF is a few ohms, so 2,520 has a thousands separator. In 2,52k it is a decimal comma.
    return re.sub(r"[,.](?=[0-9]{3}(ω|ohms?|r)?$)", "", text).replace(",", ".")


def parse_ma(text: str) -> float | None:
    """Parse a current into mA. Returns None if the text is not written as one."""
    match = re.fullmatch(_NUMBER + "([muμ]?a)", _plain(text))
    return float(match[1]) * _MA_PER_UNIT[match[2]] if match else None


def parse_ohms(text: str) -> float:
    # In the code that is printed on parts, the letter stands for the point: 2k52.
    plain = re.sub(r"^([0-9]+)([kr])([0-9]+)", r"\1.\3\2", _plain(text))
    match = re.fullmatch(_NUMBER + "(k?)(ω|ohms?|r|)", plain)
    if not match:
        raise UserError(f"{text!r} is not a resistor. Write it as 2520, 2.52k or 2k52.")
    if not (match[2] or match[3]) and float(match[1]) < _LEAST_BARE_OHMS:
        raise UserError(f"{text!r} needs a unit. Write kilohms as {match[1]}k.")
    return round(float(match[1]) * (1000 if match[2] else 1), 6)


def next_in_series(series: tuple[int, ...], ohms: float) -> float:
    """The lowest value that is `ohms` or more, and so gives no more current."""
    return next(value for value in _values_of(series) if value >= round(ohms, 6))


def format_ohms(ohms: float) -> str:
    return f"{ohms / 1000:.4g} kΩ" if ohms >= 1000 else f"{ohms:.4g} Ω"


def previous_in_series(series: tuple[int, ...], ohms: float) -> float:
    """Return the highest value that is `ohms` or less, and so gives no less current."""
    return max(value for value in _values_of(series) if value <= round(ohms, 6))


def _values_of(series: tuple[int, ...]) -> list[float]:
    return [value * 10.0**decade / 100 for decade in range(8) for value in series]
