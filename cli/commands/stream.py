"""Play raw frames of the panel's size from standard input. The layers show again at its end.

examples:
  ffmpeg -re -i film.mp4 -vf scale=32:8 -pix_fmt rgb24 -f rawvideo - | tlcmatrix stream
  tlcmatrix stream --format gray8 --fps 25 < frames.raw
"""

import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ...config.errors import UserError
from ..bodies import BYTES_PER_PIXEL
from ..options import add_daemon, connect


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--format", type=str.lower, choices=BYTES_PER_PIXEL, default="rgb24")
    parser.add_argument("--fps", type=float, help="frames a second (default: as they come)")
    add_daemon(parser)


def _frames(size: tuple[int, int], format: str, fps: float | None) -> Iterator[bytes]:
    frame_bytes = size[0] * size[1] * BYTES_PER_PIXEL[format]
    due_s = time.monotonic()
    while len(frame := sys.stdin.buffer.read(frame_bytes)) == frame_bytes:
        yield frame
        if fps:
            due_s = max(due_s + 1 / fps, time.monotonic())
            time.sleep(max(0, due_s - time.monotonic()))
    if frame:
        raise UserError(
            f"The input ends {len(frame)} bytes into a frame of {frame_bytes}. Scale the video to "
            f"{size[0]} x {size[1]}, in {format}."
        )


def run(arguments: Namespace) -> None:
    if arguments.fps is not None and not 0.01 <= arguments.fps <= 1000:
        raise UserError(f"--fps {arguments.fps:g} is out of range. Use 0.01 to 1000.")
    if sys.stdin.isatty():
        raise UserError("Pipe raw video into this command. See `tlcmatrix stream --help`.")
    client = connect(arguments)
    if dark := client.brightness().get("dark"):
        print(dark, file=sys.stderr)
    client.stream(_frames(client.size, arguments.format, arguments.fps), arguments.format)
