"""`{{topic}}` in an app's text. It stands for a named value that follows that MQTT topic."""

import re
import zlib

from ...core.content import Stage
from ...core.template import filled

VALUE_PREFIX = "awtrix-"
_INSERT = re.compile(r"\{\{([^{}#+$\x00-\x1f][^{}#+\x00-\x1f]{0,199})\}\}")
_MOST_INSERTS = 8


def topics_in(text: str) -> list[str]:
    return _INSERT.findall(text)[:_MOST_INSERTS]


def value_name(topic: str) -> str:
    words = re.sub(r"\W+", "-", topic)[-24:]
    return f"{VALUE_PREFIX}{words}-{zlib.crc32(topic.encode()):08x}"


def with_inserts(text: str, stage: Stage) -> str:
    def reading(insert: re.Match[str]) -> str:
        return filled(f"{{{value_name(insert[1])}}}", stage.value)

    return _INSERT.sub(reading, text, count=_MOST_INSERTS)
