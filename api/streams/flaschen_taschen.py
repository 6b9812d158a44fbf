"""Flaschen-Taschen: each datagram is a PPM image, placed at an offset on one of 16 layers."""

import math
import re
from collections.abc import Sequence
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass

import numpy as np

from ...config.tables.streams import FlaschenTaschenSettings
from ...daemon.display import Display
from ...frames.core.content import Pixels
from .assembly import SETTLE_S
from .udp import Address, Dropped, StreamFrame, receiving

_GAP = rb"(?:\s|#[^\n]*+\n)++"
_HEADER = re.compile(rb"P6%b(\d{1,5})%b(\d{1,5})%b(\d{1,5})\s" % (_GAP, _GAP, _GAP))
_HEADER_PLACE = re.compile(rb"#FT:([^\n]*)")
_COMMENT = re.compile(rb"#[^\n]*")
_NUMBER = re.compile(rb"[-+]?\d{1,9}")
_LONGEST_TEXT_BYTES = 1024
_TOP_LAYER = 15
# What the clients fill with rows before they start another strip.
_STRIP_BYTES = 65507 - 64
_MOST_STRIPS = 256
# ffmpeg cuts what it sends into datagrams of this size, unless it is given `pkt_size`.
_CUT_BYTES = 1472
_LARGEST_CUT_IMAGE_BYTES = 1 << 20


@dataclass(frozen=True)
class _Patch:
    pixels: Pixels
    x: int = 0
    y: int = 0
    layer: int = 0

    def continues(self, above: "_Patch") -> bool:
        return (self.x, self.y, self.layer) == (above.x, above.y + len(above.pixels), above.layer)


@dataclass(frozen=True)
class _CutImage:
    sender: Address
    header: re.Match[bytes]
    data: bytearray


def _pixels_end(header: re.Match[bytes]) -> int:
    return header.end() + 3 * int(header[1]) * int(header[2])


def _numbers(text: bytes) -> list[int]:
    numbers = []
    for word in _COMMENT.sub(b" ", text).replace(b"\0", b" ").split()[:3]:
        if not _NUMBER.fullmatch(word):
            raise Dropped("Its offset and layer are not numbers.")
        numbers.append(int(word))
    return numbers


def _patch(header: re.Match[bytes], data: bytes) -> _Patch:
    end = _pixels_end(header)
    place = [0, 0, 0]
    for text in (*_HEADER_PLACE.findall(header[0]), data[end : end + _LONGEST_TEXT_BYTES]):
        numbers = _numbers(text)
        place[: len(numbers)] = numbers
    x, y, layer = place
    pixels = np.frombuffer(data, np.uint8)[header.end() : end]
    shape = (int(header[2]), int(header[1]), 3)
    return _Patch(pixels.reshape(shape), x, y, min(max(layer, 0), _TOP_LAYER))


class FlaschenTaschenReceiver:
    def __init__(self, table: FlaschenTaschenSettings, size: tuple[int, int]) -> None:
        self._table = table
        self._width, self._height = size
        self._shape = (self._height, self._width, 3)
        self._layers: dict[int, Pixels] = {}
        self._ends_s: dict[int, float] = {}
        self._has_changed = False
        self._cut: _CutImage | None = None
        self._strips: list[_Patch] = []
        self._strips_due_s = math.inf

    def receive(self, data: bytes, sender: Address, now_s: float) -> Sequence[bytes]:
        if (patch := self._read(data, sender)) is None:
            return ()
        if self._strips and not patch.continues(self._strips[-1]):
            self._paint_strips(now_s)
        self._strips.append(patch)
        self._strips_due_s = now_s + SETTLE_S
        # Nothing marks a frame's end, but a strip with no room for another row has more to come.
        is_full = _STRIP_BYTES - patch.pixels[0].size < patch.pixels.size <= _STRIP_BYTES
        is_last = patch.y + len(patch.pixels) >= self._height or len(self._strips) >= _MOST_STRIPS
        if is_last or not is_full:
            self._paint_strips(now_s)
        return ()

    def take(self, now_s: float) -> StreamFrame | None:
        if now_s >= self._strips_due_s:
            self._paint_strips(now_s)
        self._expire(now_s)
        has_changed = self._has_changed
        self._has_changed = False
        if not (has_changed and self._ends_s):
            return None
        picture = np.zeros(self._shape, np.uint8)
        for _, pixels in sorted(self._layers.items()):
            is_opaque = (pixels[..., :1] | pixels[..., 1:2] | pixels[..., 2:]) > 0
            np.copyto(picture, pixels, where=is_opaque)
        return StreamFrame(picture, max(self._ends_s.values()) - now_s)

    @property
    def due_s(self) -> float:
        return min([self._strips_due_s, *self._ends_s.values()])

    def _read(self, data: bytes, sender: Address) -> _Patch | None:
        """Parse a datagram. Returns None while more of the image is to come."""
        header = _HEADER.match(data, 0, _LONGEST_TEXT_BYTES)
        if self._cut and self._cut.sender == sender:
            cut = self._cut
            self._cut = None
            if not header:
                cut.data.extend(data)
                return self._join(cut, len(data))
        picture_bytes = math.prod(self._shape)
        if not header:
            if len(data) != picture_bytes:
                raise Dropped("It is neither a binary PPM image nor raw RGB of the picture's size.")
            return _Patch(np.frombuffer(data, np.uint8).reshape(self._shape))
        if int(header[3]) > 255:
            raise Dropped("It has 16 bits a channel. Send 8: in ffmpeg, -pix_fmt rgb24.")
        if not (int(header[1]) and int(header[2])):
            raise Dropped("It has no pixels.")
        if len(data) >= _pixels_end(header):
            return _patch(header, data)
        if _pixels_end(header) - header.end() > max(picture_bytes, _LARGEST_CUT_IMAGE_BYTES):
            raise Dropped(f"It is too large. Scale it to {self._width} x {self._height}.")
        return self._join(_CutImage(sender, header, bytearray(data)), len(data))

    def _join(self, cut: _CutImage, last_bytes: int) -> _Patch | None:
        missing = _pixels_end(cut.header) - len(cut.data)
        if missing == 0:
            return _patch(cut.header, bytes(cut.data))
        if missing < 0 or last_bytes != _CUT_BYTES:
            raise Dropped("Its image does not have as many pixels as its header says.")
        self._cut = cut
        return None

    def _paint_strips(self, now_s: float) -> None:
        self._expire(now_s)
        strips = self._strips
        self._strips = []
        self._strips_due_s = math.inf
        for patch in strips:
            if patch.layer not in self._layers:
                self._layers[patch.layer] = np.zeros(self._shape, np.uint8)
            part = patch.pixels[max(-patch.y, 0) :, max(-patch.x, 0) :]
            area = self._layers[patch.layer][max(patch.y, 0) :, max(patch.x, 0) :]
            rows, columns = min(len(part), len(area)), min(part.shape[1], area.shape[1])
            area[:rows, :columns] = part[:rows, :columns]
            is_kept = patch.layer == 0 and self._table.keep_background
            self._ends_s[patch.layer] = math.inf if is_kept else now_s + self._table.timeout_s
            self._has_changed = True

    def _expire(self, now_s: float) -> None:
        for layer in [layer for layer, end_s in self._ends_s.items() if end_s <= now_s]:
            del self._ends_s[layer]
            # The background stays for as long as any layer does.
            if layer:
                del self._layers[layer]
                self._has_changed = True
        if not self._ends_s:
            self._layers.clear()


def serve(display: Display, table: FlaschenTaschenSettings) -> AbstractAsyncContextManager[object]:
    receiver = FlaschenTaschenReceiver(table, display.settings.canvas_size)
    return receiving(display, "flaschen_taschen", table, receiver)
