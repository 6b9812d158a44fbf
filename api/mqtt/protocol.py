"""What a connection to the broker needs to know of the topics that it carries."""

from collections.abc import Callable, Iterable
from typing import Protocol

from .commands import Command
from .inbox import Inbox
from .news import News


class Topics(Protocol):
    client_id: str
    availability: str  # says online or offline
    commands: list[str]  # filters to subscribe to
    inbox: Inbox

    @property
    def replayed(self) -> list[str]:
        """Return the topic filters whose retained messages count too. They may change."""

    def receive(self, message: Command) -> None:
        """Take a message, whose `path` is still to be filled in. It must not block."""

    def news(self) -> Iterable[News]:
        """Return what to publish. It is called soon after each change, and every few seconds."""


# It is given a function to call, from any thread, when it has news of its own.
MakeTopics = Callable[[Callable[[], None]], Topics]
