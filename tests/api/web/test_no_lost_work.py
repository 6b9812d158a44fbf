"""Undo, double clicks, drafts, other devices and a bad network."""

import numpy as np
import pytest
from daemons import eventually, png
from peers.browser import (
    SET_HIDDEN,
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

expect = pytest.importorskip("playwright.sync_api", reason="needs the package playwright").expect

RED_ICON = png(np.full((8, 8, 3), (255, 0, 0)))


def double_click(page, name):
    """Two clicks in one place, with time between them for the first to change the page."""
    button = page.get_by_role("button", name=name, exact=True)
    button.hover()
    for count in (1, 2):
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        page.wait_for_timeout(200)


def held_back(page, pattern):
    """Hold the requests that write to these paths. Returns the list of those that wait."""
    waiting = []
    page.route(
        pattern, lambda it: it.continue_() if it.request.method == "GET" else waiting.append(it)
    )
    return waiting


def let_through(page, waiting):
    eventually(lambda: page.wait_for_timeout(10) or waiting)
    waiting.pop().continue_()


def test_undo_stays_in_reach_and_brings_back_only_what_the_page_took(page, daemon):
    daemon.put("/v1/pages/a", {"text": "a", "lifetime": 600})
    before_s = get(daemon, "pages")[0]["remaining_s"]
    field(page, "Text").fill("Oops")
    double_click(page, "Show now")
    showing(daemon, 'text "Oops"')
    for text in ("1", "2"):
        daemon.put("/v1/text", {"text": text, "layer": "feed", "region": "24,0,8,8"})
    page.get_by_role("switch").click()
    press(page, "Icon")
    press(page, "Close")
    double_click(page, "Undo")
    has_pages(daemon, "a")
    assert get(daemon, "pages")[0]["remaining_s"] < before_s
    assert get(daemon, "layers/feed")["content"]["text"] == "2"


def test_undo_puts_a_layer_back_in_its_place_and_a_held_notice_too(page, daemon):
    for name in ("low", "high"):
        daemon.put(f"/v1/layers/{name}", {"content": {"kind": "clock"}})
    daemon.http.post("/v1/notices", json={"text": "Held", "hold": True})
    unfold(page, "Layers")
    for button in ("Remove layer low", "Clear all"):
        press(page, button)
        told(page, "removed" if "low" in button else "clear")
        press(page, "Undo")
        told(page, "brought back")
        assert [layer["name"] for layer in get(daemon, "layers")] == ["low", "high"]
        assert daemon.status()["showing"] == 'text "Held"'


def test_a_double_click_is_one_action(page, daemon):
    put_pages(daemon, "a", "b", "c", "d")
    double_click(page, "Remove page a")
    double_click(page, "Move d up")
    field(page, "Text").fill("e")
    double_click(page, "Add as page")
    for button in ("Cancel", "Save page"):
        double_click(page, "Edit b")
        double_click(page, button)
    double_click(page, "Send as notice")
    assert [each["name"] for each in get(daemon, "pages")] == ["b", "d", "c", "e"]
    assert len(get(daemon, "notices")) == 1
    press(page, "Remove page c")
    told(page, "removed")
    double_click(page, "Undo")
    assert [each["name"] for each in get(daemon, "pages")] == ["b", "d", "c", "e"]


def test_a_name_that_is_taken_is_replaced_only_after_a_yes(page, daemon, questions):
    questions.is_yes = False
    put_pages(daemon, "a")
    daemon.put("/v1/icons/dot", RED_ICON)
    unfold(page, "When and where")
    field(page, "Page’s name").fill("a")
    field(page, "Text").fill("New")
    press(page, "Add as page")
    told(page, "Nothing has changed")
    press(page, "Icon")
    choose_file(page, "#icon-file", png(np.zeros((8, 8, 3))), "dot.png")
    eventually(lambda: page.wait_for_timeout(10) or len(questions) == 2)
    assert questions == ["There is a page a. Replace it?", "Replace your icon dot?"]
    assert get(daemon, "pages/a")["content"]["text"] == "a"
    assert daemon.http.get("/v1/icons/dot").content == RED_ICON


def test_two_tabs_that_edit_one_page_keep_both_changes_or_ask(browser, page, daemon, questions):
    questions.is_yes = False
    put_pages(daemon, "a")
    with visit(browser, daemon) as other:
        wait_until_live(other)
        for label, value, said in (("Colour", "#ff0000", "is saved"), ("Text", "Own", "not saved")):
            for tab in (page, other):
                press(tab, "Edit a")
                expect(tab.get_by_role("button", name="Save page")).to_be_visible()
            field(other, "Text").fill(f"Other {label}")
            press(other, "Save page")
            told(other, "is saved")
            field(page, label).fill(value)
            press(page, "Save page")
            told(page, said)
            content = get(daemon, "pages/a")["content"]
            assert (content["text"], content["color"]) == (f"Other {label}", "#ff0000")
    assert len(questions) == 1
    expect(field(page, "Text")).to_have_value("Own")


def test_the_schedule_follows_other_devices_until_it_is_edited_and_then_asks(
    page, daemon, questions
):
    def set_percent(percent):
        period = {"start": "01:00", "end": "02:00", "percent": percent}
        daemon.put("/v1/schedule", {"periods": [period]})

    questions.is_yes = False
    unfold(page, "Schedule")
    set_percent(30)
    expect(page.get_by_label("Dim to")).to_have_value("30")
    press(page, "Remove these times")
    expect(page.locator("#schedule-card summary")).to_contain_text("Not saved")
    set_percent(40)
    press(page, "Save schedule")
    told(page, "not saved")
    assert get(daemon, "schedule")["periods"][0]["percent"] == 40
    press(page, "Discard changes")
    expect(page.get_by_label("Dim to")).to_have_value("40")


def test_drafts_outlive_an_edit_a_reload_and_the_escape_key(page, daemon):
    put_pages(daemon, "a")
    field(page, "Text").fill("Draft")
    press(page, "Edit a")
    expect(field(page, "Text")).to_have_value("a")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Edit a")).to_be_focused()
    expect(field(page, "Text")).to_have_value("Draft")
    page.reload()
    expect(field(page, "Text")).to_have_value("Draft")
    wait_until_live(page)
    for is_first in (True, False):
        press(page, "Icon")
        press(page, "Draw")
        if is_first:
            page.get_by_label("Row 2, dot 2").click()
        expect(page.locator("#dots [aria-pressed=true]")).to_have_count(1)
        page.keyboard.press("Escape")


def test_what_is_typed_during_a_slow_save_is_plainly_not_saved(page, daemon):
    put_pages(daemon, "a")
    waiting = held_back(page, "**/v1/pages/a")
    press(page, "Edit a")
    expect(field(page, "Text")).to_have_value("a")
    field(page, "Text").fill("First")
    press(page, "Save page")
    expect(page.get_by_text("Sending…")).to_be_visible()
    field(page, "Text").fill("Second")
    let_through(page, waiting)
    told(page, "but not what you have changed since")
    expect(page.locator("#edit-state")).to_have_text("Not saved")
    press(page, "Save page")
    let_through(page, waiting)
    eventually(lambda: get(daemon, "pages/a")["content"]["text"] == "Second")


def test_a_network_that_fails_keeps_the_draft_and_its_error_goes_when_it_is_back(page, daemon):
    page.route("**/v1/**", lambda request: request.abort())
    # A hidden tab closes its feed, and opens it again when it is seen.
    for is_hidden in (True, False):
        page.evaluate(SET_HIDDEN, is_hidden)
    expect(page.locator("#connection")).to_have_text("Reconnecting…")
    field(page, "Text").fill("Hi")
    press(page, "Show now")
    expect(page.locator("#error")).to_contain_text("does not answer")
    page.unroute("**/v1/**")
    expect(page.locator("#error")).to_be_empty()
    press(page, "Show now")
    showing(daemon, 'text "Hi"')


def test_an_option_that_a_button_cannot_use_stops_it_and_says_so(page, daemon):
    unfold(page, "When and where")
    field(page, "Text").fill("Hi")
    field(page, "Region").fill("0,0,8,8")
    press(page, "Add as page")
    expect(page.locator("#fault")).to_contain_text("Region: This works only with “Show now”")
    assert daemon.status()["showing"] == "nothing"


@pytest.mark.parametrize(
    ("what", "label", "typed", "words"),
    [
        ("Effect", "Strength", "400", "Strength: "),
        ("Clock", "Time zone", "Mars/Base", "Time zone: "),
        ("Timer", "Count down from", "soon", "Count down from: "),
        ("JSON", "Content of any kind", "null", "This has no kind"),
    ],
)
def test_a_wrong_field_is_marked_and_named_by_its_label(page, what, label, typed, words):
    kind(page, what)
    field(page, label).fill(typed)
    press(page, "Show now")
    expect(page.locator("#fault")).to_contain_text(words)
    expect(field(page, label)).to_be_focused()
    expect(field(page, label)).to_have_attribute("aria-invalid", "true")
    said = page.locator("#fault").inner_text() + page.locator("#error").inner_text()
    assert not [word for word in ("content.", "`", "curl", "tlcmatrix ") if word in said]


def test_an_edit_offers_only_fields_that_apply(page, daemon):
    daemon.put("/v1/pages/a", {"text": "Hi", "gradient": "rainbow"})
    daemon.put("/v1/pages/b", {"content": {"kind": "effect", "name": "fire", "palette": "ocean"}})
    press(page, "Edit a")
    expect(field(page, "Text")).to_have_value("Hi")
    expect(field(page, "Colour")).to_have_count(0)
    press(page, "Edit b")
    expect(field(page, "Palette")).to_have_value("as-it-is")
    field(page, "Palette").select_option("lava")
    press(page, "Save page")
    told(page, "saved")
    lava = {"kind": "effect", "name": "fire", "palette": "lava"}
    daemon.put("/v1/pages/c", {"content": lava})
    assert get(daemon, "pages/b") == get(daemon, "pages/c")


def test_an_icon_that_another_device_deletes_leaves_the_draft(page, daemon):
    press(page, "Icon")
    choose_file(page, "#icon-file", RED_ICON, "dot.png")
    expect(page.get_by_role("button", name="Icon: dot")).to_be_visible()
    daemon.http.delete("/v1/icons/dot")
    told(page, "has been deleted")
    expect(page.get_by_role("button", name="Icon", exact=True)).to_be_visible()
