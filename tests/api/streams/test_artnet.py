import pytest
from peers.packets import ART_POLL, ART_SYNC, ELSEWHERE, HERE, artnet, artnet_frame, noise, shown

from tlcmatrix.api.streams.artnet import ArtnetReceiver
from tlcmatrix.api.streams.udp import Dropped
from tlcmatrix.config.tables.streams import ArtnetSettings

SIZE = (32, 16)
A, B = (noise(seed, *SIZE).tobytes() for seed in range(2))
ASKER = ("127.0.0.1", 6454)


def receiver(size=SIZE, **keys):
    return ArtnetReceiver(ArtnetSettings(**keys), size)


def test_a_frame_shows_with_its_last_universe():
    assert shown(receiver(), artnet_frame(A) + artnet_frame(B)) == [A, B]
    assert shown(receiver(first_universe=255), artnet_frame(A, first=255)) == [A]


def test_once_syncs_come_a_frame_waits_for_its_senders_own():
    panel = receiver()
    assert shown(panel, [*artnet_frame(A), ART_SYNC, *artnet_frame(B)]) == [A]
    assert shown(panel, [ART_SYNC], sender=ELSEWHERE) == []
    assert shown(panel, [ART_SYNC]) == [B]


@pytest.mark.parametrize("sequences", [(0, 0, 0), (7, 7, 7), (255, 0, 1), (254, 255, 1), (5, 0, 1)])
def test_the_sequence_may_stand_still_or_pass_through_0(sequences):
    pixels = [b"one", b"two", b"six"]
    packets = [artnet(pixel, 0, n) for pixel, n in zip(pixels, sequences, strict=True)]
    assert shown(receiver((1, 1)), packets) == pixels


@pytest.mark.parametrize(("last", "new"), [(9, 8), (50, 31), (2, 250)])
def test_a_late_packet_is_dropped(last, new):
    with pytest.raises(Dropped, match="out of order"):
        shown(receiver((1, 1)), [artnet(b"new", 0, last), artnet(b"old", 0, new)])


def test_a_second_sender_waits_until_the_first_is_silent():
    panel = receiver()
    shown(panel, artnet_frame(A))
    with pytest.raises(Dropped, match="Another sender"):
        shown(panel, artnet_frame(B), now_s=2.4, sender=ELSEWHERE)
    assert shown(panel, artnet_frame(B), now_s=2.5, sender=ELSEWHERE) == [B]


@pytest.mark.parametrize(
    "packet",
    [b"Art-Net\0", artnet(b"abc")[:-1], artnet(b"")[:17], artnet(bytes(514)), artnet(b"abc", 1)],
    ids=range(5),
)
def test_what_is_not_pixels_for_us_is_dropped(packet):
    panel = receiver((1, 1))
    with pytest.raises(Dropped):
        panel.receive(packet, HERE, 0)
    assert shown(panel, now_s=1) == []


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "0.0.0.0", "::"])
def test_a_poll_learns_our_address_and_every_universe(host):
    replies = receiver(host=host, first_universe=254).receive(ART_POLL, ASKER, 0)
    universes = []
    for index, reply in enumerate(replies, 1):
        # The opcode 0x2100 and the port 6454 = 0x1936 are low byte first.
        assert reply[:16] == b"Art-Net\0\x00\x21" + bytes([127, 0, 0, 1]) + b"\x36\x19"
        assert (len(reply), reply[26:36], reply[211]) == (239, b"tlcmatrix\0", index)
        universes += [
            reply[18] << 8 | reply[19] << 4 | low & 15 for low in reply[190:][: reply[173]]
        ]
    assert universes == [254, 255, 256, 257]


def test_a_reply_is_never_answered():
    reply, *_ = receiver().receive(ART_POLL, ASKER, 0)
    assert not receiver().receive(reply, ASKER, 0)
