"""What a stall does to the light, with BLANK on a GPIO and on a UART."""

import numpy as np
import pytest
from virtual import Virtual

from tlcmatrix.daemon.loop.process import report_of
from tlcmatrix.daemon.panel.stall_light import StallLight
from tlcmatrix.frames.leds.current_limits import heaviest_row_share, with_room_for_stalls

RAMP = np.random.default_rng(0).permutation(256).reshape(8, 32).astype(np.uint8)
WHITE = np.full((8, 32), 255, np.uint8)
UART = {"blank": "TXD"}
MS = 1_000_000


def lit_ns(rig, refreshes):
    """Of the top row."""
    return rig.duty(refreshes)[0].mean() * refreshes * 1e9 / rig.refresh_hz


def stalled(stall_ns, picture=WHITE):
    """The stall falls in the top row's first pulse."""
    rig = Virtual(rows={"dead_time_us": 0})
    rig.play(picture)
    rig.duty(2)
    pulse_ns = lit_ns(rig, 1)
    rig.bus.stall_ns = stall_ns
    return rig, pulse_ns


@pytest.mark.parametrize("stall_ns", [300_000, 5 * MS, 40 * MS])
def test_a_stalls_light_is_repaid_whole(stall_ns):
    rig, pulse_ns = stalled(stall_ns)
    first_ns = lit_ns(rig, 600)
    assert first_ns == pytest.approx(600 * pulse_ns, rel=0.01)
    assert first_ns + lit_ns(rig, 3400) == pytest.approx(4000 * pulse_ns, abs=2000)
    assert rig.loop.pulses.added_ns == pytest.approx(stall_ns, abs=2000)
    assert sum(rig.loop.row_debts_ns()) == 0


def test_repaying_a_stall_of_a_millisecond_moves_no_grey_by_half_a_level():
    rig, _ = stalled(MS, RAMP)
    rig.duty(4)
    assert sum(rig.loop.row_debts_ns()) > 0
    assert rig.levels(50) == pytest.approx(RAMP, abs=0.5)


@pytest.mark.parametrize(("stall_ns", "least_share"), [(5 * MS, 0.9), (40 * MS, 0.5)])
def test_a_long_stall_is_not_followed_by_long_darkness(stall_ns, least_share):
    rig, pulse_ns = stalled(stall_ns)
    rig.duty(6)
    assert least_share * pulse_ns < min(lit_ns(rig, 2) / 2 for _ in range(50)) < pulse_ns
    assert rig.levels(2)[1:] == pytest.approx(WHITE[1:], abs=0.5)


def test_a_new_picture_forgives_no_debt():
    rig, _ = stalled(20 * MS)
    rig.duty(4)
    debt_ns = sum(rig.loop.row_debts_ns())
    rig.play(WHITE // 4)  # it has none of the plane that was too long
    quarter_ns = 63 / 255 * rig.timing.lit_share * rig.wiring.slot_ns
    assert debt_ns > 15 * MS
    assert lit_ns(rig, 2400) == pytest.approx(2400 * quarter_ns - debt_ns, abs=0.1 * MS)


def test_the_refreshes_that_a_stall_costs_are_counted_as_light_taken():
    rig, _ = stalled(40 * MS)
    rig.duty(3)
    assert rig.loop.stalls == 1
    assert rig.loop.taken_ns == pytest.approx(40 * MS * rig.timing.lit_share, rel=0.05)


@pytest.mark.parametrize("limit", ["supply_max_ma", "led_max_ma"])
@pytest.mark.parametrize("picture", [WHITE, RAMP], ids=["white", "greys"])
def test_under_long_stalls_a_limit_holds_over_any_three_seconds(picture, limit):
    rig, light, duty = Virtual(), StallLight(), 0.03
    rig.bus.stall(5 * MS, 100 * MS)
    lit_s, lengths_s, row_share = [], [], heaviest_row_share(picture)
    for _ in range(150):
        lowered = with_room_for_stalls({limit: duty}, light.worst_debts, row_share)
        rig.play(picture, lowered[limit] / rig.full_duty)
        lit_s.append(rig.duty(20) * 20 / rig.refresh_hz)
        lengths_s.append(20 / rig.refresh_hz)
        light.follow(report_of(rig.loop, rig.refresh_hz))
    windows = np.array([sum(lit_s[at:][:30]) / sum(lengths_s[at:][:30]) for at in range(120)])
    if limit == "supply_max_ma":
        drawn = windows.sum(axis=(1, 2)) / (picture / 255).sum()
    else:
        # One LED's first long flash comes with no warning.
        drawn = windows[30:].max(axis=(1, 2))
    assert 0.75 * duty < drawn.min() < drawn.max() < 1.02 * duty


def test_under_long_stalls_each_led_gets_its_milliamps_within_a_tenth():
    rig = Virtual()
    rig.play(WHITE, brightness=0.15)  # 0.3 mA from a peak of 20
    rig.bus.stall(5 * MS, 100 * MS)
    for _ in range(6):
        assert rig.levels(1000) == pytest.approx(0.15 * WHITE, rel=0.1)


@pytest.mark.parametrize("brightness", [1, 0.1])
@pytest.mark.parametrize(("length_ns", "every_ns"), [(300_000, 10 * MS), (5 * MS, 100 * MS)])
def test_with_a_uart_a_stall_adds_no_light_and_moves_no_grey(brightness, length_ns, every_ns):
    rig = Virtual(bus=UART)
    rig.play(RAMP, brightness)
    rig.bus.stall(length_ns, every_ns)
    levels = rig.levels(200) / brightness
    assert 0.9 * 255 < levels.max() < 255.5
    assert levels * 255 / levels.max() == pytest.approx(RAMP, abs=0.03)
    assert rig.loop.pulses.added_ns == 0
    assert not rig.board.faults


def test_a_uarts_stop_bits_cost_a_tenth_of_the_light_and_are_counted():
    rig = Virtual(bus=UART, refresh={"bits": 1, "hz": 100})
    rig.play(WHITE)
    assert 0.85 < rig.timing.lit_share < 0.9
    assert rig.duty(50) * 8 == pytest.approx(rig.timing.lit_share, rel=0.002)


def test_with_a_uart_12_bits_and_cie_gamma_each_level_is_brighter_than_the_last():
    rig = Virtual(bus=UART | {"latch": 25}, refresh={"bits": 12, "gamma": "cie1931"})
    rig.play(RAMP)
    assert (np.diff(rig.duty(50).ravel()[RAMP.ravel().argsort()]) > 0).all()


def test_on_off_text_goes_at_a_rate_that_needs_few_interrupts(monkeypatch):
    rig, sizes = Virtual(bus=UART), []
    transmit = rig.board.transmit
    monkeypatch.setattr(
        rig.board, "transmit", lambda data, ns: (sizes.append(len(data)), transmit(data, ns))
    )
    rig.play(WHITE)
    assert rig.levels(100) == pytest.approx(WHITE, abs=0.1)
    assert max(sizes) < 32  # two FIFOs; at 3 Mbaud it would be ten


@pytest.mark.parametrize(
    ("picture", "bus", "is_worth_it"), [(RAMP, {}, True), (WHITE, {}, False), (RAMP, UART, False)]
)
def test_only_greys_that_the_processor_times_are_worth_a_core(picture, bus, is_worth_it):
    rig = Virtual(bus=bus)
    rig.play(picture)
    assert rig.loop.is_worth_a_core == is_worth_it
