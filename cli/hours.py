"""Hours as they are typed, such as `mon-fri@09:00-18:00`, for a page and for a period."""

import re

_TIME = r"[\d:]+|sun(?:rise|set)(?:[+-](?:[\d.]+(?:h|min|m))+)?"
_SPAN = re.compile(rf"(?P<start>{_TIME})[-–](?P<end>{_TIME})", re.IGNORECASE)


def hours_of(text: str) -> dict[str, str]:
    """Read days, dates and a span of times, parted by @. The daemon checks each."""
    hours: dict[str, str] = {}
    for part in text.split("@"):
        span = _SPAN.fullmatch(part)
        if span and re.search("(?i):|sun", part):
            hours |= span.groupdict()
        elif part.startswith("except:"):
            hours["except"] = part.removeprefix("except:")
        else:
            hours["dates" if part[:1].isdigit() else "days"] = part
    return hours
