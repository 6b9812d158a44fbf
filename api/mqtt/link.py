"""The connection to the broker: made, made again when it is lost, and ended with a goodbye."""

import asyncio
import logging
import time
from contextlib import closing, suppress
from functools import partial
from typing import BinaryIO

from paho.mqtt.client import MQTTMessage, topic_matches_sub

from ...config.tables.mqtt import MqttSettings
from ...daemon.display import Display
from .commands import Command
from .news import News
from .protocol import MakeTopics
from .session import Broken, Login, Session

log = logging.getLogger(__name__)

_FIRST_RETRY_S = 0.5
_LAST_RETRY_S = 15.0
_STEADY_S = 60
_SETTLE_S = 1
_STATUS_EVERY_S = 10
_BURST_S = 0.25
_HEADER_BYTES = 10
# Home Assistant announces its start here, whatever its discovery prefix is.
_BIRTH = "homeassistant/status"
# A broker that is older than MQTT 5 says so, hangs up, or does not answer.
_OLD_BROKER_WORDS = ("protocol version", "disconnected", "no answer")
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
        births = {f"{table.discovery_prefix}/status", _BIRTH}
        self._births = sorted(births) if table.discovery_prefix else []
        self._loop = asyncio.get_running_loop()
        self._has_news = asyncio.Event()
        self._stopping = asyncio.Event()
        self._published: dict[str, str | bytes] = {}
        self._problems = display.problems
        self._broker = f"The MQTT broker at {table.host} port {table.broker_port}"
        self._has_connected = False
        self._is_subscribing = False
        self.topics = make_topics(self._on_change)
        self._login = Login(
            host=table.host,
            port=table.broker_port,
            username=table.username,
            password=table.secret(),
            tls=table.tls_context(),
            client_id=self.topics.client_id,
            will_topic=self.topics.availability,
        )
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
            began_s = time.monotonic()
            problem = None
            try:
                with closing(await self._connect()) as session:
                    await self._converse(session)
            except (Broken, OSError, ValueError) as error:
                problem = str(error)
            if time.monotonic() - began_s > _STEADY_S:
                retry_s = _FIRST_RETRY_S
            if problem is not None and not self._stopping.is_set():
                text = f"{self._broker} is out of reach; still trying. {_fixed(problem)}"
                self._problems.report("mqtt", text)
            await _wait(self._stopping, retry_s)
            retry_s = min(2 * retry_s, _LAST_RETRY_S)

    async def _connect(self) -> Session:
        try:
            return await self._opened(is_v5=True)
        except Broken as error:
            if not any(words in str(error).lower() for words in _OLD_BROKER_WORDS):
                raise
        return await self._opened(is_v5=False)

    async def _opened(self, is_v5: bool) -> Session:
        session = Session(self._login, is_v5, partial(self._on_message, is_v5), self._has_news.set)
        try:
            await session.open()
        except BaseException:
            session.close()
            raise
        return session

    async def _converse(self, session: Session) -> None:
        is_allowed: dict[str, bool] = {}  # by each topic that is subscribed to
        await self._subscribe(session, is_allowed)
        how = "" if session.is_v5 else " with MQTT 3.1.1"
        news = f"{self._broker} is connected{how}. Commands go to {self.topics.commands[0]}"
        self._problems.clear("mqtt", news if self._has_connected else None)
        if not self._has_connected:
            log.info(news)
        self._has_connected = True
        self._published.clear()
        while not self._stopping.is_set():
            if not session.is_open:
                raise Broken("Disconnected")
            # The refresh rate is measured, so it follows a change a little later.
            next_s = _SETTLE_S if self._has_news.is_set() else _STATUS_EVERY_S
            self._has_news.clear()
            await self._subscribe(session, is_allowed)
            await self._publish_news(session)
            await _wait(self._stopping, _BURST_S)
            await _wait(self._has_news, next_s)
        # The broker sends the will only if the connection breaks.
        await session.publish(self.topics.availability, "offline", is_retained=True)
        session.say_goodbye()

    async def _subscribe(self, session: Session, is_allowed: dict[str, bool]) -> None:
        """Make the subscriptions those that the topics want now."""
        replayed = self.topics.replayed
        wanted = [*self.topics.commands, *replayed, *self._births]
        for topic in is_allowed.keys() - set(wanted):
            session.unsubscribe(topic)
            del is_allowed[topic]
        new = [topic for topic in wanted if topic not in is_allowed]
        self._is_subscribing = True
        try:
            # What the broker has kept follows its answer. One more answer shows that all has come.
            for topic in [*new, *wanted[:1]] if new else ():
                is_allowed[topic] = await session.subscribe(topic, topic in replayed)
        finally:
            self._is_subscribing = False
        refusals = {
            topic: f"{self._broker} refuses {topic}. Let this user subscribe to it."
            for topic in wanted
            if not is_allowed[topic]
        }
        if not self._stopping.is_set():
            self._problems.replace_group(self.topics.client_id, refusals)

    async def _publish_news(self, session: Session) -> None:
        for news in [*self.topics.news(), News(self.topics.availability, "online")]:
            if self._published.get(news.topic) == news.payload:
                continue
            if not news.is_event:
                self._published[news.topic] = news.payload
            if news.size_bytes + _HEADER_BYTES <= session.max_packet_bytes:
                await session.publish(news.topic, news.payload, news.is_retained)
            elif not news.topic.endswith("/error"):
                # The broker would hang up on it.
                self.topics.inbox.report(
                    news.topic,
                    f"This has {news.size_bytes:,} bytes, and the broker takes "
                    f"{session.max_packet_bytes:,} at most. Raise its max_packet_size, or use "
                    "HTTP.",
                )

    def _on_message(self, is_v5: bool, message: MQTTMessage, file: BinaryIO | None) -> None:
        topic = message.topic
        is_replayed = any(topic_matches_sub(each, topic) for each in self.topics.replayed)
        # MQTT 3.1.1 cannot hold back what the broker kept, but marks only that as retained.
        if message.retain and not is_v5 and not is_replayed:
            return
        if topic not in self._births:
            is_retained = bool(message.retain)
            is_replay = is_retained and (self._is_subscribing or not is_v5)
            payload = bytes(message.payload)
            self.topics.receive(
                Command(topic, "", payload, False, time.time(), is_retained, is_replay, file)
            )
        elif message.payload == b"online":
            self._published.clear()
            self._has_news.set()

    def _on_change(self) -> None:
        # The display outlives this link, and may outlive the event loop.
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._has_news.set)


async def _wait(event: asyncio.Event, longest_s: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(longest_s):
            await event.wait()


def _fixed(problem: str) -> str:
    fixes = (fix for word, fix in _FIXES.items() if word in problem.lower())
    usual = "Check that it is running, and mqtt.host, mqtt.port and mqtt.tls."
    return f"{problem.rstrip('.')}. {next(fixes, usual)}"
