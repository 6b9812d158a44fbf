"""The pixel streams on real sockets, from a sender to the daemon's picture."""

import re
import socket
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest
from daemons import Daemon, eventually, free_port, png
from needs import needs_file
from peers.packets import ART_POLL, artnet_frame, ddp, ddp_frame, noise, ppm, sacn_frame
from peers.senders import HOST, SENDERS, flaschen_taschen_py, ledfx_ddp, python_sacn

from tlcmatrix.api.streams.udp import is_allowed

# 1536 bytes: two DDP packets, four universes, and more than ffmpeg puts in a datagram.
WIDTH, HEIGHT = 32, 16
FRAMES = {
    "ddp": lambda picture, _: ddp_frame(picture),
    "sacn": sacn_frame,
    "artnet": artnet_frame,
    "flaschen_taschen": lambda picture, _: [ppm(picture)],
}


def start(folder, color, keys, **tables):
    tables |= {name: {"port": free_port(socket.SOCK_DGRAM)} | keys.get(name, {}) for name in FRAMES}
    panel = {"width": WIDTH, "height": HEIGHT, "color": color}
    return Daemon(folder, panel=panel, refresh={"gamma": 1.0}, **tables)


def patient(tmp_path_factory, color, **tables):
    """No stream times out here, so that a slow machine cannot miss a picture."""
    keys = {name: {"timeout_s": 600, "allowed_senders": ["127.0.0.0/8"]} for name in FRAMES}
    with start(tmp_path_factory.mktemp(color), color, keys, **tables) as daemon:
        yield daemon
    assert "Traceback" not in daemon.log


@pytest.fixture(scope="module")
def rgb(tmp_path_factory):
    yield from patient(tmp_path_factory, "rgb")


@pytest.fixture(scope="module")
def mono(tmp_path_factory):
    yield from patient(tmp_path_factory, "mono", power={"supply_max_ma": 100})


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    keys = {name: {"timeout_s": 0.1} for name in FRAMES}
    keys["artnet"] = {"allowed_senders": ["192.0.2.0/24", "::1"]}
    with start(tmp_path_factory.mktemp("strict"), "rgb", keys) as daemon:
        yield daemon


@contextmanager
def connected(daemon, name):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.bind((HOST, 0))
        sender.connect((HOST, daemon.tables[name]["port"]))
        sender.settimeout(20)
        yield sender


def send(daemon, name, datagrams):
    with connected(daemon, name) as sender:
        for datagram in datagrams:
            sender.send(datagram)


def count(daemon, what, name):
    line = rf'tlcmatrix_{what}_total{{source="{name}"}} (\S+)'
    found = re.search(line, daemon.http.get("/metrics").text)
    return float(found[1]) if found else 0


def shows(daemon, picture):
    return eventually(lambda: np.array_equal(daemon.picture(), picture))


@pytest.mark.parametrize("sender", SENDERS)
def test_an_outside_sender_draws_its_picture_in_color(rgb, sender):
    rgb.reset()
    (name, sending), picture = SENDERS[sender], noise(list(sender.encode()), WIDTH, HEIGHT)
    with sending(rgb.tables[name]["port"], picture):
        assert shows(rgb, picture)
        assert rgb.status()["stream"] == name
    assert count(rgb, "dropped_packets", name) == 0


@pytest.mark.parametrize("sender", SENDERS)
def test_an_outside_sender_draws_its_luminance_on_a_mono_panel(mono, sender):
    mono.reset()
    # Rec. 709's weights 0.2126, 0.7152 and 0.0722 are 127, 220 and 76 in sRGB.
    colors = np.array([[255, 0, 0], [0, 255, 0], [0, 0, 255], [90, 90, 90], [0, 0, 0]], np.uint8)
    greys = np.array([127, 220, 76, 90, 0])
    choices = noise(list(sender.encode()), WIDTH, HEIGHT)[..., 0] % 5
    name, sending = SENDERS[sender]
    with sending(mono.tables[name]["port"], colors[choices]):
        assert shows(mono, np.dstack([greys[choices]] * 3))


def test_a_white_stream_stays_within_the_supplys_limit(mono):
    mono.reset()
    white = np.full((HEIGHT, WIDTH, 3), 255, np.uint8)
    with ledfx_ddp(mono.tables["ddp"]["port"], white):
        assert shows(mono, white)
    status = mono.status()
    assert "supply_max_ma" in status["brightness"]["limited_by"]
    assert 90 < status["current_ma"] <= 100
    # 64 outputs of 20 mA could draw 1280 mA, so the simulated LEDs get about a twelfth of that.
    assert eventually(lambda: 15 < mono.light().mean() < 30)


def test_an_outside_senders_layer_and_offset_are_obeyed(rgb):
    rgb.reset()
    port, below, patch = rgb.tables["flaschen_taschen"]["port"], noise(1, 32, 16), noise(2, 4, 2)
    expected = below.copy()
    expected[3:5, 30:] = patch[:, :2]
    place = {"x_offset": 30, "y_offset": 3, "layer": 7}
    with flaschen_taschen_py(port, patch, **place), flaschen_taschen_py(port, below):
        assert shows(rgb, expected)
    with flaschen_taschen_py(port, patch * 0, **place):
        assert shows(rgb, below)


def test_a_terminated_stream_hands_back_without_waiting(rgb):
    rgb.reset()
    scene, picture = noise(3, WIDTH, HEIGHT), noise(4, WIDTH, HEIGHT)
    rgb.put("/v1/frame", png(scene))
    with python_sacn(rgb.tables["sacn"]["port"], picture):
        assert shows(rgb, picture)
    assert shows(rgb, scene)


@pytest.mark.parametrize("name", ["ddp", "sacn", "flaschen_taschen"])
def test_a_quiet_stream_hands_back(strict, name):
    strict.put("/v1/frame", png(scene := noise(5, WIDTH, HEIGHT)))
    send(strict, name, FRAMES[name](noise(6, WIDTH, HEIGHT), 0))
    eventually(lambda: count(strict, "frames", name))
    assert shows(strict, scene)
    assert strict.status()["stream"] is None


def test_a_picture_with_no_end_mark_shows_by_itself(rgb):
    rgb.reset()
    picture = noise(7, WIDTH, HEIGHT)
    send(rgb, "ddp", ddp_frame(picture))
    picture[0, 0] = (1, 2, 3)
    send(rgb, "ddp", [ddp(b"\1\2\3", flags=0x40)])
    assert shows(rgb, picture)


def test_a_sender_that_is_not_allowed_gets_neither_light_nor_answer(strict):
    with connected(strict, "artnet") as sender:
        for datagram in [ART_POLL, *artnet_frame(noise(8, WIDTH, HEIGHT))]:
            sender.send(datagram)
        eventually(lambda: count(strict, "dropped_packets", "artnet") == 5)
        sender.setblocking(False)
        with pytest.raises(BlockingIOError):
            sender.recv(999)
    assert count(strict, "frames", "artnet") == 0
    assert strict.log.count("127.0.0.1. It is not in artnet.allowed_senders.") == 1


@pytest.mark.parametrize(
    ("host", "expected"),
    [
        ("10.1.2.3", True),
        ("10.1.3.3", False),
        ("::ffff:10.1.2.3", True),
        ("fe80::1%eth0", True),
        ("2001:db8::1", False),
    ],
)
def test_allowed_senders_are_matched_in_either_family(host, expected):
    assert is_allowed(host, ("10.1.2.0/24", "fe80::/10")) == expected


@pytest.mark.parametrize("name", FRAMES)
def test_each_malformed_packet_is_counted(mono, name):
    mono.reset()
    before = count(mono, "dropped_packets", name)
    send(mono, name, [b"", b"\xff" * 9000, FRAMES[name](noise(9, WIDTH, HEIGHT), 0)[0][:-9]])
    assert eventually(lambda: count(mono, "dropped_packets", name) == before + 3)
    assert not mono.picture().any()


def test_a_question_is_answered_to_its_asker_but_a_flood_of_them_is_not(mono):
    with connected(mono, "artnet") as asker:
        asker.send(ART_POLL)
        assert asker.recv(999)[:14] == b"Art-Net\0\x00\x21" + bytes([127, 0, 0, 1])
    before = count(mono, "dropped_packets", "ddp")
    with connected(mono, "ddp") as asker:
        for _ in range(300):
            asker.send(ddp(flags=0x42, target=251))
        assert b'"man": "tlcmatrix"' in asker.recv(999)
    assert eventually(lambda: count(mono, "dropped_packets", "ddp") > before)


def resident_kb(daemon):
    status = needs_file(Path(f"/proc/{daemon.process.pid}/status"), "linux")
    return int(re.search(r"VmRSS:\s*(\d+)", status.read_text())[1])


@pytest.mark.parametrize("name", FRAMES)
def test_a_flood_leaves_the_api_answering_and_memory_level(mono, name):
    mono.reset()
    greys = [np.full((HEIGHT, WIDTH, 3), 1 + n % 200, np.uint8) for n in range(256)]
    datagrams = [each for n, grey in enumerate(greys) for each in [*FRAMES[name](grey, n), b"junk"]]
    stop, sent_bytes = threading.Event(), [0]

    def flood():
        with connected(mono, name) as sender:
            while not stop.is_set():
                for datagram in datagrams:
                    with suppress(OSError):
                        sent_bytes[0] += sender.send(datagram)

    frames, before_kb = count(mono, "frames", name), resident_kb(mono)
    thread = threading.Thread(target=flood)
    thread.start()
    try:
        for _ in range(5):
            assert mono.http.get("/healthz").is_success
        eventually(lambda: sent_bytes[0] > 50e6 and count(mono, "frames", name) > frames + 20)
    finally:
        stop.set()
        thread.join()
    assert resident_kb(mono) - before_kb < 10_000
    last, sequences = np.full((HEIGHT, WIDTH, 3), 255, np.uint8), iter(range(0, 10**6, 37))

    def shows_the_last():
        send(mono, name, FRAMES[name](last, next(sequences) % 256))
        return np.array_equal(mono.picture(), last)

    assert eventually(shows_the_last)
