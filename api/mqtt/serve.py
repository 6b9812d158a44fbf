"""MQTT as a way in: commands from a broker, and state back to it."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from functools import partial
from importlib.util import find_spec

from ...config.errors import UserError
from ...config.tables.mqtt import MqttSettings
from ...daemon.display import Display
from .protocol import MakeTopics
from .topics import OwnTopics

_GOODBYE_S = 0.4


def serve(display: Display, table: MqttSettings) -> AbstractAsyncContextManager[None]:
    return connected(display, table, partial(OwnTopics, display, table))


@asynccontextmanager
async def connected(
    display: Display, table: MqttSettings, make_topics: MakeTopics
) -> AsyncIterator[None]:
    """It does not wait for the broker, which may start later or never."""
    if not find_spec("aiomqtt"):
        raise UserError(
            "[mqtt] needs the package aiomqtt. Install tlcmatrix with the extra mqtt, as in "
            "`pip install '.[mqtt]'`, or remove the table."
        )
    from .link import Link

    link = Link(display, table, make_topics)
    obeying = asyncio.create_task(link.topics.inbox.obey())
    connecting = asyncio.create_task(link.stay_connected())
    try:
        yield
    finally:
        obeying.cancel()
        link.stop()
        await asyncio.wait([connecting], timeout=_GOODBYE_S)
        connecting.cancel()
