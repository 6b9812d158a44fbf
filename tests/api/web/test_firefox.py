"""The page's main paths in a second browser."""

from daemons import eventually
from peers.browser import get, has_pages, showing
from peers.firefox import firefox

LIT = """(() => {
    const canvas = document.getElementById("panel");
    return canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
        .some((red, at) => at % 4 === 0 && red > 200);
})()"""


def test_pages_an_icon_undo_and_brightness_work_in_firefox(daemon, tmp_path):
    with firefox(tmp_path) as tab:

        def press(selector, words):
            tab.click(selector)
            eventually(lambda: words in tab.text("#done"))

        tab.go_to(daemon.url)
        eventually(lambda: tab.text("#effects label"))
        tab.click("#text textarea")
        tab.type("Hi")
        press("#add-page", "Page hi is added")
        eventually(lambda: tab.value(LIT))
        tab.click("#text .icon-field")
        tab.click("[data-name=rain] button")
        press("#add-page", "Page rain is added")
        press("#show-now", "The sign has")
        showing(daemon, 'text "Hi"')
        press("#undo", "brought back")
        has_pages(daemon, "hi", "rain")
        tab.click("[aria-label='Edit hi']")
        eventually(lambda: tab.text("#show-title") == "Edit page hi")
        tab.type("!")
        press("#save-page", "is saved")
        assert "!" in get(daemon, "pages/hi")["content"]["text"]
        tab.click("[name=milliamps]")
        tab.type("0.5")
        press("#set-current button", "0.5 mA")
        tab.click("#power")
        eventually(lambda: not get(daemon, "brightness")["on"])
