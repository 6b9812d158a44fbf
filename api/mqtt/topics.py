"""The daemon's own topics: commands and questions in; state, replies, errors and discovery out."""

import json
from collections.abc import Callable, Iterator, Mapping

from ...config.tables.mqtt import MqttSettings
from ...config.tables.values import ValueSource
from ...daemon.display import Display
from . import home_assistant
from .commands import Command, apply
from .following import follow, inserted_sources
from .inbox import Inbox
from .news import News
from .questions import answer

# No topic that is published to can hold this.
_FOLLOWED = "#"


class OwnTopics:
    def __init__(self, display: Display, table: MqttSettings, on_news: Callable[[], None]) -> None:
        self._display = display
        self._table = table
        self._on_news = on_news
        self._group_root = f"{table.group}/set/" if table.group else None
        self._get_root = f"{table.prefix}/get/"
        self._roots = [*filter(None, [f"{table.prefix}/set/", self._group_root, self._get_root])]
        # Only the latest of each waits, so a flood of questions takes no more memory.
        self._replies: dict[str, bytes] = {}
        self.client_id = home_assistant.device_id(table.prefix)
        self.availability = f"{table.prefix}/availability"
        self.commands = [f"{root}#" for root in self._roots]
        self.inbox = Inbox(display, on_news, self._apply)

    @property
    def replayed(self) -> list[str]:
        """Return the topics that values follow, whose retained messages count.

        No command is among them: a retained one is of unknown age, and could undo later ones.
        """
        return sorted({source.topic for source in self._sources().values()})

    def receive(self, message: Command) -> None:
        # An empty retained message is someone tidying the broker, and not a command.
        if message.is_retained and not message.size_bytes:
            return
        topic = message.topic
        if topic in self.replayed:
            self.inbox.put(message._replace(path=_FOLLOWED))
            # A file can be read only once.
            if message.file:
                return
        for root in self._roots:
            if f"{topic}/".startswith(root):
                path = topic.removeprefix(root) if topic.startswith(root) else ""
                self.inbox.put(message._replace(path=path, is_for_group=root == self._group_root))

    def news(self) -> Iterator[News]:
        table = self._table
        status = self._display.status()
        if table.discovery_prefix:
            described = json.dumps(home_assistant.discovery(table.prefix, status))
            yield News(f"{table.discovery_prefix}/device/{self.client_id}/config", described)
        yield News(f"{table.prefix}/state", json.dumps(home_assistant.state(self._display)))
        yield News(f"{table.prefix}/status", status.model_dump_json())
        yield from self.inbox.errors(f"{table.prefix}/error")
        while self._replies:
            path, reply = self._replies.popitem()
            yield News(f"{table.prefix}/reply/{path}", reply, is_retained=False, is_event=True)

    def _sources(self) -> Mapping[str, ValueSource]:
        return {**inserted_sources(self._display.asked), **(self._display.settings.values or {})}

    def _apply(self, command: Command, display: Display) -> None:
        if command.path == _FOLLOWED:
            payload = command.read()
            for name, source in self._sources().items():
                if source.topic == command.topic:
                    follow(display, name, source, payload, command.is_replay)
        elif f"{command.topic}/".startswith(self._get_root):
            self._replies[command.path] = answer(command.path, display)
            self._on_news()
        else:
            apply(command, display)
