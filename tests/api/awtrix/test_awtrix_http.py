"""AWTRIX's routes on a real daemon, by its real client and by hand."""

import asyncio
import io
import socket

import pytest
from awtrix_light_client.http_client import get_awtrix_http_client
from awtrix_light_client.models.application import CustomApplication, Notification
from awtrix_light_client.models.moodlight import Moodlight
from awtrix_light_client.models.setting import Settings
from daemons import Daemon, eventually
from PIL import Image
from pydantic_extra_types.color import Color

TOKEN = "correct-horse"
RED, BLUE = [255, 0, 0], [0, 0, 255]


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    tables = {"panel": {"color": "rgb"}, "http": {"token": TOKEN}, "refresh": {"gamma": 2.0}}
    with Daemon(tmp_path_factory.mktemp("awtrix"), awtrix={}, **tables) as daemon:
        yield daemon


@pytest.fixture
def sign(running):
    # The backup also holds the settings that AWTRIX remembers.
    backup = running.http.get("/v1/backup").content
    yield running
    running.put("/v1/backup", backup)
    assert "Traceback" not in running.log


@pytest.fixture
def client(sign, monkeypatch):
    """It calls one method of awtrix-light-client, which logs in with Basic."""
    login = f'{{"base_url": "{sign.url}", "username": "any", "password": "{TOKEN}"}}'
    monkeypatch.setenv("AWTRIX_HTTP_CLIENT_AWTRIX", login)
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    async def call(method, *arguments):
        async with get_awtrix_http_client() as real:
            return await getattr(real, method)(*arguments)

    return lambda *arguments: asyncio.run(call(*arguments))


def post(sign, path, body=None):
    reply = sign.http.post(f"/api/{path}", json=body)
    assert (reply.status_code, reply.text) == (200, "OK")


def names(sign):
    return [*sign.http.get("/api/loop").json()]


def gif(color):
    Image.new("RGB", (8, 8), tuple(color)).save(file := io.BytesIO(), "GIF")
    return file.getvalue()


def test_the_client_fills_the_loop_and_moves_in_it(client):
    client("set_custom_application", "sun", CustomApplication(text="1", background=Color("red")))
    client("set_custom_application", "bus", [CustomApplication(text=text) for text in "AB"])
    client("set_settings", Settings(ATRANS=False, ATIME=20, TEFF=10, BRI=255))
    assert client("get_loops").loops == ["sun", "bus0", "bus1"]
    seen = []
    for move in [("switch_app", "bus1"), ("previous_app",), ("next_app",), ("next_app",)]:
        client(*move)
        seen.append(client("get_stats").app)
    assert seen == ["bus1", "bus0", "bus1", "sun"]
    assert client("get_screen").matrix[0] == 0xFF0000
    settings = client("get_settings")
    assert (settings.ATRANS, settings.ATIME, settings.TEFF) == (False, 20, 10)


def test_the_client_notifies_and_dismisses(sign, client):
    for text, stack in (("a", True), ("b", True), ("c", False)):
        client("notify", Notification(text=text, hold=True, stack=stack))
    assert [each["summary"] for each in sign.status()["notices"]] == ['text "c"', 'text "b"']
    client("dismiss_notification")
    assert sign.status()["showing"] == 'text "b"'


def test_the_client_sets_power_and_brightness_apart(sign, client):
    client("set_power", False)
    client("set_settings", Settings(BRI=64))
    stats = client("get_stats")
    assert (stats.matrix, stats.bri) == (False, 64)
    # A quarter of the light looks like half, at a gamma of 2.
    assert sign.status()["brightness"]["asked_percent"] == pytest.approx(50, abs=0.2)
    client("notify", Notification(background=Color("red"), wakeup=True, hold=True))
    assert eventually(lambda: sign.light().any())
    client("dismiss_notification")
    assert eventually(lambda: not sign.light().any())


def test_the_client_lights_indicators_over_a_notification(sign, client):
    client("notify", Notification(text=" ", hold=True))
    for number in (1, 2, 3):
        client("set_indicator", number, Color("red"))
    lit = [divmod(at, 32) for at, pixel in enumerate(client("get_screen").matrix) if pixel]
    assert lit == [(0, 30), (0, 31), (1, 31), (3, 31), (4, 31), (6, 31), (7, 30), (7, 31)]
    client("set_indicator", 1, Color("black"))
    post(sign, "indicator2")
    stats = client("get_stats")
    assert (stats.indicator1, stats.indicator2, stats.indicator3) == (False, False, True)
    client("set_indicator", 3, Color("red"), 100)
    assert eventually(lambda: not sign.picture().any())
    assert eventually(lambda: sign.picture().any())


def test_the_client_lights_a_mood_and_ends_it(sign, client):
    client("set_moodlight", Moodlight(brightness=64, color=Color("blue")))
    assert (sign.picture() == [0, 0, 128]).all()
    client("set_moodlight", Moodlight(kelvin=2000))
    red, green, blue = sign.picture()[0, 0]
    assert red > green > blue
    client("set_moodlight", Moodlight())
    assert not sign.picture().any()


def test_the_client_knows_every_effect_and_transition(client):
    assert (len(client("get_effects")), len(client("get_transitions"))) == (19, 11)


def test_what_does_nothing_is_ok_and_is_logged_once(sign, client):
    with socket.create_server(("127.0.0.1", 0)) as other:
        for _ in range(2):
            for call in [("set_sleep", 9), ("set_sound", "a"), ("reboot",), ("erase",)]:
                client(*call)
            clients = [f"127.0.0.1:{other.getsockname()[1]}"]
            keys = {"text": "Hi", "hold": True, "icon": 4711, "clients": clients, "novel": 1}
            post(sign, "notify", keys)
        other.setblocking(False)
        with pytest.raises(BlockingIOError):
            other.accept()
    for words in ("command sleep", "command reboot", "icon '4711'", "'clients'", "'novel'"):
        assert sign.log.count(words) == 1
    assert sign.status()["showing"] == 'text "Hi"'


def test_how_long_a_notification_shows(sign):
    long = "8" * 50  # 199 columns, which start in the middle and come round after 32 more
    once_s = (199 + 16) / 21
    twice_s = once_s + (199 + 32) / 21
    post(sign, "notify", {"hold": True})
    for keys in [{}, {"duration": "3"}, {"repeat": 2}]:
        post(sign, "notify", {"text": "Hi"} | keys)
        post(sign, "notify", {"text": long} | keys)
    times_s = [each["remaining_s"] for each in sign.status()["notices"][1:]]
    assert times_s == pytest.approx([7, once_s, 3, 3, 7, twice_s], abs=0.01)


def test_apps_are_placed_replaced_and_removed_by_the_start_of_their_names(sign):
    for name in ("bus", "my sun", "bus2"):
        post(sign, f"custom?name={name}", {"text": name})
    post(sign, "custom?name=new", {"text": "1", "pos": 1})
    post(sign, "custom?name=bus", {"text": "2", "pos": 3, "duration": 4})
    assert names(sign) == ["bus", "new", "my_sun", "bus2"]
    assert [page["duration_s"] for page in sign.status()["pages"]] == [4, 7, 7, 7]
    post(sign, "reorder", ["my sun", "absent", "bus", "new", "bus2"])
    post(sign, "custom?name=bus")
    assert names(sign) == ["my_sun", "new"]
    assert sign.http.post("/api/custom").status_code == 422
    post(sign, "custom?name=my sun", {})
    assert names(sign) == ["new"]


def test_an_app_that_is_not_renewed_goes_or_gets_a_red_frame(sign):
    post(sign, "custom?name=marked", {"text": "1", "lifetime": 0.2, "lifetimeMode": 1})
    post(sign, "custom?name=gone", {"text": "2", "lifetime": 0.2})
    eventually(lambda: names(sign) == ["marked"])
    assert eventually(lambda: sign.picture()[0, 0, 0] > 0 == sign.picture()[0, 0, 1])


def test_time_and_date_come_when_they_are_asked_for(sign):
    post(sign, "switch", {"name": "Time"})
    post(sign, "settings", {"DAT": True, "ATRANS": False, "TIME_COL": RED})
    post(sign, "settings", {"TFORMAT": "%H %M"})
    assert names(sign) == ["Time", "Date"]
    assert sign.picture().max(axis=(0, 1)).tolist() == RED
    assert sign.http.get("/v1/pages/Time").json()["content"]["format"] == "%H:%M"
    post(sign, "settings", {"TIM": False})
    assert names(sign) == ["Date"]


def test_an_adapter_can_read_the_version_the_apps_and_the_settings(sign):
    sign.http.post("/edit", files={"data": ("/ICONS/87.gif", gif(BLUE))})
    post(sign, "custom?name=a", {"text": "1", "icon": 87})
    assert sign.http.get("/version").text == "0.98"
    assert sign.http.get("/api/apps").json() == [{"name": "a", "icon": "87"}]
    post(sign, "settings", {"TSPEED": 300, "WDCA": "#FF0000"})
    settings = sign.http.get("/api/settings").json()
    assert len(settings) >= 35
    assert (settings["TSPEED"], settings["WDCA"]) == (300, 0xFF0000)


def test_an_upload_tool_lists_reads_and_deletes_icons(sign):
    sign.http.post("/edit", files={"data": ("/ICONS/2282.gif", gif(RED))})
    assert [each["name"] for each in sign.http.get("/list?dir=/ICONS").json()] == ["2282.gif"]
    assert sign.http.get("/ICONS/2282.gif").content == gif(RED)
    sign.http.request("DELETE", "/edit", data={"path": "/ICONS/2282.gif"}).raise_for_status()
    assert sign.http.get("/list?dir=/ICONS").json() == []
    assert sign.http.get("/ICONS/2282.gif").status_code == 404


def test_an_icon_that_is_uploaded_after_its_app_appears(sign):
    post(sign, "custom?name=a", {"text": "1", "icon": 55})
    sign.http.post("/edit", files={"data": ("/ICONS/55.gif", gif(BLUE))})
    assert eventually(lambda: (sign.picture()[:, :8] == BLUE).all())


def test_an_app_and_an_indicator_are_laid_out_anew_on_a_larger_panel(sign, tmp_path):
    post(sign, "custom?name=a", {"text": "88", "center": False, "progress": 100})
    post(sign, "indicator1", {"color": RED})
    panel = {"color": "rgb", "width": 64, "height": 16}
    with Daemon(tmp_path, awtrix={}, panel=panel) as larger:
        larger.put("/v1/backup", sign.http.get("/v1/backup").content)
        assert (larger.picture() == sign.picture().repeat(2, axis=0).repeat(2, axis=1)).all()


def test_the_clock_fills_the_panel_while_there_is_no_app(sign):
    post(sign, "custom?name=a", {"text": "1"})
    post(sign, "custom?name=a")
    assert (names(sign), sign.picture().any()) == (["Time"], True)
    post(sign, "custom?name=b", {"text": "2"})
    assert names(sign) == ["b"]


def test_the_morning_undoes_the_nights_dimming_with_no_light_sensor(sign):
    sign.put("/v1/brightness", {"percent": 70})
    post(sign, "settings", {"ABRI": False, "BRI": 1})
    assert sign.status()["brightness"]["percent"] < 10
    post(sign, "settings", {"ABRI": True})
    assert sign.status()["brightness"]["percent"] == 70


def test_settings_that_come_before_any_app_are_remembered(sign):
    post(sign, "settings", {"TIME_COL": "#FF0000", "ATRANS": False, "TFORMAT": "%H %M"})
    post(sign, "switch", {"name": "Time"})
    assert sign.picture().max(axis=(0, 1)).tolist() == RED
    assert sign.status()["pages"][0]["held"]
    assert sign.http.get("/v1/pages/Time").json()["content"]["blink_colon"]


@pytest.mark.parametrize("black", ["#000000", 0])
def test_a_black_clock_has_the_usual_colour(sign, black):
    post(sign, "settings", {"TIM": True, "TIME_COL": RED})
    post(sign, "settings", {"TIME_COL": black})
    assert sign.picture().max(axis=(0, 1)).tolist() == [255, 255, 255]


def test_a_new_order_may_have_the_clock_twice_and_drops_the_apps_that_it_leaves_out(sign):
    for name in "abc":
        post(sign, f"custom?name={name}", {"text": name})
    sign.put("/v1/pages/own", {"text": "Mine"})
    post(sign, "reorder", ["a", "Time", "b", "Time"])
    assert names(sign) == ["a", "Time", "b", "Time-2", "own"]


def test_a_light_that_is_given_no_colour_invents_none(sign):
    post(sign, "moodlight", {"brightness": 100})
    assert not sign.picture().any()
    post(sign, "indicator1", {"color": RED})
    post(sign, "indicator1", {"fade": 500})
    assert eventually(lambda: sign.picture()[0, 31, 0] > 100)
    assert not sign.picture()[..., 1:].any()


def test_an_overlay_for_everything(sign):
    for name in ("drizzle", "clear"):
        post(sign, "settings", {"OVERLAY": name})
        assert sign.http.get("/api/settings").json()["OVERLAY"] == name
        assert eventually(lambda name=name: sign.picture().any() == (name != "clear"))


@pytest.mark.parametrize(
    ("path", "body", "status", "words"),
    [
        ("notify", b'{"text": ', 500, "ErrorParsingJson"),
        ("custom?name=a", b'[{"text": "a"}, 1]', 500, "ErrorParsingJson"),
        ("switch", b'{"name": "Battery"}', 500, "FAILED"),
        ("notfy", b"{}", 404, "notify"),
        ("notify", b" " * (9 << 20), 413, "limit"),
        ("custom?name=a", b"[" + b"{}," * 40 + b"{}]", 413, "limit"),
    ],
    ids=range(6),
)
def test_a_refusal_changes_nothing(sign, path, body, status, words):
    reply = sign.http.post(f"/api/{path}", content=body)
    assert (reply.status_code, words in reply.text) == (status, True)
    assert sign.status()["showing"] == "nothing"


@pytest.mark.parametrize("filename", ["/ICONS/2282.gif", "../../ICONS/2282.jpg"])
def test_an_uploaded_icon_shows_and_its_name_is_no_path(sign, filename):
    color = RED if filename.startswith("/") else BLUE
    assert sign.http.post("/edit", files={"data": (filename, gif(color))}).text == "OK"
    sign.http.post("/edit", files={"data": ("/ICONS/../config.toml", gif(color))})
    post(sign, "notify", {"icon": 2282, "hold": True})
    assert (sign.picture()[:, :8] == color).all()
    stored = [each["name"] for each in sign.http.get("/v1/icons").json() if each["stored"]]
    assert stored == ["2282"]
    assert not [*sign.folder.parent.rglob("ICONS")]
    assert sign.http.post("/edit", files={"data": ("/ICONS/a.gif", b"GIF8")}).status_code == 422


@pytest.mark.parametrize("header", ["", "Basic", "Basic !", "Basic YTpi", b"Basic \xff"])
def test_without_the_token_nothing_answers(sign, header):
    for method, path in [("POST", "/api/notify"), ("GET", "/api/screen"), ("POST", "/edit")]:
        reply = sign.http.request(method, path, headers={"Authorization": header})
        assert (reply.status_code, reply.headers["WWW-Authenticate"][:5]) == (401, "Basic")


def test_basic_opens_no_other_route(sign):
    assert sign.http.get("/api/stats", auth=("", TOKEN)).json()["ip_address"] == "127.0.0.1"
    assert sign.http.get("/v1/status", auth=("", TOKEN)).status_code == 401


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Referer": "http://other.example/page"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_a_foreign_page_cannot_use_a_password_that_the_browser_remembers(sign, headers):
    assert sign.http.get("/api/nextapp", auth=("", TOKEN), headers=headers).status_code == 403
    assert sign.http.get("/api/nextapp", headers={"Referer": f"{sign.url}/"}).text == "OK"


def test_with_no_token_host_and_origin_are_checked_and_the_current_is_limited(tmp_path):
    with Daemon(tmp_path, awtrix={}, power={"supply_max_ma": 100}) as daemon:
        for headers in ({"Host": "other.example"}, {"Origin": "http://other.example"}):
            assert daemon.http.post("/api/notify", headers=headers).status_code == 403
        post(daemon, "moodlight", {"brightness": 255, "color": "FFFFFF"})
        assert 90 < daemon.status()["current_ma"] <= 100


def test_without_the_table_there_are_no_such_routes(daemon):
    assert daemon.http.get("/api/stats").status_code == 404
