"""A picture spread over DMX universes, as sACN and Art-Net send it, and who may write to each."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ...config.errors import UserError
from ...config.tables.streams import UNIVERSE_CHANNELS, UniverseSettings
from ...daemon.problems import log_once
from .assembly import CLAIM_S, Assembly
from .udp import Dropped

# A sequence number further back than this is from a sender that has restarted.
LATE_PACKETS = 19
_WHOLE_PIXELS_CHANNELS = 510


@dataclass(frozen=True)
class Dmx:
    """One universe's packet. `sender` is whatever tells one sender from another."""

    sender: object
    universe: int
    channels: bytes
    sequence: int
    priority: int = 0


@dataclass
class _Claim:
    last: Dmx
    until_s: float
    rival_until_s: float = -math.inf


class Universes:
    def __init__(
        self,
        name: str,
        table: UniverseSettings,
        size: tuple[int, int],
        last_universe: int,
        is_late: Callable[[int, int], bool],
    ) -> None:
        """`is_late` judges a sequence number by the one before it."""
        self._name = name
        self._table = table
        self._is_late = is_late
        count = math.ceil(3 * math.prod(size) / table.channels_per_universe)
        self.numbers = range(table.first_universe, table.first_universe + count)
        if self.numbers[-1] > last_universe:
            raise UserError(
                f"The picture needs {count} universes, and the last that exists is "
                f"{last_universe}. Lower {name}.first_universe, or raise "
                f"{name}.channels_per_universe."
            )
        self.assembly = Assembly(size, table)
        self._claims: dict[int, _Claim] = {}

    def admit(self, dmx: Dmx, now_s: float) -> None:
        """Raise `Dropped` unless a packet is for us, from the winning sender, and in order."""
        if dmx.universe not in self.numbers:
            raise Dropped(
                f"It is for universe {dmx.universe}, but the picture is in {self.numbers[0]} to "
                f"{self.numbers[-1]}. If it is meant for us, check {self._name}.first_universe."
            )
        claim = self._claims.get(dmx.universe)
        if claim is None or now_s >= claim.until_s:
            self._claims[dmx.universe] = _Claim(dmx, now_s + CLAIM_S)
            return
        if dmx.sender != claim.last.sender:
            claim.rival_until_s = now_s + CLAIM_S
            if dmx.priority <= claim.last.priority:
                raise Dropped(f"Another sender has universe {dmx.universe}.")
        elif self._is_late(dmx.sequence, claim.last.sequence):
            raise Dropped("It came out of order.")
        claim.last = dmx
        claim.until_s = now_s + CLAIM_S

    def write(self, dmx: Dmx, now_s: float) -> None:
        each = self._table.channels_per_universe
        if dmx.channels:
            self._check_length(dmx)
            start = self.numbers.index(dmx.universe) * each
            self.assembly.write(start, dmx.channels[:each], dmx.sender, now_s)

    def release(self, universe: int, sender: object, now_s: float) -> None:
        """The stream ends with its last universe, unless another sender waits to take over."""
        claim = self._claims.get(universe)
        if claim is None or claim.last.sender != sender:
            return
        claim.until_s = now_s
        if all(max(each.until_s, each.rival_until_s) <= now_s for each in self._claims.values()):
            self._claims.clear()
            self.assembly.end()

    def _check_length(self, dmx: Dmx) -> None:
        """Length alone proves little: senders pad a universe with zeros, or cut off its end."""
        each = self._table.channels_per_universe
        length = len(dmx.channels)
        is_short = (length, each) == (_WHOLE_PIXELS_CHANNELS, UNIVERSE_CHANNELS)
        is_wrong = dmx.universe != self.numbers[-1] and (is_short or any(dmx.channels[each:]))
        if is_wrong:
            log_once(
                f"{self._name}: the sender fills {length} channels of a universe, but "
                f"{self._name}.channels_per_universe is {each}. If the colours are scrambled, set "
                f"it to {length}."
            )
