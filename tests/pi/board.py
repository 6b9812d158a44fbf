"""A board as it is soldered, and the settings that describe it."""

import json
from dataclasses import dataclass

WIDTH = 32
CE0_PIN, TXD_PIN, UART = 8, 14, "/dev/ttyAMA0"
ROW_PINS = {
    "none": [],
    "gpio": [17, 27, 22, 23, 24, 25, 2, 3],
    "address": [22, 23, 24],
    "shift": [],
    "counter": [22, 23],
}


@dataclass(frozen=True)
class Board:
    """Two chips for 32 columns. It has 8 rows, or one if nothing drives the rows."""

    rows: str = "address"
    latch: int | str = "CE0"
    blank: int | str = 5
    chip: str = "TLC59282"
    active_low: bool = False
    dead_time_us: int = 5
    hz: int = 200
    blank_inverted: bool = False

    def __str__(self):
        inverter = "_inverted" if self.blank_inverted else ""
        return f"{self.chip}-rows_{self.rows}-latch_{self.latch}-blank_{self.blank}{inverter}"

    @property
    def height(self):
        return 1 if self.rows == "none" else 8

    @property
    def latch_pin(self):
        return CE0_PIN if self.latch == "CE0" else self.latch

    @property
    def has_uart(self):
        return self.blank == "TXD"

    @property
    def dark_pin(self):
        """What the agent says of BLANK's pin while that keeps the panel dark."""
        return "gpio_out lo" if self.blank_inverted else "gpio_out hi"

    @property
    def greys(self):
        """Each of the 256 levels once, in an order that gives every plane another word."""
        return bytes((i * 37 + 11) % 256 for i in range(WIDTH * self.height))

    @property
    def white(self):
        return b"\xff" * WIDTH * self.height

    def settings(self):
        tables = {
            "chain": {"chip": self.chip, "r_iref_ohms": 2520},
            "panel": {"width": WIDTH, "height": self.height, "scan": self.height},
            "rows": {"driver": self.rows},
            "bus": {"backend": "pi", "latch": self.latch, "blank": self.blank},
            "refresh": {"gamma": 1.0, "hz": self.hz},
        }
        if self.rows != "none":
            tables["rows"] |= {"active_low": self.active_low, "dead_time_us": self.dead_time_us}
        if ROW_PINS[self.rows]:
            tables["rows"]["pins"] = ROW_PINS[self.rows]
        if self.blank_inverted:
            tables["bus"]["blank_inverted"] = True
        if self.has_uart:
            tables["bus"]["uart"] = UART
        return "".join(
            f"[{name}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
            for name, keys in tables.items()
        )
