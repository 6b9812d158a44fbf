"""The daemon's figures for Prometheus."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse, Response

from ...daemon.display import Display
from .routing import display_of

if TYPE_CHECKING:
    from prometheus_client import Metric

router = APIRouter(tags=["Status"])


@dataclass(frozen=True)
class _Collector:
    display: Display

    def collect(self) -> Iterator["Metric"]:
        from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily

        status = self.display.status()
        loop = status.loop
        brightness = status.brightness
        lit_ratio = brightness.percent / 100 if brightness.on else 0
        for name, meaning, value in (
            ("up", "1 while the loop runs.", loop.state != "down"),
            ("problems", "How many the status lists.", len(status.problems)),
            ("refresh_hertz", "The measured refresh rate; 0 at rest.", loop.refresh_hz),
            ("current_amperes", "The average through all LEDs.", status.current_ma / 1000),
            ("brightness_ratio", "As seen, after the limits; 0 while off.", lit_ratio),
            ("stall_light_unrepaid_seconds", "Added, and still owed.", loop.stall_light_unrepaid_s),
        ):
            yield GaugeMetricFamily(f"tlcmatrix_{name}", meaning, value)
        for name, meaning, value in (
            ("stalls", "Times that the loop fell behind by more than a refresh.", loop.stalls),
            ("stall_light_added_seconds", "A row was lit too long.", loop.stall_light_added_s),
            ("stall_light_taken_seconds", "A row went without light.", loop.stall_light_taken_s),
            ("restarts", "Times that the loop was started again.", loop.restarts),
        ):
            yield CounterMetricFamily(f"tlcmatrix_{name}", meaning, value)
        # Copies, since other threads add to them.
        frames = dict(self.display.frames_by_source)
        dropped = dict(self.display.dropped_by_source)
        for name, meaning, counts in (
            ("frames", "Frames, texts and other content that were taken.", frames),
            ("dropped_packets", "Packets and messages that were refused.", dropped),
        ):
            family = CounterMetricFamily(f"tlcmatrix_{name}", meaning, labels=["source"])
            # Prometheus sees the first drop as a rise only if there was a 0 before it.
            for source in sorted(frames | dropped):
                family.add_metric([source], counts.get(source, 0))
            yield family


@router.get("/metrics", response_class=PlainTextResponse)
def read_metrics(request: Request) -> Response:
    """The refresh rate, current, brightness and counts, in Prometheus's text format."""
    # Most panels are never scraped, and need not pay for this import.
    from prometheus_client import CollectorRegistry, generate_latest

    registry = CollectorRegistry()
    registry.register(_Collector(display_of(request)))
    return Response(generate_latest(registry), media_type="text/plain; version=0.0.4")
