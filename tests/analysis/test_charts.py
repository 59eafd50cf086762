"""The charts over time draw the figures that they name."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lpdash
from lpdash.figures.time_machine import time_machine_figure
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
