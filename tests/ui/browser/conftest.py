import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.harness import PROJECTOR, NoBrowserError, chromium, dashboard

PATIENCE = 45_000  # milliseconds; WebGL runs in software, perhaps on a busy machine
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def browser():
    try:
        with chromium() as launched:
            yield launched
    except NoBrowserError as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))


@pytest.fixture(scope="session")
def server(browser):
    with dashboard() as started:
        yield started


@pytest.fixture
def visit(browser, request):
    """Opens a page. Afterwards, no page may have thrown, shown a failure or asked another host for anything."""
    pages, faults = [], []

    def watch(sent):
        address = urlsplit(sent.url)
        if address.scheme in ("http", "https") and address.hostname != "127.0.0.1":
            faults.append(sent.url)

    def log(message):
        # Streamlit finds its base address by trying some that do not exist, and a test may stop the server.
        if (
            message.type == "error"
            and message.location["url"].count("/player/assets/")
            and "resource" not in message.text
        ):
            faults.append(message.text)

    def open_page(path="", *, on=None, script="", size=PROJECTOR):
        pages.append(page := browser.new_page())
        page.set_viewport_size(size)
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", watch)
        page.on("console", log)
        page.add_init_script(f"localStorage.clear(); {script}")
        page.goto(path if "://" in path else (on or request.getfixturevalue("server")).url + path)
        return page

    yield open_page
    for page in pages:
        if not page.is_closed() and page.get_by_text("Something went wrong").count():
            faults.append(page.url)
        page.close()
    assert faults == []
