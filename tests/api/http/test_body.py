"""A large body arrives whole, whatever becomes of the file that it waits in."""

import asyncio
import io
import os
import tempfile

import pytest
from fastapi import Request

from tlcmatrix.api import spool
from tlcmatrix.api.http import body as module

DATA = os.urandom(10 << 20)


class Cramped(io.BytesIO):
    def __init__(self, room_bytes):
        super().__init__()
        self.room_bytes = room_bytes

    def write(self, data):
        if self.tell() >= self.room_bytes:
            raise OSError(28, "No space left on device")
        return super().write(data[: self.room_bytes - self.tell()])


def received():
    """The bytes, and whether they waited in memory."""
    starts = iter(range(0, len(DATA) + 1, 1 << 16))

    async def receive():
        piece = DATA[(at := next(starts)) : at + (1 << 16)]
        return {"type": "http.request", "body": piece, "more_body": bool(piece)}

    async def read():
        request = Request({"type": "http", "headers": []}, receive)
        async with module.Bodies().read(request, 32 << 20) as body:
            return module.taken(body), type(body) is io.BytesIO

    return asyncio.run(read())


def test_it_waits_in_a_file_that_has_no_name(tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "_FOLDER", tmp_path)
    assert received() == (DATA, False)
    assert not list(tmp_path.iterdir())


def test_with_no_folder_to_write_in_it_waits_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "_FOLDER", tmp_path / "none")
    assert received() == (DATA, True)


@pytest.mark.parametrize("room_bytes", [0, 1000, 9 << 20, (9 << 20) + 1000])
def test_a_disk_that_fills_loses_nothing(monkeypatch, room_bytes):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: Cramped(room_bytes))
    assert received() == (DATA, True)
