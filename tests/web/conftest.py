import shutil
from urllib.parse import urlsplit

import pytest

from tests.waiting import PATIENCE
from tests.web.browser import SCREENS


@pytest.fixture(scope="module")
def chromium():
    if not (path := shutil.which("chromium")):
        pytest.skip("chromium is not on the PATH")
    from playwright.sync_api import expect, sync_playwright  # Windows Python under Wine has none

    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(chromium):
    """Opens a page. None may have a script error, or load anything from elsewhere."""
    pages, errors, hosts = [], [], set()

    def visit(link, screen="laptop"):
        pages.append(page := chromium.new_page(**SCREENS[screen]))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
        page.goto(link)
        return page

    yield visit
    for page in pages:
        page.close()
    assert (errors, hosts) == ([], {"127.0.0.1"})
