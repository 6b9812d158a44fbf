import threading
import time

import numpy as np
import pytest
from controls import is_lit_at, mock_pins, serving
from daemons import Daemon, eventually, png
from devices import Devices
from displays import open_display
from gpiozero.pins.mock import MockPin
from hypothesis import given
from hypothesis import strategies as st

from tlcmatrix.api.controls.buttons import Contact, Press, serve
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.frames.asked.level import BrightnessRequest
from tlcmatrix.frames.asked.notice_spec import NoticeSpec
from tlcmatrix.frames.kinds.image import ImageSpec
from tlcmatrix.frames.kinds.playlist import PlaylistSpec

PINS = {"next_page": 16, "dismiss": 17, "on_off": 26, "brightness": 27}


class Switch(MockPin):
    """Plays a list of levels, one for each time that it is read."""

    def __init__(self, *arguments):
        self.script, self.played = [], threading.Event()
        super().__init__(*arguments)

    def _get_state(self):
        if not self.script:
            self.played.set()
            return self._state
        level = self.script.pop(0)
        if level == "!":
            raise OSError("the line is gone")
        return level == "-"

    def play(self, levels):
        """`_` is pressed, `-` is released and `!` is a read that fails."""
        self.script = list(levels + "--")
        eventually(lambda: not self.script)
        self.played.clear()
        assert self.played.wait(20)

    def press(self):
        self.play("__")


def grey(level):
    return ImageSpec(data=png(np.full((8, 32), level)))


@pytest.fixture(scope="module")
def _display(tmp_path_factory):
    with open_display(tmp_path_factory.mktemp("buttons"), buttons=PINS) as display:
        yield display


@pytest.fixture
def display(_display):
    _display.show(grey(255), "test")
    _display.set_brightness(BrightnessRequest(percent=100))
    _display.set_ceiling("light_sensor", 100)
    return _display


@pytest.fixture
def buttons(display):
    with mock_pins() as pins:
        switches = {name: pins.pin(pin, pin_class=Switch) for name, pin in PINS.items()}
        with serving(serve(display, display.settings.buttons)):
            yield switches


def test_next_page_turns_a_playlist(display, buttons):
    pages = [{"content": grey(level), "duration": 1000} for level in (50, 100, 150)]
    display.show(PlaylistSpec(pages=pages), "test")
    for level in (100, 150, 50):
        buttons["next_page"].press()
        assert (display.picture() == level).all()


def test_dismiss_hands_the_panel_back(display, buttons):
    display.notify(NoticeSpec(text="Hi", duration=1000), "test")
    assert not display.picture().all()
    buttons["dismiss"].press()
    assert display.picture().all()


def test_on_off_darkens_the_panel_and_brings_its_brightness_back(display, buttons):
    display.set_brightness(BrightnessRequest(percent=60))
    for percent in (0, 60):
        buttons["on_off"].press()
        eventually(lambda percent=percent: is_lit_at(display, percent))


def test_brightness_steps_down_and_comes_round(display, buttons):
    for percent in (70, 40, 15, 100):
        buttons["brightness"].press()
        eventually(lambda percent=percent: is_lit_at(display, percent))


def test_brightness_steps_from_what_is_lit_under_a_limit(display, buttons):
    display.set_ceiling("light_sensor", 30)
    for percent in (15, 30):
        buttons["brightness"].press()
        eventually(lambda percent=percent: is_lit_at(display, percent))


def test_brightness_wakes_a_dark_panel_as_it_was(display, buttons):
    display.set_brightness(BrightnessRequest(percent=55, on=False))
    buttons["brightness"].press()
    eventually(lambda: is_lit_at(display, 55))


def test_a_long_press_that_bounces_at_both_ends_is_one_press(display, buttons):
    buttons["brightness"].play("_-_-____-____-_-_")
    assert display.brightness().percent == 70


def test_a_spike_is_no_press(display, buttons):
    buttons["on_off"].play("_--_-")
    assert display.brightness().on


def test_failed_reads_make_one_warning_and_the_buttons_go_on(display, buttons, caplog):
    buttons["on_off"].play("!!!!__")
    assert not display.brightness().on
    assert caplog.text.count("the line is gone") == 1


def test_a_button_that_is_held_at_the_start_does_nothing(display):
    with mock_pins() as pins:
        switch = pins.pin(PINS["on_off"], pin_class=Switch)
        switch.script = list("______")
        with serving(serve(display, display.settings.buttons)):
            eventually(lambda: not switch.script)
            switch.play("")
    assert display.brightness().on


def test_the_pins_are_free_for_a_second_start_but_not_a_second_user(display):
    with mock_pins() as pins:
        switch = pins.pin(PINS["on_off"], pin_class=Switch)
        with serving(serve(display, display.settings.buttons)):
            switch.play("--")
            with serving(serve(display, display.settings.buttons)):
                eventually(lambda: "buttons.next_page is GPIO16" in str(display.problems.texts()))
        with serving(serve(display, display.settings.buttons)):
            switch.press()
    assert not display.brightness().on


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(2, 9), st.integers(0, 4)), max_size=8))
def test_each_press_counts_once_however_it_bounces(presses):
    levels = "".join(
        "_-" * closing + "_" * held + "-_" * opening + "--" for closing, held, opening in presses
    )
    contact = Contact(is_closed=False)
    assert sum(contact.press(level == "_") is Press.SHORT for level in levels) == len(presses)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, "has no button"),
        ({"on_off": "BOARD29"}, "buttons.on_off and bus.blank are both GPIO5"),
        ({"on_off": 17, "dismiss": "GPIO17"}, "are both GPIO17"),
        ({"dismiss": 10}, "SPI owns"),
        ({"onoff": 17}, "on_off"),
    ],
)
def test_bad_settings_are_refused(table, message, tmp_path):
    with pytest.raises(UserError, match=message):
        parse_settings({"buttons": table}, tmp_path)


def test_with_no_pins_the_sign_runs_and_says_what_to_do(tmp_path):
    with Daemon(tmp_path, {"GPIOZERO_PIN_FACTORY": "absent"}, buttons={"on_off": 17}) as daemon:
        (problem,) = eventually(lambda: daemon.status()["problems"])
    assert "buttons.on_off needs GPIO pins" in problem
    assert "Traceback" not in daemon.log


@pytest.mark.parametrize(
    ("levels", "presses"),
    [("-_-____-_--", [Press.SHORT]), ("_" * 200 + "---", [Press.LONG]), ("___" * 12 + "-", [])],
)
def test_a_long_press_is_not_also_a_short_one(levels, presses):
    contact = Contact(is_closed=False, has_long_press=True)
    assert list(filter(None, (contact.press(level == "_") for level in levels))) == presses


def test_a_button_sends_any_command_through_the_headers_own_chip(tmp_path):
    devices = Devices(tmp_path / "dev")
    daemon = Daemon(tmp_path, devices.env, bus={"gpiochip": str(devices.gpiochip)})
    with daemon.config.open("a") as file:
        file.write(
            '[[buttons.send]]\npin = 17\ncommand = "text"\npayload = {text = "Busy"}\n'
            'long_command = "show-preset"\nlong_payload = "absent"\n'
        )
    low = devices.folder / "low-17"

    def has_pressed():
        low.touch()
        time.sleep(0.15)
        low.unlink()
        time.sleep(0.15)
        return daemon.status()["showing"] == 'text "Busy"'

    with daemon:
        eventually(has_pressed)
        low.touch()
        eventually(lambda: "no preset 'absent'" in str(daemon.status()["problems"]))
