"""Debian's Chromium, kept off the network."""

from contextlib import contextmanager

import pytest
from daemons import eventually
from needs import needs_command

_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
SET_HIDDEN = """(value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""


@contextmanager
def chromium():
    path = needs_command("chromium", "chromium")
    playwright = pytest.importorskip("playwright.sync_api", reason="needs the package playwright")
    playwright.expect.set_options(timeout=20_000)
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=_OFFLINE)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def visit(browser, daemon, path="/", **options):
    """A page that must stay on the daemon's origin, throw nothing and keep to its policy."""
    urls, faults = [], []
    with browser.new_context(**options) as context:
        context.on("request", lambda request: urls.append(request.url))
        context.on("weberror", lambda thrown: faults.append(thrown.error))
        context.on("console", lambda said: "Policy" in said.text and faults.append(said.text))
        page = context.new_page()
        page.goto(daemon.url + path)
        yield page
    assert [url for url in urls if not url.startswith(daemon.url + "/")] == []
    assert faults == []


def field(page, name):
    return page.get_by_label(name).locator("visible=true").and_(page.locator("[name]")).first


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def showing(daemon, summary):
    return eventually(lambda: daemon.status()["showing"] == summary)


def kind(page, name):
    page.get_by_label("What to show").select_option(label=name)


def unfold(page, title):
    """Open a card, or a part of a form, unless it is open."""
    summary = page.locator("summary", has_text=title).locator("visible=true").first
    if not summary.evaluate("summary => summary.parentElement.open"):
        summary.click()


def told(page, words):
    page.locator("#done", has_text=words).wait_for()


def get(daemon, path):
    return daemon.http.get(f"/v1/{path}").raise_for_status().json()


def put_pages(daemon, *names):
    for name in names:
        daemon.put(f"/v1/pages/{name}", {"text": name, "duration": 600})


def has_pages(daemon, *names):
    eventually(lambda: tuple(page["name"] for page in get(daemon, "pages")) == names)


def choose_file(page, selector, data, name="a.png"):
    page.locator(selector).set_input_files({"name": name, "mimeType": "", "buffer": data})


def wait_until_live(page):
    page.get_by_text("Live, simulated").wait_for()
    page.locator("#effects label").first.wait_for(state="attached")
