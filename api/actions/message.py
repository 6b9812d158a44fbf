"""A message that never erases pages: where there are some, it is one of them."""

from contextlib import suppress

from ...config.errors import NotFound
from ...daemon.display import Display
from ...frames.asked.asked import Asked
from ...frames.asked.placement import MAIN
from ...frames.core.content import Spec
from ...frames.kinds.text import TextSpec
from . import layers, pages

_PAGE = "message"


def show_message(display: Display, text: TextSpec, source: str) -> None:
    """Show a message, as a page if there are pages. An empty text removes that page."""
    main = display.asked.usual_layers.get(MAIN)
    if not (main and main.pages):
        layers.show(display, text, source)
    elif text.is_blank and not text.icon:
        with suppress(NotFound):
            pages.remove_page(display, _PAGE)
    else:
        pages.put_page(display, _PAGE, pages.PageRequest(text="", content=text), source)
        pages.show_page(display, _PAGE)


def message_of(asked: Asked) -> Spec | None:
    main = asked.layers.get(MAIN)
    if not main or not main.pages:
        return main.spec if main else None
    return next((page.spec.content for page in main.pages if page.name == _PAGE), None)
