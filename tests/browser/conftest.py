import pytest

from tests.browser.harness import Dashboard, chromium, serving


@pytest.fixture(scope="session")
def server():
    with serving(workers=1) as (url, _):
        yield url


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def new_tab(browser, server):
    """Opens tabs that share nothing. A console error or a foreign request fails the test."""
    tabs = []

    def open_tab(url=server, **options):
        tabs.append(Dashboard(browser, url, **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture(scope="session")
def lasting_tab(browser, server):
    return Dashboard(browser, server, permissions=["clipboard-read", "clipboard-write"])


@pytest.fixture
def tab(lasting_tab):
    """One tab serves test after test, since loading the page takes longer than most of them."""
    yield lasting_tab
    lasting_tab.forget()
    faults, lasting_tab.faults[:] = list(lasting_tab.faults), []
    assert faults == []


@pytest.fixture
def window(tab):
    """Gives the shared tab another size or theme, for one test."""

    def change(width=1366, height=768, theme="light"):
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.page.emulate_media(color_scheme=theme)

    yield change
    change()
