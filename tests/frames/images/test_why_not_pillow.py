"""Each reader of ours stays for a file that Pillow gets wrong. When one fails here, it can go."""

import struct
import subprocess
import sys
import zlib
from io import BytesIO

import numpy as np
import pytest
from made_files.image_files import animated, built, gif, gif_frame, png, png_chunk, saved, shown
from PIL import Image

from tlcmatrix.config.errors import UserError


def pillows(data, frame=0):
    image = Image.open(BytesIO(data))
    image.seek(frame)
    return np.asarray(image.convert("RGBA")).tolist()


def test_gif_it_clears_to_a_colour_where_a_browser_clears_to_transparent():
    frames = [gif_frame([[2]], left=x, disposal=2) for x in (0, 1)]
    data = gif(2, 1, frames, background=1)
    assert built(data, 2, 1).reel.frame(1).tolist()[0][0] == [0, 0, 0, 0]
    assert pillows(data, 1)[0][0] == [255, 255, 255, 255]


def test_png_it_leaves_an_opaque_frame_partly_transparent():
    data = animated([[[[255, 0, 0, 255]]], [[[0, 0, 255, 51]]]], "PNG", blend=1, duration=100)
    assert built(data, 1, 1).reel.frame(1)[0, 0, 3] == 255
    assert pillows(data, 1)[0][0][3] < 255


@pytest.mark.parametrize(
    "comment",
    [
        png_chunk(b"zTXt", b"Comment\0\0" + zlib.compress(bytes(5_000_000))),
        png_chunk(b"tEXt", b"Comment\0Hello").replace(b"Hello", b"Hallo"),
    ],
    ids=["large", "damaged"],
)
def test_png_it_refuses_a_good_picture_for_its_comment(comment):
    data = png(1, 1, 8, 0, [b"\x40"], comment)
    assert shown(data, 1, 1).max() == 0x40
    with pytest.raises((OSError, ValueError)):
        pillows(data)


def test_png_it_takes_a_wrong_checksum_on_the_pixels():
    data = bytearray(saved([[64]]))
    data[-13] ^= 1
    with pytest.raises(UserError, match="damaged"):
        built(bytes(data))
    assert pillows(data) == [[[64, 64, 64, 255]]]


def test_bmp_it_drops_the_alpha_of_sixteen_bits():
    header = struct.pack("<IiiHHI20x4I", 56, 1, 1, 1, 16, 3, 0x7C00, 0x3E0, 0x1F, 0x8000)
    data = b"BM" + struct.pack("<8xI", 70) + header + struct.pack("<I", 0x7FFF)
    assert shown(data, 1, 1).max() == 0
    assert pillows(data) == [[[255] * 4]]


SMALLEST_DRAFT = """
import io, sys
from PIL import Image
image = Image.open(io.BytesIO(sys.stdin.buffer.read()))
image.draft(None, (1, 1))
image.load()
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def test_jpeg_means_it_needs_more_than_a_pi_zeros_cap_for_a_phones_progressive_photo():
    data = saved(Image.new("RGB", (8160, 6144)), "JPEG", progressive=True, subsampling=0)
    peak_kb = subprocess.check_output([sys.executable, "-c", SMALLEST_DRAFT], input=data)
    assert int(peak_kb) > 2 * 140_000
