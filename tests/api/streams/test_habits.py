"""Films of 80 frames, cut into packets as lighting programs cut them. Every frame must show."""

import random
from contextlib import suppress
from itertools import count, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from peers.packets import (
    ART_POLL,
    ART_SYNC,
    ELSEWHERE,
    HERE,
    artnet,
    artnet_frame,
    ddp,
    noise,
    pieces,
    sacn,
    sacn_frame,
    sacn_sync,
    shown,
)

from tlcmatrix.api.streams.artnet import ArtnetReceiver
from tlcmatrix.api.streams.ddp import DdpReceiver
from tlcmatrix.api.streams.sacn import SacnReceiver
from tlcmatrix.api.streams.udp import Dropped
from tlcmatrix.config.tables.streams import ArtnetSettings, DdpSettings, SacnSettings

SIZE = (32, 16)
FILM = [noise(seed, *SIZE).tobytes() for seed in range(80)]


def on_artnet(size=SIZE, **keys):
    return ArtnetReceiver(ArtnetSettings(**keys), size)


def on_sacn(size=SIZE, **keys):
    return SacnReceiver(SacnSettings(**keys), size)


# The receiver; a packet from its channels, its place and its number; what ends a frame.
WAYS = {
    "Art-Net": (on_artnet, artnet, []),
    "Art-Net with ArtSync": (on_artnet, artnet, [ART_SYNC]),
    "sACN": (on_sacn, lambda data, at, n: sacn(data, at + 1, n), []),
    "sACN with sync": (on_sacn, lambda data, at, n: sacn(data, at + 1, n, sync=9), [sacn_sync(9)]),
    "DDP": (lambda: DdpReceiver(DdpSettings(), SIZE), lambda d, at, _: ddp(d, 510 * at, 0x40), []),
}


def played(receiver, bursts, fps=40):
    """What shows between the start of each burst and the start of the next."""
    seen = []
    for number, burst in enumerate(bursts):
        pictures = []
        for place, packet in enumerate(burst):
            pictures += shown(receiver, [packet], number / fps + place * 0.0005)
        if receiver.due_s < (number + 1) / fps:
            pictures += shown(receiver, now_s=receiver.due_s)
        seen.append(pictures)
    return seen


def each_once(film):
    return [[picture] for picture in film]


def partly_changing(changes, length=510):
    """A film whose frames after the first differ from the last only in the pieces named."""
    film, parts = [FILM[0]], pieces(FILM[0], length)
    for picture, places in zip(FILM[1:], changes, strict=False):
        for place in places:
            parts[place] = pieces(picture, length)[place]
        film.append(b"".join(parts))
    return film


@pytest.mark.parametrize("way", WAYS)
def test_qlc_and_xlights_send_universes_in_any_order(way):
    make, packet, ending = WAYS[way]
    orders = list(permutations(range(4))) * 4
    bursts = [
        [packet(pieces(picture, 510)[at], at, 1 + n) for at in orders[n]] + ending
        for n, picture in enumerate(FILM)
    ]
    assert played(make(), bursts) == each_once(FILM)


@pytest.mark.parametrize("way", WAYS)
@given(
    changes=st.lists(st.lists(st.integers(0, 3), min_size=1, unique=True), max_size=20),
    fps=st.sampled_from([1, 20, 40, 60]),
    counts_frames=st.booleans(),
)
def test_fpp_and_qlc_leave_out_unchanged_universes(way, changes, fps, counts_frames):
    """FPP's Art-Net counts frames, so a universe's numbers skip. QLC+ counts each one's packets."""
    make, packet, ending = WAYS[way]
    film, counters = partly_changing(changes), [count(1) for _ in range(4)]
    bursts = [
        [
            packet(pieces(picture, 510)[at], at, n if counts_frames else next(counters[at]))
            for at in places
        ]
        + ending
        for n, (picture, places) in enumerate(zip(film, [range(4), *changes], strict=True), 1)
    ]
    assert played(make(), bursts, fps) == each_once(film)


def test_fpp_leaves_out_unchanged_ddp_packets_but_for_the_one_with_the_push():
    chance, numbers = random.Random(1), count()
    changes = [chance.choice([[0, 1], [1]]) for _ in range(79)]
    film = partly_changing(changes, 1440)
    bursts = [
        [
            ddp(pieces(picture, 1440)[at], 1440 * at, 0x40 | at, sequence=1 + next(numbers) % 15)
            for at in places
        ]
        for picture, places in zip(film, [[0, 1], *changes], strict=True)
    ]
    assert played(DdpReceiver(DdpSettings(), SIZE), bursts) == each_once(film)


def test_a_setting_allows_for_a_sender_that_pauses_inside_a_frame():
    panel = on_artnet(frame_gap_s=0.05)
    seen = played(panel, [[packet] for packet in artnet_frame(FILM[0])])
    assert seen == [[], [], [], [FILM[0]]]


def test_our_own_delay_in_reading_is_not_the_senders_pause():
    panel, (*first, last) = on_artnet(), artnet_frame(FILM[0])
    assert shown(panel, first) == []
    panel.receive(last, HERE, 0.5)
    assert shown(panel, now_s=0.5) + shown(panel, now_s=1) == [FILM[0]]


def test_hyperion_rounds_up_an_odd_length_but_adds_no_byte():
    film = [noise(seed, 25, 7).tobytes() for seed in range(80)]
    bursts = [
        [artnet(p[:512], 0, n), artnet(p[512:] + b"?", 1, n)[:-1]] for n, p in enumerate(film)
    ]
    assert played(on_artnet((25, 7), channels_per_universe=512), bursts) == each_once(film)


@pytest.mark.parametrize("ddp_packets", [1, 2, 3, 8])
def test_wled_shares_its_counter_with_a_ddp_output_which_wraps_it_at_16(ddp_packets):
    bursts, counter = [], 0
    for picture in FILM:
        for _ in range(ddp_packets):
            counter = 1 if counter > 15 else counter + 1
        counter += 1
        bursts.append(artnet_frame(picture, counter))
    assert played(on_artnet(), bursts) == each_once(FILM)


@pytest.mark.parametrize(("address", "name"), [(ELSEWHERE, b"xLights"), (HERE, b"xSchedule")])
def test_two_copies_of_xlights_or_fpp_have_one_cid(address, name):
    panel, seen = on_sacn(), []
    for n, picture in enumerate(FILM):
        seen += shown(panel, sacn_frame(picture, n, priority=150, name=b"xLights"), n / 40)
        for packet in sacn_frame(bytes(1536), n + 1, priority=50, name=name):
            with suppress(Dropped):
                seen += shown(panel, [packet], n / 40 + 0.012, address)
    assert seen == FILM


@pytest.mark.parametrize(("sent", "set_to"), [(512, 510), (510, 512)])
def test_hyperions_512_channels_get_one_warning_that_names_the_setting(caplog, sent, set_to):
    bursts = [
        [sacn(part, universe, n) for universe, part in enumerate(pieces(picture, sent)[:3], 1)]
        for n, picture in enumerate(FILM)
    ]
    played(on_sacn(channels_per_universe=set_to), bursts)
    (warning,) = caplog.messages
    assert f"sacn.channels_per_universe is {set_to}" in warning
    assert warning.endswith(f"set it to {sent}.")


def test_a_universe_that_is_padded_to_512_gets_no_warning(caplog):
    assert shown(on_sacn(), sacn_frame(FILM[0])) == [FILM[0]]
    assert not caplog.messages


@pytest.mark.parametrize("first", [0, 14, 254, 32764])
def test_xlights_and_ola_each_find_every_universe(first):
    replies = on_artnet(first_universe=first).receive(ART_POLL, ("127.0.0.1", 6454), 0)
    by_xlights = [each[18] << 8 | (each[19] & 15) << 4 | each[190] & 15 for each in replies]
    by_ola = [each[18] << 8 | low for each in replies for low in each[190:][: each[173]]]
    assert by_xlights == by_ola == list(range(first, first + 4))
