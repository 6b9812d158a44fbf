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


@pytest.mark.parametrize(("limit_mib", "most_at_once"), [(8, 1), (16, 1), (32, 4)])
def test_bodies_that_will_be_parsed_take_more_room_than_files(limit_mib, most_at_once):
    body, inside, counts = DATA[: 8 << 20], set(), []

    async def receive():
        return {"type": "http.request", "body": body}

    async def read(bodies, number):
        headers = [(b"content-length", b"%d" % len(body))]
        request = Request({"type": "http", "headers": headers}, receive)
        async with bodies.read(request, limit_mib << 20):
            inside.add(number)
            await asyncio.sleep(0)
            counts.append(len(inside))
            inside.remove(number)

    async def read_six():
        bodies = module.Bodies()
        await asyncio.gather(*(read(bodies, number) for number in range(6)))

    asyncio.run(read_six())
    assert max(counts) == most_at_once
