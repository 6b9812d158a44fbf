"""The words, the edges and the light, for each way to wire a board."""

import base64
import io
import shlex
from dataclasses import replace

import numpy as np
import pytest
from board import TXD_PIN, WIDTH, Board
from chips import Chips
from emulator import QUICK
from pi import PYTHON
from PIL import Image

MODEL = QUICK
EDGE_LATCH = "TLC59281"
INVERTED = Board(blank=17, blank_inverted=True)
TRACES = 5
READ_FRAME = """import base64, urllib.request
print(base64.b64encode(urllib.request.urlopen("http://127.0.0.1:5928/v1/frame").read()).decode())"""


def case(*marks, **wiring):
    board = Board(hz=100, dead_time_us=40, **wiring)
    return pytest.param(board, id=str(board), marks=marks)


# A write changes its pins in rising order, so LAT is tried below BLANK's GPIO5 and above it.
# The UART comes first: the unit that is installed for it serves the others too.
BOARDS = [
    case(pytest.mark.ci, blank="TXD"),
    case(pytest.mark.ci, blank="TXD", latch=4, rows="shift", chip=EDGE_LATCH),
    case(blank="TXD", latch=4, rows="gpio", active_low=True),
    case(blank="TXD", latch=25, rows="counter"),
    case(blank="TXD", rows="none", chip=EDGE_LATCH),
    case(pytest.mark.ci, latch=4),
    case(pytest.mark.ci, latch=25, rows="counter", chip=EDGE_LATCH),
    case(latch=25),
    case(latch=4, chip=EDGE_LATCH),
    case(latch=4, rows="shift"),
    case(rows="shift", chip=EDGE_LATCH, active_low=True),
    case(rows="gpio", active_low=True),
    case(rows="none", chip="TLC59284"),
    case(blank=17, blank_inverted=True),
    case(blank=17, blank_inverted=True, latch=25),
    case(pytest.mark.ci),
]


def planes(board):
    """Each row with each bit plane of its greys."""
    return {
        ((row,), sum((board.greys[row * WIDTH + x] >> bit & 1) << x for x in range(WIDTH)))
        for row in range(board.height)
        for bit in range(8)
    }


def watch_greys(pi, board):
    """The chips, the duty of one level, the worst LED's error, and the brightness as stated."""
    pi.drive(board, board.greys)
    pi.call("sleep", 1.5)
    stated = pi.status()["brightness"]
    chips = pi.watch(0.4, then_clear=True)
    assert chips.faults == {}
    assert {(pulse.rows, pulse.word) for pulse in chips.pulses if pulse.word} == planes(board)
    duties = chips.duties()
    level = sum(duties) / sum(board.greys)
    error = max(abs(duty / level - grey) for duty, grey in zip(duties, board.greys, strict=True))
    return chips, level, error, stated


@pytest.mark.parametrize("board", BOARDS)
def test_greys_come_out_as_the_right_words_with_safe_edges(pi, board, figure):
    # A probe on a second pin adds a level to each pulse that the processor times, and five of a
    # row's pulses may have one.
    most_error = 1 if board.has_uart else 5
    # QEMU stalls for milliseconds now and then. So short a trace may hold such a flash without
    # its repayment, and is then taken again.
    for _ in range(TRACES):
        chips, duty_of_a_level, error, stated = watch_greys(pi, board)
        if error < most_error or not pi.status()["loop"]["stall_light_added_s"]:
            break
    assert figure("worst grey error, of 255", error) < most_error

    # The currents that the daemon states, and keeps within limits, are worked out from this.
    white_ma = 255 * duty_of_a_level * stated["peak_ma"]
    assert figure("current over the stated one", white_ma / stated["average_ma"]) == pytest.approx(
        1, abs=0.1
    )
    if board.has_uart:
        assert pi.call("pin", TXD_PIN).startswith("alt0")
        # Only these bytes are low in one piece.
        sent = b"".join(event.value for event in chips.events if event.kind == "send")
        assert set(sent) <= {0xFF << low & 0xFF for low in range(9)}


@pytest.mark.ci
def test_the_model_sees_a_fault_that_is_put_into_a_real_trace(pi):
    board = Board(hz=100, dead_time_us=40)
    pi.drive(board, board.greys)
    events = pi.watch(0.05).events
    assert Chips(board, events).faults == {}

    blank_never_rises = [event for event in events if event.value != (board.blank, True)]
    assert set(Chips(board, blank_never_rises, from_power_on=True).faults) >= {
        "LAT rises while lit",
        "the data changes while lit",
        "the row changes while lit",
    }
    assert set(Chips(replace(board, dead_time_us=1000), events).faults) == {
        "the dead time is cut short"
    }
    no_data = [event for event in events if event.kind != "shift"]
    assert "random data or a random row is lit" in Chips(board, no_data, from_power_on=True).faults


def test_a_still_unscanned_picture_is_dark_for_one_message_ten_times_a_second(pi, figure):
    board = Board(rows="none")
    pi.drive(board, board.white)
    chips = pi.watch(1.1)
    assert chips.faults == {}
    assert {pulse.word for pulse in chips.pulses} == {(1 << WIDTH) - 1}
    assert 9 <= len(chips.pulses) <= 11
    assert sum(event.kind == "shift" for event in chips.events) <= len(chips.pulses) + 1
    assert figure("share of the time lit", min(chips.duties())) > 0.998


@pytest.mark.parametrize("board", [Board(blank="TXD"), Board(), INVERTED], ids=str)
def test_a_start_lights_nothing_and_a_stop_latches_zeros(pi, board):
    pi.drive(board, board.greys)
    chips = pi.watch_command("sleep 0.05; systemctl stop tlcmatrix")
    assert chips.pulses
    assert (chips.faults, chips.word) == ({}, 0)
    assert board.has_uart or pi.call("pin", board.blank) == board.dark_pin

    pi.sh("rm /var/lib/tlcmatrix/state.json")
    chips = pi.watch_command("systemctl start tlcmatrix", from_power_on=True)
    assert (chips.faults, chips.word) == ({}, 0)
    assert [pulse for pulse in chips.pulses if pulse.word != 0] == []


@pytest.mark.ci
def test_a_uart_shows_a_grey_after_a_dark_spell(pi):
    board = Board(hz=100, dead_time_us=40, blank="TXD")
    pi.drive(board)
    restarts = pi.status()["loop"]["restarts"]
    for _ in range(3):
        pi.http("DELETE", "/v1/frame")
        # Linux suspends a port that has been idle for half a second.
        pi.call("sleep", 1.2)
        pi.show(bytes([60]) * WIDTH * board.height)
        assert pi.status()["loop"]["restarts"] == restarts
    chips = pi.watch(0.05)
    assert chips.faults == {}
    assert min(chips.duties()) > 0


def reported_levels(pi):
    """The picture that the daemon says that it shows, by row and then by column."""
    encoded = pi.sh(f"{PYTHON} -c {shlex.quote(READ_FRAME)}")
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(encoded))).convert("L")).ravel()


@pytest.mark.parametrize("blank", ["TXD", 5])
def test_an_uploaded_photo_and_a_typed_message_are_lit(pi, blank):
    board = Board(hz=100, dead_time_us=40, blank=blank)
    pi.drive(board)
    photo = io.BytesIO()
    Image.radial_gradient("L").resize((640, 160)).save(photo, "JPEG")
    for show in (
        lambda: pi.http("PUT", "/v1/frame", photo.getvalue()),
        lambda: pi.sh("tlcmatrix text Hello"),
    ):
        show()
        pi.call("sleep", 1)
        levels = reported_levels(pi)
        chips = pi.watch(0.3, then_clear=True)
        assert chips.faults == {}
        assert np.corrcoef(chips.duties(), levels)[0, 1] > 0.99
