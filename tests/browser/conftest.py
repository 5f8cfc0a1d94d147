import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.people import launch
from tests.server import PATIENCE_S


@pytest.fixture(scope="module")
def chromium():
    expect.set_options(timeout=PATIENCE_S * 1000 / 3)
    with sync_playwright() as playwright:
        yield launch(playwright) or pytest.skip("Chromium is not installed; CHROMIUM can name its program.")


@pytest.fixture
def visitor(chromium):
    """Opens a browser of its own for each person. A script error or a blocked resource fails the test."""
    contexts = []
    faults = []

    def note(message):
        if message.type == "error" and "status of 40" not in message.text:
            faults.append(message.text)

    def open_browser(url, **options):
        contexts.append(chromium.new_context(permissions=["clipboard-read", "clipboard-write"], **options))
        page = contexts[-1].new_page()
        page.on("console", note)
        page.on("pageerror", faults.append)
        page.goto(url)
        return page

    yield open_browser
    for context in contexts:
        context.close()
    assert faults == []
