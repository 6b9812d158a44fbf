"""The datagrams of the pixel streams, built byte by byte, and a way to feed them to a receiver."""

import numpy as np

HERE, ELSEWHERE = ("192.0.2.1", 5000), ("192.0.2.2", 5000)


def noise(seed, width, height):
    """A picture with no black in it, and no two pieces alike."""
    return np.random.default_rng(seed).integers(1, 256, (height, width, 3), np.uint8)


def pieces(data, length):
    data = bytes(data)
    return [data[start : start + length] for start in range(0, len(data), length)]


def ddp(data=b"", offset=0, flags=0x41, data_type=0x0B, target=1, sequence=0, timecode=b""):
    header = bytes([flags, sequence, data_type, target]) + offset.to_bytes(4)
    return header + len(data).to_bytes(2) + timecode + data


def ddp_frame(data, length=1440, base=0, push=True, **header):
    parts = pieces(data, length)
    return [
        ddp(part, base + n * length, 0x40 | (push and n == len(parts) - 1), **header)
        for n, part in enumerate(parts)
    ]


def _layer(body):
    return (0x7000 | len(body) + 2).to_bytes(2) + body


def _sacn_root(vector, sender, framing):
    return b"\0\x10\0\0ASC-E1.17\0\0\0" + _layer(vector.to_bytes(4) + sender * 16 + _layer(framing))


def sacn(
    data,
    universe=1,
    sequence=0,
    priority=100,
    options=0,
    sync=0,
    code=0,
    sender=b"A",
    name=b"\xff not UTF-8",
):
    values = _layer(b"\x02\xa1\0\0\0\1" + (len(data) + 1).to_bytes(2) + bytes([code]) + data)
    fields = bytes([priority]) + sync.to_bytes(2) + bytes([sequence, options])
    name = name.ljust(64, b"\0")
    return _sacn_root(4, sender, (2).to_bytes(4) + name + fields + universe.to_bytes(2) + values)


def sacn_frame(data, sequence=0, length=510, first=1, **fields):
    return [
        sacn(part.ljust(512, b"\0"), universe, sequence, **fields)
        for universe, part in enumerate(pieces(data, length), first)
    ]


def sacn_sync(universe, sender=b"A"):
    return _sacn_root(8, sender, (1).to_bytes(4) + b"\0" + universe.to_bytes(2) + b"\0\0")


def sacn_discovery():
    return _sacn_root(8, b"A", (2).to_bytes(4) + bytes(68) + _layer(b"\0\0\0\1\0\0\0\1"))


ART_SYNC = b"Art-Net\0\x00\x52\0\x0e\0\0"
ART_POLL = b"Art-Net\0\x00\x20\0\x0e\0\0"


def artnet(data, universe=0, sequence=0):
    header = b"Art-Net\0\x00\x50\0\x0e" + bytes([sequence, 0]) + universe.to_bytes(2, "little")
    return header + len(data).to_bytes(2) + data


def artnet_frame(data, sequence=0, first=0):
    return [artnet(part, n, sequence) for n, part in enumerate(pieces(data, 510), first)]


def ppm(pixels, comment="", footer=""):
    pixels = np.asarray(pixels, np.uint8)
    header = f"P6\n{pixels.shape[1]} {pixels.shape[0]}\n{comment}255\n"
    return header.encode() + pixels.tobytes() + footer.encode()


def shown(receiver, datagrams=(), now_s=0.0, sender=HERE):
    """The bytes of each picture that appears, if we look before, between and after datagrams."""
    changes = [receiver.take(now_s)]
    for datagram in datagrams:
        receiver.receive(datagram, sender, now_s)
        changes.append(receiver.take(now_s))
    return [change.picture.tobytes() for change in changes if change]
