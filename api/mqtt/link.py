"""The connection to the broker: made, made again when it is lost, and ended with a goodbye."""

import asyncio
import logging
import time
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from functools import partial

from aiomqtt import Client, Message, MqttError, ProtocolVersion, Will
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from ...config.tables.mqtt import MqttSettings
from ...daemon.display import Display
from ..parsing import MAX_BODY_BYTES
from .news import News
from .protocol import MakeTopics

log = logging.getLogger(__name__)
# The library would log every failed attempt.
_unheard = logging.Logger("aiomqtt", logging.CRITICAL)

_KEEPALIVE_S = 30
_FIRST_RETRY_S, _LAST_RETRY_S = 0.5, 15.0
_STEADY_S = 60
_SETTLE_S, _STATUS_EVERY_S = 1, 10
_BURST_S = 0.25
# The broker withholds anything larger, which would be read into memory before it could be refused.
_MAX_PACKET_BYTES = MAX_BODY_BYTES + (1 << 20)
# Home Assistant announces its start here, whatever its discovery prefix is.
_BIRTH = "homeassistant/status"
# A broker that is older than MQTT 5 says so, or hangs up, which the library reports as a wait.
_OLD_BROKER_WORDS = ("protocol version", "operation timed out")
# Words in an error, and what to do about it.
_FIXES = {
    "authorized": "Check mqtt.username and the password.",
    "password": "Check mqtt.username and the password.",
    "certificate": "Check mqtt.ca_file, and that mqtt.host is the name in the certificate.",
    "protocol version": "The broker must speak MQTT 5 or 3.1.1.",
    "disconnect": "If the broker is running, check that no other daemon has this mqtt.prefix.",
}


class Link:
    def __init__(self, display: Display, table: MqttSettings, make_topics: MakeTopics) -> None:
        self._table = table
        self._password, self._tls = table.secret(), table.tls_context()
        births = {f"{table.discovery_prefix}/status", _BIRTH}
        self._births = sorted(births) if table.discovery_prefix else []
        self._loop = asyncio.get_running_loop()
        self._has_news, self._stopping = asyncio.Event(), asyncio.Event()
        self._published: dict[str, str | bytes] = {}
        self._problems = display.problems
        self._broker = f"The MQTT broker at {table.host} port {table.broker_port}"
        self._has_connected = False
        self.topics = make_topics(self._on_change)
        self._unsubscribe = display.subscribe(self._on_change)

    def stop(self) -> None:
        self._unsubscribe()
        self._problems.clear("mqtt")
        self._problems.replace_group(self.topics.client_id, {})
        self._stopping.set()
        self._has_news.set()

    async def stay_connected(self) -> None:
        retry_s = _FIRST_RETRY_S
        while not self._stopping.is_set():
            began_s, problem = time.monotonic(), None
            try:
                async with AsyncExitStack() as stack:
                    await self._converse(*await self._connect(stack))
            except (MqttError, OSError, ValueError) as error:
                problem = str(error)
            if time.monotonic() - began_s > _STEADY_S:
                retry_s = _FIRST_RETRY_S
            if problem is not None and not self._stopping.is_set():
                text = f"{self._broker} is out of reach; still trying. {_fixed(problem)}"
                self._problems.report("mqtt", text)
            await _wait(self._stopping, retry_s)
            retry_s = min(2 * retry_s, _LAST_RETRY_S)

    async def _connect(self, stack: AsyncExitStack) -> tuple[Client, bool]:
        """The client, and whether it speaks MQTT 5."""
        try:
            return await stack.enter_async_context(self._client(is_v5=True)), True
        except MqttError as error:
            if not any(words in str(error).lower() for words in _OLD_BROKER_WORDS):
                raise
        return await stack.enter_async_context(self._client(is_v5=False)), False

    def _client(self, is_v5: bool) -> Client:
        properties = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
        properties.MaximumPacketSize = _MAX_PACKET_BYTES
        return Client(
            self._table.host,
            self._table.broker_port,
            username=self._table.username,
            password=self._password,
            tls_context=self._tls,
            # A steady id ends a dead connection now, whose will would otherwise come after ours.
            identifier=self.topics.client_id,
            will=Will(self.topics.availability, "offline", qos=1, retain=True),
            protocol=ProtocolVersion.V5 if is_v5 else ProtocolVersion.V311,
            properties=properties if is_v5 else None,
            keepalive=_KEEPALIVE_S,
            queue_type=_handing_to(partial(self._on_message, is_v5)),
            logger=_unheard,
        )

    async def _converse(self, client: Client, is_v5: bool) -> None:
        lost = asyncio.create_task(_until_lost(client))
        lost.add_done_callback(lambda _: self._has_news.set())
        try:
            await self._subscribe(client, is_v5)
            how = "" if is_v5 else " with MQTT 3.1.1"
            news = f"{self._broker} is connected{how}. Commands go to {self.topics.commands[0]}"
            self._problems.clear("mqtt", news if self._has_connected else None)
            if not self._has_connected:
                log.info(news)
            self._has_connected = True
            self._published.clear()
            while not self._stopping.is_set():
                if lost.done():
                    raise MqttError("Disconnected")
                # The refresh rate is measured, so it follows a change a little later.
                next_s = _SETTLE_S if self._has_news.is_set() else _STATUS_EVERY_S
                self._has_news.clear()
                await self._publish_news(client)
                await _wait(self._stopping, _BURST_S)
                await _wait(self._has_news, next_s)
            # The broker sends the will only if the connection breaks.
            await client.publish(self.topics.availability, "offline", qos=1, retain=True)
        finally:
            lost.cancel()

    async def _subscribe(self, client: Client, is_v5: bool) -> None:
        # QoS 0 keeps all in one order, and a session that is not kept gains nothing from more.
        live_only = SubscribeOptions(
            qos=0, retainAsPublished=True, retainHandling=SubscribeOptions.RETAIN_DO_NOT_SEND
        )
        refused = {}
        for topic in [*self.topics.commands, *self.topics.replayed, *self._births]:
            options = live_only if is_v5 and topic not in self.topics.replayed else None
            (answer,) = await client.subscribe(topic, options=options)
            if isinstance(answer, ReasonCode) and answer.is_failure:
                refused[topic] = f"{self._broker} refuses {topic}. Let this user subscribe to it."
        self._problems.replace_group(self.topics.client_id, refused)

    async def _publish_news(self, client: Client) -> None:
        for news in [*self.topics.news(), News(self.topics.availability, "online")]:
            if self._published.get(news.topic) != news.payload:
                if not news.is_event:
                    self._published[news.topic] = news.payload
                await client.publish(news.topic, news.payload, retain=news.is_retained)

    def _on_message(self, is_v5: bool, message: Message) -> None:
        topic, payload = message.topic.value, message.payload
        # MQTT 3.1.1 cannot hold back what the broker kept, but marks only that as retained.
        is_old = message.retain and not is_v5
        if is_old and not any(map(message.topic.matches, self.topics.replayed)):
            return
        if topic not in self._births:
            self.topics.receive(topic, payload, message.retain)
        elif payload == b"online":
            self._published.clear()
            self._has_news.set()

    def _on_change(self) -> None:
        # The display outlives this link, and may outlive the event loop.
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._has_news.set)


def _handing_to(receive: Callable[[Message], None]) -> type[asyncio.Queue[Message]]:
    """A queue that keeps nothing: the client's own has no limit in bytes, and drops the newest."""

    class Handover(asyncio.Queue[Message]):
        def put_nowait(self, item: Message) -> None:
            receive(item)

    return Handover


async def _until_lost(client: Client) -> None:
    with suppress(MqttError):
        await anext(client.messages)


async def _wait(event: asyncio.Event, longest_s: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(longest_s):
            await event.wait()


def _fixed(problem: str) -> str:
    fixes = (fix for word, fix in _FIXES.items() if word in problem.lower())
    usual = "Check that it is running, and mqtt.host, mqtt.port and mqtt.tls."
    return f"{problem.rstrip('.')}. {next(fixes, usual)}"
