from playwright.sync_api import expect

from tests.browser.harness import CALLBACKS
from tests.browser.test_faults import forgive
from tests.browser.test_upload import monthly


def copied_link(tab):
    tab.press("Copy link").page.wait_for_selector("#toast:not(:empty)")
    return tab.page.evaluate("navigator.clipboard.readText()").removeprefix(tab.url)


def test_a_link_restores_every_setting_in_a_new_browser(tab, new_tab):
    tab.open().choose("family", "QL").type("h", 9).type("ratio", 0.0123).press("Pin to compare")
    tab.choose("kernel", "tricube").slide("q").choose("overlay", "q").choose("phase", "radians")
    assert new_tab().open(copied_link(tab)).traces() == tab.traces()


def test_a_link_too_long_for_a_server_still_works(tab, new_tab):
    weights = " ".join(f"{1 / (3 + at):.15f}" for at in range(300))
    tab.open().choose("family", "custom").type("weights", weights).press("Pin to compare")
    link = copied_link(tab)
    assert link.startswith("#")
    assert new_tab().open(link).traces() == tab.traces()


def test_a_link_never_carries_an_upload_and_says_so(tab, new_tab):
    tab.open("series?v=3&start=1990").upload(monthly("secret.csv")).type("h", 5).type(
        "start", "2003"
    )
    link = copied_link(tab)
    assert link == "series?v=3&h=5&data=upload&start=2003"
    assert "never uploaded data" in tab.text("toast")
    other = new_tab().open(link)
    assert "never carries uploaded data" in other.notices()
    assert other.upload(monthly("secret.csv")).traces() == tab.traces()


def test_back_and_forward_step_through_settings_and_views(tab):
    tab.open().type("h", 9).choose("family", "CQ").page.click("#to-series")
    assert (tab.settle().value("family"), tab.value("h")) == ("CQ", "9")
    for family in ("CQ", "LC"):
        tab.page.go_back()
        assert tab.settle().text("filter-title").startswith(family)
    tab.page.go_forward()
    assert (tab.settle().value("family"), tab.value("h")) == ("CQ", "9")


def test_a_mangled_link_keeps_what_it_can_and_says_so(tab):
    tab.open("?family=QL&h=banana&kernel=%3Cb%3E")
    assert "could not be used" in tab.notices()
    assert (tab.value("family"), tab.value("h")) == ("QL", "6")


def test_offline_copy_link_does_not_claim_a_change_that_the_link_lacks(tab):
    tab.open().page.route(CALLBACKS, lambda route: route.abort())
    tab.slider("h").press("ArrowRight")
    tab.page.get_by_role("button", name="Copy link").click()
    expect(tab.page.locator("#toast")).to_contain_text("Not copied", timeout=60_000)
    tab.page.unroute_all()
    tab.settle().page.evaluate("lpdash.toast('')")
    assert "h=7" in copied_link(tab)
    forgive(tab, "net::ERR_")
