"""The Series view on today's data: the preset, shocks, and files of vintages."""

import numpy as np
import pandas as pd
import pytest

import lpdash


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


def test_the_best_fixed_filter_is_one_click_away(visit):
    best = lpdash.analyze(lpdash.read_example("housing"), preset="agency").best_fixed
    page = visit("series").press("best-fixed")
    assert page.value("family").lower() == best.lower()
    assert page.text("method-line").startswith("Your choice")
    assert page.get({"view": "series", "button": "best-fixed"}, "hidden")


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
    page = visit("series")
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
