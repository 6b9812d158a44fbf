import tracemalloc

import pytest
from made_files.image_files import animated, noise, stage

from tlcmatrix.config.errors import TooLarge
from tlcmatrix.frames.core.memory_budget import kept_bytes
from tlcmatrix.frames.kinds.image import ImageSpec
from tlcmatrix.frames.kinds.playlist import PlaylistSpec
from tlcmatrix.frames.kinds.progress import ProgressSpec
from tlcmatrix.frames.kinds.text import TextSpec

BAR = {"content": {"kind": "progress", "percent": 5}}


@pytest.mark.parametrize(
    "spec",
    [
        ProgressSpec(percent=5),
        PlaylistSpec(pages=[BAR] * 3),
        ImageSpec(data=animated([noise(256, 256, 4, seed=n) for n in range(3)], "PNG")),
        TextSpec(text="Open all day. " * 700),
    ],
    ids=lambda spec: spec.kind,
)
def test_the_count_is_what_the_content_really_keeps(spec):
    board = stage(256, 256)
    spec.build(board)  # fills the caches that all content shares
    tracemalloc.start()
    try:
        content = spec.build(board)
        really_kept, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert kept_bytes(content) == pytest.approx(really_kept, abs=30_000)


def test_a_playlist_past_the_budget_is_refused():
    # Each page is 1024 x 1024 x 4 bytes, so the third passes 10 MB.
    assert PlaylistSpec(pages=[BAR] * 2).build(stage(1024, 1024)).cycle_s == 10
    with pytest.raises(TooLarge, match=r"12\.6 MB .* 10 MB"):
        PlaylistSpec(pages=[BAR] * 3).build(stage(1024, 1024))
