"""Pages, icons, presets and notices through HTTP, on a real daemon."""

import base64

import numpy as np
import pytest
from daemons import Daemon, eventually, png
from devices import Devices
from displays import open_display
from made_files.image_files import animated, noise, saved

from tlcmatrix.frames.kinds.text import TextSpec

RED, LIME, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
ALL_DAY = {"start": "00:00", "end": "24:00"}


def fill(color, **options):
    return {"content": {"kind": "progress", "percent": 100, "color": color}, **options}


def square(color, side=8):
    return png(np.full((side, side, 3), color))


def corner(daemon):
    return tuple(daemon.picture()[0, 0])


def refusal(reply, status=422):
    assert reply.status_code == status, reply.text
    return reply.json()["detail"]


def test_a_page_takes_turns_with_what_showed_and_leaves_when_it_is_stale(daemon):
    daemon.put("/v1/layers/main", fill("blue"))
    daemon.put("/v1/pages/alarm", fill("red", duration=0.2))
    daemon.put("/v1/pages", {"duration": 0.2})
    for color in (RED, BLUE, RED):
        eventually(lambda color=color: corner(daemon) == color)
    daemon.put("/v1/pages/alarm", fill("red", lifetime="200ms"))
    eventually(lambda: [page["name"] for page in daemon.status()["pages"]] == ["progress"])
    assert corner(daemon) == BLUE


def test_a_reply_names_the_pages_that_its_content_replaced(daemon):
    for name in ("bus", "rain"):
        daemon.put(f"/v1/pages/{name}", {"text": name})
    assert not daemon.put("/v1/layers/other", fill("red"))["hints"]
    pages = [fill("red", name="rain"), fill("blue")]
    reply = daemon.put("/v1/layers/main", {"content": {"kind": "playlist", "pages": pages}})
    assert "replaced the pages: bus. " in reply["hints"][0]
    assert "replaced the pages: rain. " in daemon.cli("clock").stderr
    assert daemon.put("/v1/text", {"text": "Hi"})["hints"] == []


def test_a_page_and_a_layer_are_read_back_as_put_takes_them(daemon):
    daemon.put("/v1/frame?layer=photo&region=24,0,8,8&opacity=0.5", saved(noise(99, 99, 3)))
    daemon.put("/v1/pages/w?icon=rain&lifetime=1h&color=ff0000", b"3")
    before = daemon.picture()
    for paths in (["layers/photo", "layers/main"], ["layers/photo", "pages/w"]):
        bodies = {path: daemon.http.get(f"/v1/{path}").json() for path in paths}
        daemon.reset()
        for path, body in bodies.items():
            daemon.put(f"/v1/{path}", body)
        assert (daemon.picture() == before).all()
        assert daemon.status()["pages"][0]["remaining_s"] > 3000


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({}, "text is missing"),
        (fill("red") | {"text": "Hi"}, "content or text, not both"),
        (fill("red") | {"icon": "sun"}, "Move icon into the content"),
        ({"text": "Hi", "icon": "sunn"}, "Did you mean sun?"),
        ({"text": "Hi", "icon": base64.b64encode(bytes(99)).decode()}, "image"),
        ({"content": {"kind": "playlist", "pages": [fill("red")]}}, "content.kind"),
    ],
)
def test_a_bad_page_changes_nothing(daemon, body, words):
    daemon.put("/v1/layers/main", fill("blue"))
    assert words in refusal(daemon.http.put("/v1/pages/a", json=body))
    assert daemon.status()["showing"] == "progress 100 %"


@pytest.mark.parametrize("path", ["/v1/text", "/v1/pages/a", "/v1/notices"])
def test_a_bare_number_as_json_is_a_text(daemon, path):
    reply = daemon.http.post(path, content=b"21.50\n", headers={"content-type": "application/json"})
    assert reply.json()["summary"] == 'text "21.50"'


def test_an_icon_comes_back_as_it_was_stored_and_a_new_one_shows_at_once(daemon):
    moving = animated(
        [np.full((8, 8, 3), color) for color in (RED, LIME)], "GIF", duration=50, loop=0
    )
    assert daemon.http.put("/v1/icons/1234", files={"file": moving}).is_success
    assert daemon.http.get("/v1/icons/1234").content == moving
    daemon.put("/v1/pages/a", {"text": "1", "icon": 1234})
    for color in (LIME, RED):
        eventually(lambda color=color: corner(daemon) == color)
    daemon.put("/v1/icons/1234", square(BLUE, 500))
    assert corner(daemon) == BLUE


def test_an_icon_that_is_in_use_stays(daemon):
    daemon.put("/v1/icons/mine", square(RED))
    daemon.put("/v1/pages/a", {"text": [{"icon": "mine"}]})
    daemon.put("/v1/presets/day", b"")
    assert "the page a, the preset day" in refusal(daemon.http.delete("/v1/icons/mine"))
    assert "built in" in refusal(daemon.http.delete("/v1/icons/sun"))


def test_a_built_in_icon_comes_back_when_the_stored_one_goes(daemon):
    daemon.put("/v1/text", {"text": "1", "icon": "sun"})
    built_in = daemon.picture()
    daemon.put("/v1/icons/sun", square(BLUE))
    assert corner(daemon) == BLUE
    daemon.http.delete("/v1/icons/sun").raise_for_status()
    assert (daemon.picture() == built_in).all()


def test_what_is_no_whole_image_is_no_icon(daemon):
    for data in (b"", b"hello", saved(noise(30, 30, 3))[:900]):
        refusal(daemon.http.put("/v1/icons/bad", content=data))
    refusal(daemon.http.get("/v1/icons/bad"), 404)


def test_icons_and_presets_have_limits(daemon):
    frames = np.random.default_rng(1).integers(0, 256, (700, 8, 32, 3))
    daemon.put("/v1/icons/one", large := animated(frames, "PNG", duration=50))
    assert "limit is 1 MB" in refusal(daemon.http.put("/v1/icons/two", content=large), 413)
    daemon.put("/v1/frame", large)
    daemon.put("/v1/presets/one", b"")
    daemon.put("/v1/presets/two", b"")
    assert "limit is 1.5 MB" in refusal(daemon.http.put("/v1/presets/three"), 413)
    assert daemon.status()["presets"] == ["one", "two"]


def test_a_preset_replaces_all_layers_and_can_be_shown_twice(daemon):
    daemon.put("/v1/frame?fit=cover", square(RED, 300))
    daemon.put("/v1/presets/red", b"")
    for _ in range(2):
        daemon.put("/v1/layers/other", fill("blue"))
        (layer,) = daemon.http.post("/v1/presets/red/show").json()
        assert (layer["name"], corner(daemon), daemon.status()["preset"]) == ("main", RED, "red")
    assert "The presets are: red" in refusal(daemon.http.post("/v1/presets/blue/show"), 404)


def test_the_schedule_shows_its_preset_and_hands_back_even_after_a_restart(tmp_path):
    with Daemon(tmp_path, panel={"color": "rgb"}) as daemon:
        schedule = {"periods": [ALL_DAY | {"preset": "night"}]}
        refusal(daemon.http.put("/v1/schedule", json=schedule), 404)
        daemon.put("/v1/layers/main", fill("red"))
        daemon.put("/v1/presets/night", b"")
        daemon.put("/v1/pages/progress", fill("blue", lifetime="1h"))
        daemon.put("/v1/schedule", schedule)
        assert corner(daemon) == RED
        assert "schedule" in refusal(daemon.http.delete("/v1/presets/night"))
        daemon.put("/v1/layers/dot", fill("lime", region="31,0,1,1"))
    with daemon:
        assert (corner(daemon), tuple(daemon.picture()[0, 31])) == (RED, LIME)
        daemon.put("/v1/schedule", {"periods": []})
        assert (corner(daemon), tuple(daemon.picture()[0, 31])) == (BLUE, LIME)
        assert 3000 < daemon.status()["pages"][0]["remaining_s"] < 3600


@pytest.mark.parametrize(
    ("path", "body", "words"),
    [
        ("/v1/brightness", {"on": False}, "is off"),
        ("/v1/brightness", {"percent": 0}, "brightness is 0"),
        ("/v1/schedule", {"periods": [ALL_DAY | {"percent": 0}]}, "schedule keeps the panel dark"),
    ],
)
def test_a_dark_panel_says_why_and_a_notice_can_wake_it(daemon, path, body, words):
    def notify(**options):
        return daemon.http.post("/v1/notices", json=fill("red", hold=True, **options)).json()

    daemon.put(path, body)
    assert words in daemon.put("/v1/layers/main", fill("blue"))["unseen"]
    assert words in daemon.put("/v1/pages/a", fill("blue"))["unseen"]
    assert words in notify()["unseen"]
    eventually(lambda: not daemon.light().any())
    assert notify(wake=True, replace=True)["unseen"] is None
    eventually(lambda: daemon.light()[..., 0].all())
    daemon.http.delete("/v1/notices")
    eventually(lambda: not daemon.light().any())
    assert words in daemon.status()["dark"]


def test_covered_content_is_told_by_what(daemon):
    assert daemon.put("/v1/text", b"Hi")["unseen"] is None
    first = daemon.http.post("/v1/notices", json={"text": "1", "hold": True}).json()
    assert first["unseen"] is None
    assert "A notice covers it" in daemon.put("/v1/text", b"Hi")["unseen"]
    second = daemon.http.post("/v1/notices", content=b"2").json()
    assert f"waits for notice {first['id']}" in second["unseen"]


def test_a_page_is_told_that_another_is_held(daemon):
    daemon.put("/v1/pages/a", b"A")
    assert daemon.put("/v1/pages", {"hold": True})[0]["unseen"] is None
    assert "The page a is held" in daemon.put("/v1/pages/b", b"B")["unseen"]


def test_a_reply_tells_of_a_loop_that_is_down(tmp_path):
    devices = Devices(tmp_path / "dev")
    with Daemon(tmp_path, devices.env, **devices.tables()) as daemon:
        devices.fail_spi()
        unseen = eventually(lambda: daemon.put("/v1/text", b"Hi")["unseen"])
        assert unseen.startswith("The loop is down")
        assert "Input/output error" in unseen


def test_a_ceiling_of_nothing_is_named(tmp_path):
    with open_display(tmp_path) as display:
        display.set_ceiling("light_sensor", 0)
        assert display.show(TextSpec(text="Hi"), "test").unseen.startswith("light_sensor holds")
