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
