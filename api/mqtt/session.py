"""One connection to a broker: paho's client, driven by asyncio's event loop."""

import asyncio
import math
import ssl
import struct
from collections.abc import Callable
from typing import Any, BinaryIO, NamedTuple

from paho.mqtt import MQTTException
from paho.mqtt.client import Client, MQTTMessage, MQTTv5, MQTTv311
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from ..parsing import MAX_BODY_BYTES
from .large_payloads import LargePayloads

_KEEPALIVE_S = 30
_TIMEOUT_S = 10
_TICK_S = 1
# The broker withholds anything larger, which would have to be read before it could be refused.
_MAX_PACKET_BYTES = MAX_BODY_BYTES + (1 << 20)
# QoS 0 keeps all in one order, and a session that is not kept gains nothing from more.
_WITH_RETAINED = SubscribeOptions(qos=0, retainAsPublished=True)
_LIVE_ONLY = SubscribeOptions(
    qos=0, retainAsPublished=True, retainHandling=SubscribeOptions.RETAIN_DO_NOT_SEND
)


class Broken(Exception):
    """The broker has refused the connection, or it has ended."""


class Login(NamedTuple):
    host: str
    port: int
    username: str | None
    password: str | None
    tls: ssl.SSLContext | None
    client_id: str
    will_topic: str


class _Client(Client):
    """paho's client, which reads through `LargePayloads`. It has no public way to do that."""

    def __init__(self, client_id: str, is_v5: bool) -> None:
        super().__init__(
            CallbackAPIVersion.VERSION2,
            client_id=client_id,
            protocol=MQTTv5 if is_v5 else MQTTv311,
            reconnect_on_failure=False,
        )
        self.large_payloads = LargePayloads(super()._sock_recv, is_v5)

    def _sock_recv(self, bufsize: int) -> bytes:
        return self.large_payloads.receive(bufsize)


class Session:
    """One connection. Use it from the event loop alone.

    `on_message` gets each message, and the file that holds its payload if that is large. `on_end`
    is called when the connection has ended.
    """

    def __init__(
        self,
        login: Login,
        is_v5: bool,
        on_message: Callable[[MQTTMessage, BinaryIO | None], None],
        on_end: Callable[[], None],
    ) -> None:
        self.is_v5 = is_v5
        self.max_packet_bytes = math.inf  # what the broker takes
        self._login = login
        self._on_end = on_end
        self._loop = asyncio.get_running_loop()
        self._descriptor: int | None = None
        self._ticking: asyncio.TimerHandle | None = None
        self._has_progress = asyncio.Event()
        self._answers: list[ReasonCode] = []
        # A steady id ends a dead connection now, whose will would otherwise come after ours.
        self._client = client = _Client(login.client_id, is_v5)
        client.username_pw_set(login.username, login.password)
        client.will_set(login.will_topic, "offline", qos=1, retain=True)
        if login.tls:
            client.tls_set_context(login.tls)
        client.on_message = lambda _, __, message: on_message(
            message, client.large_payloads.take_file()
        )
        client.on_connect = self._on_connect
        client.on_subscribe = lambda _, __, ___, codes, ____: self._answers.extend(codes)
        client.on_socket_close = lambda *_: self._forget_socket()

    @property
    def is_open(self) -> bool:
        return self._descriptor is not None

    async def open(self) -> None:
        properties = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
        properties.MaximumPacketSize = _MAX_PACKET_BYTES
        options: dict[str, Any] = {"properties": properties} if self.is_v5 else {}
        host = self._login.host
        port = self._login.port
        # Looking up a name and TLS's handshake both block.
        await asyncio.to_thread(self._client.connect, host, port, _KEEPALIVE_S, **options)
        if connection := self._client.socket():
            self._descriptor = connection.fileno()
            self._loop.add_reader(self._descriptor, self._read)
            self._tick()
        answer = await self._answer()
        if answer.is_failure:
            raise Broken(str(answer))

    async def subscribe(self, topic: str, wants_retained: bool) -> bool:
        """Subscribe to a topic, and return whether the broker allows it."""
        options = _WITH_RETAINED if wants_retained else _LIVE_ONLY
        self._client.subscribe(topic, options=options if self.is_v5 else None)
        return not (await self._answer()).is_failure

    def unsubscribe(self, topic: str) -> None:
        self._client.unsubscribe(topic)
        self._follow_client()

    async def publish(self, topic: str, payload: str | bytes, is_retained: bool) -> None:
        """Publish a message.

        Returns once it is handed to the network, so that nothing piles up in memory.
        """
        self._client.publish(topic, payload, retain=is_retained)
        await self._until(lambda: self.is_open and not self._client.want_write())

    def say_goodbye(self) -> None:
        """End the connection in a way that makes the broker drop the will."""
        self._client.disconnect()

    def close(self) -> None:
        self._forget_socket()
        self._client.large_payloads.close()
        if connection := self._client.socket():
            connection.close()

    def _on_connect(
        self, _: Client, __: Any, ___: Any, code: ReasonCode, properties: Properties | None
    ) -> None:
        self.max_packet_bytes = getattr(properties, "MaximumPacketSize", math.inf)
        self._answers.append(code)

    async def _answer(self) -> ReasonCode:
        await self._until(lambda: bool(self._answers))
        return self._answers.pop(0)

    async def _until(self, is_done: Callable[[], bool]) -> None:
        self._follow_client()
        while not is_done():
            if not self.is_open:
                raise Broken("Disconnected")
            self._has_progress.clear()
            try:
                async with asyncio.timeout(_TIMEOUT_S):
                    await self._has_progress.wait()
            except TimeoutError:
                raise Broken("No answer") from None

    def _read(self) -> None:
        try:
            self._client.loop_read()
            # TLS may hold decrypted bytes of which the socket says nothing.
            while isinstance(tls := self._client.socket(), ssl.SSLSocket) and tls.pending():
                self._client.loop_read()
        except (ValueError, LookupError, struct.error, MQTTException):
            # What answers is no broker, or speaks another version of MQTT.
            self.close()
        self._follow_client()

    def _write(self) -> None:
        self._client.loop_write()
        self._follow_client()

    def _tick(self) -> None:
        self._ticking = self._loop.call_later(_TICK_S, self._tick)
        self._client.loop_misc()
        if self._client.want_write():
            self._follow_client()

    def _follow_client(self) -> None:
        self._has_progress.set()
        if self._descriptor is None:
            return
        if self._client.want_write():
            self._loop.add_writer(self._descriptor, self._write)
        else:
            self._loop.remove_writer(self._descriptor)

    def _forget_socket(self) -> None:
        if self._descriptor is not None:
            self._loop.remove_reader(self._descriptor)
            self._loop.remove_writer(self._descriptor)
            self._descriptor = None
            if self._ticking:
                self._ticking.cancel()
            self._has_progress.set()
            self._on_end()
