"""Pages, icons, effects, presets, the schedule and backups on the web page."""

import io

import numpy as np
import pytest
from daemons import eventually, png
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
)
from PIL import Image

expect = pytest.importorskip("playwright.sync_api", reason="needs the package playwright").expect


@pytest.fixture(autouse=True)
def _leave_nothing_stored(daemon):
    backup = daemon.http.get("/v1/backup").content
    yield
    daemon.put("/v1/backup", backup)


def test_weather_with_an_icon_joins_the_clock(page, daemon):
    kind(page, "Clock")
    press(page, "Show now")
    told(page, "clock")
    kind(page, "Message")
    press(page, "Icon")
    page.get_by_label("Search icons").fill("rain")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Icon: rain")).to_be_visible()
    field(page, "Text").fill("12°C")
    press(page, "Add as page")
    has_pages(daemon, "clock", "rain")
    content = get(daemon, "pages/rain")["content"]
    assert (content["icon"], content["text"]) == ("rain", "12°C")
    press(page, "Add as page")
    has_pages(daemon, "clock", "rain", "rain-2")


def test_pages_are_moved_turned_held_removed_and_brought_back(page, daemon):
    put_pages(daemon, "a", "b", "c")
    press(page, "Move c up")
    has_pages(daemon, "a", "c", "b")
    expect(page.get_by_role("button", name="Move c up")).to_be_focused()
    page.get_by_role("button", name="Turn to b").click()
    expect(page.locator("#pages [aria-current=true] strong")).to_have_text("b")
    press(page, "Previous page")
    eventually(lambda: daemon.status()["page"] == "c")
    press(page, "Stay on this page")
    eventually(lambda: any(it["held"] for it in get(daemon, "pages")))
    page.get_by_label("Between pages").select_option("fade")
    eventually(lambda: get(daemon, "layers/main")["content"]["transition"] == "fade")
    press(page, "Remove page c")
    has_pages(daemon, "a", "b")
    press(page, "Undo")
    has_pages(daemon, "a", "c", "b")


@pytest.mark.parametrize(
    "content",
    [
        {"kind": "text", "text": "Hi", "color": "#ff000080", "background": "navy", "icon": "sun"},
        {"kind": "text", "text": [{"text": "21", "color": "red"}, {"text": "°C"}]},
        {"kind": "effect", "name": "snow", "palette": ["red", "blue"]},
        {"kind": "chart", "values": [1, None, 3]},
        {"kind": "image", "data": "R0lGODlhAQABAIAAAP+AAAAAACwAAAAAAQABAAACAkQBADs="},
    ],
    ids=["text", "spans", "effect", "chart", "image"],
)
def test_editing_a_page_keeps_all_that_was_not_touched(page, daemon, content):
    daemon.put("/v1/pages/one", {"content": content, "when_stale": "mark"})
    before = get(daemon, "pages/one")
    press(page, "Edit one")
    unfold(page, "When and where")
    field(page, "Each turn lasts").fill("1m")
    press(page, "Save page")
    told(page, "Page one is saved")
    assert get(daemon, "pages/one") == before | {"duration": 60}


def test_an_edit_changes_one_field_and_empties_another(page, daemon):
    daemon.put("/v1/pages/one", {"text": "Hi", "icon": "sun", "color": "red"})
    press(page, "Edit one")
    expect(field(page, "Colour")).to_have_value("#ff0000")
    field(page, "Text").fill("Bye")
    press(page, "Icon: sun")
    press(page, "No icon")
    press(page, "Save page")
    told(page, "saved")
    content = get(daemon, "pages/one")["content"]
    assert (content["text"], content.get("icon"), content["color"]) == ("Bye", None, "red")


def test_an_icon_is_drawn_by_pointer_and_keyboard_tried_stored_and_deleted(page, daemon):
    press(page, "Icon")
    press(page, "Draw")
    page.get_by_role("radio", name="#ffdc00").check()
    page.get_by_label("Row 1, dot 1").hover()
    page.mouse.down()
    for dot in (2, 3):
        page.get_by_label(f"Row 1, dot {dot}").hover()
    page.mouse.up()
    page.get_by_label("Row 1, dot 2").click()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Space")
    press(page, "Try it")
    eventually(
        lambda: np.argwhere(daemon.picture()[..., 0]).tolist() == [[0, 12], [0, 14], [1, 13]]
    )
    field(page, "Icon’s name").fill("my vee")
    press(page, "Save icon")
    press(page, "Icon: my-vee")
    stored = np.asarray(Image.open(io.BytesIO(daemon.http.get("/v1/icons/my-vee").content)))
    assert np.argwhere(stored[..., 3]).tolist() == [[0, 0], [0, 2], [1, 1]]
    assert stored[0, 0].tolist() == [255, 220, 0, 255]
    daemon.http.delete("/v1/notices")
    press(page, "Delete icon my-vee")
    eventually(lambda: daemon.http.get("/v1/icons/my-vee").status_code == 404)


def test_an_icon_is_uploaded_and_a_bad_one_is_refused_inside_the_dialog(page, daemon):
    def upload(data):
        choose_file(page, "#icon-file", data, "Red dot.png")

    press(page, "Icon")
    expect(page.get_by_role("dialog")).to_be_visible()
    upload(b"a letter")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("image")
    upload(png(np.full((8, 8, 3), (255, 0, 0))))
    expect(page.get_by_role("button", name="Icon: Red-dot")).to_be_visible()
    press(page, "Show now")
    eventually(lambda: (daemon.picture() == (255, 0, 0)).all(axis=2).sum() == 64)


def test_an_effect_shows_alone_and_behind_a_text(page, daemon):
    kind(page, "Effect")
    page.get_by_role("radio", name="rainbow").check()
    press(page, "Show now")
    showing(daemon, "effect rainbow")
    kind(page, "Message")
    field(page, "Text").fill("Hi")
    field(page, "Colour").fill("#ffffff")
    field(page, "Effect behind").select_option("rainbow")
    press(page, "Show now")
    told(page, "Hi")
    brightest = daemon.picture().max(axis=2)
    assert 10 < (brightest == 255).sum() < 40
    assert ((brightest == 255) | ((brightest > 50) & (brightest < 128))).all()


def test_each_json_example_shows(page, daemon):
    kind(page, "JSON")
    for example in page.locator("#examples button").all():
        daemon.reset()
        example.click()
        press(page, "Show now")
        eventually(lambda: daemon.picture().any())


def test_a_region_is_in_sight_while_it_holds_and_ends_with_what_it_was_sent_with(page, daemon):
    unfold(page, "When and where")
    field(page, "Region").fill("0,0,8,8")
    page.get_by_text("When and where").click()
    expect(page.get_by_text("Region 0,0,8,8")).to_be_visible()
    field(page, "Text").fill("I")
    press(page, "Show now")
    told(page, "The sign has")
    kind(page, "Clock")
    press(page, "Show now")
    showing(daemon, "clock")
    [layer] = daemon.status()["layers"]
    assert layer["region"] is None


def test_a_preset_is_saved_shown_and_deleted(page, daemon):
    put_pages(daemon, "a", "b")
    unfold(page, "Presets")
    field(page, "Preset’s name").fill("Good night!")
    press(page, "Save preset")
    told(page, "saved")
    marked = page.locator("#presets [aria-current=true]")
    daemon.put("/v1/text", {"text": "Other"})
    expect(marked).to_have_count(0)
    press(page, "Show preset Good-night")
    has_pages(daemon, "a", "b")
    expect(marked).to_have_count(1)
    daemon.http.delete("/v1/pages/a")
    expect(marked).to_have_count(0)
    press(page, "Delete preset Good-night")
    eventually(lambda: get(daemon, "presets") == [])


def test_a_schedule_by_the_sun_on_some_days_comes_back_into_the_form(page, daemon):
    daemon.put("/v1/presets/night", b"")
    unfold(page, "Schedule")
    expect(page.locator("#sign-time")).to_contain_text("On the sign it is")
    press(page, "Add period")
    page.get_by_label("From", exact=True).select_option("sunset")
    page.get_by_label("From: minutes after").fill("-90")
    page.get_by_label("Sunday").uncheck()
    page.locator("#periods [data-name=preset]").select_option("night")
    field(page, "Latitude").fill("52,5")
    field(page, "Longitude").fill("-13.4")
    press(page, "Save schedule")
    told(page, "saved")
    saved = get(daemon, "schedule")
    [period] = saved["periods"]
    assert (saved["latitude"], saved["longitude"], period["preset"]) == (52.5, -13.4, "night")
    assert period["days"] == ["mon", "tue", "wed", "thu", "fri", "sat"]
    assert period["percent"] == 100
    page.reload()
    unfold(page, "Schedule")
    expect(page.get_by_label("From: minutes after")).to_have_value("-90")
    press(page, "Save schedule")
    told(page, "saved")
    assert get(daemon, "schedule") == saved


def test_a_backup_is_downloaded_and_restored_and_a_cut_one_changes_nothing(page, daemon):
    def restore(data):
        choose_file(page, "#backup-file", data, "sign.json")

    unfold(page, "Undo and backup")
    put_pages(daemon, "a", "b")
    with page.expect_download() as download:
        press(page, "Download backup")
    backup = download.value.path().read_bytes()
    daemon.put("/v1/text", {"text": "Other"})
    restore(backup[:-20])
    expect(page.locator("#error")).not_to_be_empty()
    showing(daemon, 'text "Other"')
    restore(backup)
    has_pages(daemon, "a", "b")


def test_the_preview_and_the_reply_say_why_the_panel_is_dark(page, daemon):
    daemon.put("/v1/brightness", {"on": False})
    expect(page.locator(".stage")).to_have_text("The panel is off.")
    field(page, "Text").fill("Hi")
    press(page, "Show now")
    told(page, "off")
    page.get_by_role("switch", name="Panel on").click()
    expect(page.locator("#dark")).to_be_empty()


@pytest.mark.parametrize(("width", "height"), [(320, 640), (640, 320), (1280, 720)])
def test_the_switch_is_in_sight_at_the_foot_of_the_page(browser, daemon, width, height):
    put_pages(daemon, "a", "b" * 40)
    with visit(browser, daemon, viewport={"width": width, "height": height}) as page:
        page.locator("#pages li").first.wait_for()
        page.locator("#about-card").scroll_into_view_if_needed()
        expect(page.get_by_role("switch")).to_be_in_viewport(ratio=1)
        assert page.evaluate("document.documentElement.scrollWidth") == width
