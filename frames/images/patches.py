"""The frames of a GIF or an APNG, laid over each other as a browser lays them.

Pillow only unpacks each one. Its own layering clears to a colour where a browser clears to
transparent, carries a GIF's disposal over to the next frame, and blends an APNG's alpha wrongly.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from PIL import Image

Disposal = Literal["keep", "clear", "restore"]


@dataclass(frozen=True, slots=True)
class Patch:
    """One frame: a rectangle of the canvas, still packed."""

    box: tuple[int, int, int, int]
    unpack: Callable[[], Image.Image]  # to RGBA
    blends: bool  # else it replaces what is there
    disposal: Disposal
    delay_ms: float


def layered(
    size: tuple[int, int], patches: list[Patch], info: dict[str, Any]
) -> Iterator[tuple[Image.Image, float]]:
    """Yield each whole picture and its delay in milliseconds. The next one overwrites it."""
    canvas = Image.new("RGBA", size)
    canvas.info.update(info.items())
    for patch in patches:
        before = canvas.crop(patch.box) if patch.disposal == "restore" else None
        if patch.blends:
            canvas.alpha_composite(patch.unpack(), patch.box[:2])
        else:
            canvas.paste(patch.unpack(), patch.box)
        yield canvas, patch.delay_ms
        if before is not None:
            canvas.paste(before, patch.box)
        elif patch.disposal == "clear":
            canvas.paste((0, 0, 0, 0), patch.box)
