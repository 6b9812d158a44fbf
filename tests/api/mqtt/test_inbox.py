"""Commands that come faster than they are carried out."""

import asyncio
import tracemalloc
from contextlib import closing

import pytest
from daemons import eventually

from tlcmatrix.api.mqtt.commands import Command, apply
from tlcmatrix.api.mqtt.inbox import Inbox
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.display import Display


@pytest.fixture
def display(tmp_path):
    with closing(Display(parse_settings({}, tmp_path))) as display:
        yield display


def command(name, payload):
    return Command(f"hall/set/{name}", name, payload, False, 0)


def test_a_flood_pushes_out_only_its_own_older_commands(display):
    async def flood():
        inbox = Inbox(display, lambda: None, apply)
        inbox.put(command("brightness", b'{"percent": 20}'))
        for number in range(1000):
            inbox.put(command("text", b"%d" % number))
        obeying = asyncio.create_task(inbox.obey())
        await asyncio.to_thread(eventually, lambda: display.status().showing == 'text "999"')
        obeying.cancel()

    asyncio.run(flood())
    assert display.brightness().percent == 20
    assert display.dropped_by_source["mqtt"] == 1001 - 100


def test_large_commands_wait_in_bounded_memory(display):
    inbox = Inbox(display, lambda: None, apply)
    tracemalloc.start()
    try:
        for number in range(50):
            inbox.put(command(f"frame?layer={number}", bytes(5 << 20)))
        held_bytes, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert held_bytes < 32 << 20
    assert display.dropped_by_source["mqtt"] == 50 - 32 // 5
