"""AWTRIX's topics. They have a connection of their own, since a connection has only one will."""

import asyncio
import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractAsyncContextManager, nullcontext
from functools import partial
from typing import Any

from ...config.settings import Settings
from ...config.tables.awtrix import AwtrixSettings
from ...config.tables.mqtt import MqttSettings
from ...daemon.display import Display
from ...frames.kinds.awtrix.sent import own_name
from ..mqtt import serve as mqtt_way
from ..mqtt.commands import Command
from ..mqtt.home_assistant import device_id
from ..mqtt.inbox import Inbox
from ..mqtt.news import News
from ..mqtt.serve import connected
from .commands import COMMANDS, carry_out
from .reports import REPORTS, VERSION
from .sender import RETAINED, remember

_STATS_EVERY_S = 10


def serve(display: Display, table: AwtrixSettings) -> AbstractAsyncContextManager[None]:
    if (mqtt := display.settings.mqtt) is None:
        return nullcontext()
    return connected(display, mqtt, partial(AwtrixTopics, display, table, mqtt))


def fingerprint(settings: Settings) -> object:
    return settings.awtrix, mqtt_way.fingerprint(settings)


class AwtrixTopics:
    def __init__(
        self,
        display: Display,
        table: AwtrixSettings,
        mqtt: MqttSettings,
        on_news: Callable[[], None],
    ) -> None:
        self._display = display
        self._table = table
        self._mqtt = mqtt
        self._on_news = on_news
        self._wants_stats = True
        self._wants_screen = False
        self.client_id = f"{device_id(mqtt.prefix)}_awtrix"
        self.availability = f"{table.prefix}/stats/device"
        names = [name for name in (*COMMANDS, "sendscreen") if name != "custom"]
        self.commands = [f"{table.prefix}/{name}" for name in names]
        # Automations have the broker keep their apps, because an AWTRIX forgets them.
        self.replayed = [f"{table.prefix}/custom/#"]
        self.inbox = Inbox(display, on_news, self._apply)

    def receive(self, message: Command) -> None:
        # An empty retained message tidies the broker, but for what an empty message removes.
        path = message.topic.removeprefix(f"{self._table.prefix}/")
        can_remove = path.startswith(("custom/", "indicator", "moodlight"))
        if message.size_bytes or not message.is_retained or can_remove:
            self.inbox.put(message._replace(path=path))

    def news(self) -> Iterator[News]:
        display = self._display
        prefix = self._table.prefix

        def report(topic: str, name: str, is_event: bool = False) -> News:
            return News(f"{prefix}/{topic}", json.dumps(REPORTS[name](display)), False, is_event)

        if self._table.appear_as_awtrix and self._mqtt.discovery_prefix:
            topic = f"{self._mqtt.discovery_prefix}/device/{self.client_id}/config"
            yield News(topic, json.dumps(self._discovery()))
            yield News(f"{prefix}/stats/topic", prefix)
        if self._wants_stats:
            self._wants_stats = False
            asyncio.get_running_loop().call_later(_STATS_EVERY_S, self._ask_for_stats)
            yield report("stats", "stats", is_event=True)
        if self._wants_screen:
            self._wants_screen = False
            yield report("screen", "screen", is_event=True)
        for name in ("loop", "effects", "transitions"):
            yield report(f"stats/{name}", name)
        yield News(f"{prefix}/stats/currentApp", display.status().page or "", is_retained=False)
        yield from self.inbox.errors(f"{prefix}/error")

    def _ask_for_stats(self) -> None:
        self._wants_stats = True
        self._on_news()

    def _apply(self, command: Command, display: Display) -> None:
        if command.path == "sendscreen":
            self._wants_screen = True
            self._on_news()
        elif command.path.startswith("custom"):
            _apply_once(command, display)
        else:
            carry_out(display, command.path, "", command.read())

    def _discovery(self) -> dict[str, Any]:
        """Blueprints offer devices of this maker and model, and read the prefix from the sensor."""
        prefix = self._table.prefix
        sensor = {
            "platform": "sensor",
            "name": "Device topic",
            "unique_id": f"{self.client_id}_device_topic",
            "state_topic": f"{prefix}/stats/topic",
            "entity_category": "diagnostic",
        }
        return {
            "device": {
                "identifiers": [self.client_id],
                "name": prefix,
                "manufacturer": "Blueforcer",
                "model": "AWTRIX 3",
                "sw_version": VERSION,
            },
            "origin": {"name": "tlcmatrix"},
            "availability_topic": self.availability,
            "components": {"device_topic": sensor},
        }


def _apply_once(command: Command, display: Display) -> None:
    """Apply an app. The broker repeats a retained one at each connection, and that is no news."""
    name = command.path.partition("/")[2]
    payload = command.read()
    memo = {RETAINED + own_name(name): zlib.crc32(payload)}
    if command.is_replay and memo.items() <= display.asked.memos.items():
        return
    carry_out(display, "custom", name, payload)
    if command.is_retained:
        remember(display, memo)
