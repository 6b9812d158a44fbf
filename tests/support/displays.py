"""A real Display on the simulator, inside the test's own process."""

from contextlib import closing
from functools import partialmethod

from tlcmatrix.api.actions import brightness, layers, notices, pages
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.clock import system_clock
from tlcmatrix.daemon.display import Display
from tlcmatrix.frames.asked.deadline import Now

NOON_UNIX_S = 1_800_014_400  # Friday, 15 January 2027, in UTC


class SetClock:
    """It stands still until the test moves it."""

    def __init__(self, unix_s=NOON_UNIX_S):
        self.monotonic_s, self.unix_s = 0.0, unix_s

    def __call__(self):
        return Now(self.monotonic_s, self.unix_s)

    def advance(self, seconds):
        self.monotonic_s += seconds
        self.unix_s += seconds


class ActingDisplay(Display):
    """With the common actions as its methods."""

    show = layers.show
    notify = notices.notify
    dismiss = notices.dismiss
    set_brightness = brightness.set_brightness
    set_schedule = brightness.set_schedule
    remove_page = pages.remove_page
    previous_page = partialmethod(pages.next_page, -1)

    def page(self, name, text=None, source="test", **fields):
        request = pages.PageRequest(**fields | ({"text": text} if text else {}))
        return pages.put_page(self, name, request, source)

    def page_names(self):
        return [page.name for page in self.status().pages]

    def pass_time(self, seconds):
        """Move a SetClock on, and do now what the display's threads would do in a moment."""
        self.clock.advance(seconds)
        self._tick()
        self.timetable.follow()
        self._animator.paint()


def settings_in(folder, **tables):
    """Each keyword is a table of settings. The gamma is 1 unless they say otherwise."""
    tables["refresh"] = {"gamma": 1.0} | tables.get("refresh", {})
    return parse_settings({"state": {"dir": "state"}} | tables, folder)


def open_display(folder, clock=system_clock, **tables):
    return closing(ActingDisplay(settings_in(folder, **tables), clock))
