"""The flags that several commands share. The daemon checks their values."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .client import Client, Reply

# A field of the API, with the name of its flag's value (None for a switch) and its help.
Flags = Mapping[str, tuple[str | None, str]]

PLACEMENT: Flags = {
    "layer": ("NAME", "the layer to replace (default: main)"),
    "region": ("X,Y,W,H", "the part of the panel to draw in"),
    "priority": ("N", "a higher layer covers a lower one"),
    "opacity": ("0..1", "less than 1 lets lower layers show through"),
    "lifetime": ("SECONDS", "go away after this long, such as 90, 10m or 1h"),
    "expires": ("TIME", "go away at this time, such as 2027-01-10T18:00"),
    "start_at": ("UNIX_TIME", "count scrolls and animations from this time"),
    "above_notices": (None, "stay in view over notices and streams, as an indicator"),
}
COLORS: Flags = {
    "color": ("COLOR", "a name such as orange, or #ff8000"),
    "background": ("COLOR", "the colour behind it"),
}
TEXT_STYLE: Flags = {
    **COLORS,
    "gradient": ("COLORS", "colours that blend, such as red,blue; or rainbow"),
    "font": ("NAME", "one of `tlcmatrix fonts`"),
    "size": ("PIXELS", "the height of a line (default: the largest that fits)"),
    "align": ("WHERE", "left, center or right"),
    "scroll": ("WAY", "auto, none, ends, left, right, up or down"),
    "speed": ("PX_PER_S", "pixels a second"),
    "gap": ("PIXELS", "between the end of a scrolling text and its next start"),
    "blink": ("SECONDS", "the letters go on and off, once in this time"),
    "icon": ("NAME", "one of `tlcmatrix icons`, or an image file, to stand left of it"),
    "progress": ("PERCENT", "a bar under it"),
    "effect": ("NAME", "fire, snow or another effect behind it"),
}
THRESHOLDS: Flags = {"colors": ("STEPS", "the colour by the value, such as 0=lime,25=orange")}
MESSAGE: Flags = {
    "template": ("TEXT", "in place of a message: values in braces, such as {temp:.1f}°C"),
    **THRESHOLDS,
    **TEXT_STYLE,
    "repeat": ("N", "how many times to scroll"),
}
FADE: Flags = {"fade": ("SECONDS", "how long the change takes")}


def add_flags(parser: ArgumentParser, flags: Flags, title: str | None = None) -> None:
    group = parser.add_argument_group(title) if title else parser
    for name, (value, help_text) in flags.items():
        kind: dict[str, Any] = {"metavar": value} if value else {"action": "store_true"}
        group.add_argument(f"--{name.replace('_', '-')}", default=None, help=help_text, **kind)


def given(arguments: Namespace, *flags: Flags) -> dict[str, Any]:
    names = [name for group in flags for name in group]
    values = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if "." in (icon := values.get("icon", "")) and ("/" in icon or Path(icon).is_file()):
        values["icon"] = Path(icon)
    if "progress" in values:
        values["progress"] = values["progress"].removesuffix("%")
    return values


def add_daemon(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("which daemon")
    group.add_argument("--url", help="its address (default: $TLCMATRIX_URL, else the local one)")
    group.add_argument("--token", help="its token (default: $TLCMATRIX_TOKEN, else the local one)")
    group.add_argument("--config", type=Path, metavar="FILE", help="the local daemon's settings")


def add_content(parser: ArgumentParser, flags: Flags) -> None:
    """The flags of a command that puts content on a layer."""
    add_flags(parser, flags)
    add_flags(parser, PLACEMENT, "where it goes")
    add_daemon(parser)


def add_content_or_page(parser: ArgumentParser, flags: Flags) -> None:
    add_content(parser, flags)
    parser.add_argument("--page", metavar="NAME", help="make it this page, in place of a layer")


def connect(arguments: Namespace) -> Client:
    return Client(arguments.url, arguments.token, config=arguments.config)


def tell(reply: Reply) -> None:
    """Why what was sent cannot be seen, or may not look right."""
    for line in filter(None, [reply.get("unseen"), *reply.get("hints", ())]):
        print(line, file=sys.stderr)


class _TellingClient(Client):
    def _reply(self, method: str, path: str, body: object = None, /, **options: Any) -> Reply:
        tell(reply := super()._reply(method, path, body, **options))
        return reply


def showing(arguments: Namespace) -> Client:
    """A client to show something with."""
    return _TellingClient(arguments.url, arguments.token, config=arguments.config)


def show_content(arguments: Namespace, content: dict[str, Any]) -> None:
    placement = given(arguments, PLACEMENT)
    with showing(arguments) as client:
        if page := getattr(arguments, "page", None):
            client.set_page(page, content=content, **placement)
        else:
            client.set_layer(placement.pop("layer", "main"), content, **placement)
