"""All the tables of the settings file, and what follows from them."""

from typing import Self

from pydantic import PrivateAttr

from .chips.datasheets import CAUTIOUS_SIGNALS, CHIPS, Chip, Signals
from .model import Model
from .tables.awtrix import AwtrixSettings
from .tables.board import (
    BusSettings,
    ChainSettings,
    ModuleSettings,
    PanelSettings,
    PowerSettings,
    RefreshSettings,
    RowSettings,
)
from .tables.controls import ButtonSettings, LightSensorSettings
from .tables.daemon import HttpSettings, ImageSettings, StateSettings
from .tables.digits import DigitSettings
from .tables.leds import Gain, Led
from .tables.mdns import MdnsSettings
from .tables.mqtt import MqttSettings
from .tables.sign import CanvasSettings, ClockSettings, FontSettings
from .tables.streams import ArtnetSettings, DdpSettings, FlaschenTaschenSettings, SacnSettings
from .tables.values import ValueSources


class Settings(Model):
    """Made by `load.parse_settings`, which also checks the tables against each other."""

    chain: ChainSettings = ChainSettings()
    panel: PanelSettings = PanelSettings()
    modules: ModuleSettings | None = None
    digits: DigitSettings | None = None
    rows: RowSettings = RowSettings()
    bus: BusSettings = BusSettings()
    refresh: RefreshSettings = RefreshSettings()
    power: PowerSettings = PowerSettings()
    http: HttpSettings = HttpSettings()
    state: StateSettings = StateSettings()
    images: ImageSettings = ImageSettings()
    fonts: FontSettings = FontSettings()
    clock: ClockSettings = ClockSettings()
    canvas: CanvasSettings | None = None
    ddp: DdpSettings | None = None
    sacn: SacnSettings | None = None
    artnet: ArtnetSettings | None = None
    flaschen_taschen: FlaschenTaschenSettings | None = None
    mqtt: MqttSettings | None = None
    awtrix: AwtrixSettings | None = None
    values: ValueSources | None = None
    mdns: MdnsSettings = MdnsSettings()
    buttons: ButtonSettings | None = None
    light_sensor: LightSensorSettings | None = None

    _leds: tuple[Led, ...] = PrivateAttr(())
    _gains: tuple[Gain, ...] = PrivateAttr(())

    @property
    def leds(self) -> tuple[Led, ...]:
        """What the file `panel.map` held when the settings were loaded."""
        return self._leds

    @property
    def gains(self) -> tuple[Gain, ...]:
        """What the file `panel.gains` held when the settings were loaded."""
        return self._gains

    def with_files(self, leds: tuple[Led, ...], gains: tuple[Gain, ...]) -> Self:
        copy = self.model_copy()
        copy._leds = leds
        copy._gains = gains
        return copy

    @property
    def chip(self) -> Chip | None:
        """The chip's data sheet. None for another kind of chip."""
        return CHIPS.get(self.chain.chip)

    @property
    def signals(self) -> Signals:
        return self.chip.signals if self.chip else CAUTIOUS_SIGNALS

    @property
    def panel_size(self) -> tuple[int, int]:
        """Width and height as the viewer sees them, after `rotate`."""
        width, height = self.panel.width, self.panel.height
        return (height, width) if self.panel.rotate in (90, 270) else (width, height)

    @property
    def canvas_size(self) -> tuple[int, int]:
        """The size that content is drawn at: the wall's, else the panel's."""
        return (self.canvas.width, self.canvas.height) if self.canvas else self.panel_size
