"""Art-Net: DMX universes, a sync that shows them, and a poll that finds us."""

import socket
import struct
from collections.abc import Sequence
from contextlib import AbstractAsyncContextManager, suppress

from ...config.tables.streams import LAST_ARTNET_UNIVERSE, UNIVERSE_CHANNELS, ArtnetSettings
from ...daemon.display import Display
from .assembly import Assembling
from .udp import REPLIES_A_SECOND, Address, Dropped, receiving
from .universes import LATE_PACKETS, Dmx, Universes

_ID = b"Art-Net\x00"
_SHORTEST_PACKET = 12
_POLL = 0x2000
_POLL_REPLY = 0x2100
_DMX = 0x5000
_SYNC = 0x5200
_DMX_HEADER_BYTES = 18

# WLED shares its counter with its DDP outputs, which set it back when it has passed 15.
_SHORT_COUNT_TOP = 17
_SHORT_COUNT_LATE_PACKETS = 3

_UNKNOWN_MAKER = 0x00FF
_DMX_OUTPUT = 0x80
_HAS_15_BIT_UNIVERSES = 0x08


def _is_late(sequence: int, last: int) -> bool:
    """Return whether a packet is out of order.

    A sequence number of 0 says nothing, and some senders never advance the number.
    """
    most = _SHORT_COUNT_LATE_PACKETS if sequence < last <= _SHORT_COUNT_TOP else LATE_PACKETS
    return bool(sequence and last) and 0 < (last - sequence) % 256 <= most


def _own_address(host: str, asker: Address) -> bytes:
    """The IPv4 address at which the asker reaches us. Connecting a UDP socket sends nothing."""
    with suppress(OSError):
        if any(address := socket.inet_aton(host)):
            return address
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as route:
        route.connect((asker[0].removeprefix("::ffff:"), asker[1]))
        return socket.inet_aton(route.getsockname()[0])
    return bytes(4)


def _poll_reply(universe: int, index: int, port: int, title: str) -> bytes:
    """Build the reply to a poll, but for our address, which depends on the asker.

    Each universe has a reply of its own, since xLights reads only one port of a reply.
    """
    reply = bytearray(239)
    struct.pack_into("<8sH4xH", reply, 0, _ID, _POLL_REPLY, port)
    struct.pack_into("!BBH", reply, 18, universe >> 8, universe >> 4 & 15, _UNKNOWN_MAKER)
    struct.pack_into("17sx63s", reply, 26, b"tlcmatrix", title.encode())
    struct.pack_into("!HB", reply, 172, 1, _DMX_OUTPUT)
    # Only the low four bits should count here, but OLA compares all eight.
    reply[190] = universe & 255
    struct.pack_into("BB", reply, 211, index, _HAS_15_BIT_UNIVERSES)
    return bytes(reply)


class ArtnetReceiver(Assembling):
    def __init__(self, table: ArtnetSettings, size: tuple[int, int]) -> None:
        self._table = table
        self._universes = Universes("artnet", table, size, LAST_ARTNET_UNIVERSE, _is_late)
        self._assembly = self._universes.assembly
        self._host = ""
        title = "tlcmatrix {} x {}".format(*size)
        self._replies = [
            _poll_reply(universe, index, table.port, title)
            for index, universe in enumerate(self._universes.numbers[:REPLIES_A_SECOND], 1)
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
        universe = int.from_bytes(data[14:16], "little")
        length = int.from_bytes(data[16:18], "big")
        end = _DMX_HEADER_BYTES + length
        # The length must be even, so Hyperion rounds it up, but it adds no byte.
        if length > UNIVERSE_CHANNELS or len(data) < end - (length > 0 and length % 2 == 0):
            raise Dropped("Its length is not valid, or it is cut short.")
        dmx = Dmx(host, universe, data[_DMX_HEADER_BYTES:end], sequence=data[12])
        self._universes.admit(dmx, now_s)
        self._host = host
        self._universes.write(dmx, now_s)


def serve(display: Display, table: ArtnetSettings) -> AbstractAsyncContextManager[object]:
    return receiving(display, "artnet", table, ArtnetReceiver(table, display.settings.canvas_size))
