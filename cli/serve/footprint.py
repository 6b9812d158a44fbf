"""Keeps the daemon small enough for a Pi Zero."""

import asyncio
import ctypes
import itertools
import os
import sys

# From glibc's malloc.h.
_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3
_M_ARENA_MAX = -8
# Above the 256 KiB that asyncio takes for each read from a socket.
_OWN_MAPPING_BYTES = 384 << 10
_TRIM_EVERY_S = 5
_TRIMS_TO_FORGET_FONTS = 12
# An older FastAPI fails if it cannot import pydantic 1.
_PYDANTIC_1_OPTIONAL_SINCE = (0, 129)


def keep_small() -> None:
    """Set the libraries up to use little memory. It must run before numpy is imported."""
    # BLAS would start a thread for each core, and they spin where the loop needs to run.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        # Left alone, glibc keeps a heap for each thread, and stops returning blocks of a size
        # that it has once seen freed: each thread would keep its largest decode.
        mallopt(_M_ARENA_MAX, 1)
        mallopt(_M_MMAP_THRESHOLD, _OWN_MAPPING_BYTES)
        mallopt(_M_TRIM_THRESHOLD, 4 * _OWN_MAPPING_BYTES)


def import_fastapi_small() -> None:
    """Import FastAPI without the parts that the daemon would not use."""
    from pydantic import BaseModel

    # FastAPI would build some forty models that only its OpenAPI description needs.
    BaseModel.model_config["defer_build"] = True
    import fastapi

    major, minor = map(int, fastapi.__version__.split(".")[:2])
    if (major, minor) >= _PYDANTIC_1_OPTIONAL_SINCE:
        # It would load all of pydantic 1, only to see that none of our models is of that kind.
        # A None here makes that import fail, which FastAPI allows for.
        sys.modules.setdefault("pydantic.v1", None)  # type: ignore[arg-type]


async def keep_trimmed() -> None:
    """Give free memory back to the system now and then.

    By itself glibc gives back only the top of its heap, and never the holes below.
    """
    from ...frames.fonts.font_files import forget_fonts  # it imports numpy

    trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
    for count in itertools.count(1):
        await asyncio.sleep(_TRIM_EVERY_S)
        if count % _TRIMS_TO_FORGET_FONTS == 0:
            forget_fonts()
        if trim:
            trim(ctypes.c_size_t(0))
