"""The real program and real buffers, in an emulator that others wrote, give the right light."""

from array import array
from pathlib import Path

import numpy as np
import pytest
from emulated_pio import CE0, SCLK, EmulatedPio

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.panel.pio_player import PioPlayer
from tlcmatrix.daemon.pio.layout import MAX_BUFFER_BYTES, layout_of
from tlcmatrix.daemon.simulator.sim_board import SimBoard
from tlcmatrix.frames.leds.encoder import Encoder
from tlcmatrix.frames.leds.words import to_words


class Played:
    """A small board with random greys. Its rate is low, since a slow cycle has few refreshes."""

    def __init__(self, brightness=1.0, row_off_ns=0, **tables):
        usual = {
            "chain": {} if "peak_ma" in tables.get("chain", {}) else {"r_iref_ohms": 2520},
            "panel": {"width": 5, "height": 3},
            "bus": {"backend": "pio", "speed_hz": 33_000_000},
            "refresh": {"gamma": 1.0, "bits": 5, "hz": 60},
        }
        tables |= {name: keys | tables.get(name, {}) for name, keys in usual.items()}
        settings = parse_settings(tables, Path())
        encoder = Encoder(settings)
        self.wiring = Wiring.of(settings, encoder.map.chips)
        self.player = PioPlayer(self.wiring)
        width, height = settings.panel_size
        picture = np.random.default_rng(1).integers(0, 256, (height, width, 3), np.uint8)
        levels = encoder.levels(picture)
        share = self.player.lit_share * brightness
        self.program = (
            self.player.compiler().pack(to_words(levels, self.wiring.planes)).program(share)
        )
        self.wanted = levels / encoder.full_level * share / self.wiring.scan
        self.pio = EmulatedPio(self.wiring, SimBoard(self.wiring, row_off_ns))


BOARDS = {
    "usual": {},
    "edge latch": {"chain": {"chip": "TLC59281"}, "bus": {"latch": 25}},
    "another chip": {"chain": {"chip": "other", "peak_ma": 20}},
    "a pin for each row": {"rows": {"driver": "gpio", "pins": [4, 27, 12], "active_low": True}},
    "counter": {"rows": {"driver": "counter"}},
    "row register": {"rows": {"driver": "shift", "register_bytes": 1}},
    "static, two colours": {"panel": {"scan": 1, "color": "rg"}},
    "RGB at 1 MHz": {"panel": {"color": "rgb"}, "bus": {"speed_hz": 1_000_000}},
    "inverted BLANK": {"bus": {"blank": 17, "blank_inverted": True}},
    "LAT on BLANK": {"chain": {"chip": "TLC59284"}, "bus": {"latch": "BLANK"}},
    "both": {"bus": {"latch": "BLANK", "blank": 17, "blank_inverted": True}},
    "tied outputs": {"chain": {"outputs_per_led": 3}},
}


@pytest.mark.parametrize("tables", BOARDS.values(), ids=BOARDS)
def test_each_led_gets_its_grey_with_no_fault_and_no_ghost(tables):
    played = Played(row_off_ns=4500, **tables)
    duty = played.pio.duty(played.program)
    # Each plane is rounded down to a whole clock.
    clock_share = played.pio.clock_ns / played.pio.took_ns
    assert duty == pytest.approx(played.wanted, abs=played.wiring.planes * clock_share)
    assert not played.pio.board.faults
    refreshes = layout_of(played.wiring).cycle_refreshes
    assert refreshes * 1e9 / played.pio.took_ns == pytest.approx(60, rel=1e-4)


@pytest.mark.parametrize("brightness", [1, 0.01])
def test_twelve_bits_are_true_though_short_planes_take_turns(brightness):
    tables = {"panel": {"height": 1, "scan": 1}, "bus": {"speed_hz": 2_000_000}}
    played = Played(brightness, refresh={"bits": 12, "hz": 1200}, **tables)
    assert layout_of(played.wiring).planes_in_turn
    white = played.player.lit_share * brightness
    error = np.abs(played.pio.duty(played.program) - played.wanted).max() / white
    assert error < 1 / 4095 if brightness == 1 else error < 1 / 255
    assert not played.pio.board.faults


@pytest.mark.parametrize(
    ("chip", "blank_low_ns", "blank_high_ns"),
    [("TLC59281", 20, 20), ("TLC59282", 30, 60), ("TLC59284", 50, 100)],
)
def test_no_pulse_is_shorter_than_its_data_sheet_allows(chip, blank_low_ns, blank_high_ns):
    played = Played(0.00005, chain={"chip": chip})
    played.pio.play(played.program)
    assert blank_low_ns <= played.pio.shortest_ns(5, False) < 3 * blank_low_ns
    assert played.pio.shortest_ns(5, True) >= blank_high_ns
    assert played.pio.shortest_ns(CE0, True) >= 20
    low_ns, high_ns = (played.pio.shortest_ns(SCLK, level) for level in (False, True))
    assert min(low_ns, high_ns) >= 10
    assert low_ns + high_ns >= 1e9 / 33_000_000


@pytest.mark.parametrize("name", ["usual", "both"])
def test_wherever_the_words_run_out_the_panel_is_dark(name):
    played = Played(**BOARDS[name])
    for start in range(0, 400, 4):
        played.pio.play(played.program[start : start + 4])
        assert played.pio.board.is_blanked
    assert played.pio.board.lit_ns


@pytest.mark.parametrize("name", ["usual", "edge latch", "row register", "LAT on BLANK"])
def test_the_dark_buffer_latches_zeros(name):
    played = Played(**BOARDS[name])
    played.pio.play(played.program)
    assert played.pio.board.latched
    played.pio.play(array("I", layout_of(played.wiring).machine.dark_words()).tobytes())
    assert played.pio.board.latched == 0


@pytest.mark.parametrize("is_inverted", [False, True])
@pytest.mark.parametrize("latch", ["CE0", "BLANK"])
def test_the_check_of_blank_flashes_only_a_board_with_an_unknown_inverter(latch, is_inverted):
    wiring = Played(bus={"latch": latch}).wiring
    pio = EmulatedPio(wiring, SimBoard(wiring._replace(blank_inverted=is_inverted)))
    flash = array("I", layout_of(wiring).machine.flash_words(2_000_000)).tobytes()
    pio.play(flash)
    pio.duty(flash)
    assert (sum(pio.board.lit_ns.values()) > 1_900_000) == is_inverted
    assert not pio.board.is_lit


@pytest.mark.parametrize(
    ("panel", "hz", "least_hz", "least_share"),
    [
        ({"width": 32, "height": 8}, 1000, 1000, 0.86),
        ({"width": 32, "height": 8}, 4000, 4000, 0.46),
        ({"width": 64, "height": 32, "color": "rgb", "scan": 16}, 400, 400, 0.46),
    ],
)
def test_real_panels_keep_their_rate_and_fit_the_kernels_buffers(panel, hz, least_hz, least_share):
    played = Played(panel=panel, refresh={"hz": hz, "bits": 12})
    layout = layout_of(played.wiring)
    assert layout.hz >= least_hz
    assert layout.lit_share >= least_share
    assert layout.buffer_bytes <= MAX_BUFFER_BYTES
    assert len(played.program) % layout.buffer_bytes == 0


@pytest.mark.parametrize(
    ("bus", "cause"),
    [
        ({"blank": "TXD"}, "needs no UART"),
        ({"gpio": "gpiozero"}, "gpiozero cannot take the pins back"),
        ({"blank": 40, "gpiochip": "/dev/gpiochip1"}, "beyond the PIO's reach"),
        ({"blank": 10, "spi": "/dev/spidev1.0"}, "SPI owns as MOSI"),
    ],
)
def test_what_the_pio_cannot_drive_is_refused_with_its_reason(bus, cause):
    with pytest.raises(UserError, match=cause):
        Played(bus=bus)
