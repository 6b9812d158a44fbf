"""The loop sleeps where that is the better way to wait, and spins where it is not."""

import pytest

from tlcmatrix.daemon.loop.pacing import Wakefulness


def share_asleep(sleeping_loss, spinning_loss, cores=2, wakefulness=None):
    """Over a minute, on a machine that loses these shares of the time."""
    wakefulness, asleep = wakefulness or Wakefulness(cores > 1), 0
    for _ in range(600):
        asleep += wakefulness.may_sleep
        wakefulness.follow(sleeping_loss if wakefulness.may_sleep else spinning_loss)
    return asleep / 600


def test_a_machine_that_wakes_on_time_always_sleeps():
    assert share_asleep(0.005, 0) == 1


def test_one_long_stall_is_no_reason_to_spin():
    wakefulness = Wakefulness(has_spare_core=True)
    wakefulness.follow(0.9)
    assert share_asleep(0, 0, wakefulness=wakefulness) == 1


def test_a_machine_that_wakes_late_spins_and_sleeps_again_once_it_mends():
    wakefulness = Wakefulness(has_spare_core=True)
    assert share_asleep(0.2, 0.01, wakefulness=wakefulness) < 0.04
    assert share_asleep(0, 0, wakefulness=wakefulness) > 0.8


@pytest.mark.parametrize("sleeping_loss", [0.03, 0.1])
def test_where_spinning_is_worse_it_is_seldom_tried(sleeping_loss):
    assert share_asleep(sleeping_loss, 0.5) > 0.95


def test_a_single_core_is_never_taken_from_the_web_server():
    assert share_asleep(0.2, 0, cores=1) == 1
