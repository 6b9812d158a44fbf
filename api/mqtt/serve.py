"""MQTT as a way in: commands from a broker, and state back to it."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.util import find_spec

from ...config.errors import UserError
from ...config.tables.mqtt import MqttSettings
from ...daemon.display import Display

_GOODBYE_S = 0.4


@asynccontextmanager
async def serve(display: Display, table: MqttSettings) -> AsyncIterator[None]:
    """It does not wait for the broker, which may start later or never."""
    if not find_spec("aiomqtt"):
        raise UserError(
            "[mqtt] needs the package aiomqtt. Install tlcmatrix with the extra mqtt, as in "
            "`pip install '.[mqtt]'`, or remove the table."
        )
    from .link import Link

    link = Link(display, table)
    obeying = asyncio.create_task(link.inbox.obey())
    connecting = asyncio.create_task(link.stay_connected())
    try:
        yield
    finally:
        obeying.cancel()
        link.stop()
        await asyncio.wait([connecting], timeout=_GOODBYE_S)
        connecting.cancel()
