import json

import pytest
from peers.packets import ELSEWHERE, HERE, ddp, ddp_frame, noise, shown

from tlcmatrix.api.streams.ddp import DdpReceiver
from tlcmatrix.api.streams.udp import Dropped
from tlcmatrix.config.tables.streams import DdpSettings

# 1440 pixels: three full packets.
SIZE = (48, 30)
A, B, C, D, E = (noise(seed, *SIZE).tobytes() for seed in range(5))
XLIGHTS_PUSH = bytes.fromhex("41 00 80 01 00 00 00 00 00 00")


def receiver(size=SIZE, **keys):
    return DdpReceiver(DdpSettings(**keys), size)


@pytest.mark.parametrize(
    "habit",
    [
        {"sequence": 7},
        {"data_type": 0x01, "push": False},
        {"data_type": 0x00, "length": 1410},
        {"length": 7},
        {"target": 255},
        {"target": 17},
    ],
)
def test_each_senders_frames_show_once_and_whole(habit):
    assert shown(receiver(), ddp_frame(A, **habit) + ddp_frame(B, **habit)) == [A, B]


def test_after_a_push_a_frame_waits_for_its_own():
    panel = receiver()
    assert shown(panel, [*ddp_frame(A, push=False), XLIGHTS_PUSH]) == [A]
    assert shown(panel, ddp_frame(B, push=False)) == []
    assert shown(panel, [XLIGHTS_PUSH], sender=ELSEWHERE) == []
    assert shown(panel, [XLIGHTS_PUSH]) == [B]


def test_frames_flow_again_when_the_pushes_stop():
    panel = receiver()
    shown(panel, ddp_frame(A) + ddp_frame(B, push=False))
    assert panel.due_s == 1
    assert shown(panel, ddp_frame(C, push=False), now_s=1) == [B, C]


def test_a_small_picture_with_no_push_shows_when_the_next_begins():
    packets = [each for p in (A, B, C) for each in ddp_frame(p[:2880], push=False)]
    assert shown(receiver(), packets) == [A[:2880] + bytes(1440), B[:2880] + bytes(1440)]


def test_a_lone_packet_with_no_push_shows_when_nothing_follows():
    panel = receiver((2, 1))
    assert shown(panel, [ddp(b"abc", flags=0x40)]) == []
    assert shown(panel, now_s=panel.due_s) == [b"abc\0\0\0"]


def numbered(*pictures, first=1, **habit):
    """As xLights and FPP count: by packet, from 1 to 15."""
    packets = [packet for picture in pictures for packet in ddp_frame(picture, **habit)]
    return [each[:1] + bytes([1 + n % 15]) + each[2:] for n, each in enumerate(packets, first - 1)]


@pytest.mark.parametrize("first", [1, 11])
@pytest.mark.parametrize(("lost", "push"), [(3, True), (4, True), (5, True), (4, False)])
def test_a_frame_whose_numbers_prove_a_loss_is_skipped(lost, push, first):
    packets = numbered(A, B, C, first=first, push=push)
    del packets[lost]
    assert shown(receiver(), packets) == [A, C]


def test_a_skipped_frame_that_nothing_follows_shows_after_a_tenth_of_a_second():
    panel, packets = receiver(), numbered(A, B)
    del packets[4]
    assert shown(panel, packets) == [A]
    assert shown(panel, now_s=0.09) == []
    assert shown(panel, now_s=0.1) == [B[:1440] + A[1440:2880] + B[2880:]]


def test_steady_loss_does_not_freeze_the_picture():
    packets = [each for n, each in enumerate(numbered(A, B, C, D)) if n % 3 != 1]
    assert [frame[:1440] for frame in shown(receiver(), packets)] == [B[:1440], D[:1440]]


def test_numbers_that_went_to_another_receiver_are_no_loss():
    packets = numbered(A[:2880]) + numbered(B[:2880], first=7) + numbered(C[:2880], first=13)
    assert len(shown(receiver(), packets)) == 3


def test_repeated_packets_do_not_tear_a_frame():
    twice = [packet for p in (A, B) for packet in ddp_frame(p, push=False) for _ in range(2)]
    assert set(shown(receiver(), twice)) == {A, B}


@pytest.mark.parametrize(("sender", "rest"), [(HERE, b"def"), (ELSEWHERE, b"\0\0\0")])
def test_after_a_pause_only_the_same_sender_finds_its_pixels(sender, rest):
    panel = receiver((2, 1))
    shown(panel, [ddp(b"abcdef")])
    assert shown(panel, [ddp(b"xyz")], now_s=60, sender=sender) == [b"xyz" + rest]


def test_a_second_sender_waits_until_the_first_is_silent():
    panel = receiver()
    shown(panel, ddp_frame(A))
    with pytest.raises(Dropped, match=r"192\.0\.2\.1 is sending"):
        shown(panel, ddp_frame(B), now_s=2.4, sender=ELSEWHERE)
    assert shown(panel, ddp_frame(B), now_s=2.5, sender=ELSEWHERE) == [B]


def test_the_start_channel_is_the_first_pixels_red():
    assert shown(receiver(start_channel=9001), ddp_frame(A, base=9000)) == [A]
    assert shown(receiver((1, 1), start_channel=3), [ddp(b"abcdefg")]) == [b"cde"]


def test_data_beside_the_picture_names_the_setting():
    with pytest.raises(Dropped, match=r"channel 9001.* 1 to 4320.*ddp\.start_channel"):
        shown(receiver(), ddp_frame(A, base=9000))


def test_a_push_beyond_the_picture_still_shows_it():
    panel = receiver()
    for picture in (A, B):
        *inside, beyond = ddp_frame(picture + b"more")
        for packet in inside:
            panel.receive(packet, HERE, 0)
        with pytest.raises(Dropped):
            panel.receive(beyond, HERE, 0)
        assert shown(panel) == [picture]


def test_white_is_added_to_red_green_and_blue():
    packet = ddp(bytes([10, 20, 30, 5, 200, 0, 100, 100]), data_type=0x1B)
    assert shown(receiver((2, 1)), [packet]) == [bytes([15, 25, 35, 255, 100, 200])]


def test_a_timecode_is_not_pixels():
    assert shown(receiver((1, 1)), [ddp(b"abc", flags=0x51, timecode=b"time")]) == [b"abc"]


@pytest.mark.parametrize(
    "packet",
    [
        b"",
        ddp(b"abc")[:9],
        ddp(b"abc")[:-1],
        ddp(b"abc", flags=0x51),
        ddp(b"abc", flags=0x81),
        ddp(b"abc", flags=0x48),
        ddp(b"abc", flags=0x43),
        *(ddp(b"{ }", target=target) for target in (246, 250, 251)),
    ],
)
def test_what_is_not_pixels_is_dropped(packet):
    panel = receiver((1, 1))
    with pytest.raises(Dropped):
        panel.receive(packet, HERE, 0)
    assert shown(panel, now_s=1) == []


def test_discovery_gets_the_name_and_the_pixel_count():
    (status,) = receiver().receive(ddp(flags=0x42, target=251), HERE, 0)
    (config,) = receiver().receive(ddp(flags=0x42, target=250), HERE, 0)
    assert (status[0], status[3], int.from_bytes(status[8:10])) == (0x45, 251, len(status) - 10)
    assert json.loads(status[10:])["status"]["man"] == "tlcmatrix"
    (port,) = json.loads(config[10:])["config"]["ports"]
    assert (port["ts"] + 1) * port["l"] * 3 == 4320


def test_a_reply_is_never_answered():
    assert not receiver().receive(ddp(flags=0x47, target=251), HERE, 0)
