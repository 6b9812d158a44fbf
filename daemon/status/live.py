"""What the status says of the values and the timers."""

from ...config.model import Model
from ...frames.asked.asked import Asked
from ...frames.asked.deadline import Now
from .content import rounded


class ValueStatus(Model):
    name: str
    value: int | float | str
    stale: bool
    """Its lifetime is over, so it reads `--`."""
    remaining_s: float | None
    """Of its lifetime."""

    @classmethod
    def all_of(cls, asked: Asked, now: Now) -> list["ValueStatus"]:
        return [cls.of(name, asked, now) for name in sorted(asked.values)]

    @classmethod
    def of(cls, name: str, asked: Asked, now: Now) -> "ValueStatus":
        reading, _, deadline = asked.values[name]
        value = reading.value
        return cls(
            name=name,
            value=int(value) if isinstance(value, float) and value.is_integer() else value,
            stale=deadline.has_passed(now),
            remaining_s=rounded(deadline.left_s(now)),
        )


class TimerStatus(Model):
    name: str
    seconds: float
    """The time that is left; or for one that counts up, the time that has gone by."""
    counts_down: bool
    running: bool
    done: bool

    @classmethod
    def all_of(cls, asked: Asked, now: Now) -> list["TimerStatus"]:
        """List the timers that have a name."""
        return [
            cls(
                name=timer.spec.name,
                seconds=round(max(0, timer.spec.seconds(timer.run, now.unix_s)), 2),
                counts_down=timer.spec.counts_down,
                running=timer.is_running(now),
                done=timer.is_done(now),
            )
            for timer in asked.timers.values()
            if timer.spec and timer.spec.name
        ]
