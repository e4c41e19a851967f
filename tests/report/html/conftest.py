import shutil

import pytest
from playwright.sync_api import sync_playwright
from report.html.browsing import await_painting

EVENTS = "console", "pageerror", "dialog", "request"
WINDOW = {"width": 1200, "height": 900}


@pytest.fixture(scope="module")
def tab():
    """One for all tests of a file, since each new one starts a process."""
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("needs chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        page = browser.new_page(offline=True, viewport=WINDOW)
        page.set_default_timeout(300_000)  # only against a hang
        yield page


@pytest.fixture
def open_report(tab, tmp_path):
    """Fails the test if the page logs anything, opens a dialog or asks for any other file."""
    path, events = tmp_path / "report.html", []

    def record(event):
        if getattr(event, "url", "").partition("#")[0] != path.as_uri():
            events.append(event)

    def open_report(files):
        path.write_bytes(files["report.html"])
        tab.goto(path.as_uri())
        await_painting(tab)
        return tab

    for kind in EVENTS:
        tab.on(kind, record)
    yield open_report
    await_painting(tab)
    for kind in EVENTS:
        tab.remove_listener(kind, record)
    tab.set_viewport_size(WINDOW)
    assert events == []
