"""Every regular wiring that a board could have, narrowed down by where its LEDs are seen.

A wiring is a *feed*, from an output to a column of the chain and a colour, and a *tiling*, from a
column and a row to a pixel. This runs `ledmap` backwards, for thousands of wirings at once.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import permutations, product
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...config.chips.datasheets import OUTPUTS_PER_CHIP
from ...config.tables.board import RGB
from ...frames.leds.ledmap import Indices

# A *place* is (y x width + x) x 3 + channel, or DARK for an output with no LED.
DARK = -1
# Which modules are upside down.
_NO_MODULES, _EVERY_SECOND_MODULE, _EVERY_SECOND_RUN = range(3)
_SWITCH = (False, True)
_SAMPLED_WIRINGS = 200
_SAMPLED_LEDS = 200
_POOL = 20_000

_FEED = np.dtype(
    [(name, np.intp) for name in ("reverse_chips", "reverse_outputs", "chip_per_color", "used")]
    + [("columns", np.intp), ("cost", np.intp), ("order", np.intp, 3), ("slot", np.intp, 16)]
)
_TILING_FIELDS = (
    *("width", "height", "turn", "mirror", "snake", "bottom", "right", "vertical", "serpentine"),
    *("flipped", "columns", "cost"),
)
_TILING = np.dtype([(name, np.intp) for name in _TILING_FIELDS])
Records = NDArray[np.void]


@dataclass(frozen=True)
class Board:
    """What is known before the wiring is. Its LEDs are numbered by row, chip and output."""

    width: int  # as the viewer sees it
    height: int
    channels: tuple[int, ...]
    chips: int
    scan: int
    unused_outputs: tuple[int, ...] = ()
    is_digits: bool = field(default=False, repr=False)

    @property
    def outputs(self) -> int:
        return OUTPUTS_PER_CHIP * self.chips

    @property
    def leds(self) -> Indices:
        """Return the LEDs that may be lit."""
        every = np.arange(self.scan * self.outputs)
        return every[~np.isin(every % OUTPUTS_PER_CHIP, self.unused_outputs)]

    def address(self, led: int) -> tuple[int, int, int]:
        """Row, chip and output."""
        return led // self.outputs, *divmod(led % self.outputs, OUTPUTS_PER_CHIP)

    def place(self, x: int, y: int, channel: int) -> int:
        return (y * self.width + x) * 3 + channel

    def pixel(self, place: int) -> tuple[int, int, int]:
        """x, y and channel."""
        return place // 3 % self.width, place // 3 // self.width, place % 3


@dataclass(frozen=True, eq=False)
class Candidates:
    board: Board
    feeds: Records
    tilings: Records
    alive: NDArray[np.bool_]  # by [feed, tiling]

    @classmethod
    def of(cls, board: Board, unused_sets: Iterable[Iterable[int]]) -> Self:
        feeds = np.array([row for unused in unused_sets for row in _feeds(board, unused)], _FEED)
        tilings = np.array(list(_tilings(board, feeds["columns"].max(initial=0))), _TILING)
        return cls(board, feeds, tilings, feeds["columns"][:, None] >= tilings["columns"])

    def __bool__(self) -> bool:
        return bool(self.alive.any())

    def after(self, led: int, place: int) -> Self:
        """Keep only the candidates that put this LED in that place."""
        column, channel = _columns(self.board, self.feeds, np.array(led))
        alive = self.alive.copy()
        row = led // self.board.outputs
        for each in np.unique(column):
            alive[column == each] &= _pixels(self.board, self.tilings, each, row) == place // 3
        if place != DARK:
            alive &= (channel == place % 3)[:, None]
        feeds = alive.any(axis=1)
        tilings = alive.any(axis=0)
        return replace(
            self,
            feeds=self.feeds[feeds],
            tilings=self.tilings[tilings],
            alive=alive[feeds][:, tilings],
        )

    def most_telling_led(self) -> int | None:
        """The LED whose place is hardest to foresee. None once all candidates agree on all."""
        random = np.random.default_rng(0)
        leds = self.board.leds
        # There may be tens of millions at first: too many to list on a small Pi.
        stride = 1 + np.count_nonzero(self.alive) // _POOL
        pool = np.concatenate(
            [
                feed * len(self.tilings) + random.permutation(np.flatnonzero(tilings))[::stride]
                for feed, tilings in enumerate(self.alive)
            ]
        )
        # Gumbel noise makes this a sample that favours the plainer wirings.
        order = np.argsort(self._costs(pool) - random.gumbel(size=len(pool)))
        some = np.sort(random.permutation(leds)[:_SAMPLED_LEDS])
        places = self._places(pool[order[:_SAMPLED_WIRINGS]], some)
        ties = [np.unique(seen, return_counts=True)[1] for seen in places.T]
        best = int(np.argmin([(counts * np.log(counts)).sum() for counts in ties]))
        if len(ties[best]) > 1:
            return int(some[best])
        pairs = np.flatnonzero(self.alive)
        first = self._places(pairs[:1], leds)
        for batch in np.array_split(pairs, 1 + len(pairs) * len(leds) // 100_000):
            if (differs := (self._places(batch, leds) != first).any(axis=0)).any():
                return int(leds[differs.argmax()])
        return None

    def plainest(self) -> tuple[dict[int, int], dict[str, dict[str, Any]]]:
        """The candidate that takes the fewest settings: each LED's place, and those settings."""
        pairs = np.flatnonzero(self.alive)
        leds = self.board.leds
        pair = pairs[self._costs(pairs).argmin()]
        feed, tiling = divmod(pair, len(self.tilings))
        places = dict(zip(leds.tolist(), self._places(pair[None], leds)[0].tolist(), strict=True))
        return places, _tables(self.board, self.feeds[feed], self.tilings[tiling])

    def _costs(self, pairs: Indices) -> Indices:
        feed, tiling = np.divmod(pairs, len(self.tilings))
        costs: Indices = self.feeds["cost"][feed] + self.tilings["cost"][tiling]
        return costs

    def _places(self, pairs: Indices, leds: Indices) -> Indices:
        """Return where each candidate puts each LED, indexed by [candidate, LED]."""
        feed, tiling = np.divmod(pairs[:, None], len(self.tilings))
        column, channel = _columns(self.board, self.feeds[feed], leds)
        pixel = _pixels(self.board, self.tilings[tiling], column, leds // self.board.outputs)
        return np.where(pixel == DARK, DARK, 3 * pixel + channel)


def _feeds(board: Board, unused: Iterable[int]) -> Iterator[tuple[Any, ...]]:
    used = sorted(set(range(OUTPUTS_PER_CHIP)) - set(unused))
    colors = len(board.channels)
    for far_first, backwards, by_chip, order in product(
        _SWITCH[: board.chips], _SWITCH, _SWITCH[:colors], permutations(board.channels)
    ):
        columns = (
            board.chips // colors * len(used) if by_chip else board.chips * len(used) // colors
        )
        if columns * board.scan >= board.width * board.height:
            outputs = used[::-1] if backwards else used
            slots = [outputs.index(n) if n in used else DARK for n in range(OUTPUTS_PER_CHIP)]
            cost = far_first + backwards + by_chip + 2 * (len(used) < OUTPUTS_PER_CHIP)
            yield far_first, backwards, by_chip, len(used), columns, cost, (order * 3)[:3], slots


def _tilings(board: Board, most_columns: int) -> Iterator[tuple[int, ...]]:
    """Yield each way to cut the panel into modules.

    `width` and `height` are what a module covers. One module is a panel with no [modules].
    """
    for width, height, turn in product(_divisors(board.width), _divisors(board.height), range(4)):
        across, down = board.width // width, board.height // height
        length, lines = (height, width) if turn % 2 else (width, height)
        bands = -(-lines // board.scan)
        if (columns := across * down * bands * length) > most_columns:
            continue
        is_grid = across > 1 and down > 1
        is_tiled = across * down > 1
        # Choices that would change nothing are left out.
        for mirror, snake, bottom, right, vertical, serpentine, flipped in product(
            _SWITCH,
            _SWITCH[:bands],
            _SWITCH[:down],
            _SWITCH[:across],
            _SWITCH if is_grid else (down > 1,),
            _SWITCH[: 1 + is_grid],
            range(1 + is_tiled + is_grid),
        ):
            switches = (mirror, snake, bottom, right, vertical, serpentine)
            cost = 3 * is_tiled + (turn > 0) + sum(switches) + 2 * (flipped > 0)
            yield width, height, turn, *switches, flipped, columns, cost


def _divisors(number: int) -> list[int]:
    return [each for each in range(number, 0, -1) if number % each == 0]


def _columns(board: Board, feed: Records, led: Indices) -> tuple[Indices, Indices]:
    """The column and the channel. The arrays broadcast."""
    chip, output = np.divmod(led % board.outputs, OUTPUTS_PER_CHIP)
    chip = np.where(feed["reverse_chips"], board.chips - 1 - chip, chip)
    each = np.arange(feed.size).reshape(feed.shape)
    slot = feed["slot"].reshape(-1, OUTPUTS_PER_CHIP)[each, output]
    colors = len(board.channels)
    column, color = np.where(
        feed["chip_per_color"],
        (chip // colors * feed["used"] + slot, chip % colors),
        np.divmod(chip * feed["used"] + slot, colors),
    )
    return np.where(slot == DARK, DARK, column), feed["order"].reshape(-1, 3)[each, color]


def _pixels(board: Board, tiling: Records, column: Indices, row: Indices | int) -> Indices:
    """y x width + x, or DARK. The arrays broadcast."""
    width = tiling["width"]
    height = tiling["height"]
    is_sideways = tiling["turn"] % 2
    length, lines = np.where(is_sideways, (height, width), (width, height))
    module, rest = np.divmod(column, -(-lines // board.scan) * length)
    band, along = np.divmod(rest, length)
    line = band * board.scan + row
    along = _flipped(along, length, tiling["snake"] & band)

    across, down = board.width // width, board.height // height
    run_length = np.where(tiling["vertical"], down, across)
    run, step = np.divmod(module, run_length)
    step = _flipped(step, run_length, tiling["serpentine"] & run)
    left, top = np.where(tiling["vertical"], (run, step), (step, run))

    flips = np.where(tiling["flipped"] == _EVERY_SECOND_MODULE, module, run)
    turn = (tiling["turn"] + 2 * flips * (tiling["flipped"] != _NO_MODULES)) % 4
    x, y = np.where(is_sideways, (line, along), (along, line))
    x = _flipped(x, width, (turn >= 2) ^ tiling["mirror"])
    y = _flipped(y, height, (turn == 1) | (turn == 2))
    x += width * _flipped(left, across, tiling["right"])
    y += height * _flipped(top, down, tiling["bottom"])
    is_led = (column != DARK) & (column < tiling["columns"]) & (line < lines)
    return np.where(is_led, y * board.width + x, DARK)


def _flipped(position: Indices, size: Indices, where: NDArray[Any]) -> Indices:
    return np.where(where, size - 1 - position, position)


def _tables(board: Board, feed: np.void, tiling: np.void) -> dict[str, dict[str, Any]]:
    """Return a candidate's settings: its size, its colours, and what differs from the defaults."""
    width, height, turn = (int(tiling[name]) for name in ("width", "height", "turn"))
    across, down = board.width // width, board.height // height
    order = feed["order"][: len(board.channels)]
    part: dict[str, Any] = {
        "width": height if turn % 2 else width,
        "height": width if turn % 2 else height,
        "rotate": 90 * turn,
        "mirror": bool(tiling["mirror"]),
    }
    chain = {
        "reverse_chips": bool(feed["reverse_chips"]),
        "reverse_outputs": bool(feed["reverse_outputs"]),
        "unused_outputs": np.flatnonzero(feed["slot"] == DARK).tolist(),
    }
    panel = (part if across * down == 1 else {"width": board.width, "height": board.height}) | {
        "color": "".join(RGB[channel] for channel in order) if len(order) > 1 else "mono",
        "serpentine": bool(tiling["snake"]),
        "chip_per_color": bool(feed["chip_per_color"]),
    }
    tables = {"chain": chain, "panel": panel}
    if across * down > 1:
        if tiling["flipped"] != _NO_MODULES:
            run_length = down if tiling["vertical"] else across
            alike = 1 if tiling["flipped"] == _EVERY_SECOND_MODULE else run_length
            count = across * down if across * down % (2 * alike) else 2 * alike
            part["rotate"] = [90 * ((turn + 2 * (n // alike)) % 4) for n in range(count)]
        corner = ("bottom" if tiling["bottom"] else "top", "right" if tiling["right"] else "left")
        tables["modules"] = part | {
            "start": "-".join(corner),
            "direction": "vertical" if tiling["vertical"] else "horizontal",
            "serpentine": bool(tiling["serpentine"]),
        }
    return {name: {k: v for k, v in table.items() if v} for name, table in tables.items()}
