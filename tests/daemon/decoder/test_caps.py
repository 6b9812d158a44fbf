import sys

import numpy as np
import pytest
from made_files.image_files import LARGEST, apart, at, heic, plain, stage  # noqa: F401

from tlcmatrix.config.errors import TooLarge
from tlcmatrix.daemon.decoder.child import default_memory_mb
from tlcmatrix.frames.kinds.image import ImageSpec

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")

PHONE, A4_AT_600_DPI = (4032, 3024), (4960, 7016)


def middle(data, memory_mb):
    content = ImageSpec(data=data, fit="cover").build(stage(images={"memory_mb": memory_mb}))
    return at(content)[4, 16].tolist()


@pytest.mark.parametrize(
    ("machine_mb", "cap_mb"), [(430, 140), (537, 140), (1000, 250), (4000, 1000), (16_000, 1000)]
)
def test_the_cap_follows_the_machines_memory(machine_mb, cap_mb):
    assert default_memory_mb(machine_mb * 10**6) == cap_mb


@pytest.mark.parametrize("name", [name for name in LARGEST if "noise" not in name])
def test_the_largest_files_fit_a_pi_zeros_cap_at_the_largest_upload(name):
    assert middle(LARGEST[name]().ljust(32 << 20, b"\0"), 140) == pytest.approx([255, 0, 0], abs=2)


LARGE = {
    "WebP": lambda _: plain(PHONE, "WEBP", method=0),
    "TIFF": lambda _: plain(A4_AT_600_DPI, "TIFF", compression="packbits"),
    "TIFF of one strip": lambda _: plain(PHONE, "TIFF", compression="tiff_lzw", strip_size=2**30),
    "progressive CMYK JPEG": lambda _: plain(PHONE, "JPEG", "CMYK", progressive=True),
    "AVIF": lambda _: plain(PHONE, "AVIF", speed=10),
    "HEIC": lambda folder: heic(plain(PHONE, "JPEG"), folder),
    "SVG": lambda _: (
        '<svg viewBox="0 0 4 1">'
        + '<g opacity=".9999"><rect x="-9" y="-9" width="20" height="20" fill="red"/>' * 20
        + "</g>" * 20
        + "</svg>"
    ).encode(),
}


@pytest.mark.parametrize("name", LARGE)
def test_a_large_file_is_refused_for_memory_and_not_as_damaged_until_the_cap_lets_it_show(
    name, tmp_path
):
    """Each library has its own ways to say that an allocation failed."""
    data, refusals = LARGE[name](tmp_path), 0
    for memory_mb in np.geomspace(16, 1000, 10).astype(int).tolist():
        try:
            color = middle(data, memory_mb)
        except TooLarge:
            refusals += 1
        else:
            break
    assert refusals
    assert color == pytest.approx([255, 0, 0], abs=4)
