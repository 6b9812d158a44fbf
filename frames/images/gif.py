"""A GIF's blocks. Pillow gives only frames that it has layered, wrongly: see patches.py."""

import struct
from functools import partial

from PIL import Image

from .patches import Disposal, Patch
from .size_limits import check_frames, check_size

# Some writers put 4 for 3, and browsers accept it.
_DISPOSALS: dict[int, Disposal] = {2: "clear", 3: "restore", 4: "restore"}
_GREYS = bytes(level for level in range(256) for _ in "rgb")
_CONTROL_LABEL = 0xF9
_LOOP_BLOCKS = (b"\xff\x0bNETSCAPE2.0", b"\xff\x0bANIMEXTS1.0")


def read_gif(data: bytes) -> tuple[tuple[int, int], list[Patch], bool]:
    """The canvas's size, the frames, and whether they are the tiles of one still picture."""
    width, height, flags = struct.unpack_from("<HHB", data, 6)
    shared_palette, at = _palette(data, 13, flags)
    control = delay_cs = clear_index = 0
    patches: list[Patch] = []
    loops = False
    while at < len(data) and data[at] in b"!,":
        if data[at] == ord("!"):
            if data[at + 1] == _CONTROL_LABEL:
                control, delay_cs, clear_index = struct.unpack_from("<BHB", data, at + 3)
            loops |= data.startswith(_LOOP_BLOCKS, at + 1)
            at = _after_blocks(data, at + 2)
            continue
        left, top, across, down, flags = struct.unpack_from("<4HB", data, at + 1)
        if not patches:
            # Some writers give no canvas. A frame that only passes its canvas is clipped.
            if left >= width or top >= height:
                width, height = max(width, left + across), max(height, top + down)
            check_size((width, height), "GIF")
        check_size((across, down), "GIF")
        check_frames(len(patches) + 1, (max(width, across), max(height, down)))
        palette, start = _palette(data, at + 10, flags)
        at = _after_blocks(data, start + 1)
        has_holes = bool(control & 1)
        unpack = partial(
            _unpacked,
            memoryview(data)[start:at],
            (across, down),
            palette or shared_palette or _GREYS,
            interlaced=bool(flags & 0x40),
            clear_index=clear_index if has_holes else None,
        )
        box = (left, top, left + across, top + down)
        disposal = _DISPOSALS.get(control >> 2 & 7, "keep")
        patches.append(Patch(box, unpack, has_holes, disposal, delay_cs * 10))
        control = delay_cs = 0
    # Some writers leave out the closing semicolon, or put a zero for it.
    if not patches or data[at : at + 1] not in (b";", b"\0", b""):
        raise ValueError("a frame is missing")
    return (width, height), patches, not loops and _are_tiles((width, height), patches)


def _are_tiles(size: tuple[int, int], patches: list[Patch]) -> bool:
    """Tiles have no delay, stay, and fill the canvas only together."""
    if patches[0].box == (0, 0, *size) or any(p.delay_ms or p.disposal != "keep" for p in patches):
        return False
    bare = Image.new("1", size, 1)
    for patch in patches:
        bare.paste(0, patch.box)
    return bare.getbbox() is None


def _unpacked(
    packed: memoryview,
    size: tuple[int, int],
    palette: bytes,
    interlaced: bool,
    clear_index: int | None,
) -> Image.Image:
    indices = Image.frombytes("P", size, bytes(packed[1:]), "gif", packed[0], interlaced, -1)
    indices.putpalette(palette.ljust(len(_GREYS), b"\0"))
    if clear_index is not None:
        indices.info["transparency"] = clear_index
    return indices.convert("RGBA")


def _palette(data: bytes, at: int, flags: int) -> tuple[bytes, int]:
    end = at + (6 << (flags & 7) if flags & 0x80 else 0)
    return data[at:end], end


def _after_blocks(data: bytes, at: int) -> int:
    while length := data[at]:
        at += length + 1
    return at + 1
