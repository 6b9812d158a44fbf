"""Art-Net: DMX universes, a sync that shows them, and a poll that finds us."""

import socket
import struct
from collections.abc import Sequence
from contextlib import AbstractAsyncContextManager, suppress
from itertools import groupby

from ...config.tables.streams import LAST_ARTNET_UNIVERSE, UNIVERSE_CHANNELS, ArtnetSettings
from ...daemon.display import Display
from .assembly import Assembling
from .udp import Address, Dropped, receiving
from .universes import Dmx, Universes

_ID = b"Art-Net\x00"
_SHORTEST_PACKET = 12
_POLL, _POLL_REPLY, _DMX, _SYNC = 0x2000, 0x2100, 0x5000, 0x5200
_DMX_HEADER_BYTES = 18

_PORTS_A_REPLY = 4
_MOST_REPLIES = 64
_UNKNOWN_MAKER = 0x00FF
_DMX_OUTPUT = 0x80
_HAS_15_BIT_UNIVERSES = 0x08


def _own_address(host: str, asker: Address) -> bytes:
    """The IPv4 address at which the asker reaches us. Connecting a UDP socket sends nothing."""
    with suppress(OSError):
        if any(address := socket.inet_aton(host)):
            return address
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as route:
        route.connect((asker[0].removeprefix("::ffff:"), asker[1]))
        return socket.inet_aton(route.getsockname()[0])
    return bytes(4)


def _poll_reply(universes: list[int], index: int, port: int, title: str) -> bytes:
    """All but our address, which depends on the asker."""
    reply = bytearray(239)
    struct.pack_into("<8sH4xH", reply, 0, _ID, _POLL_REPLY, port)
    struct.pack_into("!BBH", reply, 18, universes[0] >> 8, universes[0] >> 4 & 15, _UNKNOWN_MAKER)
    struct.pack_into("17sx63s", reply, 26, b"tlcmatrix", title.encode())
    struct.pack_into("!H4s", reply, 172, len(universes), bytes([_DMX_OUTPUT] * len(universes)))
    struct.pack_into("4s", reply, 190, bytes(universe & 15 for universe in universes))
    struct.pack_into("BB", reply, 211, index, _HAS_15_BIT_UNIVERSES)
    return bytes(reply)


class ArtnetReceiver(Assembling):
    def __init__(self, table: ArtnetSettings, size: tuple[int, int]) -> None:
        self._table = table
        # Some senders never advance the sequence.
        self._universes = Universes("artnet", table, size, LAST_ARTNET_UNIVERSE, takes_repeats=True)
        self._assembly = self._universes.assembly
        self._host = ""
        title = "tlcmatrix {} x {}".format(*size)
        # The universes of one reply may differ only in their low four bits.
        groups = groupby(self._universes.numbers, lambda universe: universe // _PORTS_A_REPLY)
        self._replies = [
            _poll_reply(list(universes), index, table.port, title)
            for index, (_, universes) in zip(range(1, _MOST_REPLIES + 1), groups, strict=False)
        ]

    def receive(self, data: bytes, sender: Address, now_s: float) -> Sequence[bytes]:
        if len(data) < _SHORTEST_PACKET or not data.startswith(_ID):
            raise Dropped("It is not Art-Net.")
        opcode = int.from_bytes(data[8:10], "little")
        if opcode == _DMX:
            self._receive_dmx(data, sender[0], now_s)
        elif opcode == _SYNC and sender[0] == self._host:
            self._assembly.sync(now_s)
        elif opcode == _POLL:
            own = _own_address(self._table.host, sender)
            return [each[:10] + own + each[14:207] + own + each[211:] for each in self._replies]
        return ()

    def _receive_dmx(self, data: bytes, host: str, now_s: float) -> None:
        universe, length = int.from_bytes(data[14:16], "little"), int.from_bytes(data[16:18], "big")
        end = _DMX_HEADER_BYTES + length
        if length > UNIVERSE_CHANNELS or len(data) < end:
            raise Dropped("Its length is not valid, or it is cut short.")
        dmx = Dmx(host, universe, data[_DMX_HEADER_BYTES:end], sequence=data[12] or None)
        self._universes.admit(dmx, now_s)
        self._host = host
        self._universes.write(dmx, now_s)


def serve(display: Display, table: ArtnetSettings) -> AbstractAsyncContextManager[object]:
    return receiving(display, "artnet", table, ArtnetReceiver(table, display.settings.canvas_size))
