"""A line of the map file, and a line of the gains file."""

from typing import NamedTuple


class Led(NamedTuple):
    x: int  # as wired, before `rotate` and `mirror`
    y: int
    channel: int
    row: int
    chip: int
    output: int


class Gain(NamedTuple):
    x: int  # as the viewer sees it
    y: int
    channel: int
    gain: float
