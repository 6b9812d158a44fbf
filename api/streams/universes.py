"""A picture spread over DMX universes, as sACN and Art-Net send it, and who may write to each."""

import math
from dataclasses import dataclass

from ...config.errors import UserError
from ...config.tables.streams import UniverseSettings
from .assembly import CLAIM_S, Assembly
from .udp import Dropped

# A sequence number further back than this is from a sender that has restarted.
_LATE_PACKETS = 19


@dataclass(frozen=True)
class Dmx:
    """`sender` is whatever tells one from another; `sequence` is None if it does not count."""

    sender: object
    universe: int
    channels: bytes
    sequence: int | None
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
        takes_repeats: bool,
    ) -> None:
        """`takes_repeats` lets a packet have the same sequence number as the one before."""
        self._name, self._table, self._takes_repeats = name, table, takes_repeats
        count = math.ceil(3 * math.prod(size) / table.channels_per_universe)
        self.numbers = range(table.first_universe, table.first_universe + count)
        if self.numbers[-1] > last_universe:
            raise UserError(
                f"The picture needs {count} universes, and the last that exists is "
                f"{last_universe}. Lower {name}.first_universe, or raise "
                f"{name}.channels_per_universe."
            )
        self.assembly = Assembly(size, table.timeout_s)
        self._claims: dict[int, _Claim] = {}

    def admit(self, dmx: Dmx, now_s: float) -> None:
        """Raises Dropped unless the packet is for us, from the winning sender, and in order."""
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
        claim.last, claim.until_s = dmx, now_s + CLAIM_S

    def write(self, dmx: Dmx, now_s: float) -> None:
        each = self._table.channels_per_universe
        if dmx.channels:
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

    def _is_late(self, sequence: int | None, last: int | None) -> bool:
        if sequence is None or last is None:
            return False
        behind = (last - sequence) % 256
        return behind <= _LATE_PACKETS and not (behind == 0 and self._takes_repeats)
