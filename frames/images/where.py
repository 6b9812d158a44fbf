"""Where files are decoded: in this process, unless it has named a decoder.

The choice is the whole process's and not an argument, so that no way in can forget to pass it.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import BinaryIO

from ...config.tables.daemon import ImageSettings
from .job import Frame, Job

# A decoder closes the file once it has a copy, so that a large one is in memory once.
Decode = Callable[[BinaryIO, Job, ImageSettings], Generator[Frame, None, None]]

_named: list[Decode] = []


@contextmanager
def decoding_with(decode: Decode) -> Iterator[None]:
    _named.append(decode)
    try:
        yield
    finally:
        _named.remove(decode)


def frames_of(file: BinaryIO, job: Job, settings: ImageSettings) -> Generator[Frame, None, None]:
    """Decode a file, and yield at least one frame. Close the generator if you stop early."""
    if _named:
        return _named[-1](file, job, settings)
    from .decode import decode  # the daemon never loads the readers

    file.seek(0)
    return decode(BytesIO(file.read()), job)
