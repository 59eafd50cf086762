import io

import numpy as np
import pandas as pd
import pytest

import lpdash
from tests.browser.harness import CALLBACKS

PAPER = "series?v=3&preset=paper"


def drawn(tab, name):
    return np.array(tab.trace(name)["y"], dtype=float)


def same(first, second):
    return np.allclose(first, second, equal_nan=True)


def row(tab, table, name):
    found = tab.page.locator(f"#{table}").get_by_role("row", name=name).first
    return found.get_by_role("cell").all_text_contents()


@pytest.fixture(scope="module")
def housing():
    return lpdash.read_example("housing")


def test_the_papers_series_gives_the_papers_result_in_one_click(tab, shared):
    tab.open("series").upload(shared / "series" / "housing_starts_2007.csv").choose("paper")
    assert tab.value("h") == "10"
    assert "h = 10 is QL, with δ²/σ² = 0.000829 (δ/σ = 0.029)" in tab.text("paper-choice")
    assert row(tab, "fits", "(LC)") == ["0.0262", "0.162", "2,792"]
    assert row(tab, "fits", "(QL)") == ["0.000829", "0.0288", "2,592"]
    assert row(tab, "fits", "(CQ)") == ["3.57e−5", "0.00597", "3,751"]
    assert row(tab, "fits", "Musgrave") == ["0.0629", "0.251", "2,903"]
    assert row(tab, "fits", "(DAF)")[-1] == "5,621"


def test_it_opens_on_an_example_already_analysed(tab, housing):
    analysis = lpdash.analyze(housing, preset="agency")
    tab.open("series")
    assert "monthly, 1985-01 to 2016-06, 378 observations" in tab.text("read-line")
    assert [tab.text(id) for id in ("headline", "fixed-line", "method-line")] == [*analysis.summary]
    assert tab.text("preparation-summary") == analysis.preparation
    assert same(drawn(tab, "Final trend"), analysis.frame["final"])
    assert same(drawn(tab, "Real time"), analysis.frame["real_time"])
    assert same(drawn(tab, "Revision"), analysis.frame["revision"])
    assert same(drawn(tab, "90% band, lower"), analysis.band["lower"])
    assert not np.isnan(drawn(tab, "Provisional")[[0, -1]]).any()
    assert row(tab, "ranking", "Musgrave's filter")[0] == "1.00"


def test_one_click_adopts_the_papers_choice_and_one_undoes_every_override(tab, housing):
    analysis = lpdash.analyze(housing, family="paper")
    tab.open(PAPER).press("Use its fixed weights")
    assert tab.value("family") == analysis.paper_choice
    assert same(drawn(tab, "Real time"), analysis.frame["real_time"])
    tab.type("h", 5).press("Back to automatic")
    assert (tab.value("family"), tab.value("h")) == ("auto", str(analysis.h))


def test_every_choice_can_be_overridden(tab, housing):
    tab.open(PAPER).choose("family", "LC").type("h", 6).type("ratio", 0.5).slide("q", times=2)
    tab.page.click("#preparation-summary")
    tab.choose("log", "1")
    tab.page.click("#sample-summary")
    tab.settle().type("start", "1995").type("end", "2010-06")
    expected = lpdash.analyze(housing["1995":"2010-06"], h=6, family="LC", ratio=0.5, log=True)
    assert same(drawn(tab, "After 2 more"), expected.estimate(2))


def test_moving_the_ratio_under_auto_hands_over_to_the_family_that_it_named(tab):
    tab.open(PAPER)
    named = tab.hint("ratio").split()[-1].rstrip(".")
    assert tab.slide("ratio").value("family") == named


def test_a_period_can_be_left_out_of_the_scores(tab, housing):
    tab.open(f"{PAPER}&h=6&start=1985").type("exclude", "2006 to 2009")
    ranking = lpdash.backtest(housing, h=6, exclude=("2006", "2009")).ranking
    assert row(tab, "ranking", "Auto")[0] == f"{ranking['relative']['auto']:.2f}"


def test_overlays_and_extras_join_the_chart(tab, housing):
    analysis = lpdash.analyze(housing)
    tab.open(PAPER).page.click("#overlays-summary")
    tab.choose("compare", "DAF").choose("show", "forecasts").choose("show", "growth")
    assert same(drawn(tab, "DAF"), analysis.estimate(0, "DAF"))
    assert same(drawn(tab, "Implicit forecasts"), analysis.implicit_forecasts)
    assert same(drawn(tab, "Growth"), analysis.growth)


def test_the_time_machine_shows_what_an_analyst_saw_then(tab, housing):
    tab.open(f"{PAPER}&h=6").choose("tab", "vintages").type("asof", "2006-01").slide("asof")
    then = lpdash.analyze(housing[:"2006-02"], h=6).frame["trend"]
    assert same(drawn(tab, "As of 2006-02")[-12:], then.iloc[-12:])
    assert sum(trace["name"] == "Earlier trends" for trace in tab.traces()) == 12
    assert "no vintage at 1900" in tab.type("asof", "1900").refusal("asof")


def test_forecast_extension_has_weights_gain_and_phase(tab, housing):
    tab.open(f"{PAPER}&family=forecast&tab=weights")
    expected = lpdash.analyze(housing, family="forecast").filter()
    assert same(drawn(tab, "Forecast extension"), expected.weights)


def test_pins_and_pasted_weights_are_tried_on_the_series(tab, housing):
    tab.open("?h=6&family=Musgrave").press("Pin to compare")
    tab.choose("family", "RKHS").press("Pin to compare")
    tab.choose("family", "custom").type("weights", "1")
    tab.page.click("#to-series")
    tab.settle()
    assert row(tab, "own-filters", "A: ")[::2] == ["The usual, 13 terms", "1.00"]
    assert row(tab, "own-filters", "B: ")[::2] == ["Its own, 13 terms", "–"]
    assert same(drawn(tab, "Your weights"), housing)


def test_a_sample_too_short_is_explained_and_the_settings_stay(tab):
    tab.open(f"{PAPER}&data=gdp&family=QL&start=2000").type("start", "2009")
    assert "too short" in tab.text("series-problem")
    assert tab.traces() == []
    assert tab.page.is_hidden("#answer")
    tab.type("start", "")
    assert (tab.value("family"), len(drawn(tab, "Observed"))) == ("QL", 203)


def test_slow_work_shows_progress_and_dims_what_is_out_of_date(tab):
    held = []
    tab.open(PAPER).page.route(CALLBACKS, lambda route: held.append(route))
    tab.slider("h").press("ArrowRight")
    tab.page.wait_for_selector("#progress:not(:empty)")
    plot = tab.page.locator("#series-chart .plot")
    assert float(plot.evaluate("plot => getComputedStyle(plot).opacity")) < 1
    held[0].continue_()
    tab.page.unroute_all()
    assert tab.settle().text("progress") == ""


def test_a_fold_that_opened_by_itself_can_be_closed_for_good(tab):
    assert tab.open(f"{PAPER}&start=1990").field("start").is_visible()
    tab.page.click("#sample-summary")
    assert tab.slide("q").field("start").is_hidden()


def test_dates_do_not_slip_in_another_time_zone(new_tab):
    tab = new_tab(timezone_id="America/Los_Angeles").open("series")
    assert tab.trace("Observed")["x"][-1].startswith("2016-06-01T00")


def test_downloads_hold_what_the_page_shows(tab):
    tab.open(f"{PAPER}&h=6&family=QL")
    name, content = tab.download("Download Table CSV")
    table = pd.read_csv(io.BytesIO(content))
    assert name.startswith("lpdash-housing")
    assert same(table["real_time"], drawn(tab, "Real time"))
    assert tab.download("Download Workbook")[1].startswith(b"PK")
    assert tab.text("headline")[:25] in tab.download("Download Report")[1].decode()
    assert "--family" in tab.text("command")
    assert "lpdash.analyze" in tab.text("snippet")


def click_on(tab, date):
    """On the observation for a date."""
    place = [x[:7] for x in tab.trace("Observed")["x"]].index(date)
    box = (
        tab.plot().locator(".scatterlayer .trace").first.locator(".point").nth(place).bounding_box()
    )
    tab.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=100)
    tab.page.wait_for_url(f"**point={date}**")
    return tab.settle()


def test_a_shock_is_added_changed_and_removed_by_clicking_or_typing(tab, housing):
    def expect(*shocks):
        analysis = lpdash.analyze(housing, h=6, preset="agency", shocks=list(shocks) or False)
        assert same(drawn(tab, "Real time"), analysis.frame["real_time"])
        assert tab.text("preparation-summary") == analysis.preparation

    click_on(tab.open("series?v=3&h=6&shocks=none"), "2013-11").choose("kind", "outlier")
    expect(("outlier", "2013-11"))
    assert tab.trace("Outlier")["x"] == ["2013-11-01T00:00:00"]
    tab.choose("kind", "shift").type("point", "2008-11").choose("kind", "outlier")
    expect(("outlier", "2008-11"), ("shift", "2013-11"))
    assert "not in the sample" in tab.type("point", "2031-01").refusal("point")
    tab.page.click("#preparation-summary")
    tab.press("2013-11: shift").choose("kind", "none").press("Done")
    expect(("outlier", "2008-11"))
    assert tab.field("point").is_hidden()
    assert "outlier:2008-11" in tab.text("command")


def test_typing_the_h_that_is_shown_makes_it_the_users_own(tab):
    shown = tab.open("series").value("h")
    tab.box("h").focus()
    tab.box("h").press("Tab")
    assert "Chosen by" in tab.settle().hint("h")
    assert "Your choice" in tab.type("h", shown).hint("h")
    assert f"h={shown}" in tab.page.url
