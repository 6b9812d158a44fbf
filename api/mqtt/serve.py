"""MQTT as a way in: commands from a broker, and state back to it."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from functools import partial
from importlib.util import find_spec

from ...config.errors import UserError
from ...config.settings import Settings
from ...config.tables.mqtt import MqttSettings
from ...daemon.display import Display
from .protocol import MakeTopics
from .topics import OwnTopics

_GOODBYE_S = 0.4


def serve(display: Display, table: MqttSettings) -> AbstractAsyncContextManager[None]:
    return connected(display, table, partial(OwnTopics, display, table))


def fingerprint(settings: Settings) -> object:
    """Return the settings that the connection depends on.

    While this stays the same, the connection lives through a reload, and misses nothing.
    """
    if not (table := settings.mqtt):
        return None
    authority = table.ca_file.stat().st_mtime_ns if table.ca_file else None
    return table, table.secret(), authority


@asynccontextmanager
async def connected(
    display: Display, table: MqttSettings, make_topics: MakeTopics
) -> AsyncIterator[None]:
    """Keep a connection to the broker while the block runs.

    It does not wait for the broker, which may start later or never.
    """
    if not find_spec("paho"):
        raise UserError(
            "[mqtt] needs the package paho-mqtt. Install tlcmatrix with the extra mqtt, as in "
            "`pip install '.[mqtt]'`, or remove the table."
        )
    from .link import Link

    link = Link(display, table, make_topics)
    inbox = link.topics.inbox
    obeying = display.problems.start_task("MQTT's commands", inbox.obey())
    connecting = display.problems.start_task("MQTT's connection", link.stay_connected())
    try:
        yield
    finally:
        link.stop()
        # The commands that have arrived were accepted, as far as their sender can know.
        emptying = asyncio.create_task(inbox.emptied())
        await asyncio.wait([connecting, emptying], timeout=_GOODBYE_S)
        for task in (connecting, emptying, obeying):
            task.cancel()
