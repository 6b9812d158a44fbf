"""What a shop's staff do from a phone, with no JSON to type."""

import io

import numpy as np
import pytest
from daemons import Daemon, eventually
from peers.browser import (
    choose_file,
    field,
    get,
    has_pages,
    kind,
    press,
    put_pages,
    showing,
    told,
    unfold,
    visit,
    wait_until_live,
)
from PIL import Image

expect = pytest.importorskip("playwright.sync_api", reason="needs the package playwright").expect
axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="needs that package")

PHONE = {"viewport": {"width": 390, "height": 740}, "has_touch": True}
DESKTOP = {"viewport": {"width": 1280, "height": 800}}
OPEN_ALL = "all => all.forEach((fold) => (fold.open = true))"


def test_brightness_is_entered_in_milliamps_and_says_what_holds_it(page, daemon):
    for typed, words in (("0,5", "gets 0.5 mA."), ("9", "Limited by the current that R_IREF sets")):
        field(page, "Current for each LED").fill(typed)
        press(page, "Set current")
        told(page, words)
    assert get(daemon, "brightness")["limited_by"] == "r_iref_ohms"


def test_a_page_gets_its_hours_and_dates_from_pickers_and_gives_them_back(page, daemon):
    field(page, "Text").fill("OPEN")
    unfold(page, "When and where")
    field(page, "Page shows").select_option("hours")
    page.get_by_label("To: time").fill("13:30")
    page.get_by_label("Sunday").uncheck()
    press(page, "Except on…")
    page.get_by_label("Except on", exact=True).fill("2027-12-24")
    page.get_by_label("Last day").fill("2027-12-26")
    page.get_by_label("Every year").check()
    press(page, "Add as page")
    told(page, "added")
    saved = get(daemon, "pages/open")
    [hours] = saved["when"]
    assert (hours["start"], hours["end"], hours["except"]) == ("09:00", "13:30", ["12-24..12-26"])
    assert hours["days"] == ["mon", "tue", "wed", "thu", "fri", "sat"]
    press(page, "Edit open")
    expect(page.get_by_label("To: time")).to_have_value("13:30")
    press(page, "Save page")
    told(page, "is saved")
    assert get(daemon, "pages/open") == saved


def test_a_timer_is_started_paused_and_reset(page, daemon):
    kind(page, "Timer")
    field(page, "Count down from").fill("5m")
    field(page, "Wait for Start").check()
    press(page, "Show now")
    for button, is_running in (("Start", True), ("Pause", False), ("Reset", False)):
        press(page, f"{button} timer")
        eventually(lambda wanted=is_running: daemon.status()["timers"][0]["running"] == wanted)
    eventually(lambda: daemon.status()["timers"][0]["seconds"] == 300)


def test_a_score_counts_every_press_and_shows_in_a_message_a_bar_and_a_chart(page, daemon):
    field(page, "Value’s name").fill("score")
    press(page, "Set value")
    page.get_by_role("button", name="Add 1 to score").click(click_count=3)
    press(page, "Take 1 from score")
    expect(page.locator("#values span")).to_have_text("2")
    field(page, "Text").fill("Us {score}")
    press(page, "Add as page")
    told(page, "added")
    for what in ("Bar", "Chart"):
        kind(page, what)
        field(page, "Or follow a value").select_option("score")
        press(page, "Add as page")
        told(page, "progress" if what == "Bar" else "chart")
    text, bar, chart = (
        get(daemon, f"pages/{it['name']}")["content"] for it in get(daemon, "pages")
    )
    assert (text["template"], bar["value"], chart["value"]) == ("Us {score}", "score", "score")


def test_a_chart_takes_typed_numbers(page, daemon):
    kind(page, "Chart")
    field(page, "Numbers").fill("3 5,5 - 8")
    press(page, "Show now")
    told(page, "chart")
    assert get(daemon, "layers/main")["content"]["values"] == [3, 5.5, None, 8]


def test_a_phones_photo_becomes_a_page_a_notice_and_an_icon(page, daemon):
    noise = np.random.default_rng(1).integers(0, 256, (2100, 2800, 3), np.uint8)
    Image.fromarray(noise).save(file := io.BytesIO(), "JPEG", quality=95)
    assert file.tell() > 6_400_000
    choose_file(page, "#file", file.getvalue(), "photo.jpg")
    for button, words in (("Add as page", "added"), ("Send as notice", "sent")):
        press(page, button)
        told(page, words)
    kind(page, "Message")
    press(page, "Icon")
    choose_file(page, "#icon-file", file.getvalue(), "photo.jpg")
    expect(page.get_by_role("button", name="Icon: photo")).to_be_visible()


def test_names_in_hindi_and_thai_stay_as_typed(page, daemon):
    put_pages(daemon, "a")
    unfold(page, "Presets")
    names = ["दिन", "दान", "เช้า"]
    for name in names:
        field(page, "Preset’s name").fill(name)
        press(page, "Save preset")
        told(page, f"Preset {name} is saved")
    assert sorted(daemon.status()["presets"]) == sorted(names)


def test_a_quick_stroke_draws_a_line_and_a_held_notice_is_why_it_cannot_be_tried(page, daemon):
    daemon.http.post("/v1/notices", json={"text": "Held", "hold": True})
    press(page, "Icon")
    press(page, "Draw")
    page.get_by_label("Row 1, dot 1").hover()
    page.mouse.down()
    page.get_by_label("Row 1, dot 8").hover()
    page.mouse.up()
    expect(page.locator("#dots [aria-pressed=true]")).to_have_count(8)
    press(page, "Try it")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text(
        "A notice has the panel"
    )


def test_a_two_colour_panel_offers_its_colours_and_a_parked_page_its_reason(browser, tmp_path):
    with Daemon(tmp_path / "wide", panel={"width": 64}) as wide:
        part = {"content": {"kind": "clock"}, "region": "32,0,32,8"}
        wide.put("/v1/pages/right", {"content": {"kind": "group", "parts": [part]}})
        backup = wide.http.get("/v1/backup").content
    with Daemon(tmp_path / "narrow", panel={"color": "rg"}) as sign, visit(browser, sign) as page:
        sign.put("/v1/backup", backup)
        expect(field(page, "Colour").locator("option")).to_have_text(["Green", "Red", "Yellow"])
        expect(page.locator("#pages em")).to_contain_text("region")
        expect(page.get_by_role("list", name="Problems")).to_contain_text("right")


def test_digits_are_drawn_as_segments(browser, tmp_path):
    lit_share = """canvas => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, at) => at % 4 === 0 && red > 200).length / (data.length / 4);
    }"""
    with Daemon(tmp_path, digits={"count": 4}) as sign, visit(browser, sign) as page:
        expect(page.locator("#size")).to_have_text("4 digits")
        sign.put("/v1/text", {"text": "8888"})
        eights = eventually(lambda: page.locator("#panel").evaluate(lit_share))
        sign.put("/v1/text", {"text": "1111"})
        # A 1 has two segments of the seven.
        eventually(lambda: 0.2 < page.locator("#panel").evaluate(lit_share) / eights < 0.4)


def test_a_phones_first_screen_has_the_panel_the_switch_a_message_and_the_pages(browser, daemon):
    put_pages(daemon, "a", "b")
    with visit(browser, daemon, **PHONE) as page:
        wait_until_live(page)
        foot = page.locator("footer").bounding_box()["y"]
        for selector in ("#panel", "#power", "#text textarea", "#show-now", "#pages li:last-child"):
            box = page.locator(selector).bounding_box()
            assert box["y"] + box["height"] <= foot, selector
        assert page.locator("details[open]").count() == 0
        remove = page.get_by_role("button", name="Remove page a")
        assert min(remove.bounding_box()["width"], remove.bounding_box()["height"]) >= 44
        remove.tap()
        has_pages(daemon, "b")


def test_the_tab_key_goes_through_the_cards_in_the_order_seen(page, daemon):
    put_pages(daemon, "a")
    expect(page.locator("#pages li")).to_have_count(1)
    titles = []
    while "This sign" not in titles:
        page.keyboard.press("Tab")
        title = page.evaluate(
            "document.activeElement.closest('.card')?.querySelector('h2').innerText"
        )
        titles += [title] if title and title not in titles else []
    assert titles == page.locator("main .card h2").all_inner_texts()
    assert titles[:2] == ["Show", "Pages"]


@pytest.mark.parametrize(("screen", "scheme"), [(PHONE, "dark"), (DESKTOP, "light")])
def test_axe_finds_no_fault_on_any_screen(browser, daemon, screen, scheme):
    def faults():
        rules = {"label-content-name-mismatch": {"enabled": True}}
        found = axe.Axe().run(page, options={"rules": rules}).response["violations"]
        return [(fault["id"], fault["nodes"][0]["html"][:80]) for fault in found]

    put_pages(daemon, "a", "b")
    daemon.put("/v1/values/score", {"value": 1})
    daemon.put("/v1/presets/day", b"")
    daemon.put("/v1/schedule", {"periods": [{"start": "01:00", "end": "02:00", "percent": 99}]})
    with visit(browser, daemon, color_scheme=scheme, **screen) as page:
        wait_until_live(page)
        page.locator("details").evaluate_all(OPEN_ALL)
        page.locator("form[hidden]").evaluate_all("all => all.forEach((it) => (it.hidden = false))")
        assert faults() == []
        page.get_by_role("button", name="Icon").first.click()
        assert faults() == []
        press(page, "Draw")
        assert faults() == []


def test_the_empty_panel_speaks_to_whoever_looks_at_the_page(page, daemon):
    showing(daemon, "nothing")
    expect(page.locator("#dark")).not_to_be_empty()
    assert not [word for word in ("`", "curl", "tlcmatrix") if word in page.inner_text("#dark")]
