"""The Series view on today's data: the choice of filter, the preset, shocks and vintages."""

from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

import lpdash
from lpdash.analysis import METHODS
from lpdash.analysis.explain.advice import advice


def vintages_file(periods=150, first=40):
    """Each release adds a month, and takes the error out of the month before."""
    rng = np.random.default_rng(4)
    truth, errors = 100 + rng.normal(size=periods).cumsum(), rng.normal(0, 1.5, periods)
    dates = pd.date_range("2000-01", periods=periods + 1, freq="MS")
    columns = {
        f"JOBS_{dates[last + 1]:%Y%m%d}": pd.Series([*truth[:last], truth[last] + errors[last]])
        for last in range(first, periods)
    }
    return pd.DataFrame(columns).round(2).set_index(dates[:-1].rename("date")).to_csv().encode()


def names(chart):
    return [trace.get("name", "") for trace in chart["data"]]


def test_the_preset_is_the_default_and_one_switch_undoes_it(visit):
    series = lpdash.read_example("equipment")
    page = visit("series").type("data", "equipment")
    assert page.text("headline") == lpdash.analyze(series, preset="agency").summary.finding
    assert "adjusted by" in page.text("preparation-summary").lower()
    assert any(name.startswith("Raw") for name in names(page.type("raw", 1).chart))

    page.type("log", 1).type("paper", 1)
    assert page.text("headline") == lpdash.analyze(series, "paper").summary.finding
    assert "preset" not in page.text("snippet")
    assert page.own("raw-field", "hidden")
    assert "agency" in page.type("paper", "").text("snippet")


def test_a_bare_address_opens_where_the_choice_matters_and_old_links_as_they_did(visit):
    analysis = lpdash.analyze(lpdash.read_example("construction"), preset="agency")
    assert visit("series").text("recommendation") == advice(analysis).headline
    assert analysis.recommendation.relative < 0.9
    for query in ("v=3", "v=3&h=6", "v=2&family=QL", "h=6"):
        assert "data=housing" in visit(f"series?{query}").query


def test_the_recommendation_and_its_weights_are_each_one_click_away(visit):
    y = lpdash.read_example("construction")
    key = lpdash.analyze(y, preset="agency").to_publish
    chosen = lpdash.analyze(y, preset="agency", family=key)
    page = visit("series?v=3&data=construction&family=LC&ic=2").press("use")
    assert (page.value("family"), page.text("headline")) == (key, chosen.finding)
    assert page.get({"view": "series", "button": "use"}, "disabled")

    page = visit("series").press("its-weights")
    first_row = page.get("weight-table")[0]["props"]["rows"][0]
    shown = [float(cell.replace("−", "-")) for cell in first_row[1:]]
    assert shown == pytest.approx(chosen.filter(0).weights, abs=5e-5)
    in_filters = visit(page.get("explore", "href").removeprefix("/"))
    assert in_filters.text("leverage") == f"{chosen.filter(0).leverage:.3f}"
    assert in_filters.type("q", 2).text("leverage") == f"{chosen.filter(2).leverage:.3f}"


def test_every_point_of_the_trade_off_can_be_chosen(visit):
    page = visit("series?v=3&data=construction&pins=family:CQ~h:4~ratio:0.01")
    traces = page.charts["series-tradeoff"]["data"]
    points = {trace["customdata"][-1] for trace in traces if "customdata" in trace}
    assert points >= {"auto", "fitted", "fitted_calm", "musgrave", "DAF", "QL:inf", "pin:0"}
    for point in points - {"pin:0"}:
        family, _, ratio = point.partition(":")
        page.click(chart="series-tradeoff", x=0.5, customdata=point)
        assert (page.value("family").lower(), page.value("pick")) == (family.lower(), family)
        assert dict(parse_qsl(page.query)).get("ratio", "") == ratio
    page.type("pick", "pin:0")
    assert [page.value(name) for name in ("family", "ratio", "pick")] == ["CQ", "0.01", "pin:0"]


def test_the_method_menu_lists_each_method_once_and_disables_the_unsuited(visit):
    def options(page):
        return [option for _, group in page.own("family", "options") for option in group]

    page = visit("series?v=3&data=gdp&family=FST&degree=2")
    keys = [option[0] for option in options(page)]
    assert keys[:4] == ["auto", "fitted", "fitted_calm", "Musgrave"]
    assert sorted(map(str.lower, keys)) == sorted(map(str.lower, [*METHODS, "custom"]))
    page.type("target", "hp")
    assert {each[0] for each in options(page) if each[2:]} == {"FST", "RKHS", "CLF", "DFA"}
    assert (page.value("family"), bool(page.own("notices"))) == ("auto", True)
    assert (page.own("degree-field", "hidden"), page.own("lam-field", "hidden")) == (True, False)
    assert page.type("target", "spencer").own("degree", "disabled")
    assert "no degree" in page.own("degree-hint")


def test_an_i_c_ratio_is_typed_for_lc_or_musgrave_and_gives_way_to_a_later_choice(visit):
    y = lpdash.read_example("housing")
    page = visit("series?v=3&data=housing")
    assert page.own("ic-field", "hidden")
    page.type("family", "Musgrave").type("ic", 2)
    assert page.value("ratio") == "0.3183"
    assert page.text("headline") == lpdash.analyze(y, preset="agency", family="LC", ic=2).finding
    assert "--ic" in page.text("command")
    assert page.type("ratio", 0.1).query == "v=3&family=LC&ratio=0.1&data=housing"
    assert page.type("ic", 2).type("family", "auto").query == "v=3&data=housing"
    assert visit("series?v=3&ic=2").value("family") == "LC"


@pytest.mark.parametrize("preset", ["agency", "paper"])
def test_the_final_trend_menu_gives_pythons_answer_and_the_cycle(visit, preset):
    expected = lpdash.analyze(lpdash.read_example("gdp"), preset=preset, target="hp", lam=400)
    page = visit(f"series?v=3&data=gdp&h=3&preset={preset}")
    assert "cycle" not in dict(page.own("tab", "options"))
    page.type("target", "hp").type("lam", 400)
    assert (page.text("headline"), page.value("shocks")) == (expected.finding, "none")
    assert "cycle" in dict(page.own("tab", "options"))
    assert "Final cycle" in names(page.type("tab", "cycle").chart)
    assert page.type("data", "housing").value("lam").replace(",", "") == "129600"


def test_pasted_symmetric_weights_can_become_the_final_trend(visit):
    page = visit("series").type("family", "custom")
    assert page.own("as-target-field", "hidden")
    assert not page.type("weights", "1/4 1/2 1/4").own("as-target-field", "hidden")
    assert (page.press("as-target").value("h"), page.value("family")) == ("1", "auto")
    assert "symmetric" in page.type("target-weights", "0.2 0.3 0.5").text("series-problem")


def test_the_today_tab_gives_growth_in_each_unit(visit):
    analysis = lpdash.analyze(lpdash.read_example("construction"), preset="agency")
    page = visit("series").type("tab", "today")
    assert page.text("growth-year") == f"{analysis.latest_growth(12).growth:+.1f}%"
    assert "Census Bureau" in str(page.chart["layout"]["annotations"])
    page.type("show", "growth").type("growth", "annual")
    assert "annual rate" in str(page.chart["layout"]["annotations"])


@pytest.mark.parametrize("answer", ["missing", "keep"])
def test_one_click_settles_doubtful_zeros_as_the_readers_option_does(visit, tmp_path, answer):
    y = lpdash.read_example("housing").iloc[-90:].copy()
    y.iloc[-3:] = 0
    y.to_csv(file := tmp_path / "starts.csv")
    page = visit("series").upload(file.read_bytes())
    assert "exactly 0" in page.text("questions")
    expected = lpdash.analyze(lpdash.read_series(file, zeros=answer), preset="agency")
    assert page.press(f"zeros-{answer}").text("headline") == expected.finding
    assert "exactly 0" not in page.text("questions")
    assert f"--zeros={answer}" in page.text("command").replace("--zeros ", "--zeros=")
    assert "zeros" not in page.type("data", "gdp").query
    assert f"zeros={answer}" in page.type("data", "upload").query


def test_editing_one_shock_keeps_those_that_were_found(visit):
    found = lpdash.analyze(lpdash.read_example("production"), preset="agency").shock_list
    assert found
    page = visit("series?v=3&data=production").click(x="1999-05-01").type("kind", "shift")
    assert page.value("shocks") == "auto,shift:1999-05"
    for kind, date in [("shift", "1999-05"), *found]:
        assert f"{date}: {kind}" in page.text("shock-list")
    assert "shocks" not in page.type("data", "gdp").query


@pytest.mark.parametrize(
    ("date", "message"),
    [("2031-01", "not in the sample"), ("1999", "more than one period"), ("1985-01", "first date")],
)
def test_a_shock_that_cannot_be_is_refused_and_the_trend_stays(visit, date, message):
    page = visit("series?v=3&data=housing")
    before = page.chart
    assert message in page.type("point", date).type("kind", "shift").own("point-refusal")
    assert page.chart == before


def test_a_shock_outside_the_sample_waits(visit):
    page = visit("series?v=3&data=production").type("point", "1990-01").type("kind", "outlier")
    assert page.type("start", "2000").chart
    assert "1990-01" not in page.text("shock-list")
    assert "1990-01" in page.type("start", "").text("shock-list")


def test_the_noise_band_is_drawn_for_a_fixed_filter_and_explained_otherwise(visit):
    page = visit("series").type("noise", 1)
    assert "fixed weights" in page.own("noise-hint")
    assert not any("oise" in name for name in names(page.chart))
    assert any("oise" in name for name in names(page.type("family", "QL").chart))
    assert b"noise_lower" in page.download("table")[1]


def test_a_file_of_vintages_is_replayed_on_its_releases(visit, tmp_path):
    file = tmp_path / "jobs.csv"
    file.write_bytes(vintages_file())
    y, table = lpdash.read_series(file), lpdash.read_vintages(file)
    expected = lpdash.analyze(y, preset="agency", vintages=table)

    page = visit("series").upload(file.read_bytes(), "jobs.csv").scroll("releases")
    assert expected.releases.summary in page.text("read-line")
    assert page.text("releases-note") == expected.releases.sentence
    assert page.text("band") == " to ".join(map(expected.format_level, expected.band.iloc[-1]))
    assert "split" in page.charts
    assert "--vintages" in page.text("command")
    assert page.type("tab", "today").chart["layout"]["title"]["text"].startswith("JOBS: ")
    assert b"vintages" in page.download("table")[1]
    assert "release of 2010-02" in page.type("tab", "vintages").type("asof", "2010-01").text(
        "stage-note"
    )


def test_an_ordinary_series_shows_nothing_of_releases_and_qualifies_its_band(visit):
    page = visit("series")
    assert (page.get("releases", "hidden"), "split" in page.charts) == (True, False)
    assert "if the data are not revised" in page.text("figures")


def test_too_few_releases_leave_the_latest_with_a_notice(visit):
    page = visit("series").upload(vintages_file(first=144))
    assert "as if it were never revised" in page.text("series-warnings")
    assert page.chart
    assert "--vintages" not in page.text("command")


def test_a_share_of_the_direct_filter_approach_pushes_the_others_aside(visit):
    page = visit("?family=DFA").type("accuracy", 0.6).type("timeliness", 0.8)
    assert [page.value(name) for name in ("accuracy", "smoothness", "timeliness")] == [
        "0.1",
        "0.1",
        "0.8",
    ]
    expected = lpdash.design("DFA", 6, 0, timeliness=0.8)
    assert page.text("leverage") == f"{expected.leverage:.3f}"
