import pytest
from browser import chromium, visit


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, daemon):
    """The page, once it is live. It says yes to every question."""
    with visit(browser, daemon) as page:
        page.on("dialog", lambda question: question.accept())
        page.get_by_text("Live, simulated").wait_for()
        page.locator("#effects label").first.wait_for(state="attached")
        yield page
