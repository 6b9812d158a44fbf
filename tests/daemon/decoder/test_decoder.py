"""The decoder's process, as a user of the daemon meets it."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from daemons import Daemon, eventually
from made_files.image_files import built, decoder_pid, gif, gif_frame, noise, saved, shown, stage
from numpy.testing import assert_array_equal
from PIL import Image

from tlcmatrix.config.errors import TooLarge
from tlcmatrix.daemon.decoder.decoder import decoding_apart
from tlcmatrix.frames.kinds.image import ImageSpec

pytestmark = pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs Linux")

SMALL = noise(8, 32, 3)
TOKEN = "a-secret-of-some-length"
# Each of these frames costs a pass over the whole canvas.
SLOW = gif(2000, 2000, [gif_frame(np.zeros((2000, 2000)), 0, 0, 20, 3, 0)] * 150)


def status_of(pid, name):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(line.split()[1] for line in lines if line.startswith(f"{name}:"))


@pytest.fixture(scope="module")
def sign(tmp_path_factory):
    tables = {"panel": {"color": "rgb"}, "http": {"token": TOKEN}, "images": {"memory_mb": 60}}
    with Daemon(tmp_path_factory.mktemp("sign"), {"TLCMATRIX_TOKEN": TOKEN}, **tables) as daemon:
        yield daemon


def test_text_and_raw_pixels_start_no_decoder_and_it_ends_with_the_daemon(tmp_path):
    with Daemon(tmp_path) as daemon:
        daemon.put("/v1/text", {"text": "Hello"})
        daemon.put("/v1/frame?format=rgb24", SMALL.tobytes())
        assert decoder_pid(daemon.process.pid) is None
        daemon.put("/v1/frame", saved(SMALL))
        process = Path(f"/proc/{decoder_pid(daemon.process.pid)}")
        assert process.exists()
    assert not process.exists()


def test_it_is_confined_at_low_priority_and_has_none_of_the_daemons_things(sign):
    sign.put("/v1/frame", saved(noise(9, 9)))
    pid = decoder_pid(sign.process.pid)
    assert os.getpriority(os.PRIO_PROCESS, pid) > os.getpriority(os.PRIO_PROCESS, sign.process.pid)
    filters, daemons = (int(status_of(each, "Seccomp_filters")) for each in (pid, sign.process.pid))
    assert filters == daemons + 1
    assert sorted(path.name for path in Path(f"/proc/{pid}/fd").iterdir()) == ["0", "1", "2"]
    assert TOKEN.encode() not in Path(f"/proc/{pid}/environ").read_bytes()


def test_the_daemon_itself_loads_no_reader(sign):
    sign.put("/v1/frame", saved(SMALL, "WEBP"))
    assert "PIL/_webp" in Path(f"/proc/{decoder_pid(sign.process.pid)}/maps").read_text()
    assert "PIL/_webp" not in Path(f"/proc/{sign.process.pid}/maps").read_text()


def test_past_the_memory_cap_is_a_413_that_names_it_and_the_display_goes_on(sign):
    sign.put("/v1/frame", saved(SMALL))
    reply = sign.http.put("/v1/frame", content=saved(Image.new("RGB", (5000, 4000))))
    assert reply.status_code == 413
    assert "60 MB" in reply.text
    assert "images.memory_mb" in reply.text
    assert_array_equal(sign.picture(), SMALL)
    sign.put("/v1/frame", saved(255 - SMALL))
    assert_array_equal(sign.picture(), 255 - SMALL)


def test_a_crash_is_a_422_and_costs_one_request(sign):
    sign.put("/v1/frame", saved(noise(10, 10)))
    sign.put("/v1/frame", saved(SMALL))
    pid = decoder_pid(sign.process.pid)
    read_before = Path(f"/proc/{pid}/io").read_text().split()[1]
    with ThreadPoolExecutor() as pool:
        upload = pool.submit(sign.http.put, "/v1/frame", content=SLOW)
        eventually(lambda: Path(f"/proc/{pid}/io").read_text().split()[1] != read_before)
        os.kill(pid, signal.SIGSTOP)
        # While it is busy, text shows, and so does a small file that was sent before.
        sign.put("/v1/text", {"text": "Hello"})
        sign.put("/v1/frame", saved(SMALL))
        os.kill(pid, signal.SIGKILL)
        reply = upload.result()
    assert (reply.status_code, "crashed" in reply.text) == (422, True)
    assert_array_equal(sign.picture(), SMALL)
    sign.put("/v1/frame", saved(noise(11, 11)))
    assert sign.status()["loop"]["restarts"] == 0


def test_past_the_time_cap_the_decoder_is_ended_and_the_refusal_names_the_cap():
    with decoding_apart():
        with pytest.raises(TooLarge, match=r"cap of 0\.05 s.*images\.timeout_s"):
            ImageSpec(data=SLOW).build(stage(images={"timeout_s": 0.05}))
        assert decoder_pid(os.getpid()) is None
        assert_array_equal(shown(saved(SMALL)), SMALL)


def test_one_process_serves_many_images_and_one_that_died_at_rest_costs_none():
    with decoding_apart():
        pids = {built(saved(noise(8, 8, seed=n))) and decoder_pid(os.getpid()) for n in range(5)}
        (pid,) = pids
        os.kill(pid, signal.SIGKILL)
        eventually(lambda: status_of(pid, "State") == "Z")
        assert_array_equal(shown(saved(SMALL)), SMALL)


def test_it_ends_when_idle_and_a_file_that_comes_again_does_not_start_it():
    with decoding_apart(idle_s=0.05):
        built(saved(SMALL))
        eventually(lambda: decoder_pid(os.getpid()) is None)
    with decoding_apart():
        built(saved(SMALL))
        killed = decoder_pid(os.getpid())
        os.kill(killed, signal.SIGKILL)
        # A process loses its command line before it has ended, so pgrep cannot tell.
        os.waitid(os.P_PID, killed, os.WEXITED | os.WNOWAIT)
        assert_array_equal(shown(saved(SMALL)), SMALL)
        assert decoder_pid(os.getpid()) is None
        assert_array_equal(shown(saved(SMALL), invert=True), 255 - SMALL)


def test_images_that_come_at_once_each_get_their_own_pixels():
    pictures = [noise(8, 32, 3, seed=seed) for seed in range(40)]
    with decoding_apart(), ThreadPoolExecutor(8) as pool:
        assert_array_equal(list(pool.map(shown, map(saved, pictures))), pictures)


@pytest.mark.parametrize("way", ["content", "files"])
def test_large_uploads_that_follow_each_other_each_show(sign, way):
    for picture in (SMALL, 255 - SMALL):
        data = saved(picture.repeat(50, 0).repeat(50, 1), "BMP")
        body = {"file": data} if way == "files" else data
        sign.http.put("/v1/frame", **{way: body}).raise_for_status()
        assert_array_equal(sign.picture(), picture)


def test_the_reply_to_a_black_logo_suggests_invert_which_lights_it(daemon):
    logo = saved(np.dstack([np.zeros((8, 32, 3)), (SMALL[..., 0] > 127) * 255]))
    assert "invert" in daemon.put("/v1/frame", logo)["hints"][0]
    assert daemon.cli("show", "-", "--invert", stdin=logo).returncode == 0
    assert_array_equal(daemon.picture()[..., 1], (SMALL[..., 0] > 127) * 255)
