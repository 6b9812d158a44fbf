"""Every kind of content that holds no other."""

from .chart import ChartSpec
from .clock import ClockSpec
from .drawing import DrawingSpec
from .effect import EffectSpec
from .image import ImageSpec
from .pattern import PatternSpec
from .progress import ProgressSpec
from .raw import RawSpec
from .text import TextSpec
from .timer import TimerSpec

SingleSpec = (
    TextSpec
    | ImageSpec
    | ClockSpec
    | TimerSpec
    | ProgressSpec
    | ChartSpec
    | DrawingSpec
    | EffectSpec
    | PatternSpec
    | RawSpec
)
