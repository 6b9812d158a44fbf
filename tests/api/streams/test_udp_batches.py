"""How datagrams share the event loop, seen from inside it."""

import asyncio
import socket
from collections import Counter
from contextlib import closing

import pytest
from daemons import free_port
from peers.packets import ddp

from tlcmatrix.api.streams.ddp import DdpReceiver
from tlcmatrix.api.streams.udp import receiving
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.tables.streams import DdpSettings


class Recorder:
    def __init__(self):
        self.calls, self.dropped_by_source = [], Counter()

    def stream(self, picture, source, timeout_s):
        self.calls.append(picture.tobytes())

    def end_stream(self, source):
        self.calls.append("end")


@pytest.fixture
def table():
    return DdpSettings(port=free_port(socket.SOCK_DGRAM))


@pytest.fixture
def send(table):
    with closing(socket.socket(type=socket.SOCK_DGRAM)) as sender:
        sender.bind(("127.0.0.1", 0))
        yield lambda datagram: sender.sendto(datagram, ("127.0.0.1", table.port))


def calls_until_a_frame(table, receiver, start):
    async def run():
        async with receiving(display, "ddp", table, receiver):
            start()
            while not display.calls:
                await asyncio.sleep(0)

    display = Recorder()
    asyncio.run(run())
    return display.calls


def test_of_the_frames_that_wait_only_the_newest_whole_one_shows(table, send):
    datagrams = [ddp(b"oldold"), ddp(b"newnew"), ddp(b"hal", flags=0x40)]
    receiver = DdpReceiver(table, (2, 1))
    calls = calls_until_a_frame(table, receiver, lambda: list(map(send, datagrams)))
    assert calls == [b"newnew", "end"]


def test_a_socket_that_is_never_empty_leaves_turns_for_the_rest(table, send):
    class Refilling(DdpReceiver):
        count = 0

        def receive(self, data, sender, now_s):
            self.count += 1
            if self.count < 20_000:
                send(data)
            return super().receive(data, sender, now_s)

    receiver = Refilling(table, (1, 1))
    assert calls_until_a_frame(table, receiver, lambda: send(ddp(b"abc")))[0] == b"abc"
    assert receiver.count < 1000


def test_the_port_is_ours_alone_until_we_stop(table):
    def serving():
        return receiving(Recorder(), "ddp", table, DdpReceiver(table, (1, 1)))

    async def run():
        for _ in range(2):
            async with serving():
                with pytest.raises(UserError, match=r"change ddp\.port"):
                    await serving().__aenter__()

    asyncio.run(run())
