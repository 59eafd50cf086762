import io

import numpy as np
import pandas as pd
import pytest

import lpdash
from tests.browser.harness import CALLBACKS, ROOT

PAPER = "series?v=3&preset=paper"


def drawn(tab, name):
    return np.array(tab.trace(name)["y"], dtype=float)


def same(first, second):
    return np.allclose(first, second, equal_nan=True)


def row(tab, table, name):
    tab.page.locator(f"#{table}").evaluate("table => table.scrollIntoView()")
    found = tab.page.locator(f"#{table}").get_by_role("row", name=name).first
    found.wait_for()
    return found.get_by_role("cell").all_text_contents()


@pytest.fixture(scope="module")
def housing():
    return lpdash.read_example("housing")


def test_the_papers_series_gives_the_papers_result_in_one_click(tab, shared):
    tab.open("series").upload(shared / "series" / "housing_starts_2007.csv").choose("paper")
    assert tab.value("h") == "10"
    assert "h = 10 is QL, with δ²/σ² = 0.000829 (δ/σ = 0.029)" in tab.text("recommendation")
    assert row(tab, "fits", "(LC)") == ["0.0262", "0.162", "2,792"]
    assert row(tab, "fits", "(QL)") == ["0.000829", "0.0288", "2,592"]
    assert row(tab, "fits", "(CQ)") == ["3.57e−5", "0.00597", "3,751"]
    assert row(tab, "fits", "Musgrave") == ["0.0629", "0.251", "2,903"]
    assert row(tab, "fits", "(DAF)")[-1] == "5,621"


def test_it_opens_on_an_example_already_analysed(tab, housing):
    analysis = lpdash.analyze(housing, preset="agency")
    tab.open("series?v=3")
    assert "monthly, 1985-01 to 2016-06, 378 observations" in tab.text("read-line")
    assert analysis.summary.fixed_filter.startswith(tab.text("recommendation"))
    assert (tab.text("headline"), tab.text("turn")) == (analysis.finding, analysis.turn_sentence)
    assert tab.text("preparation-summary") == analysis.preparation
    assert same(drawn(tab, "Final trend"), analysis.frame["final"])
    assert same(drawn(tab, "Real time"), analysis.frame["real_time"])
    assert same(drawn(tab, "Revision"), analysis.frame["revision"])
    assert same(drawn(tab, "90% band, lower"), analysis.band["lower"])
    assert not np.isnan(drawn(tab, "Provisional")[[0, -1]]).any()
    assert row(tab, "ranking", "Musgrave's filter")[0] == "1.00"


def test_one_click_adopts_the_papers_choice_and_one_undoes_every_override(tab, housing):
    analysis = lpdash.analyze(housing, family="paper")
    tab.open(PAPER).press("Use it")
    assert tab.value("family") == analysis.paper_choice
    assert same(drawn(tab, "Real time"), analysis.frame["real_time"])
    tab.type("h", 5).press("Back to automatic")
    assert tab.page.url.endswith("series?v=3&data=housing")


@pytest.mark.parametrize("has_file", [False, True])
def test_the_answer_the_sliders_and_both_charts_need_no_scrolling(tab, has_file):
    tab.open("series")
    if has_file:
        tab.upload(ROOT / "lpdash" / "examples" / "indicators.csv")
    parts = [tab.field(name) for name in ("family", "h", "degree", "q", "ratio")]
    parts += [tab.plot("series-chart"), tab.plot("series-tradeoff"), tab.page.locator("#adopt")]
    for part in parts:
        box = part.bounding_box()
        assert 0 < box["y"] < box["y"] + box["height"] <= 768
    assert tab.text("ranking") == ""


def test_on_a_phone_the_finding_is_in_view_after_an_upload_and_the_trade_off_is_below(tab, window):
    window(390, 760)
    tab.open("series").page.locator("#drop").evaluate("drop => drop.scrollIntoView()")
    tab.upload(ROOT / "lpdash" / "examples" / "indicators.csv")
    order = ("#recommendation", "#headline", "#drop", "#series-chart", "#series-tradeoff")
    tops = [tab.page.locator(each).bounding_box()["y"] for each in order]
    assert tops == sorted(set(tops))
    assert 0 < tops[0] < tops[1] < 400


def test_a_click_or_the_keyboard_chooses_a_point_of_the_trade_off(tab):
    chart = tab.open("series").plot("series-tradeoff")
    box = chart.locator(".textpoint", has_text="DAF").bounding_box()
    tab.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=100)
    tab.page.wait_for_url("**family=DAF**")
    tab.settle().field("pick", ":checked").focus()
    values = tab.field("pick", "input").evaluate_all("boxes => boxes.map(box => box.value)")
    tab.page.keyboard.press("ArrowRight")
    assert tab.settle().value("family").lower() == values[values.index("DAF") + 1].lower()
    assert tab.field("pick").evaluate("field => getComputedStyle(field).clipPath") == "none"


def test_the_ring_follows_a_drag_of_the_ratio(tab):
    def ring_after(share):
        before = tab.traces("series-tradeoff")[-1]["x"][0]
        tab.drag("ratio", share).page.wait_for_function(
            "x => document.querySelector('#series-tradeoff .js-plotly-plot').data.at(-1).x[0] != x",
            arg=before,
        )
        return tab.settle().traces("series-tradeoff")[-1]["x"][0]

    tab.open("series?v=3&data=construction&family=QL")
    calm, noisy = ring_after(0.2), ring_after(0.8)
    assert "ratio" not in tab.page.url
    ratio = float(tab.let_go().value("ratio"))
    assert calm < noisy == pytest.approx(sum(lpdash.design("QL", 4, 0, ratio=ratio).weights ** 2))


def test_a_page_without_a_trend_says_why_and_asks_for_no_reload(new_tab):
    tab = new_tab().open("series?v=3&start=2030")
    assert (tab.text("recommendation"), tab.text("failure")) == ("No trend yet", "")
    assert "no observations there" in tab.text("series-problem")


def test_evidence_that_was_left_behind_is_emptied_and_comes_back_up_to_date(tab, housing):
    row(tab.open("series?v=3&h=6"), "ranking", "Auto")
    tab.page.evaluate("scrollTo(0, 0)")
    assert tab.settle().type("h", 4).text("ranking") == ""
    scores = lpdash.backtest(housing, h=4, preset="agency").scores
    assert row(tab, "ranking", "Auto")[0] == f"{scores['relative']['auto']:.2f}"


def test_the_today_chart_saves_with_its_title_and_source(tab):
    tab.open("series").choose("tab", "today")
    name, picture = tab.download("Save the chart as SVG")
    assert name.endswith("today.svg")
    assert b"US construction spending" in picture
    assert b"Source: US Census Bureau" in picture
    assert tab.download("Save the chart as PNG")[1].startswith(b"\x89PNG")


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
    named = tab.hint("ratio").split()[5]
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
    (growth,) = (trace for trace in tab.traces() if trace.get("name") == "Growth")
    assert same(np.array(growth["y"], dtype=float), analysis.growth)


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
    tab = new_tab(timezone_id="America/Los_Angeles").open("series?v=3")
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
