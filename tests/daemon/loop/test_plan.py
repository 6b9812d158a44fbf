"""A loop that is short of time gives way in order, and its light stays the same."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from virtual import PI, ZERO, Virtual

from tlcmatrix.daemon.loop.plan import turns
from tlcmatrix.daemon.simulator.sim_bus import CallCosts

RAMP = np.random.default_rng(0).permutation(256).reshape(8, 32).astype(np.uint8)


def lowest_rate_hz(rig, level):
    """How often the LED of that level is lit."""
    lit = [rig.duty(1)[level == RAMP].item() > 0 for _ in range(32)]
    rig.duty(32)
    return rig.refresh_hz * np.mean(lit)


def showing_greys(**options):
    rig = Virtual(**options)
    rig.play(RAMP)
    rig.settle()
    assert rig.levels(128) == pytest.approx(RAMP, abs=0.6)
    assert not rig.board.faults
    return rig


@given(st.integers(1, 12), st.integers(1, 12), st.booleans())
def test_every_plane_has_a_turn_at_even_intervals(planes, steps, shares_a_step):
    steps = steps if shares_a_step else max(steps, (planes + 1) // 2)
    laid_out = turns(planes, steps, shares_a_step)
    assert len(laid_out) == min(planes, steps)
    assert sorted(plane for step in laid_out for plane in set(step)) == list(range(planes))
    for step in laid_out:
        for plane in set(step):
            assert len(set(np.diff(np.flatnonzero(np.array(step * 3) == plane)))) == 1


def test_on_a_quick_bus_every_plane_is_in_every_refresh():
    assert lowest_rate_hz(showing_greys(), 1) == pytest.approx(200, rel=0.001)


@pytest.mark.parametrize("bus", [{}, {"blank": "TXD"}, {"blank": "TXD", "latch": 25}])
def test_first_the_short_planes_take_turns_too_quickly_to_be_seen(bus):
    rig = showing_greys(costs=PI, bus=bus)
    assert rig.refresh_hz == pytest.approx(200, rel=0.001)
    assert rig.busy_share < 0.7
    assert rig.timing.lit_share > (0.55 if bus else 0.68)
    assert lowest_rate_hz(rig, 1) == pytest.approx(100, rel=0.001)


def test_at_a_low_rate_no_plane_takes_turns():
    rig = showing_greys(costs=PI, refresh={"hz": 120})
    assert lowest_rate_hz(rig, 1) == pytest.approx(120, rel=0.001)


def test_a_little_short_of_time_the_rate_falls_only_a_little():
    rig = showing_greys(costs=PI)
    rig.bus.costs = CallCosts(*(int(1.35 * ns) for ns in PI))
    rig.settle()
    assert rig.levels(128) == pytest.approx(RAMP, abs=0.6)
    assert 170 < rig.refresh_hz < 190


def test_then_the_rate_falls_and_no_plane_takes_turns():
    rig = showing_greys(costs=CallCosts(5_000, 60_000), cores=1)
    assert 95 < rig.refresh_hz < 190
    assert rig.loop.plan.planes_in_turn(8) == 0
    assert lowest_rate_hz(rig, 4) == pytest.approx(rig.refresh_hz)


@pytest.mark.parametrize("cores", [1, 4])
def test_last_the_dimmest_planes_share_a_step_and_30_percent_of_the_core_is_left(cores):
    rig = showing_greys(costs=ZERO, bus={"latch": 25}, cores=cores)
    assert 0.65 < rig.busy_share <= 0.7
    assert lowest_rate_hz(rig, 16) == pytest.approx(rig.refresh_hz)
    assert rig.refresh_hz > 70
    assert lowest_rate_hz(rig, 8) == pytest.approx(rig.refresh_hz / 2)


def test_a_picture_of_few_planes_takes_no_turns_even_there():
    rig = Virtual(costs=ZERO, bus={"latch": 25})
    rig.play(RAMP & 0b11110000)
    assert lowest_rate_hz(rig, 16) == pytest.approx(rig.refresh_hz)


@pytest.mark.parametrize("bus", [{}, {"blank": "TXD"}])
def test_when_the_processor_slows_the_light_stays_and_the_rate_comes_back_with_it(bus):
    rig = showing_greys(costs=PI, bus=bus)
    rig.bus.costs = CallCosts(*(int(2.5 * ns) for ns in PI))
    assert rig.levels(16).max() < 0.9 * 255
    rig.settle()
    assert rig.levels(256) == pytest.approx(RAMP, abs=1)
    assert rig.busy_share <= 0.7
    rig.bus.costs = PI
    rig.settle()
    assert rig.levels(256) == pytest.approx(RAMP, abs=0.6)
    assert rig.refresh_hz == pytest.approx(200, rel=0.001)


@pytest.mark.parametrize(("hz", "bits"), [(400, 6), (400, 8)])
def test_at_its_limit_the_loop_stops_swinging_between_plans_so_the_light_is_even(hz, bits):
    rig = Virtual(costs=PI, bus={"latch": 26}, refresh={"hz": hz, "bits": bits})
    rig.play(RAMP)
    lights = []
    for _ in range(80):
        lights.append(rig.levels(8).max())
        rig.loop.adapt()
    assert min(lights[30:]) > 0.98 * 255
