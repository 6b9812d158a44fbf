"""sACN (E1.31): DMX universes with priorities, by unicast or multicast."""

import asyncio
import logging
import socket
import struct
from collections.abc import AsyncIterator, Sequence
from contextlib import ExitStack, asynccontextmanager

from ...config.tables.streams import LAST_SACN_UNIVERSE, UNIVERSE_CHANNELS, SacnSettings
from ...daemon.display import Display
from ...daemon.problems import Problems
from .assembly import Assembling
from .udp import Address, Dropped, receiving
from .universes import LATE_PACKETS, Dmx, Universes

log = logging.getLogger(__name__)

_PREAMBLE = b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"
# Root vector, the sender's id (CID), framing vector.
_ROOT = struct.Struct("!18xI16s2xI")
_DATA = (4, 2)
_SYNC = (8, 1)
_DISCOVERY = (8, 2)
# Priority, sync universe, sequence, options, universe, DMP vector and type, count, start code.
_DATA_HEADER = struct.Struct("!108xBHBBH2xH4xHB")
_NAME = slice(44, 108)
_SYNC_PACKET = struct.Struct("!45xH2x")
_SET_PROPERTY = 0x02A1
_PREVIEW = 0x80
_TERMINATED = 0x40
_HIGHEST_PRIORITY = 200

# Linux lets a socket join 20 groups, but gives it the packets of groups that other sockets joined.
_GROUPS_A_SOCKET = 20
_MOST_GROUPS = 1000
_JOIN_AGAIN_S = 5.0


def _is_late(sequence: int, last: int) -> bool:
    return (last - sequence) % 256 <= LATE_PACKETS


class SacnReceiver(Assembling):
    def __init__(self, table: SacnSettings, size: tuple[int, int]) -> None:
        self.universes = Universes("sacn", table, size, LAST_SACN_UNIVERSE, _is_late)
        self._assembly = self.universes.assembly
        self._awaited_sync: tuple[object, int] | None = None

    def receive(self, data: bytes, sender: Address, now_s: float) -> Sequence[bytes]:
        if len(data) < _SYNC_PACKET.size or not data.startswith(_PREAMBLE):
            raise Dropped("It is not sACN.")
        root, cid, framing = _ROOT.unpack_from(data)
        # A CID should be unique, but every copy of xLights has the same one, as has every FPP.
        source = (sender[0], cid)
        if (root, framing) == _DATA and len(data) >= _DATA_HEADER.size:
            self._receive_data(data, source, now_s)
        elif (root, framing) == _SYNC:
            if (source, *_SYNC_PACKET.unpack_from(data)) == self._awaited_sync:
                self._assembly.sync(now_s)
        elif (root, framing) != _DISCOVERY:
            raise Dropped("It is cut short, or of an unknown kind.")
        return ()

    def _receive_data(self, data: bytes, source: object, now_s: float) -> None:
        priority, sync_universe, sequence, options, universe, dmp, count, start_code = (
            _DATA_HEADER.unpack_from(data)
        )
        # The count includes the start code.
        channels = data[_DATA_HEADER.size :][: min(count - 1, UNIVERSE_CHANNELS)]
        if dmp != _SET_PROPERTY or priority > _HIGHEST_PRIORITY or len(channels) != count - 1:
            raise Dropped("Its header is not valid, or it is cut short.")
        if options & _PREVIEW:
            raise Dropped("It is a preview, which is not for live output.")
        sender_id = (source, data[_NAME].partition(b"\0")[0])
        if options & _TERMINATED:
            self.universes.release(universe, sender_id, now_s)
        elif start_code == 0:
            dmx = Dmx(sender_id, universe, channels, sequence, priority)
            self.universes.admit(dmx, now_s)
            self._awaited_sync = (source, sync_universe) if sync_universe else None
            if not sync_universe:
                self._assembly.stop_waiting_for_sync()
            self.universes.write(dmx, now_s)


async def stay_in_groups(listener: socket.socket, universes: range, problems: Problems) -> None:
    """Be in each universe's multicast group until cancelled. At boot the network may come later."""
    if len(universes) > _MOST_GROUPS:
        log.warning("sacn: multicast covers the first %d universes. Use unicast.", _MOST_GROUPS)
    with ExitStack() as spares:
        member = listener
        spares.callback(problems.clear, "multicast")
        for index, universe in enumerate(universes[:_MOST_GROUPS]):
            if index and index % _GROUPS_A_SOCKET == 0:
                member = spares.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
            while error := _join(member, universe):
                text = f"sacn: no multicast yet: {error}. Unicast works meanwhile."
                problems.report("multicast", text)
                await asyncio.sleep(_JOIN_AGAIN_S)
        problems.clear("multicast")
        await asyncio.Event().wait()


def _join(member: socket.socket, universe: int) -> str | None:
    """Why it failed, if it did."""
    group_on_default_interface = struct.pack("!BBH4x", 239, 255, universe)
    try:
        member.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group_on_default_interface)
    except OSError as error:
        return error.strerror or str(error)
    return None


@asynccontextmanager
async def serve(display: Display, table: SacnSettings) -> AsyncIterator[None]:
    receiver = SacnReceiver(table, display.settings.canvas_size)
    async with receiving(display, "sacn", table, receiver) as listener:
        with ExitStack() as stack:
            # A socket that is bound to one address gets no multicast.
            if listener.getsockname()[0] in ("0.0.0.0", "::"):
                staying = stay_in_groups(listener, receiver.universes.numbers, display.problems)
                joining = display.problems.start_task("sACN's multicast", staying)
                stack.callback(joining.cancel)
            yield
