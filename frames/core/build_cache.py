"""Remembers content for as long as something shows it, so that what is alike is built once."""

import weakref
from collections.abc import Hashable, Mapping
from typing import Generic, TypeVar

Built = TypeVar("Built")
# What a build looked up, such as ("icons", "cat"), and what it found. None if that was missing.
Reads = Mapping[tuple[str, str], object]


class BuildCache(Generic[Built]):
    """A cache of built content. Any thread may use it."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[weakref.ref[Built], Reads]] = {}

    def get(self, key: Hashable) -> tuple[Built | None, Reads]:
        reference, reads = self._entries.get(key, (None, {}))
        return (reference() if reference else None), reads

    def put(self, key: Hashable, built: Built, reads: Reads) -> None:
        # An entry that is replaced takes its callback with it.
        self._entries[key] = weakref.ref(built, lambda _: self._entries.pop(key, None)), reads
