"""The ways in besides HTTP. Each is off until its settings table exists."""

from collections.abc import Iterator
from contextlib import AbstractAsyncContextManager
from importlib import import_module

from ..daemon.display import Display

# Each settings table, and the module that has its `serve(display, table)`.
_MODULES = {
    "ddp": ".streams.ddp",
    "sacn": ".streams.sacn",
    "artnet": ".streams.artnet",
    "flaschen_taschen": ".streams.flaschen_taschen",
    "mqtt": ".mqtt.serve",
    "awtrix": ".awtrix.topics",
    "buttons": ".controls.buttons",
    "light_sensor": ".controls.light_sensor",
    "mdns": ".mdns",
}


def ways_in(display: Display) -> Iterator[AbstractAsyncContextManager[object]]:
    """Entering one starts it, or raises UserError. Each is imported only if it is used."""
    for name, module in _MODULES.items():
        if (table := getattr(display.settings, name)) is not None:
            yield import_module(module, __package__).serve(display, table)
