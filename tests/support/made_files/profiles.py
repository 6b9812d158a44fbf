"""ICC profiles (version 2), built from the numbers that define them."""

import struct

import numpy as np

# Each primary's XYZ under D50.
SRGB = ((0.43607, 0.22249, 0.01392), (0.38515, 0.71687, 0.09708), (0.14307, 0.06061, 0.71410))
P3 = ((0.51512, 0.24120, -0.00105), (0.29198, 0.69225, 0.04189), (0.15710, 0.06657, 0.78407))
_D50 = (0.9642, 1.0, 0.8249)


def _fixed(*numbers):
    return struct.pack(f">{len(numbers)}i", *(round(number * 65536) for number in numbers))


def _xyz(numbers):
    return b"XYZ \0\0\0\0" + _fixed(*numbers)


def _curve(gamma=None):
    """sRGB's, if there is no gamma."""
    codes = np.linspace(0, 1, 1024)
    srgb = np.where(codes <= 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)
    table = np.rint(65535 * (codes**gamma if gamma else srgb)).astype(">u2")
    return b"curv\0\0\0\0" + struct.pack(">I", len(table)) + table.tobytes()


def _profile(device, space, connection, tags):
    tags = {b"wtpt": _xyz(_D50)} | tags
    start, table, body = 132 + 12 * len(tags), struct.pack(">I", len(tags)), b""
    for name, data in tags.items():
        table += struct.pack(">4sII", name, start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    kinds = device + space + connection
    head = struct.pack(">I4xI12s12x4s28x", start + len(body), 0x02100000, kinds, b"acsp")
    return (head + _fixed(*_D50)).ljust(128, b"\0") + table + body


def rgb_profile(primaries, gamma=None):
    tags = {}
    for letter, primary in zip((b"r", b"g", b"b"), primaries, strict=True):
        tags |= {letter + b"XYZ": _xyz(primary), letter + b"TRC": _curve(gamma)}
    return _profile(b"mntr", b"RGB ", b"XYZ ", tags)


def grey_profile(gamma=None):
    return _profile(b"mntr", b"GRAY", b"XYZ ", {b"kTRC": _curve(gamma)})


def grey_inks_profile():
    """A press whose cyan, magenta and yellow all print L* 50, and whose black prints black."""
    lightness = [0 if corner & 1 else 128 if corner else 255 for corner in range(16)]
    corners = b"".join(bytes([each, 128, 128]) for each in lightness)
    ramp = bytes(range(256))
    table = b"mft1\0\0\0\0\4\3\2\0" + _fixed(*np.eye(3).flat) + ramp * 4 + corners + ramp * 3
    return _profile(b"prtr", b"CMYK", b"Lab ", {b"A2B0": table, b"A2B1": table})
