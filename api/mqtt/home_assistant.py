"""The display as a device in Home Assistant: its description and its state."""

import re
import zlib
from typing import Any

from ...daemon.display import Display
from ...daemon.status.status import Status
from ...frames.kinds.text import TextSpec
from ..actions.message import message_of

_MAX_STATE_CHARACTERS = 255
# Home Assistant takes the word none for no choice. This invisible mark makes it a name.
_MARK = "\u200b"
# Sent plain, a message that looks like JSON would be taken for options.
_AS_TEXT = '{"text": {{ value | tojson }}}'
# A notify entity sends nothing but a message, so its first word names the icon.
_WITH_ICON = (
    '{% set words = value.strip().partition(" ") %}'
    '{"icon": {{ words[0] | tojson }}, "text": {{ words[2] | tojson }}}'
)


def device_id(prefix: str) -> str:
    """The checksum tells apart prefixes that differ only in what an id may not hold."""
    words = re.findall(r"[A-Za-z0-9]+", prefix.removeprefix("tlcmatrix/"))
    return "_".join(["tlcmatrix", *words, f"{zlib.crc32(prefix.encode()):08x}"])


def state(display: Display) -> dict[str, Any]:
    """Return the state of the light and the text.

    The brightness is what was asked, so a limit does not move the slider.
    """
    brightness = display.brightness()
    spec = message_of(display.asked)
    return {
        "state": "ON" if brightness.on and brightness.asked_percent else "OFF",
        "brightness": max(1, round(brightness.asked_percent)),
        "color_mode": "brightness",
        "text": spec.plain[:_MAX_STATE_CHARACTERS] if isinstance(spec, TextSpec) else "",
    }


def _name_template(key: str) -> str:
    """Return the template that reads a name from the status.

    A null is written as None, which Home Assistant takes for no choice.
    """
    name = f"value_json.{key}"
    return f'{{{{ {name} }}}}{{{{ "{_MARK}" if {name} and {name} | lower == "none" else "" }}}}'


def discovery(prefix: str, status: Status) -> dict[str, Any]:
    own_id = device_id(prefix)
    panel = status.panel

    def sensor(name: str, value: str, device_class: str, unit: str) -> dict[str, Any]:
        return {
            "platform": "sensor",
            "name": name,
            "state_topic": f"{prefix}/status",
            "value_template": f"{{{{ value_json.{value} }}}}",
            "device_class": device_class,
            "unit_of_measurement": unit,
            "state_class": "measurement",
            "entity_category": "diagnostic",
        }

    def choice(name: str, options: list[str]) -> dict[str, Any]:
        return {
            "platform": "select",
            "name": name.title(),
            "command_topic": f"{prefix}/set/show-{name}",
            "state_topic": f"{prefix}/status",
            "command_template": f'{{{{ value | replace("{_MARK}", "") }}}}',
            "value_template": _name_template(name),
            "options": [each + _MARK * (each.lower() == "none") for each in options],
        }

    components: dict[str, dict[str, Any]] = {
        "light": {
            "platform": "light",
            "name": None,
            "schema": "json",
            "command_topic": f"{prefix}/set/light",
            "state_topic": f"{prefix}/state",
            "supported_color_modes": ["brightness"],
            "brightness": True,
            "brightness_scale": 100,
            "transition": True,
            "flash": False,
        },
        "text": {
            "platform": "text",
            "name": "Text",
            "command_topic": f"{prefix}/set/message",
            "command_template": _AS_TEXT,
            "state_topic": f"{prefix}/state",
            "value_template": "{{ value_json.text }}",
        },
        "notice": {
            "platform": "notify",
            "name": "Notice",
            "command_topic": f"{prefix}/set/notice",
            "command_template": _AS_TEXT,
        },
        "icon_notice": {
            "platform": "notify",
            "name": "Notice with icon",
            "command_topic": f"{prefix}/set/notice",
            "command_template": _WITH_ICON,
        },
        "dismiss": {
            "platform": "button",
            "name": "Dismiss notice",
            "command_topic": f"{prefix}/set/dismiss",
        },
        "showing": {
            "platform": "sensor",
            "name": "Current page",
            "state_topic": f"{prefix}/status",
            "value_template": _name_template("page"),
        },
        "page": choice("page", [page.name for page in status.pages]),
        "preset": choice("preset", status.presets),
        "current": sensor("Current", "current_ma", "current", "mA"),
        # Rounded, or its jitter would fill Home Assistant's history.
        "refresh_rate": sensor("Refresh rate", "loop.refresh_hz | round", "frequency", "Hz"),
    }
    return {
        "device": {
            "identifiers": [own_id],
            "name": prefix.rpartition("/")[2],
            "model": f"{panel.width} x {panel.height} {panel.chip} LED matrix",
            "sw_version": status.version,
        },
        "origin": {"name": "tlcmatrix", "sw_version": status.version},
        "availability_topic": f"{prefix}/availability",
        "components": {
            key: entity | {"unique_id": f"{own_id}_{key}"} for key, entity in components.items()
        },
    }
