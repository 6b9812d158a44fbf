import pytest
from peers.browser import chromium, visit, wait_until_live


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def questions():
    """What the page has asked. The answer is yes, unless a test sets `is_yes` to false."""

    class Questions(list):
        is_yes = True

        def answer(self, question):
            self.append(question.message)
            (question.accept if self.is_yes else question.dismiss)()

    return Questions()


@pytest.fixture
def page(browser, daemon, questions):
    """The page, once it is live."""
    with visit(browser, daemon) as page:
        page.on("dialog", questions.answer)
        wait_until_live(page)
        yield page
