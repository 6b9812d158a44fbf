import asyncio
import errno
import socket

import pytest
from peers.packets import HERE, noise, sacn, sacn_discovery, sacn_frame, sacn_sync, shown

from tlcmatrix.api.streams import sacn as module
from tlcmatrix.api.streams.sacn import SacnReceiver, stay_in_groups
from tlcmatrix.api.streams.udp import Dropped, Ended
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.tables.streams import SacnSettings
from tlcmatrix.daemon.problems import Problems

# 1536 channels: three universes of 510, and 6 channels of a fourth.
SIZE = (32, 16)
A, B, C = (noise(seed, *SIZE).tobytes() for seed in range(3))
PREVIEW, TERMINATED = 0x80, 0x40


def receiver(size=SIZE, **keys):
    return SacnReceiver(SacnSettings(**keys), size)


def test_a_frame_shows_with_its_last_universe():
    assert shown(receiver(), sacn_frame(A) + sacn_frame(B, 1)) == [A, B]


def test_pixels_may_straddle_universes_from_any_first_one():
    panel = receiver(first_universe=300, channels_per_universe=512)
    assert shown(panel, sacn_frame(A, length=512, first=300)) == [A]


def test_a_sync_that_is_promised_but_never_comes_holds_nothing_up():
    packets = sacn_frame(A, sync=63999) + sacn_frame(B, 1, sync=63999)
    assert shown(receiver(), packets) == [A, B]


def test_once_syncs_come_a_frame_waits_for_its_senders_own():
    panel = receiver()
    assert shown(panel, [*sacn_frame(A, sync=9), sacn_sync(9)]) == [A]
    assert shown(panel, [*sacn_frame(B, 1, sync=9), sacn_sync(8), sacn_sync(9, b"B")]) == []
    assert shown(panel, [sacn_sync(9)]) == [B]
    assert shown(panel, sacn_frame(C, 2, sync=0)) == [C]


@pytest.mark.parametrize(("last", "new"), [(50, 50), (50, 49), (50, 31), (3, 250)])
def test_a_late_packet_is_dropped(last, new):
    with pytest.raises(Dropped, match="out of order"):
        shown(receiver((1, 1)), [sacn(b"abc", 1, last), sacn(b"old", 1, new)])


@pytest.mark.parametrize(("last", "new"), [(50, 51), (50, 30), (255, 0), (250, 100)])
def test_the_sequence_may_wrap_skip_and_restart(last, new):
    packets = [sacn(b"abc", 1, last), sacn(b"new", 1, new)]
    assert shown(receiver((1, 1)), packets) == [b"abc", b"new"]


@pytest.mark.parametrize("priority", [100, 101])
def test_the_highest_priority_holds_until_it_is_silent(priority):
    panel = receiver()
    shown(panel, sacn_frame(A))
    assert shown(panel, sacn_frame(B, priority=101, sender=b"B")) == [B]
    with pytest.raises(Dropped, match="Another sender"):
        shown(panel, sacn_frame(C, 1, priority=priority), now_s=2.4)
    assert shown(panel, sacn_frame(C, 2, priority=priority), now_s=2.5) == [C]


def test_the_stream_ends_when_its_sender_has_terminated_every_universe():
    panel = receiver()
    shown(panel, sacn_frame(A))
    *others, last = sacn_frame(B, 1, options=TERMINATED)
    assert shown(panel, sacn_frame(B, options=TERMINATED, sender=b"B") + others) == []
    panel.receive(last, HERE, 0)
    assert panel.take(0) == Ended()
    assert shown(panel, [last, last], now_s=1) == []


def test_a_waiting_sender_takes_over_from_one_that_terminates():
    panel = receiver()
    shown(panel, sacn_frame(A) + sacn_frame(B, priority=150, sender=b"B"))
    assert shown(panel, sacn_frame(B, 1, options=TERMINATED, sender=b"B")) == []
    assert shown(panel, sacn_frame(C, 1)) == [C]


def test_discovery_and_channel_priorities_are_passed_over():
    assert shown(receiver((1, 1)), [sacn_discovery(), sacn(b"ddd", code=0xDD), sacn(b"")]) == []


@pytest.mark.parametrize(
    "packet",
    [
        sacn(b"abc", options=PREVIEW),
        sacn(b"abc", priority=201),
        sacn(b"abc", universe=0),
        sacn(b"abc", universe=2),
        sacn(bytes(513)),
        sacn(b"abc")[:-1],
        sacn(b"abc")[:100],
        sacn(b"abc").replace(b"E1.17", b"E1.18"),
        sacn(b"abc").replace(b"\x02\xa1", b"\x02\xa2"),
    ],
    ids=range(9),
)
def test_what_is_not_live_pixels_for_us_is_dropped(packet):
    panel = receiver((1, 1))
    with pytest.raises(Dropped):
        panel.receive(packet, HERE, 0)
    assert shown(panel, now_s=1) == []


def test_a_picture_must_fit_below_the_last_universe():
    assert receiver(first_universe=63996).universes.numbers[-1] == 63999
    with pytest.raises(UserError, match=r"needs 4 universes.*sacn\.first_universe"):
        receiver(first_universe=63997)


def test_every_group_is_joined_once_the_network_is_up(monkeypatch, caplog):
    """A stand-in keeps Linux's rules, because a real join would be announced on the network."""
    joined, failures = [], [OSError(errno.ENODEV, "No such device")] * 3

    class Member:
        def __init__(self, *_):
            self.count = 0

        def __enter__(self):
            return self

        def __exit__(self, *_):
            pass

        def setsockopt(self, level, option, request):
            assert (level, option) == (socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP)
            if failures:
                raise failures.pop()
            self.count += 1
            assert self.count <= 20
            joined.append(socket.inet_ntoa(request[:4]))

    async def join():
        with monkeypatch.context() as patch:
            patch.setattr(socket, "socket", Member)
            patch.setattr(module, "_JOIN_AGAIN_S", 0)
            joining = asyncio.create_task(stay_in_groups(Member(), range(250, 300), Problems()))
            for _ in range(10):
                await asyncio.sleep(0)
            assert joining.cancel()

    asyncio.run(join())
    low, high = (f"239.255.0.{n}" for n in range(250, 256)), (f"239.255.1.{n}" for n in range(44))
    assert joined == [*low, *high]
    assert caplog.text.count("No such device") == 1
