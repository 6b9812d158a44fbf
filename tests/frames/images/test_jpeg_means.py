import random
import struct
from io import BytesIO

import numpy as np
import pytest
from made_files.image_files import (
    apart,  # noqa: F401
    noise,
    saved,
    shown,
)
from numpy.testing import assert_allclose
from PIL import Image

from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.images.jpeg_means import block_means

# Flat over 16 x 16, so that smoothing the colour changes nothing; and no whole number of blocks.
TILES = noise(5, 7, 3).repeat(16, 0).repeat(16, 1)[:-11, :-3]


@pytest.mark.parametrize("restart_marker_blocks", [0, 1, 3])
@pytest.mark.parametrize(
    ("mode", "subsampling"), [("L", 0), ("L", 2), *[("RGB", n) for n in (0, 1, 2)]]
)
def test_the_means_are_those_of_the_picture(mode, subsampling, restart_marker_blocks):
    image = Image.fromarray(TILES).convert(mode)
    options = {"subsampling": subsampling, "restart_marker_blocks": restart_marker_blocks}
    means = block_means(saved(image, "JPEG", progressive=True, quality=95, **options))
    expected = np.asarray(image.convert("RGB"))[::8, ::8]
    assert_allclose(np.asarray(means, int), expected, atol=3)


def test_the_means_of_a_detailed_picture_are_libjpegs():
    data = saved(noise(203, 301), "JPEG", progressive=True, quality=90)
    draft = Image.open(BytesIO(data))
    draft.draft(None, (301 // 8, 203 // 8))
    assert_allclose(np.asarray(block_means(data), int)[..., 0], np.asarray(draft), atol=0)


def test_a_large_progressive_jpeg_that_is_damaged_is_refused():
    data = saved(Image.new("L", (4000, 3024), 90), "JPEG", progressive=True)
    assert (shown(data, fit="cover") == 90).all()
    scan = data.index(b"\xff\xda") + 10
    for damaged in (
        data[:-100],
        data[:scan] + data[scan + 5000 :],
        data[:scan] + random.Random(0).randbytes(500) + data[scan:],
    ):
        with pytest.raises(UserError, match="damaged"):
            shown(damaged)


def test_channels_may_come_in_scans_of_their_own():
    """The scans of three grey files are joined into one file."""
    picture = Image.fromarray(TILES)
    luma, *chroma = picture.convert("YCbCr").split()
    files = [
        saved(band, "JPEG", progressive=True, quality=100)
        for band in (luma, *(band.reduce(2) for band in chroma))
    ]
    frame = struct.pack(">HHBHHB", 0xFFC2, 17, 8, picture.height, picture.width, 3)
    data = files[0][: files[0].index(b"\xff\xc2")] + frame + bytes.fromhex("012200 021100 031100")
    for name, file in enumerate(files, 1):
        scans = file[file.index(b"\xff\xc4") : -2]
        data += scans.replace(b"\xff\xda\0\x08\1\1", b"\xff\xda\0\x08\1" + bytes([name]))
    means = block_means(data + b"\xff\xd9")
    assert_allclose(np.asarray(means, int), TILES[::8, ::8], atol=3)


def test_a_large_progressive_jpeg_with_corrupted_headers_gives_a_picture_or_a_refusal():
    data = saved(Image.new("L", (4000, 2300), 90), "JPEG", progressive=True)
    rng, refusals = random.Random(0), []
    for _ in range(25):
        damaged = bytearray(data)
        damaged[rng.randrange(20, data.index(b"\xff\xda") + 20)] = rng.randrange(256)
        try:
            assert shown(bytes(damaged)).shape == (8, 32, 3)
        except UserError as error:
            refusals.append(str(error))
    assert refusals
    assert all(refusal.startswith("The JPEG is") for refusal in refusals)
