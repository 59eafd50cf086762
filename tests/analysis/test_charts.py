"""The charts over time draw the figures that they name."""

import re

import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

import lpdash
from lpdash.figures.time_machine import time_machine_figure
from lpdash.figures.today import today_figure
from lpdash.figures.trend import method_estimate, trend_figure
from tests.analysis.series import simulated


def lines(figure):
    return {trace["name"]: np.asarray(trace["y"], float) for trace in figure["data"]}


def assert_the_gap_is_the_revision(analysis):
    drawn = lines(lpdash.plot(analysis))
    gap = drawn["Final trend"] - drawn["Real time: Auto"]
    assert np.isfinite(gap).sum() > 100
    assert_allclose(drawn["Revision, Real time: Auto"], gap, atol=1e-6)
    assert_allclose(gap, analysis.frame["revision"], atol=1e-6)
    return drawn


@pytest.mark.parametrize("file", ["pairs/retail_raw.csv", "series/CE16OV.csv"])
def test_the_gap_drawn_is_the_revision_drawn_where_the_past_has_moved(shared, file):
    analysis = lpdash.analyze(lpdash.read_series(shared / file), preset="agency")
    drawn, settled = assert_the_gap_is_the_revision(analysis), slice(analysis.h, -analysis.h)
    assert_allclose(drawn["Today's trend"][settled], analysis.trend.iloc[settled])


def test_todays_trend_has_no_line_of_its_own_where_it_is_the_final_one():
    assert "Today's trend" not in assert_the_gap_is_the_revision(lpdash.analyze(simulated(), 6))


def test_the_time_machine_draws_the_same_final_trend():
    y = simulated()
    y.iloc[200:] += 40
    analysis = lpdash.analyze(y, 6, shocks="auto")
    drawn = lines(time_machine_figure(analysis, 200, analysis.as_of(200), "y"))
    assert_allclose(drawn["Final trend"], analysis.frame["final"].iloc[164:215])
    assert_allclose(drawn["Today's trend"], analysis.trend.iloc[164:215])


def test_a_method_with_a_final_trend_of_its_own_draws_it():
    analysis = lpdash.analyze(simulated(), 6)
    others = [method_estimate(analysis, key, 0) for key in ("FST", "LC")]
    drawn = lines(trend_figure(analysis, "y", others=others))
    assert_allclose(drawn["Final trend of FST"] - drawn["FST"], drawn["Revision, FST"])
    assert_allclose(drawn["Final trend"] - drawn["LC"], drawn["Revision, LC"])
    assert "Final trend of LC" not in drawn


def test_todays_chart_has_the_trend_its_band_and_its_turns_and_no_method():
    analysis = lpdash.analyze(lpdash.read_example("gdp"), 3)
    figure = today_figure(analysis, "GDP <b>", source="Eurostat")
    drawn, layout = lines(figure), go.Figure(figure).layout
    assert set(drawn) == {
        *("Observed", "Trend", "Provisional", "Turning point", "90% band, lower"),
        "90% band, if the data are not revised",
    }
    assert_allclose(np.fmax(drawn["Trend"], drawn["Provisional"]), analysis.trend)
    assert_allclose(drawn["90% band, lower"], analysis.band["lower"])
    assert re.fullmatch(r"GDP &lt;b&gt;: the trend to \d{4} Q\d", layout.title.text)
    assert layout.yaxis.title.text == "GDP &lt;b&gt;"
    assert layout.annotations[-1].text.startswith("Source: Eurostat.")


@pytest.mark.parametrize(
    ("unit", "periods", "annual"), [("period", 1, False), ("year", 12, False), ("annual", 1, True)]
)
def test_the_growth_panel_has_its_band_and_its_real_time_line(unit, periods, annual):
    analysis = lpdash.analyze(simulated(), 6, log=True)
    drawn = lines(lpdash.plot(analysis, growth=unit))
    table, then = analysis.growth_over(periods, annual=annual), analysis.as_of(200)
    assert_allclose(drawn["Growth"], table["growth"])
    assert_allclose(drawn["Growth's 90% band, lower"], table["lower"].iloc[-6:])
    assert_allclose(
        drawn["Growth in real time"][200], then.latest_growth(periods, annual=annual)[0]
    )


def test_the_cycle_chart_marks_each_wrong_sign():
    analysis = lpdash.analyze(lpdash.read_example("gdp"), family="DAF", target="hp", log=True)
    figure = lpdash.plot(analysis, show="cycle")
    drawn = lines(figure)
    product = drawn["Real time"] * drawn["Final cycle"]
    assert len(drawn["Wrong sign"]) == (product < 0).sum() > 20
    share = (product < 0).sum() / np.isfinite(product).sum()
    assert f"wrong sign at {100 * share:.0f}&#37;" in figure.layout.annotations[-1].text
    assert_allclose(drawn["90% band, lower"], analysis.cycle_band["lower"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"show": ["cycle", "noise"]}, "one at a time"), ({"growth": "year"}, "a year of dates")],
)
def test_what_cannot_be_drawn_is_refused(options, cause):
    with pytest.raises(lpdash.InputError, match=cause):
        lpdash.plot(lpdash.analyze(simulated().to_numpy(), 6, "LC"), **options)
