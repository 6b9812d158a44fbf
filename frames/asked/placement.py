"""Where a layer stands, what it covers, and for how long."""

from pydantic import Field

from ...config.durations import Seconds
from ...config.model import Model, Number, Whole
from ..core.fields import Region
from ..times.instants import Expiry

MAIN = "main"
# While a layer of this name is there, nothing else shows. New content ends it.
TEST_PATTERN = "test-pattern"


class Placement(Model):
    priority: Whole = Field(0, ge=-1000, le=1000)
    """A higher layer covers a lower one. Of two equals, the newer name is on top."""
    region: Region | None = None
    """`x,y,width,height` in pixels from the top left. The default is the whole panel."""
    opacity: Number = Field(1, ge=0, le=1)
    """1 covers what is below; less lets it show through."""
    lifetime: Seconds | None = None
    """Seconds until the layer goes away by itself."""
    expires: Expiry | None = None
    """A time at which it goes away, however often it is sent again."""
    start_at: Number | None = Field(None, ge=0, le=1e11)
    """The Unix time that scrolls and animations count from. It keeps several Pis in step."""
    above_notices: bool = False
    """Stay in view over notices, streams and the other layers, as an indicator does."""


WHOLE_PANEL = Placement()
