"""Which pages are due, by their `when`."""

from collections.abc import Sequence
from datetime import datetime

from ..times.hours import Place
from .asked import AskedPage


def due_pages(pages: Sequence[AskedPage], place: Place, unix_s: float) -> list[AskedPage]:
    def is_due(page: AskedPage) -> bool:
        return not page.spec.when or any(place.holds(each, unix_s) for each in page.spec.hours)

    return list(filter(is_due, pages)) or [page for page in pages if page.spec.when == "otherwise"]


def next_due(page: AskedPage, place: Place, unix_s: float) -> datetime | None:
    """Return the time on the wall at which a page's hours next begin."""
    starts = (place.next_start(hours, unix_s) for hours in page.spec.hours)
    return min(filter(None, starts), default=None)
