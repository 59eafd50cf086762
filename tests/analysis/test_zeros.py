"""Zeros: those that may be missing values, and those of a real closure."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import analyze, prepare_series
from tests.analysis.series import walk, with_gaps


@pytest.mark.parametrize(
    ("positions", "dates", "at_end"),
    [((117, 118, 119), "1999-10 to 1999-12", True), ((12, 13, 40), "1991-02 and 1993-05", False)],
)
def test_zeros_unlike_the_rest_are_questioned_until_that_is_settled(positions, dates, at_end):
    y = walk(120)
    assert prepare_series(y).doubtful_zeros is None
    y.iloc[list(positions)] = 0
    analysis = analyze(y, 6)
    zeros = analysis.prepared.doubtful_zeros
    assert (*zeros[:2], zeros.sentence) == (positions, at_end, analysis.notices[0])
    assert dates in analysis.notices[0]
    assert "missing" in analysis.notices[0]
    y.attrs["zeros"] = "keep"
    assert analyze(y, 6).as_of(118, x13=True).prepared.doubtful_zeros is None


def noisy(values, dates, size=0.02):
    return pd.Series(
        values * np.exp(size * np.random.default_rng(0).normal(size=len(dates))), dates
    )


@pytest.mark.parametrize("seasonal", ["auto", "stl"])
def test_a_lockdown_leaves_no_season_in_the_trend_and_no_trend_below_zero(seasonal):
    dates = pd.date_range("2014", periods=120, freq="MS")
    level = 500 * 1.002 ** np.arange(120) * np.clip((np.arange(120) - 91) / 6, 0, 1)
    level[:75] = 500 * 1.002 ** np.arange(75)
    y = noisy(level * (1 + 0.5 * np.sin(dates.month * np.pi / 6)), dates)
    prepared = prepare_series(y, "agency", seasonal=seasonal)
    errors = (prepared.adjustment.data.values / level.clip(1))[level > 0]
    assert errors.std() < 0.03
    assert "2020-04 to 2021-08 are taken as a closure" in prepared.adjustment.season_left
    analysis = analyze(prepared.with_shocks(False), 6, "musgrave")
    rerun = prepare_series(y.iloc[:114], "agency", seasonal=seasonal)
    assert_allclose(analysis.as_of(113).frame["adjusted"], rerun.adjustment.data.values)
    trend = analysis.trend
    assert trend.min() == trend["2020-12-01"] == 0
    assert trend.iloc[-1] == pytest.approx(level[-1], rel=0.1)


def test_a_closure_of_a_series_with_no_season_leaves_no_trend_below_zero():
    y = walk(120)
    y.iloc[60:70] = 0
    assert analyze(y, 6, preset="agency").trend.min() == 0 > analyze(y, 6).trend.min()
    days = noisy(500.0, pd.bdate_range("2020", periods=1200))
    days[(days.index.month == 12) & (days.index.day > 23)] = 0
    assert analyze(days, 6, preset="agency", seasonal=False, shocks=False).trend.min() == 0


def test_a_series_ends_closed_only_in_a_lasting_closure():
    y = shop(203)
    assert not prepare_series(y, "agency").ends_closed
    y.iloc[-20:] = 0
    assert prepare_series(y, "agency").ends_closed


def shop(count):
    """It sells 700 on each day but Sunday, and so 600 a day."""
    dates = pd.date_range("2022-09-05", periods=count)
    return noisy(700.0 * (dates.day_of_week < 6), dates)


@pytest.mark.parametrize("count", [113, 200, 1200])
def test_the_level_passes_over_sundays_and_christmas(count):
    y = shop(count)
    y[(y.index.month == 12) & y.index.day.isin([25, 26, 27])] = 0
    adjustment = prepare_series(y, "agency").adjustment
    assert_allclose(adjustment.data.values, 600, rtol=0.1)
    assert adjustment.data.values.mean() == pytest.approx(598, rel=0.01)
    # After three years, Christmas is a usual closure.
    assert ("passes over brief closures" in adjustment.season_left) == (count < 1000)


def test_the_level_follows_a_shop_that_begins_to_open_on_sundays():
    y = shop(280)
    y.iloc[209::7] = 700
    values = prepare_series(y, "agency").adjustment.data.values
    assert_allclose([values[:190].mean(), values[-40:].mean()], [600, 700], rtol=0.01)


def test_a_week_that_reopens_early_is_an_ordinary_week():
    dates = pd.date_range("2019-01-07", "2024-03-11", freq="W-MON")
    y = noisy(100.0 * (dates.day_of_year > 80), dates, 0.04)
    y.iloc[-1] = 100
    prepared = prepare_series(y, "agency")
    assert_allclose(prepared.adjustment.data.values[-5:], 78, rtol=0.1)
    assert prepared.undecided is None


def test_closed_winters_bring_no_false_holiday(real_x13):
    dates = pd.date_range("2010", periods=144, freq="MS")
    shares = np.resize([0, 0, 0, 0.4, 1.2, 2.2, 3.2, 3.2, 1.4, 0.4, 0, 0], 144)
    for noise in np.random.default_rng(0).normal(1, 0.04, (6, 144)):
        adjustment = prepare_series(pd.Series(100 * shares * noise, dates), "agency").adjustment
        assert adjustment.program == "X-13"
        assert set(adjustment.holidays) <= {"easter"}


def test_zeros_that_are_only_low_values_are_no_closures():
    random, days = np.random.default_rng(0), pd.date_range("2022", periods=400)
    counts = pd.Series(random.poisson(np.where(days.day_of_week > 4, 1, 6)), days)
    months = pd.date_range("2010", periods=144, freq="MS")
    cold = 200 + 250 * np.cos(months.month * np.pi / 6) + random.normal(0, 35, 144)
    for y in (counts, pd.Series(cold, months).clip(0)):
        adjustment = prepare_series(y, "agency").adjustment
        assert adjustment.program
        assert not adjustment.has_closures


def test_days_with_no_row_may_have_been_zero():
    days = pd.date_range("2022", periods=200)
    counts = pd.Series(np.random.default_rng(0).poisson(1.5, 200), days)
    for y in (counts[counts > 0], counts.where(counts > 0)):
        assert "because their count was zero" in " ".join(analyze(y, 6).notices)
    for y in (counts.where(days.day != 9), with_gaps(walk(), 50)):
        assert "count was zero" not in " ".join(analyze(y, 6).notices)
