"""The simulated chips follow TI's data sheets, and the simulator catches what it claims to."""

import pytest
from virtual import Virtual

from tlcmatrix.daemon.simulator.sim_board import BoardFault, SimBoard

LAT, BLANK, ROW_0, ROW_1 = 25, 5, 22, 23
WIRING = Virtual(
    panel={"width": 16, "height": 2},
    rows={"driver": "gpio", "pins": [ROW_0, ROW_1]},
    bus={"latch": LAT},
).wiring
MHZ = 1_000_000


def board(chips=1, edge_latch=False, **options):
    made = SimBoard(WIRING._replace(chips=chips, edge_latch=edge_latch), **options)
    made.drive({ROW_0: True})
    return made


def latch(made):
    made.drive({LAT: True})
    made.drive({LAT: False})


def lit(data=b"\x00\x01", **options):
    made = board(chips=len(data) // 2, **options)
    made.shift(data, MHZ)
    latch(made)
    made.drive({BLANK: False})
    return made


def test_the_first_bit_sent_ends_in_out15():
    assert lit(b"\x80\x00").outputs == 1 << 15


def test_the_first_word_sent_ends_in_the_farthest_chip():
    assert lit(b"\x00\x01\x00\x00").outputs == 1 << 16


def test_sout_gives_back_what_went_in_sixteen_clocks_before():
    made = board()
    made.shift(b"\x12\x34", MHZ)
    assert made.shift(b"\x56\x78\x9a", MHZ) == b"\x12\x34\x56"


def test_with_lat_low_shifting_leaves_the_outputs_alone():
    made = lit(b"\x0f\x0f")
    made.shift(b"\xff\x00", MHZ)
    assert made.outputs == 0x0F0F


def test_blank_high_turns_every_output_off_and_keeps_the_latch():
    made = lit(b"\x0f\x0f")
    made.drive({BLANK: True})
    assert made.outputs == 0
    made.drive({BLANK: False})
    assert made.outputs == 0x0F0F


@pytest.mark.parametrize(("edge_latch", "outputs"), [(False, 0xFF00), (True, 0x0F0F)])
def test_while_lat_is_high_only_a_level_latch_follows_the_register(edge_latch, outputs):
    made = board(edge_latch=edge_latch)
    made.shift(b"\x0f\x0f", MHZ)
    made.drive({LAT: True})
    made.shift(b"\xff\x00", MHZ)
    made.drive({BLANK: False})
    assert made.outputs == outputs


def test_the_chips_hold_random_data_at_power_on():
    assert len({board(seed=seed).latched for seed in range(8)}) == 8


def test_light_is_counted_for_the_row_and_outputs_that_are_on():
    made = lit(b"\x00\x03")
    made.advance(700)
    made.drive({BLANK: True})
    made.advance(900)
    assert made.lit_ns == {(0, 0b11): 700}
    assert not made.faults


def lit_at_power_on():
    made = board()
    made.drive({BLANK: False})
    return made


def half_a_chain_latched():
    made = board(chips=2)
    made.shift(b"\xff\xff", MHZ)
    latch(made)
    made.drive({BLANK: False})
    return made


def tlc59281_latched_twice():
    made = lit(edge_latch=True)
    made.drive({BLANK: True})
    latch(made)
    made.drive({BLANK: False})
    return made


def two_rows():
    made = lit()
    made.drive({BLANK: True, ROW_1: True})
    made.drive({BLANK: False})
    return made


def row_change():
    made = lit()
    made.drive({ROW_0: False, ROW_1: True})
    return made


def no_dead_time():
    made = lit(row_off_ns=5000)
    made.drive({BLANK: True, ROW_0: False, ROW_1: True})
    made.advance(4000)
    made.drive({BLANK: False})
    return made


def open_latch():
    made = lit()
    made.drive({BLANK: True, LAT: True})
    made.drive({BLANK: False})
    made.shift(b"\x00\x02", MHZ)
    return made


def lat_on_a_lower_pin_in_the_write_that_raises_blank():
    made = SimBoard(WIRING._replace(latch_pin=4))
    made.drive({BLANK: False})
    made.drive({BLANK: True, 4: True})
    return made


def lit_by_uart(data):
    made = SimBoard(WIRING._replace(blank_pin=None, uart="ttyAMA0"))
    made.drive({ROW_0: True})
    made.shift(b"\x00\x01", MHZ)
    latch(made)
    made.transmit(data, 1000)
    return made


def latched_in_a_stop_bit():
    made = lit_by_uart(b"\x00\x00")
    made.advance(9500)
    latch(made)
    return made


def row_change_before_the_uart_is_done():
    made = lit_by_uart(b"\x00")
    made.advance(8500)
    made.drive({ROW_0: False, ROW_1: True})
    return made


@pytest.mark.parametrize(
    ("data", "low_bits"),
    [(b"\xff", 1), (b"\xfe", 2), (b"\x80", 8), (b"\x00", 9), (b"\x00\x00\xfc", 21), (b"\x55", 5)],
)
def test_a_uart_lights_for_its_start_bits_and_zeros(data, low_bits):
    made = lit_by_uart(data)
    for _ in range(50):
        made.advance(700)
    assert made.lit_ns == {(0, 1): pytest.approx(1000 * low_bits)}
    assert made.txd.is_empty
    assert not made.is_lit


def test_a_uart_sends_its_lowest_bit_first_and_is_not_empty_until_the_stop_bit_has_gone():
    made = lit_by_uart(b"\xfe")
    made.advance(2000)
    assert (made.lit_ns[0, 1], made.is_lit) == (2000, False)
    made.advance(7900)
    assert not made.txd.is_empty


def fast_clock():
    made = board()
    made.shift(b"\x00\x00", 36 * MHZ)
    return made


def stuck_row():
    made = lit()
    made.advance(100_000_000)
    return made


MISTAKES = {
    lit_at_power_on: BoardFault.UNLATCHED,
    half_a_chain_latched: BoardFault.UNLATCHED,
    tlc59281_latched_twice: BoardFault.UNLATCHED,
    two_rows: BoardFault.TWO_ROWS,
    row_change: BoardFault.ROW_CHANGE,
    no_dead_time: BoardFault.GHOST,
    open_latch: BoardFault.OPEN_LATCH,
    lat_on_a_lower_pin_in_the_write_that_raises_blank: BoardFault.LIT_LATCH,
    latched_in_a_stop_bit: BoardFault.LIT_LATCH,
    row_change_before_the_uart_is_done: BoardFault.ROW_CHANGE,
    fast_clock: BoardFault.FAST_CLOCK,
    stuck_row: BoardFault.STUCK_ROW,
}


@pytest.mark.parametrize("mistake", MISTAKES, ids=lambda mistake: mistake.__name__)
def test_a_mistake_is_caught_as_its_own_fault(mistake):
    made = mistake()
    made.advance(1000)
    assert list(made.faults) == [MISTAKES[mistake]]


def test_every_fault_has_a_mistake_that_shows_it():
    assert set(MISTAKES.values()) == set(BoardFault)
