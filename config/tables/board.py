"""The settings tables that describe the board."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from ..chips.datasheets import CHIPS, MAX_JUNCTION_C, MAX_SCLK_HZ, OUTPUTS_PER_CHIP
from ..chips.resistors import parse_ohms
from ..errors import UserError
from ..model import AnyCase, Model, Number, Whole
from .pins import FIRST_SPI, FIRST_UART, Pin

MAX_SCAN = 64
MAX_CHIPS = 4096
RGB = "rgb"
COLOR_NAMES = ("red", "green", "blue")
# The colours that a panel of one colour may be named by, and how each looks on a screen.
HUES = {
    "mono": (255, 255, 255),
    "white": (255, 255, 255),
    "red": (255, 24, 0),
    "orange": (255, 112, 0),
    "amber": (255, 168, 0),
    "yellow": (255, 224, 0),
    "green": (0, 255, 48),
    "blue": (32, 96, 255),
}
_PART_NUMBER = re.compile(r"[A-Z]{2,4}[0-9]{1,2}[A-Z]{0,3}[0-9]{2,4}[A-Z0-9-]*")


def _raised(value: object) -> object:
    return value.strip().upper() if isinstance(value, str) else value


def _auto_in_any_case(value: object) -> object:
    return "auto" if isinstance(value, str) and value.strip().lower() == "auto" else value


def _channel_order(color: str) -> str:
    if color not in HUES and not (2 <= len(color) == len(set(color) & set(RGB))):
        raise ValueError(
            'is not known. Use "mono", one colour such as "red" or "amber", or two or three of r, '
            'g and b in their order on the outputs, such as "rg" or "grb"'
        )
    return color


def _chip_name(value: object) -> object:
    """Refuse another part by its name. Taken for a slip, it would get a wrong current."""
    name = _raised(value)
    if name == "OTHER":
        return "other"
    if isinstance(name, str) and _PART_NUMBER.fullmatch(name) and not name.startswith((*CHIPS,)):
        raise ValueError(
            f"is none of {', '.join(CHIPS)}. For another 16-output driver with the same four "
            'wires, write "other", and give the current from its data sheet as chain.peak_ma. '
            "Two 8-output drivers count as one"
        )
    return name


class _FrozenTable(dict[str, float]):
    """Keeps the settings hashable, as the rest of a frozen model is."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


_Capitals = BeforeValidator(_raised)
_Turn = Literal[0, 90, 180, 270]


def _as_printed(ohms: object) -> object:
    """Such as "2k52". What is not a resistor is left for the usual error."""
    with suppress(UserError):
        return parse_ohms(ohms) if isinstance(ohms, str) else ohms
    return ohms


_Ohms = Annotated[Number, Field(ge=1, le=1_000_000), BeforeValidator(_as_printed)]
_Volts = Annotated[Number, Field(gt=0, le=100)]
_Milliamps = Annotated[Number, Field(gt=0, le=1000)]
_Share = Annotated[Number, Field(gt=0, le=1)]
_Channel = Annotated[Literal["r", "g", "b"], AnyCase]
_Value = TypeVar("_Value")
_ByColor = Annotated[dict[_Channel, _Value], AfterValidator(_FrozenTable)]


class ChainSettings(Model):
    chip: Annotated[
        Literal["TLC59281", "TLC59282", "TLC59284", "other"], BeforeValidator(_chip_name)
    ] = "TLC59282"
    r_iref_ohms: _Ohms | tuple[_Ohms, ...] | _ByColor[_Ohms] = 2520
    peak_ma: _Milliamps | tuple[_Milliamps, ...] | _ByColor[_Milliamps] | None = None
    vcc: Number = Field(3.3, ge=3.0, le=5.5)
    package: Annotated[Literal["DBQ", "RGE"], _Capitals] = "DBQ"
    chips: Whole | None = Field(None, ge=1, le=MAX_CHIPS)
    reverse_chips: bool = False
    reverse_outputs: bool = False
    unused_outputs: tuple[Annotated[Whole, Field(ge=0, lt=OUTPUTS_PER_CHIP)], ...] = ()
    outputs_per_led: Whole = Field(1, ge=1, le=OUTPUTS_PER_CHIP)

    @property
    def current_key(self) -> str:
        """The key that sets the current of this kind of chip."""
        return "peak_ma" if self.chip == "other" else "r_iref_ohms"

    @property
    def led_outputs(self) -> list[int]:
        """The first output of each of a chip's LEDs, in the order of those LEDs."""
        free = set(range(OUTPUTS_PER_CHIP)) - set(self.unused_outputs)
        firsts = []
        for first in sorted(free):
            tied = set(range(first, first + self.outputs_per_led))
            if tied <= free:
                firsts.append(first)
                free -= tied
        return sorted(firsts, reverse=self.reverse_outputs)


class PanelSettings(Model):
    width: Whole = Field(32, ge=1, le=1024)
    height: Whole = Field(8, ge=1, le=1024)
    color: Annotated[str, AnyCase, AfterValidator(_channel_order)] = "mono"
    scan: Whole = Field(8, ge=1, le=MAX_SCAN)
    rotate: _Turn = 0
    mirror: bool = False
    serpentine: bool = False
    swap_axes: bool = False
    chip_per_color: bool = False
    map: Path | None = None
    white_balance: _ByColor[_Share] | None = None
    gains: Path | None = None

    @property
    def is_mono(self) -> bool:
        return self.color in HUES

    @property
    def channels(self) -> tuple[int, ...]:
        """For each LED of a pixel, in the outputs' order: 0 red or mono, 1 green, 2 blue."""
        return (0,) if self.is_mono else tuple(RGB.index(name) for name in self.color)


class ModuleSettings(Model):
    """A panel that is tiled from modules, all wired alike."""

    width: Whole = Field(ge=1, le=1024)
    height: Whole = Field(ge=1, le=1024)
    start: Annotated[Literal["top-left", "top-right", "bottom-left", "bottom-right"], AnyCase] = (
        "top-left"
    )
    direction: Annotated[Literal["horizontal", "vertical"], AnyCase] = "horizontal"
    serpentine: bool = False
    rotate: _Turn | Annotated[tuple[_Turn, ...], Field(min_length=1)] = 0
    mirror: bool = False

    @property
    def turns(self) -> tuple[int, ...]:
        """`rotate` as a list, which repeats along the chain."""
        return self.rotate if isinstance(self.rotate, tuple) else (self.rotate,)

    @property
    def footprint(self) -> tuple[int, int]:
        """The width and height that one module covers on the panel."""
        return (self.height, self.width) if self.turns[0] % 180 else (self.width, self.height)


class RowSettings(Model):
    driver: Annotated[Literal["none", "gpio", "address", "shift", "counter"], AnyCase] = "address"
    pins: tuple[Pin, ...] = (22, 23, 24)
    active_low: bool = False
    register_bytes: Whole = Field(2, ge=1, le=64)
    dead_time_us: Number = Field(5, ge=0, le=1000)


class BusSettings(Model):
    backend: Annotated[Literal["sim", "pi", "pio"], AnyCase] = "sim"
    gpio: Annotated[Literal["gpiod", "gpiozero"], AnyCase] = "gpiod"
    spi: Path = FIRST_SPI
    pio: Path = Path("/dev/pio0")
    speed_hz: Whole = Field(16_000_000, ge=10_000, le=MAX_SCLK_HZ)
    gpiochip: Annotated[Literal["auto"] | Path, BeforeValidator(_auto_in_any_case)] = "auto"
    latch: Annotated[Literal["CE0", "BLANK"] | Pin, _Capitals] = "CE0"
    blank: Annotated[Literal["TXD"] | Pin, _Capitals] = 5
    blank_inverted: bool = False
    uart: Path | None = None
    sim_board: Path | None = None

    @property
    def is_simulated(self) -> bool:
        return self.backend == "sim"

    @property
    def uses_pio(self) -> bool:
        return self.backend == "pio"

    @property
    def device(self) -> Path:
        """The device that carries the data to a real board."""
        return self.pio if self.uses_pio else self.spi

    @property
    def spi_of_the_wires(self) -> Path:
        """The SPI device whose pins carry SIN and SCLK. The PIO borrows those of the first."""
        return FIRST_SPI if self.uses_pio else self.spi

    @property
    def uart_port(self) -> Path | None:
        """The port that times BLANK. None if BLANK is on a GPIO."""
        return (self.uart or FIRST_UART) if self.blank == "TXD" else None


class RefreshSettings(Model):
    hz: Number = Field(200, ge=20, le=20_000)
    bits: Whole = Field(8, ge=1, le=12)
    gamma: Annotated[Literal["cie1931"] | Annotated[Number, Field(ge=0.1, le=5)], AnyCase] = (
        "cie1931"
    )


class PowerSettings(Model):
    led_max_ma: Number | None = Field(None, gt=0)
    supply_max_ma: Number | None = Field(None, gt=0)
    led_pulse_max_ma: Number | None = Field(None, gt=0)
    led_supply_v: _Volts | _ByColor[_Volts] | None = None
    # Red LEDs drop the least, which leaves the most heat to the chip.
    led_forward_v: _Volts | _ByColor[_Volts] = 1.8
    ambient_c: Number = Field(40, ge=-40, le=85)
    junction_max_c: Number = Field(MAX_JUNCTION_C, ge=0, le=MAX_JUNCTION_C)

    def forward_v(self, channel: int) -> float:
        volts = self.led_forward_v
        return by_channel(volts)[channel] if isinstance(volts, dict) else volts

    def supply_v(self, channel: int) -> float:
        """Return the supply of one colour's LEDs, or 0 if it is not given."""
        volts = self.led_supply_v
        return by_channel(volts)[channel] if isinstance(volts, dict) else volts or 0.0

    def headroom_v(self, channel: int) -> float:
        """Return the voltage that is left across a lit output."""
        return self.supply_v(channel) - self.forward_v(channel)


def by_channel(values: dict[_Channel, float] | None) -> dict[int, float]:
    """A table such as `{r = 2.0, g = 3.1}`, keyed by each colour's index in RGB."""
    return {RGB.index(name): value for name, value in (values or {}).items()}
