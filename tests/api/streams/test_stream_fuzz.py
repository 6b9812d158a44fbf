"""No datagram breaks a receiver, stops it from taking the next sender, or makes it grow."""

import tracemalloc
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from peers import packets
from peers.packets import ELSEWHERE, HERE, noise, pieces, ppm, shown

from tlcmatrix.api.streams.artnet import ArtnetReceiver
from tlcmatrix.api.streams.ddp import DdpReceiver
from tlcmatrix.api.streams.flaschen_taschen import FlaschenTaschenReceiver
from tlcmatrix.api.streams.sacn import SacnReceiver
from tlcmatrix.api.streams.udp import Dropped, StreamFrame
from tlcmatrix.config.tables import streams

SIZE = (32, 16)
PICTURE = noise(0, *SIZE)
DATA = PICTURE.tobytes()
ASKER = ("127.0.0.1", 5000)

# The receiver, the length of its header, a good frame, and other packets that it knows.
PROTOCOLS = {
    "ddp": (
        lambda: DdpReceiver(streams.DdpSettings(), SIZE),
        14,
        packets.ddp_frame(DATA),
        [packets.ddp(), packets.ddp(flags=0x42, target=251), packets.ddp(b"rgbw", data_type=0x1B)],
    ),
    "sacn": (
        lambda: SacnReceiver(streams.SacnSettings(), SIZE),
        126,
        packets.sacn_frame(DATA, sync=9),
        [packets.sacn_sync(9), packets.sacn_discovery(), packets.sacn(b"", options=0x40)],
    ),
    "artnet": (
        lambda: ArtnetReceiver(streams.ArtnetSettings(), SIZE),
        18,
        packets.artnet_frame(DATA),
        [packets.ART_SYNC, packets.ART_POLL],
    ),
    "flaschen_taschen": (
        lambda: FlaschenTaschenReceiver(streams.FlaschenTaschenSettings(), SIZE),
        40,
        [ppm(PICTURE)],
        [*pieces(ppm(PICTURE), 1472), ppm(PICTURE[:2, :2], "#FT: -1 15 3\n", "\n31 -1 4\n")],
    ),
}


@st.composite
def damaged(draw, samples, header_bytes):
    data = bytearray(draw(st.sampled_from(samples)))
    values = st.integers(0, 255) | st.sampled_from(b"\xff0123456789 #\n-")
    for place, value in draw(
        st.lists(st.tuples(st.integers(-8, header_bytes), values), max_size=3)
    ):
        data[place % len(data)] = value
    cut = draw(st.none() | st.integers(0, header_bytes) | st.integers(-4, -1))
    return bytes(data[:cut]) + draw(st.just(b"") | st.binary(max_size=12))


@pytest.mark.parametrize("name", PROTOCOLS)
@settings(max_examples=100)
@given(st.data())
def test_after_any_datagrams_the_next_senders_frame_shows(name, data):
    make, header_bytes, good, others = PROTOCOLS[name]
    datagrams = damaged(good + others, header_bytes) | st.sampled_from(good + others) | st.binary()
    steps = st.tuples(datagrams, st.sampled_from([ASKER, HERE]), st.sampled_from([0, 0.05, 0.2, 3]))
    receiver, now_s = make(), 0.0
    for datagram, sender, wait_s in data.draw(st.lists(steps, min_size=4, max_size=16)):
        with suppress(Dropped):
            receiver.receive(datagram, sender, now_s)
        now_s += wait_s
        if isinstance(frame := receiver.take(now_s), StreamFrame):
            assert (frame.picture.shape, frame.picture.dtype) == ((16, 32, 3), "uint8")
            assert frame.lasts_s > 0
        assert receiver.due_s > now_s, "the timer would spin"
    receiver.take(now_s + 30)
    assert shown(receiver, good, now_s + 60, ELSEWHERE) == [DATA]


@pytest.mark.parametrize(
    ("name", "packet"),
    [
        ("ddp", lambda n: packets.ddp(bytes([n % 256]), n % 2000, flags=0x40)),
        ("sacn", lambda n: packets.sacn(DATA[:510], n % 99, n % 256, sender=bytes([n % 251]))),
        ("artnet", lambda n: packets.artnet(DATA[:510], n % 999)),
        ("flaschen_taschen", lambda n: ppm(PICTURE, footer=f"0 {n} {n}")),
        ("flaschen_taschen", lambda n: b"P6 500 500 255\n".ljust(1472)),
    ],
)
def test_countless_senders_cost_no_memory(name, packet):
    receiver = PROTOCOLS[name][0]()
    tracemalloc.start()
    try:
        for n in range(3000):
            with suppress(Dropped):
                receiver.receive(packet(n), (f"10.0.{n >> 8}.{n & 255}", n), n / 100)
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # Sixteen layers are 25 kB. Keeping 40 bytes for each sender would pass the bound.
    assert peak_bytes < 100_000
