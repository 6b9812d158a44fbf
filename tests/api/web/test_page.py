"""The web page, in Chromium, against a real daemon."""

import base64
import io
import subprocess
from typing import get_args

import numpy as np
import pytest
from daemons import Daemon, eventually, png
from needs import needs_command
from peers.browser import SET_HIDDEN, choose_file, field, kind, press, showing, told, unfold, visit
from PIL import Image

from tlcmatrix.frames.kinds.pattern import PatternName

expect = pytest.importorskip("playwright.sync_api", reason="needs the package playwright").expect

RED, LIME, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
GIVE_FILE = """([type, base64]) => {
    const data = new DataTransfer();
    data.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], "a.png"));
    document.body.dispatchEvent(type === "drop"
        ? new DragEvent(type, { dataTransfer: data, bubbles: true })
        : new ClipboardEvent(type, { clipboardData: data, bubbles: true }));
}"""


def plain(color):
    return png(np.full((8, 32, 3), color))


def leds(page, width=32, height=8):
    """The colour at the centre of each LED that the page draws, inside a margin of one LED."""
    url = page.locator("#panel").evaluate("canvas => canvas.toDataURL()")
    drawn = np.asarray(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))).convert("RGB"))
    pitch = drawn.shape[1] // (width + 2)
    return drawn[pitch + pitch // 2 :: pitch, pitch + pitch // 2 :: pitch][:height, :width]


def shows(page, picture, **size):
    # An unlit LED is drawn dark grey, and catches a little of its neighbours' glow.
    return np.array_equal(leds(page, **size) > 200, np.asarray(picture) > 200)


def test_each_led_is_drawn_in_its_place_and_colour_and_dims_with_the_panel(page, daemon):
    picture = np.zeros((8, 32, 3))
    picture[0, 0], picture[7, 31], picture[2, 20] = RED, LIME, BLUE
    daemon.put("/v1/frame", png(picture))
    eventually(lambda: shows(page, picture))
    expect(page.get_by_role("img", name="The panel shows image")).to_be_visible()
    expect(page.locator("#refresh")).to_have_text("200 Hz")
    # Three LEDs, at 20.04 mA for 0.81 of one row's time in 8.
    expect(page.locator("#current")).to_have_text("6.09 mA")
    daemon.put("/v1/brightness", {"percent": 50})
    eventually(lambda: abs(int(leds(page)[0, 0, 0]) - 128) < 6)


def test_a_message_is_sent_by_keyboard_alone_and_stays_text(page, daemon):
    for _ in range(4):  # the switch, the kind, the icon, the text
        page.keyboard.press("Tab")
    page.keyboard.type("<img src=x>")
    page.keyboard.press("Enter")
    showing(daemon, 'text "<img src=x>"')
    expect(page.locator("#layers")).to_contain_text('text "<img src=x>"')
    assert page.locator("main img").count() == 0


def test_a_message_takes_its_style_and_place_and_its_layer_can_be_removed(page, daemon):
    daemon.put("/v1/layers/ground", {"content": {"kind": "progress", "percent": 0}})
    field(page, "Text").fill("I")
    field(page, "Colour").fill("#00ff00")
    field(page, "Font").select_option("pixel5")
    unfold(page, "When and where")
    unfold(page, "Layers")
    typed = {"Speed": "2,5", "Layer": "été", "Region": "24,0,8,8", "Priority": "3"}
    for name, value in typed.items():
        field(page, name).fill(value)
    press(page, "Show now")
    expect(page.locator("#layers li").first).to_contain_text("region 24,0,8,8 · priority 3")
    ys, xs = np.nonzero((daemon.picture() == LIME).all(axis=2))
    assert xs.min() >= 24
    assert len(set(ys)) == 5
    press(page, "Remove layer été")
    expect(page.locator("#layers-card summary")).to_be_focused()
    assert [layer["name"] for layer in daemon.status()["layers"]] == ["ground"]
    press(page, "Clear all")
    showing(daemon, "nothing")


def test_notices_queue_and_are_dismissed(page, daemon):
    unfold(page, "When and where")
    unfold(page, "Notices")
    field(page, "Hold the notice").check()
    for count, text in enumerate(("One", "Two"), 1):
        field(page, "Text").fill(text)
        press(page, "Send as notice")
        expect(page.locator("#notices li")).to_have_count(count)
    expect(page.locator("#notices li").last).to_contain_text('Waiting text "Two" until dismissed')
    press(page, 'Dismiss text "One"')
    showing(daemon, 'text "Two"')
    press(page, "Dismiss all")
    showing(daemon, "nothing")


def test_an_image_is_picked_dropped_or_pasted_and_waits_for_a_button(page, daemon):
    def drop_or_paste(way):
        return lambda data: page.evaluate(GIVE_FILE, [way, base64.b64encode(data).decode()])

    def pick(data):
        choose_file(page, "#file", data)

    for give, color in ((drop_or_paste("drop"), RED), (drop_or_paste("paste"), LIME), (pick, BLUE)):
        before = daemon.picture()
        give(plain(color))
        told(page, "The image is ready")
        assert (daemon.picture() == before).all()
        press(page, "Show now")
        told(page, "The sign has the image")
        assert (daemon.picture() == color).all()
    pick(b"a letter")
    press(page, "Show now")
    expect(page.locator("#fault")).to_contain_text("not an image")
    assert (daemon.picture() == BLUE).all()


def test_a_clock_and_a_pattern_are_shown(page, daemon):
    kind(page, "Clock")
    field(page, "Time zone").fill("Asia/Tokyo")
    press(page, "Show now")
    showing(daemon, "clock in Asia/Tokyo")
    kind(page, "Test pattern")
    offered = page.locator("#pattern option").evaluate_all("all => all.map((it) => it.value)")
    assert sorted(offered) == sorted(get_args(PatternName))
    field(page, "Test pattern").select_option("white")
    press(page, "Show now")
    eventually(lambda: (leds(page) > 250).all())


def test_the_slider_gives_milliamps_and_the_switch_darkens_the_panel(page, daemon):
    daemon.put("/v1/frame", plain(RED))
    page.get_by_role("slider", name="Brightness").fill("45")
    for _ in range(5):
        page.keyboard.press("ArrowRight")
    # Half of the 2.029 mA that a white LED gets, with a gamma of 1.
    expect(page.locator("#milliamps")).to_contain_text("1.01 mA on average, in pulses of 20 mA")
    assert daemon.status()["brightness"]["percent"] == 50
    page.get_by_role("switch", name="Panel on").click()
    expect(page.locator("#percent")).to_have_text("Off")
    eventually(lambda: not daemon.light().any())
    daemon.put("/v1/brightness", {"percent": 20})
    expect(page.get_by_role("slider")).to_have_value("20")
    expect(page.get_by_role("switch")).to_be_checked()


def test_a_schedule_is_saved_names_itself_as_the_limit_and_is_removed(page, daemon):
    unfold(page, "Schedule")
    press(page, "Add period")
    page.get_by_label("Dim to").fill("10")
    page.get_by_label("From: time").fill("00:00")
    page.get_by_label("To: time").fill("00:00")
    press(page, "Save schedule")
    expect(page.locator("#limit")).to_have_text("Limited by the schedule.")
    expect(page.locator("#percent")).to_have_text("10 %")
    page.reload()
    unfold(page, "Schedule")
    press(page, "Remove these times")
    press(page, "Save schedule")
    expect(page.locator("#percent")).to_have_text("100 %")
    assert daemon.http.get("/v1/schedule").json()["periods"] == []


def test_a_hidden_tab_hangs_up_and_catches_up_when_it_is_seen_again(page, daemon):
    with page.expect_event("requestfailed", lambda request: request.url.endswith("/v1/live")):
        page.evaluate(SET_HIDDEN, True)
    daemon.put("/v1/frame", plain(LIME))
    eventually(lambda: daemon.light().any())
    assert shows(page, np.zeros((8, 32, 3)))
    page.evaluate(SET_HIDDEN, False)
    eventually(lambda: shows(page, np.full((8, 32, 3), LIME)))


def test_it_asks_for_the_token_and_comes_back_after_a_restart_with_another_panel(browser, tmp_path):
    first = Daemon(tmp_path / "first", http={"token": "correct-horse-battery"})
    tall = {"width": 16, "height": 16, "scan": 1}
    second = Daemon(tmp_path / "second", http=first.tables["http"], panel=tall)
    second.state_file.parent.write_text("a file where the folder should be")
    with first, visit(browser, first) as page:
        for token in ("wrong-€", "correct-horse-battery"):
            page.keyboard.press("Escape")
            field(page, "Token").fill(token)
            press(page, "Connect")
            if token.startswith("wrong"):
                expect(page.get_by_role("dialog")).to_contain_text("That token is wrong")
        expect(page.locator("#size")).to_have_text("32 × 8 mono")
        page.reload()
        expect(page.locator("#connection")).to_have_text("Live, simulated")

        first.process.terminate()
        expect(page.locator("#connection")).to_have_text("Reconnecting…")
        assert first.process.wait() == 0
        with second:
            expect(page.locator("#size")).to_have_text("16 × 16 mono")
            second.put("/v1/frame", png(255 * np.eye(16)))
            eventually(lambda: np.array_equal(leds(page, 16, 16)[..., 0] > 200, np.eye(16)))
            [problem] = eventually(lambda: second.status()["problems"])
            expect(page.get_by_role("list", name="Problems")).to_have_text(problem.replace("`", ""))


@pytest.mark.parametrize("path", ["/", "/docs"])
def test_a_small_phone_needs_no_sideways_scroll_and_each_control_has_a_name(browser, daemon, path):
    daemon.put("/v1/text", {"text": "W" * 80, "layer": "w" * 40})
    daemon.put("/v1/schedule", {"periods": [{"start": "01:00", "end": "02:00", "percent": 99}]})
    with visit(browser, daemon, path, viewport={"width": 320, "height": 640}) as page:
        page.locator("#periods .hours, article").first.wait_for(state="attached")
        page.locator("details").evaluate_all("all => all.forEach((fold) => (fold.open = true))")
        assert page.evaluate("document.documentElement.scrollWidth") == 320
        tree = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    roles = {"button", "textbox", "combobox", "slider", "switch", "checkbox", "radio", "link"}
    controls = [node for node in tree if node.get("role", {}).get("value") in roles]
    assert len(controls) > 10
    assert [node for node in controls if not node["name"]["value"]] == []


def test_the_reference_has_every_route_its_links_lead_somewhere_and_its_curl_lines_work(
    browser, daemon, tmp_path
):
    paths = daemon.http.get("/openapi.json").json()["paths"]
    with visit(browser, daemon, "/docs") as page:
        expect(page.locator("#set_brightness")).to_contain_text("up to 100")
        titles = page.locator("h3").all_inner_texts()
        assert {f"{verb.upper()} {path}" for path in paths for verb in paths[path]} <= set(titles)
        assert "/v1/stream" in " ".join(titles)
        lost = "all => all.map((a) => a.hash).filter((hash) => !document.querySelector(hash))"
        assert page.locator("a[href^='#']").evaluate_all(lost) == []
        lines = [line for line in page.locator("pre").all_inner_texts() if line.startswith("curl")]
    needs_command("curl", "curl")
    (tmp_path / "picture.png").write_bytes(plain(RED))
    assert len(lines) >= len(paths)
    # They change everything, and one reloads the settings, so they get a daemon of their own.
    with Daemon(tmp_path / "own") as own:
        own.put("/v1/pages/weather", {"text": "12°C"})
        own.put("/v1/values/temp", {"value": 21})
        own.put("/v1/pages/tea", {"content": {"kind": "timer", "name": "tea"}})
        own.put("/v1/icons/dog", plain(RED))
        own.put("/v1/presets/evening", b"")
        (tmp_path / "backup.json").write_bytes(backup := own.http.get("/v1/backup").content)
        for line in sorted(lines, key=lambda line: "/reload" in line):
            own.put("/v1/backup", backup)
            command = f"{line.replace(daemon.url, own.url)} --noproxy '*' -s -w '%{{http_code}}'"
            reply = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True).stdout
            # The example's notice has gone by then.
            expected = (b"404",) if "/notices/1" in line else (b"200", b"202", b"204")
            assert reply[-3:] in expected, line
