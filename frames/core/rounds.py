"""The rounds of a scroll or an animation: when they end, and how new content carries one on."""

from .content import Content


def reentry_s(content: Content) -> float:
    """The last part of a scroll's cycle, in which the text has left and its start returns."""
    return float(getattr(content, "reentry_s", 0.0))


def rounds_s(content: Content, count: int) -> float:
    """The time until the last letter of so many scrolls has left, or so many plays have ended."""
    if not content.cycle_s or not count:
        return 0.0
    return count * content.cycle_s - reentry_s(content)


def carried_s(old: Content, new: Content, elapsed_s: float) -> float:
    """The elapsed time at which `new` is as far into the same round as `old` is at `elapsed_s`."""
    if not old.cycle_s or not new.cycle_s or old.cycle_s == new.cycle_s:
        return elapsed_s
    # Rounds are counted from where the text enters, so that its start stays on the same pixel.
    since_entry_s = elapsed_s + reentry_s(old)
    rounds = max(0, since_entry_s // old.cycle_s)
    into_round_s = min(since_entry_s - rounds * old.cycle_s, new.cycle_s)
    return max(0.0, rounds * new.cycle_s + into_round_s - reentry_s(new))
