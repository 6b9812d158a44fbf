"""The first build of new content. It refuses what cannot be shown, and shrinks large images."""

from ...daemon.display import Display
from ...daemon.problems import log_once
from ...frames.core.content import Content, Spec, hints_of
from ...frames.scene.pieces import stage_in


def first_build(display: Display, spec: Spec, region: str | None = None) -> Content:
    """Ask for the result's own `spec`, and hold on to the result until then.

    That spec is the one to keep, and while its content lives it is not built again.
    """
    return stage_in(region, display.canvas).built(spec)


def count_as_taken(display: Display, content: Content, source: str) -> None:
    """Count new content, and log its hints, since MQTT has no reply to put them in."""
    display.frames_by_source[source] += 1
    for hint in hints_of(content):
        log_once(hint)
