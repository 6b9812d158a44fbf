"""The page's files, and the feed that it watches."""

import base64
import io
import json
from collections import Counter
from contextlib import closing

import numpy as np
import pytest
from daemons import Daemon, eventually
from displays import ActingDisplay
from PIL import Image

from tlcmatrix.api.web.live import LiveFeed
from tlcmatrix.config.loading.load import load_settings
from tlcmatrix.frames.kinds.text import TextSpec


@pytest.mark.parametrize("path", ["/", "/docs", "/web/index.html", "/web/icon.svg"])
def test_a_page_cannot_be_framed_or_load_from_elsewhere(daemon, path):
    policy = daemon.http.get(path).raise_for_status().headers["content-security-policy"]
    sources = dict(part.split(maxsplit=1) for part in policy.split("; "))
    assert sources["default-src"] == sources["frame-ancestors"] == "'none'"
    assert set(sources.values()) <= {"'none'", "'self'", "'script'"}


def test_a_file_that_has_not_changed_is_not_sent_again(daemon):
    first = daemon.http.get("/web/page.js")
    assert first.headers["content-type"] == "text/javascript; charset=utf-8"
    known = {"If-None-Match": first.headers["etag"]}
    assert daemon.http.get("/web/page.js", headers=known).status_code == 304
    assert daemon.http.get("/web/common/api.js", headers=known).status_code == 200


@pytest.mark.parametrize("name", ["nothing.js", "..%2Fapp.py", "%2E%2E", "%00"])
def test_only_the_pages_own_files_are_served(daemon, name):
    assert daemon.http.get(f"/web/{name}").status_code == 404


def test_the_feed_follows_an_animation_that_nobody_touches(daemon):
    red, blue = (Image.new("RGB", (32, 8), color) for color in ("red", "blue"))
    file = io.BytesIO()
    # Longer than the feed stays alert after a change.
    red.save(file, "GIF", save_all=True, append_images=[blue], duration=[900, 60_000])
    with daemon.http.stream("GET", "/v1/live") as feed:
        daemon.put("/v1/frame", file.getvalue())
        news = (json.loads(line) for line in feed.iter_lines() if line)
        lights = (base64.b64decode(each["light"]) for each in news if "light" in each)
        assert any(np.asarray(Image.open(io.BytesIO(it)))[..., 2].min() > 250 for it in lights)


def test_the_feed_needs_the_token_and_ends_by_itself_when_the_daemon_stops(tmp_path):
    with Daemon(tmp_path, http={"token": "correct-horse-battery"}) as daemon:
        assert daemon.http.get("/v1/live", headers={"Authorization": ""}).status_code == 401
        with daemon.http.stream("GET", "/v1/live") as feed:
            lines = feed.iter_lines()
            assert json.loads(next(lines))["status"]["showing"] == "nothing"
            daemon.process.terminate()
            # A reply that the server has to wait for is cut off in the end, and then this raises.
            list(lines)
        assert daemon.process.wait() == 0


def test_a_still_picture_is_read_only_for_the_heartbeat_and_a_change_at_once(tmp_path):
    reads = Counter()

    class Counted(ActingDisplay):
        def light(self):
            reads["light"] += 1
            return super().light()

        def status(self):
            reads["status"] += 1
            return super().status()

    with closing(Counted(load_settings(Daemon(tmp_path).config))) as display:
        view = LiveFeed(display)
        for tick in range(20):
            view.update(tick / 10)
        reads.clear()
        assert not any(view.update(2 + tick / 10) for tick in range(100))
        assert reads == {"light": 2, "status": 2}  # 10 s, with a heartbeat every 5
        display.show(TextSpec(text="Hi"), "test")
        assert view.update(12)
        assert json.loads(view.status_line)["status"]["showing"] == 'text "Hi"'


def test_a_panel_dimmed_for_the_night_can_still_be_seen_on_the_page(daemon):
    daemon.put("/v1/text", b"Hi")
    daemon.put("/v1/brightness", {"percent": 10})
    eventually(lambda: 0 < daemon.light().max() < 30)
    with daemon.http.stream("GET", "/v1/live") as feed:
        lights = (json.loads(line).get("light") for line in feed.iter_lines() if line)
        shown = Image.open(io.BytesIO(base64.b64decode(next(filter(None, lights)))))
    assert 96 <= np.asarray(shown).max() < 128
