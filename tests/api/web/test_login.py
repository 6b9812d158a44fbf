"""Logging in by a QR code, the view for a dashboard, and both behind a real proxy."""

import json
import re

import httpx
import numpy as np
import pytest
import zxingcpp
from checkout import ROOT
from daemons import COMMAND, Daemon, eventually, free_port, png
from peers.browser import field, press, visit
from peers.island import two_machines
from peers.proxy import nginx
from playwright.sync_api import expect

from tlcmatrix.api.web.login import LoginCodes

TOKEN = "correct-horse-battery"
# The upper and the lower half of each character. The characters draw the light squares.
HALVES = {" ": (0, 0), "▀": (255, 0), "▄": (0, 255), "█": (255, 255)}
LIT_CHANNELS = """canvas => {
    const pitch = canvas.width / 34;
    const { data } = canvas.getContext("2d").getImageData(16.5 * pitch, 4.5 * pitch, 1, 1);
    return [...data.slice(0, 3)].map((channel) => Number(channel > 200));
}"""


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    tables = {"http": {"token": TOKEN}, "panel": {"color": "rgb"}}
    with Daemon(tmp_path_factory.mktemp("locked"), **tables) as daemon:
        yield daemon
    assert TOKEN not in daemon.log


def manuals_location(daemon):
    """The manual's example for nginx, for this daemon's port."""
    manual = (ROOT / "docs" / "service.md").read_text("utf-8")
    return re.search(r"(?s)```nginx\n(.*?)```", manual)[1].replace("5928", str(daemon.port))


def scan(printed):
    """Read the QR code in a command's output, as a phone would."""
    lines = [line for line in printed.splitlines() if line and set(line) <= set(HALVES)]
    squares = [[HALVES[each][half] for each in line] for line in lines for half in (0, 1)]
    picture = np.kron(np.array(squares, np.uint8), np.ones((6, 6), np.uint8))
    return zxingcpp.read_barcode(picture).text


def test_the_qr_code_logs_another_machine_in_by_the_address_on_the_network(tmp_path):
    with two_machines() as (sign, phone):
        sign.start_daemon(tmp_path, http={"host": "::", "token": TOKEN}, mdns={"enabled": False})
        login = (COMMAND, "login", "--config", tmp_path / "config.toml")
        printed = eventually(lambda: sign.run(*login, check=False), 60).decode()
        address, code = scan(printed).split("#login=")
        assert address == f"http://{sign.address}:5928/"
        curl = ("curl", "--noproxy", "*", "-d", "", "-H", f"Authorization: Bearer {code}")
        assert json.loads(phone.run(*curl, f"{address}web/login")) == {"token": TOKEN}
    assert TOKEN not in printed


def test_a_link_logs_a_browser_in_once_and_no_address_or_log_holds_the_token(
    browser, locked, tmp_path
):
    with nginx(tmp_path / "nginx", free_port(), manuals_location(locked)) as proxy:
        printed = locked.cli("login", "--address", f"{proxy.url}/sign/").stdout
        path = re.search(r"/sign/#login=\S+", printed)[0]
        with visit(browser, proxy, path) as page:
            expect(page.locator("#connection")).to_have_text("Live, simulated")
            assert page.url == f"{proxy.url}/sign/"
            new_tab = page.context.new_page()
            new_tab.goto(page.url)
            expect(new_tab.locator("#connection")).to_have_text("Live, simulated")
        with visit(browser, proxy, path) as page:
            expect(page.get_by_role("dialog")).to_contain_text("has been used, or is too old")
            expect(page.get_by_role("dialog")).to_contain_text("tlcmatrix login")
            # A new link, in the tab that shows the prompt.
            page.goto(f"{page.url}#login={locked.http.post('/v1/live/login').json()['code']}")
            expect(page.locator("#connection")).to_have_text("Live, simulated")
    log = proxy.log.read_text()
    assert "POST /sign/web/login" in log
    assert TOKEN not in printed + log
    assert path.partition("=")[2] not in log


def test_a_code_lasts_ten_minutes():
    now_s = 0
    codes = LoginCodes(TOKEN, lambda: now_s)
    first, second = codes.issue(), codes.issue()
    now_s = 599
    assert codes.redeem(first) == TOKEN
    now_s = 601
    assert codes.redeem(second) is None


@pytest.mark.parametrize("header", ["", "Bearer guess", b"Bearer \xff"])
def test_no_code_or_token_is_given_to_a_stranger(locked, header):
    headers = {"Authorization": header}
    assert locked.http.post("/v1/live/login", headers=headers).status_code == 401
    assert locked.http.post("/web/login", headers=headers).status_code == 403


def test_a_dashboard_can_frame_the_view_but_not_the_page(browser, locked, tmp_path):
    locked.put("/v1/frame", png(np.full((8, 32, 3), (0, 255, 0))))
    view = locked.cli("login", "--view").stdout.strip()
    frames = "".join(f'<iframe src="{url}"></iframe>' for url in (view, f"{locked.url}/view"))
    frames += f'<iframe src="{locked.url}/"></iframe>'
    location = f"location / {{ default_type text/html; return 200 '{frames}'; }}"
    with (
        nginx(tmp_path / "nginx", free_port(), location) as dashboard,
        browser.new_context() as context,
    ):
        page = context.new_page()
        page.goto(dashboard.url)
        with_key, without_key, whole_page = page.main_frame.child_frames
        expect(with_key.get_by_role("img")).to_be_visible()
        eventually(lambda: with_key.get_by_role("img").evaluate(LIT_CHANNELS) == [0, 1, 0])
        expect(without_key.get_by_role("status")).to_contain_text("tlcmatrix login --view")
        assert whole_page.locator("#panel").count() == 0
    assert TOKEN not in view


def test_the_views_key_opens_nothing_but_the_light(locked):
    key = locked.cli("login", "--view").stdout.strip().partition("#key=")[2]
    headers = {"Authorization": f"Bearer {key}"}
    with locked.http.stream("GET", "/v1/live/view", headers=headers) as feed:
        first = json.loads(next(feed.iter_lines()))
    shape = {"width": 32, "height": 8, "color": "rgb", "hue": None, "digits": None}
    assert first == {"status": {"panel": shape}}
    for request in ("PUT /v1/text", "GET /v1/live", "GET /v1/backup", "POST /v1/live/login"):
        assert locked.http.request(*request.split(), headers=headers).status_code == 401


def test_behind_a_proxy_with_no_token_the_refusal_names_what_to_allow(browser, tmp_path):
    port = free_port()
    unaware = Daemon(tmp_path / "unaware")
    allowing = Daemon(tmp_path / "allowing", http={"allowed_hosts": [f"127.0.0.1:{port}"]})
    locations = f"""
        location /unaware/ {{ proxy_pass {unaware.url}/; }}
        location /bare/ {{ proxy_pass {allowing.url}/; }}
        location /host/ {{ proxy_pass {allowing.url}/; proxy_set_header Host $host; }}
        {manuals_location(allowing)}"""
    with unaware, allowing, nginx(tmp_path / "nginx", port, locations) as proxy:

        def post(prefix, origin):
            url, headers = f"{proxy.url}/{prefix}/v1/text", {"Origin": origin}
            return httpx.post(url, content="Hi", headers=headers, trust_env=False)

        detail = post("unaware", proxy.url).json()["detail"]
        assert f'add "127.0.0.1:{port}" to http.allowed_hosts' in detail
        for prefix in ("bare", "host", "sign"):
            assert post(prefix, proxy.url).status_code == 200
            for foreign in ("http://127.0.0.1:1", "https://elsewhere.example", "null"):
                assert post(prefix, foreign).status_code == 403
        with visit(browser, proxy, "/bare/") as page:
            expect(page.locator("#connection")).to_have_text("Live, simulated")
            field(page, "Text").fill("Proxied")
            press(page, "Show now")
            eventually(lambda: "Proxied" in allowing.status()["showing"])
