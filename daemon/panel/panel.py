"""A picture and a duty in, light out, within the limits on current and heat."""

import logging
import math
from collections.abc import Callable

import numpy as np

from ...config.settings import Settings
from ...config.tables.board import HUES
from ...frames.core.color import luminance
from ...frames.core.content import Pixels
from ...frames.leds.current_limits import Limits, heaviest_row_share, with_room_for_stalls
from ...frames.leds.encoder import Encoder
from ...frames.leds.words import to_words
from ..buses.wiring import Wiring
from ..problems import Problems
from .dimmer import Scale
from .players import player_for
from .sim_light import Simulated
from .supervisor import Supervisor

log = logging.getLogger(__name__)

# After a bright frame of a stream, a limit eases by a factor of e in this time: too slow to see.
_RELEASE_S = 30.0
_STALL_LOOK_S = 0.5


class Panel:
    """Opening it starts the loop. One thread at a time may use it."""

    def __init__(
        self, settings: Settings, problems: Problems, simulated: Simulated | None = None
    ) -> None:
        """`simulated` is the board behind a simulated bus, if the settings do not describe it."""
        self._settings = settings
        self.encoder = Encoder(settings)
        self.wiring = Wiring.of(settings, self.encoder.map.chips)
        self._limits = Limits(settings, self.encoder)
        self._simulated = simulated
        if self.wiring.is_simulated and not simulated:
            self._simulated = Simulated.of(settings, self.wiring, self.encoder)
        self.player = player_for(self.wiring, self._simulated.wiring if self._simulated else None)
        self._compiler = self.player.compiler()
        width, height = settings.canvas_size
        self._canvas: Pixels | None = None
        self._allowed: dict[str, float] = {}
        self._shown_s = 0.0
        self._held: dict[str, float] = {}
        self._row_share = 1.0
        self.duty = 0.0
        self.load(np.zeros((height, width, 3), np.uint8), 0.0)
        self.supervisor = Supervisor(self.player, problems)
        full_duty = self.player.lit_share / self.wiring.scan
        self.scale = Scale(full_duty, self.encoder.white_ma, settings.refresh.gamma)
        self._warn_of_rate()

    def expect(self, brightest: Callable[[], Pixels]) -> None:
        """Set the limits for new content by its brightest picture, so that they do not pump."""
        self._held = {}
        if self._allowed:
            levels = self.encoder.levels(self._window(brightest()))
            self._held = self._limits.max_duty(levels)
            self._row_share = heaviest_row_share(levels)

    @property
    def max_duty(self) -> dict[str, float]:
        """The highest duty by each limit, with room for stalls as bad as the worst of late."""
        debts = self.supervisor.stall_light.worst_debts
        return with_room_for_stalls(self._held, debts, self._row_share)

    @property
    def holds_s(self) -> float:
        """How long `max_duty` may be trusted."""
        is_limited = self._held and self.duty
        return _STALL_LOOK_S if is_limited and self.player.stalls_add_light else math.inf

    def load(self, canvas: Pixels, now_s: float, is_stream: bool = False) -> None:
        """Take the next picture. `max_duty` then holds for it; `light_at` shows it."""
        if self._canvas is None or not np.array_equal(canvas, self._canvas):
            self._canvas, self.picture = canvas, self._window(canvas)
            self._levels = self.encoder.levels(self.picture)
            self._packed = self._compiler.pack(to_words(self._levels, self.wiring.planes))
            self._allowed = self._limits.max_duty(self._levels)
        easing = math.exp(min(now_s - self._shown_s, 1) / _RELEASE_S) if is_stream else 1
        self._shown_s = now_s
        self._held = {
            name: min(duty, self._held.get(name, math.inf) * easing)
            for name, duty in self._allowed.items()
        }

    def light_at(self, duty: float) -> None:
        """Light the picture at a duty. No duty gets past the limits here, not even in a fade."""
        duty = min([duty, *self.max_duty.values()])
        if duty >= self.scale.full_duty and self._can_be_steady():
            duty = 1.0
        self.duty = duty
        self.supervisor.play(self._packed.program(duty * self.wiring.scan))

    @property
    def draw_ma(self) -> float:
        return 0.0 if self.supervisor.fault else self._limits.draw_ma(self._levels, self.duty)

    def light(self) -> Pixels:
        """What the panel looks like: as the simulated LEDs lit, else as it was told to."""
        if self.supervisor.fault:
            return np.zeros_like(self.picture)
        if self._simulated:
            light = self.supervisor.report.light or {}
            picture = self._simulated.picture(light, self.scale.full_duty)
        else:
            share = self.duty / self.scale.full_duty / self.encoder.full_level
            picture = self.encoder.picture_of(self._levels * share)
        if hue := HUES.get(self._settings.panel.color):
            return np.asarray((picture * np.array(hue, np.uint16) + 127) // 255, np.uint8)
        return picture

    def close(self) -> None:
        self.supervisor.close()

    def _can_be_steady(self) -> bool:
        """Return whether the picture can stay lit all the time.

        An unscanned on-off picture can stay lit all the time, which costs nothing.
        """
        return (
            self.wiring.scan == 1
            and self.player.can_be_steady
            and min(self.max_duty.values(), default=1) >= 1
            and self._packed.is_one_pulse
        )

    def _window(self, canvas: Pixels) -> Pixels:
        """Cut this panel's part out of the canvas, in the colours that it has."""
        if place := self._settings.canvas:
            width, height = self._settings.panel_size
            canvas = canvas[place.y : place.y + height, place.x : place.x + width]
        if self._settings.panel.is_mono:
            return luminance(canvas)[..., None].repeat(3, axis=2)
        channels = self._settings.panel.channels
        return canvas if len(channels) == 3 else canvas * np.isin(range(3), channels)

    def _warn_of_rate(self) -> None:
        reachable_hz = self.player.reachable_hz
        if reachable_hz < self.wiring.hz:
            log.warning(
                "refresh.hz = %g is out of reach for pictures with grey levels, which get about "
                "%.0f Hz. Lower refresh.bits or refresh.hz, or raise bus.speed_hz.",
                self.wiring.hz,
                reachable_hz,
            )
