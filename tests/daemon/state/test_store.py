"""What was set comes back after a restart, whatever happened to the daemon or the disk."""

import errno
import io
import json
import os
import random
import shutil
import stat
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from daemons import Daemon, eventually
from displays import open_display
from PIL import Image

from tlcmatrix.daemon.state.files import write_whole
from tlcmatrix.frames.asked.level import BrightnessRequest
from tlcmatrix.frames.asked.notice_spec import NoticeSpec
from tlcmatrix.frames.asked.placement import Placement
from tlcmatrix.frames.asked.schedule import Schedule
from tlcmatrix.frames.kinds.clock import ClockSpec
from tlcmatrix.frames.kinds.image import ImageSpec
from tlcmatrix.frames.kinds.raw import RawSpec
from tlcmatrix.frames.kinds.text import TextSpec

SAMPLES = Path(__file__).with_name("states")
# Forked, a new writer costs a millisecond; each is killed at a random point of its saves.
KILLER = """
import os, random, signal, sys, time
from pathlib import Path
from tlcmatrix.daemon.state.files import write_whole

path, states = Path(sys.argv[1]), [b"a" * 300_000, b"b" * 200_000]
write_whole(path, states[0])
random.seed(1)
for _ in range(200):
    started, tell = os.pipe()
    if not (writer := os.fork()):
        os.write(tell, b".")
        while True:
            states.reverse()
            write_whole(path, states[0])
    os.read(started, 1)
    time.sleep(random.uniform(0, 0.006))
    os.kill(writer, signal.SIGKILL)
    os.waitpid(writer, 0)
    data = path.read_bytes()
    print(states.index(data) if data in states else "torn")
"""


def gif():
    frames = [Image.new("L", (32, 8), level) for level in (60, 200)]
    file = io.BytesIO()
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=30, loop=0)
    return file.getvalue()


def state_in(folder):
    (folder / "state").mkdir(exist_ok=True)
    return folder / "state" / "state.json"


def test_everything_comes_back_after_a_kill_from_the_first_frame(tmp_path):
    night = {"periods": [{"start": "00:00", "end": "24:00", "percent": 90}], "zone": "UTC"}
    with Daemon(tmp_path) as daemon:
        daemon.put("/v1/frame?region=0,0,32,7", gif())
        daemon.put(
            "/v1/layers/bar", {"content": {"kind": "progress", "percent": 50}, "region": "0,7,32,1"}
        )
        daemon.put("/v1/schedule", night)
        daemon.put("/v1/brightness", {"percent": 20})
        before, bar = daemon.status(), daemon.picture()[7]
        eventually(lambda: daemon.state_file.exists() and "20.0" in daemon.state_file.read_text())
        daemon.process.kill()
    with daemon:
        after = daemon.status()
        assert (after["layers"], after["brightness"]) == (before["layers"], before["brightness"])
        assert daemon.http.get("/v1/schedule").json() == night
        assert (daemon.picture()[7] == bar).all()
        for level in (60, 200):
            eventually(lambda level=level: daemon.picture()[3, 16, 0] == level)


def test_a_change_just_before_a_stop_is_saved(tmp_path):
    with open_display(tmp_path) as display:
        display.show(TextSpec(text="Hi"), "test")
        display.notify(NoticeSpec(text="Door", hold=True), "test")
        display.set_brightness(BrightnessRequest(milliamps=0.5, on=False))
    with open_display(tmp_path) as display:
        assert display.status().showing == 'text "Door"'
        display.dismiss()
        assert display.status().showing == 'text "Hi"'
        assert display.notify(NoticeSpec(text="Post"), "test").id == 2
        assert not display.brightness().on
        assert display.set_brightness(BrightnessRequest(on=True)).average_ma == 0.5


def test_what_ended_while_the_daemon_was_down_stays_gone(tmp_path):
    with open_display(tmp_path) as display:
        display.show(TextSpec(text="Hi"), "test", placement=Placement(lifetime=100))
        display.show(TextSpec(text="Ho"), "test", "long", Placement(lifetime=5000))
        for _ in range(2):
            display.notify(NoticeSpec(text="Door", duration=100), "test")
    state = json.loads(state_in(tmp_path).read_text())
    for layer in state["layers"]:
        layer["ends_unix_s"] -= 1000
    state["notices"][0]["started_unix_s"] -= 1000
    state_in(tmp_path).write_text(json.dumps(state))
    with open_display(tmp_path) as display:
        assert display.status().showing == 'text "Ho"'
        assert 3800 < display.status().layers[0].remaining_s < 4000


def test_an_animation_and_a_stream_write_nothing(tmp_path):
    with open_display(tmp_path) as display:
        display.show(ImageSpec(data=gif()), "test")
        eventually(state_in(tmp_path).exists)
        written = state_in(tmp_path).stat()
        for level in random.sample(range(256), 70):
            display.stream(np.full((8, 32, 3), level, np.uint8), "test", timeout_s=0.01)
            time.sleep(0.02)
    assert state_in(tmp_path).stat().st_mtime_ns == written.st_mtime_ns


def test_a_layer_that_keeps_changing_does_not_keep_another_unsaved(tmp_path):
    with open_display(tmp_path) as display:
        display.show(TextSpec(text="Steady"), "test")

        def is_saved():
            display.show(TextSpec(text=str(time.time())), "test", "busy")
            return state_in(tmp_path).exists()

        eventually(is_saved)
        assert "Steady" in state_in(tmp_path).read_text()


def test_a_feed_spares_the_card_and_its_last_value_is_saved(tmp_path, monkeypatch):
    # A value each second, 50 times quicker. Saving after each would make 120 files.
    monkeypatch.setattr("tlcmatrix.daemon.state.save_times.SOON_S", 0.01)
    monkeypatch.setattr("tlcmatrix.daemon.state.save_times.LEAST_BETWEEN_S", 2)
    state, files = state_in(tmp_path), set()
    with open_display(tmp_path) as display:
        display.page("power", "0 W")
        eventually(state.exists)
        for watts in range(1, 121):
            display.page("power", f"{watts} W")
            time.sleep(0.02)
            files.add(state.read_bytes())
        eventually(lambda: "120 W" in state.read_text())
    assert len(files) < 50


def test_200_kills_during_saves_leave_the_old_state_or_the_new(tmp_path):
    found = subprocess.check_output([sys.executable, "-c", KILLER, tmp_path / "state.json"]).split()
    assert len(found) == 200
    assert set(found) == {b"0", b"1"}


def test_a_version_1_state_opens_whole(tmp_path, caplog):
    shutil.copy(SAMPLES / "version-1.json", state_in(tmp_path))
    with open_display(tmp_path, panel={"color": "rgb"}) as display:
        status = display.status()
        assert [layer.name for layer in status.layers] == [
            "main", "image", "raw", "clock", "progress", "chart", "playlist", "pattern"
        ]  # fmt: skip
        assert [notice.summary for notice in status.notices] == ['text "Door"', 'text "Post"']
        assert status.brightness.asked_percent == 40
        assert display.asked.schedule.periods[0].start == "22:00"
        display.dismiss(every=True)
        assert display.picture()[0, :3].tolist() == [[255, 128, 0], [1, 2, 3], [0, 255, 0]]
    assert not caplog.messages


def test_a_version_1_state_is_saved_as_version_3_with_every_value_that_it_had(tmp_path):
    def is_within(old, new):
        if isinstance(old, dict):
            return all(is_within(old[key], new[key]) for key in old if not key.endswith("unix_s"))
        if isinstance(old, list):
            return len(old) == len(new) and all(map(is_within, old, new))
        return old == new

    shutil.copy(SAMPLES / "version-1.json", state_in(tmp_path))
    old = json.loads(state_in(tmp_path).read_text("utf-8"))
    with open_display(tmp_path, panel={"color": "rgb"}) as display:
        display.set_brightness(BrightnessRequest(on=True))
    assert is_within(old | {"version": 3}, json.loads(state_in(tmp_path).read_text("utf-8")))


def test_a_version_2_state_opens_whole(tmp_path, caplog):
    shutil.copy(SAMPLES / "version-2.json", state_in(tmp_path))
    with open_display(tmp_path, panel={"color": "rgb"}) as display:
        status = display.status()
        assert (status.preset, status.presets) == ("day", ["day"])
        assert status.showing == "progress 100 %, clock"
        assert status.notices[0].summary == "clock"
        assert display.picture()[0, 31].tolist() == [0, 255, 0]
        display.dismiss()
        display.set_schedule(Schedule(periods=[]))
        status = display.status()
        assert [(page.name, page.held, page.stale) for page in status.pages] == [
            ("clock", False, False), ("cat", True, False), ("bus", False, True)
        ]  # fmt: skip
        assert 0 < status.pages[1].remaining_s <= 3600
        assert display.picture()[3, 3].tolist() == [255, 128, 0]
    assert caplog.messages == ["The page bus is stale. Check its sender, or remove it."]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "damaged"),
        (b"\0" * 500, "damaged"),
        (b'{"version": 1, "level": {"perc', "damaged"),
        (b'{"version": 4}', "newer"),
    ],
)
def test_a_state_that_cannot_be_used_is_set_aside_with_one_warning(tmp_path, caplog, data, reason):
    state_in(tmp_path).write_bytes(data)
    for _ in range(2):
        with open_display(tmp_path) as display:
            assert display.status().showing == "nothing"
    (warning,) = caplog.messages
    assert reason in warning
    assert [path.read_bytes() for path in (tmp_path / "state").iterdir()] == [data]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux, for /dev/full")
def test_a_full_disk_is_in_the_status_and_the_display_goes_on(tmp_path, caplog):
    with open_display(tmp_path) as display:
        state_in(tmp_path).with_name("state.json.new").symlink_to("/dev/full")
        display.show(TextSpec(text="Hi"), "test")
        (problem,) = eventually(lambda: display.status().problems)
        assert "No space left" in problem
        display.show(TextSpec(text="Ho"), "test")
        assert display.picture().any()
        eventually(lambda: not display.status().problems)
    assert len(caplog.messages) == 1
    assert "Ho" in state_in(tmp_path).read_text()


def test_a_time_zone_that_the_system_has_dropped_parks_only_what_names_it(tmp_path):
    with open_display(tmp_path) as display:
        display.page("clock", content=ClockSpec(zone="Asia/Tokyo"))
        display.page("hi", "Hi")
        period = {"start": "00:00", "end": "24:00", "percent": 5}
        display.set_schedule(Schedule(periods=[period], zone="Asia/Tokyo"))
    state_in(tmp_path).write_text(state_in(tmp_path).read_text().replace("Tokyo", "Atlantis"))
    with open_display(tmp_path) as display:
        status = display.status()
        assert [page.parked for page in status.pages] == [True, False]
        assert (status.page, status.brightness.percent) == ("hi", 5)
        assert all("no time zone Asia/Atlantis" in problem for problem in status.problems)
        assert len(status.problems) == 2


def test_one_page_that_is_not_valid_costs_only_itself_and_the_file_stays_in_place(tmp_path):
    with open_display(tmp_path) as display:
        for name in ("a", "b", "c"):
            display.page(name, name, size=8 if name == "b" else None)
    edited = state_in(tmp_path).read_text().replace('"size":8', '"size":-8')
    state_in(tmp_path).write_text(edited)
    with open_display(tmp_path) as display:
        assert display.page_names() == ["a", "c"]
        assert "size = -8" in display.status().problems[0]
        assert [path.read_text() for path in (tmp_path / "state").iterdir()] == [edited] * 2


def test_a_newer_state_that_cannot_be_set_aside_is_not_overwritten_until_it_can(
    tmp_path, monkeypatch
):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    state_in(tmp_path).write_text(newer := '{"version": 99}')
    with monkeypatch.context() as read_only:
        for name in ("os.rename", "os.link", "shutil.copyfile"):
            read_only.setattr(name, refuse)
        with open_display(tmp_path) as display:
            display.show(TextSpec(text="Hi"), "test")
            eventually(lambda: "Read-only" in " ".join(display.status().problems))
            assert state_in(tmp_path).read_text() == newer
            read_only.undo()
    assert "Hi" in state_in(tmp_path).read_text()
    assert newer in [path.read_text() for path in (tmp_path / "state").iterdir()]


def test_a_file_is_on_the_card_before_it_takes_the_old_ones_place(tmp_path, monkeypatch):
    path, synced = tmp_path / "state.json", []
    real_fsync = os.fsync

    def note(descriptor):
        is_folder = stat.S_ISDIR(os.fstat(descriptor).st_mode)
        synced.append("folder" if is_folder else (os.fstat(descriptor).st_size, path.exists()))
        real_fsync(descriptor)

    monkeypatch.setattr(os, "fsync", note)
    write_whole(path, b"12345")
    assert synced == [(5, False), "folder"]


def test_a_picture_of_many_pieces_comes_back_exactly(tmp_path):
    tables = {"panel": {"color": "rgb"}, "canvas": {"width": 512, "height": 256, "y": 248}}
    canvas = np.random.default_rng(0).integers(0, 256, (256, 512, 3), np.uint8)
    with open_display(tmp_path, **tables) as display:
        display.show(RawSpec(data=canvas.tobytes(), format="rgb24"), "test")
    with open_display(tmp_path, **tables) as display:
        assert (display.picture() == canvas[248:, :32]).all()
