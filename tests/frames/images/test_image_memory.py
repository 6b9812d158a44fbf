import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from image_files import gif, gif_frame, saved
from PIL import Image

pytestmark = pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs Linux")

MEASURE = """
import re, sys
from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.image import ImageSpec

def kilobytes(name):
    return int(re.search(name + r":\\s+(\\d+)", open("/proc/self/status").read())[1])

spec = ImageSpec(data=sys.stdin.buffer.read(), fit="cover")
before = kilobytes("VmRSS")
picture = spec.build(Stage(32, 8, Settings())).picture(Moment(0, 0))
print((kilobytes("VmHWM") - before) * 1024, *picture[4, 16, :3])
"""


def red(size, format, mode="RGB", **options):
    return saved(Image.new("RGB", size, "red").convert(mode), format, **options)


LARGEST = {
    "phone JPEG": lambda: red((8160, 6144), "JPEG"),
    "progressive JPEG": lambda: red((8160, 6144), "JPEG", progressive=True),
    "progressive CMYK JPEG": lambda: red((3000, 3000), "JPEG", "CMYK", progressive=True),
    "PNG": lambda: red((5000, 5000), "PNG", compress_level=1),
    "WebP": lambda: red((2500, 2000), "WEBP", lossless=True, method=0),
    "TIFF": lambda: red((3500, 2000), "TIFF", compression="tiff_lzw", strip_size=2**30),
    "GIF": lambda: gif(2500, 2000, [gif_frame(np.full((2000, 2500), 2), 0, 0, 20, 3, 0)] * 3),
}


@pytest.mark.parametrize("name", LARGEST)
def test_the_largest_images_show_and_add_at_most_140_mb(name):
    command = [sys.executable, "-c", MEASURE]
    reply = subprocess.run(command, input=LARGEST[name](), capture_output=True, check=True)
    added_bytes, *color = map(int, reply.stdout.split())
    assert color == pytest.approx([255, 0, 0], abs=2)
    assert added_bytes < 140e6
