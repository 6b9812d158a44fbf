"""Other people's senders. Each sends one picture, by unicast to 127.0.0.1 and nowhere else."""

import subprocess
from contextlib import closing, contextmanager
from functools import partial
from unittest import mock

import pytest
import sacn
from flaschen_taschen.client.canvas import Canvas
from flaschen_taschen.client.color import Color
from flaschen_taschen.client.config import Config
from needs import needs_command
from stupidArtnet import StupidArtnet

from peers.packets import pieces

HOST = "127.0.0.1"


def _ledfx():
    return pytest.importorskip("ledfx_senders", reason="it has no wheel for 32-bit ARM")


@contextmanager
def ledfx_ddp(port, picture):
    with closing(_ledfx().DDPSender(picture.size, destination=HOST, port=port)) as sender:
        sender.send(picture.tobytes())
        yield


@contextmanager
def ledfx_artnet(port, picture):
    sender = _ledfx().ArtNetSender(
        destination=HOST,
        port=port,
        broadcast=False,
        universe=0,
        packet_size=510,
        even_packet_size=True,
        dmx_start_address=1,
        pixel_count=picture.size // 3,
        pixels_per_device=0,
        pre_amble=b"",
        post_amble=b"",
        rgb_order="RGB",
        white_mode="None",
    )
    sender.send(picture.tobytes())
    try:
        yield
    finally:
        sender.close(blackout=False)


@contextmanager
def python_sacn(port, picture):
    """Its discovery would broadcast and its `flush` would multicast, so neither is used."""
    universes = dict(enumerate(pieces(picture, 510), 1))
    # It has no setting for the receiver's port.
    with mock.patch("sacn.sending.sender_socket_udp.DEFAULT_PORT", port):
        sender = sacn.sACNsender(bind_address=HOST, bind_port=0, universeDiscovery=False)
        for universe, channels in universes.items():
            sender.activate_output(universe)
            sender[universe].destination, sender[universe].multicast = HOST, False
            sender[universe].dmx_data = tuple(channels)
        sender.start()
        try:
            yield
        finally:
            for universe in universes:
                sender.deactivate_output(universe)
            sender.stop()


@contextmanager
def stupid_artnet(port, picture):
    parts = pieces(picture, 510)
    for universe, channels in enumerate(parts):
        is_last = universe == len(parts) - 1
        sender = StupidArtnet(HOST, universe, len(channels), artsync=is_last, port=port)
        with closing(sender):
            sender.send(bytearray(channels))
    yield


@contextmanager
def flaschen_taschen_py(port, picture, **place):
    height, width = picture.shape[:2]
    with Canvas(Config(width=width, height=height, host=HOST, port=port, **place)) as canvas:
        for y, row in enumerate(picture.tolist()):
            for x, color in enumerate(row):
                canvas.set_pixel(x, y, Color(*color))
        canvas.send(force=True)
    yield


@contextmanager
def ffmpeg(port, picture, options=""):
    height, width = picture.shape[:2]
    command = (
        f"-v error -f rawvideo -pix_fmt rgb24 -s {width}x{height} -i - "
        f"-c:v ppm -pix_fmt rgb24 -f image2pipe udp://{HOST}:{port}?localaddr={HOST}{options}"
    )
    program = needs_command("ffmpeg", "ffmpeg")
    subprocess.run([program, *command.split()], input=picture.tobytes() * 3, check=True, timeout=60)
    yield


# Each with the settings table that receives it.
SENDERS = {
    "ledfx-senders DDP": ("ddp", ledfx_ddp),
    "ledfx-senders Art-Net": ("artnet", ledfx_artnet),
    "sacn": ("sacn", python_sacn),
    "stupidArtnet": ("artnet", stupid_artnet),
    "flaschen-taschen-py": ("flaschen_taschen", flaschen_taschen_py),
    "ffmpeg": ("flaschen_taschen", ffmpeg),
    "ffmpeg with pkt_size": ("flaschen_taschen", partial(ffmpeg, options="&pkt_size=65000")),
}
