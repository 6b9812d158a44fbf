"""Icons that a user stores under a name."""

from collections.abc import Iterator
from dataclasses import replace

from ...config.errors import NotFound, UserError
from ...config.model import Model
from ...daemon.display import Display
from ...frames.asked.asked import Asked, without
from ...frames.asked.deadline import Now
from ...frames.icons.builtin import BUILTIN_GROUPS, BUILTIN_NAMES
from ...frames.kinds.icon import icon_file, icons_in, no_such_icon
from ...frames.scene.pieces import pieces_of, stage_in
from ...frames.scene.sign import Sign
from ..parsing import checked_name
from .etags import ALWAYS, Condition


class IconStatus(Model):
    name: str
    stored: bool
    """A stored icon hides a built-in one of its name."""
    group: str
    """Such as `weather` for a built-in icon; else `stored`."""


def list_icons(display: Display) -> list[IconStatus]:
    stored = sorted(display.asked.icons)
    return [IconStatus(name=name, stored=True, group="stored") for name in stored] + [
        IconStatus(name=name, stored=False, group=group)
        for group, names in BUILTIN_GROUPS.items()
        for name in names
        if name not in stored
    ]


def put_icon(display: Display, name: str, data: bytes, condition: Condition = ALWAYS) -> IconStatus:
    """Store an icon. It is refused if something that shows it could then no longer be built."""
    status = IconStatus(name=checked_name(name), stored=True, group="stored")
    file = icon_file(data, stage_in(None, display.canvas))

    def put(sign: Sign, now: Now) -> Asked:
        icons = sign.asked.icons
        condition.check(f"icon {name}", status if name in icons else None)
        return replace(sign.asked, icons={**icons, name: file})

    display.change(f"icon {name}", put)
    return status


def remove_icon(display: Display, name: str) -> None:
    def remove(sign: Sign, now: Now) -> Asked:
        asked = sign.asked
        if name in BUILTIN_NAMES and name not in asked.icons:
            raise UserError(f"{name} is built in, and stays. Store an icon of its name to hide it.")
        if name not in asked.icons:
            raise NotFound(no_such_icon(name, sign.canvas))
        if name not in BUILTIN_NAMES and (users := dict.fromkeys(_users(asked, name))):
            raise UserError(f"The icon {name} is in use by {', '.join(users)}. Change that first.")
        return replace(asked, icons=without(asked.icons, name))

    display.change(f"icon {name}", remove)


def _users(asked: Asked, name: str) -> Iterator[str]:
    for piece in pieces_of(asked):
        if name in icons_in(piece.spec):
            yield f"the {piece.title}"
    for title, preset in asked.presets.items():
        if name in icons_in(preset):
            yield f"the preset {title}"
