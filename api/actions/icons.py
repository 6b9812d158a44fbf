"""Icons that a user stores under a name."""

from contextlib import suppress
from dataclasses import replace

from ...config.errors import NotFound, UserError
from ...config.model import Model
from ...daemon.display import Display
from ...daemon.state.library import KeptLayer
from ...frames.icons.builtin import BUILTIN_GROUPS, BUILTIN_NAMES
from ...frames.kinds.icon import icon_file, icons_in, no_such_icon
from ..requests import checked_name


class IconStatus(Model):
    name: str
    stored: bool
    """A stored icon hides a built-in one of its name."""
    group: str
    """Such as `weather` for a built-in icon; else `stored`."""


def list_icons(display: Display) -> list[IconStatus]:
    stored = sorted(display.library.icons.copy())
    return [IconStatus(name=name, stored=True, group="stored") for name in stored] + [
        IconStatus(name=name, stored=False, group=group)
        for group, names in BUILTIN_GROUPS.items()
        for name in names
        if name not in stored
    ]


def put_icon(display: Display, name: str, data: bytes) -> IconStatus:
    checked_name(name)
    file = icon_file(data, display.stage)
    with display.changing(f"icon {name}"):
        display.library.put_icon(name, file)
    _redraw(display, name)
    return IconStatus(name=name, stored=True, group="stored")


def remove_icon(display: Display, name: str) -> None:
    with display.changing(f"icon {name}"):
        if name not in display.library.icons:
            if name in BUILTIN_NAMES:
                raise UserError(
                    f"{name} is built in, and stays. Store an icon of its name to hide it."
                )
            raise NotFound(no_such_icon(name, display.stage))
        # What names a missing icon would be lost at the next start.
        if name not in BUILTIN_NAMES and (users := _users(display, name)):
            raise UserError(f"The icon {name} is in use by {', '.join(users)}. Change that first.")
        del display.library.icons[name]
    _redraw(display, name)


def _users(display: Display, name: str) -> list[str]:
    scene, specs = display.scene, list[tuple[str, object]]()
    for layer in (layer for group in scene.groups() for layer in group.values()):
        pages = [(f"the page {turn.name}", turn.page) for turn in layer.turns]
        specs += pages or [(f"the layer {layer.name}", layer.content.spec)]
    specs += [(f"the notice {notice.id}", notice.spec) for notice in scene.notices.queue]
    specs += [(f"the preset {title}", kept) for title, kept in display.library.presets.items()]
    return [user for user, spec in specs if name in icons_in(spec)]


def _redraw(display: Display, name: str) -> None:
    """Layers that show the icon get its new picture, and keep their time."""
    with display.reading():
        using = [
            (group, layer)
            for group in display.scene.groups()
            for layer in group.values()
            if name in icons_in(layer.content.spec)
        ]
    for group, layer in using:
        with suppress(UserError):
            new = KeptLayer.of(layer).build(display.stage)
            with display.changing():
                if (now := group.get(layer.name)) and now.content.spec == layer.content.spec:
                    group[layer.name] = replace(now, content=new.content, kept_bytes=new.kept_bytes)
