"""The brightness that a user asks for."""

from pydantic import ConfigDict, Field, model_validator

from ...config.durations import Duration
from ...config.model import Model, Number
from .schedule import Percent

MAX_FADE_S = 86_400


class Level(Model):
    """One of `percent` and `milliamps`, or only `on`."""

    percent: Percent | None = None
    """As a person sees it: it goes through the gamma curve."""
    milliamps: Number | None = Field(None, ge=0, le=1000)
    """The average current through one white LED."""
    on: bool | None = None
    """Switch the panel on or off. It keeps its content and its brightness."""

    @model_validator(mode="after")
    def _says_one_thing(self) -> "Level":
        if self.percent is not None and self.milliamps is not None:
            raise ValueError("has both percent and milliamps. Give one of them")
        if self.percent is None and self.milliamps is None and self.on is None:
            raise ValueError('needs percent, milliamps or on, such as {"percent": 40}')
        return self

    def changed_by(self, change: "Level") -> "Level":
        """Apply a change. A brightness switches the panel on, unless `on` says otherwise."""
        has_amount = change.percent is not None or change.milliamps is not None
        amount = change if has_amount else self
        return Level(percent=amount.percent, milliamps=amount.milliamps, on=change.on is not False)


class BrightnessRequest(Level):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"percent": 40}, {"milliamps": 1.5}, {"on": False, "fade": 2}]
        }
    )

    fade: Duration = Field(0, ge=0, le=MAX_FADE_S)
    """Seconds that the change takes."""


FULL = Level(percent=100, on=True)
