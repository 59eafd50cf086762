"""The season: taken out where there is one, by X-13 where it can, and never in silence."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import InputError, design, read_example, read_series
from lpdash.analysis import analyze, prepare_series
from lpdash.analysis.prepare import seasonal, x13_season
from lpdash.analysis.prepare.observations import observe
from lpdash.analysis.prepare.seasonal import SeasonalOptions
from lpdash.analysis.prepare.x13 import Searches
from lpdash.analysis.replay import seasons
from tests.analysis.series import monthly, walk, with_gaps

PATTERN = np.array([5, 3, 0, -2, -6, 1, 4, 7, 0, -3, -5, -4])
RAW = walk(120) + np.resize(PATTERN, 120)


def adjusted(prepared):
    data = prepared.adjustment.data
    return pd.Series(data.in_units(data.values), data.index)


def seasonal_error(prepared, truth):
    return (adjusted(prepared) - truth).std()


def noise(count, size, seed=0):
    return np.exp(size * np.random.default_rng(seed).normal(size=count))


@pytest.mark.parametrize("scale", [1, 1e-9, -1e12])
@pytest.mark.parametrize("step", ["MS", "QE"])
def test_x13_recovers_a_series_in_any_units(real_x13, step, scale):
    truth = walk(120).set_axis(pd.date_range("1990-05", periods=120, freq=step))
    pattern = np.resize(PATTERN if step == "MS" else [4, -1, -5, 2], 120)
    prepared = prepare_series(scale * with_gaps(truth + pattern, 50), seasonal="auto")
    assert prepared.adjusted_by == "X-13"
    assert seasonal_error(prepared, scale * truth) < 0.4 * abs(scale)
    assert prepared.given.given.iloc[0] == scale * (truth + pattern).iloc[0]


@pytest.mark.parametrize(
    ("step", "cycle"), [("W", 365.25 / 7), ("2W", 365.25 / 14), ("D", 7), ("h", 24), (None, 12)]
)
def test_other_frequencies_are_adjusted_too(step, cycle):
    truth = walk(520).set_axis(
        pd.date_range("1990", periods=520, freq=step) if step else range(520)
    )
    prepared = prepare_series(
        truth + 8 * np.sin(2 * np.pi * np.arange(520) / cycle), preset="agency"
    )
    assert prepared.adjusted_by == ("calendar regression" if cycle % 1 else "STL")
    assert seasonal_error(prepared, truth) < 0.7


@pytest.mark.parametrize("proportional", [True, False])
def test_the_season_is_taken_out_in_the_form_that_it_has(proportional):
    truth = walk(180) + np.linspace(-70, 100, 180)
    season = np.resize(PATTERN, 180) * (truth / 50 if proportional else 1)
    assert seasonal_error(prepare_series(truth + season, seasonal="stl"), truth) < 0.4


def test_raw_housing_starts_come_close_to_the_census_bureaus_adjustment(real_x13, shared):
    raw, theirs = (read_series(shared / f"series/{name}.csv") for name in ("HOUSTNSA", "HOUST"))
    gap = np.log(12 * adjusted(prepare_series(raw, "agency")) / theirs)
    assert gap.dropna().iloc[-240:].std() < 0.03


@pytest.mark.parametrize("key", ["housing", "production", "unemployment", "gdp"])
def test_an_adjusted_series_is_left_alone(key):
    adjustment = prepare_series(read_example(key), "agency").adjustment
    assert adjustment.program is adjustment.season_left is None


def test_a_series_longer_than_x13_takes_is_adjusted_in_two_parts(real_x13, monkeypatch):
    monkeypatch.setattr(x13_season, "MOST_YEARS", 80)
    truth = walk(400).set_axis(pd.period_range("1920", periods=400, freq="Q"))
    prepared = prepare_series(truth + np.resize([4, -1, -5, 2], 400), seasonal="auto")
    assert "Before 1940-Q1, STL" in prepared.adjustment.notice
    assert seasonal_error(prepared, truth) < 0.4


@pytest.mark.parametrize(
    ("name", "most"), [("unemployment_rate", 0.65), ("payrolls", 0.05), ("retail", 0.12)]
)
def test_the_trend_is_close_to_that_of_the_agencys_own_adjustment(real_x13, shared, name, most):
    raw, theirs = (read_series(shared / f"pairs/{name}_{kind}.csv") for kind in ("raw", "adjusted"))
    gap = np.log(adjusted(prepare_series(raw, "agency")) / theirs).dropna()
    trend_gap = design("DAF", 6, 6).apply(gap.to_numpy())[:-6][-240:]
    assert 100 * np.sqrt(np.mean(trend_gap**2)) < most


def test_too_little_data_to_adjust_is_refused_or_pointed_out():
    with pytest.raises(InputError, match="at least 36 months, and the series has 30"):
        analyze(RAW.iloc[:30], seasonal=True)
    notices = analyze(RAW.iloc[:30], preset="agency").notices
    assert any("at least 36 months" in notice for notice in notices)
    with pytest.raises(InputError, match="no calendar cycle"):
        analyze(RAW.set_axis(pd.period_range("1900", periods=120, freq="Y")), seasonal=True)


def test_a_december_peak_in_weekly_data_is_season_and_not_trend():
    dates = pd.date_range(end="2023-12-18", periods=313, freq="W-MON")
    days_from_peak = (dates.day_of_year - 352 + 182) % 365 - 182
    peak, level = 1 + 0.5 * np.exp(-((days_from_peak / 14) ** 2)), np.linspace(100, 118, 313)
    prepared = prepare_series(pd.Series(level * peak * noise(313, 0.012), dates), "agency")
    assert adjusted(prepared).iloc[-4:].mean() == pytest.approx(118 * np.mean(peak), rel=0.02)
    assert not prepared.shocks


def test_christmas_and_thanksgiving_are_no_outliers_in_daily_data_with_leap_years():
    dates = pd.date_range("2015-06-01", "2020-12-26")
    is_thanksgiving = (dates.month == 11) & (dates.day_of_week == 3) & ((dates.day - 1) // 7 == 3)
    is_christmas = (dates.month == 12) & (dates.day == 25)
    season = np.where(is_christmas | is_thanksgiving, 0.4, 1) * (1 + 0.3 * (dates.day_of_week > 4))
    prepared = prepare_series(pd.Series(100 * season * noise(len(dates), 0.02), dates), "agency")
    assert np.log(adjusted(prepared) / adjusted(prepared).mean()).abs().max() < 0.1
    assert not prepared.shocks


def test_four_decembers_are_a_season_and_one_is_not():
    level = monthly(np.linspace(96, 112, 48) * noise(48, 0.02))
    assert prepare_series(level * np.resize([1] * 11 + [1.5], 48), "agency").adjusted_by
    assert not prepare_series(level * np.where(np.arange(48) == 35, 1.5, 1), "agency").adjusted_by


def test_a_growing_series_that_closes_each_winter_keeps_its_average_level(real_x13):
    level = monthly(100 * 1.008 ** np.arange(104))
    shares = np.resize([0, 0, 0, 0.4, 1.2, 2.2, 3.2, 3.2, 1.4, 0.4, 0, 0], 104)
    y = level * shares * noise(104, 0.02)
    prepared = prepare_series(y, "agency")
    errors = np.log(adjusted(prepared) / level)
    assert abs(errors.mean()) < 0.01 < errors.std() < 0.025
    assert "0 in the same months of every year" in prepared.adjustment.season_left
    y.iloc[90] = 0
    assert "1997-07 are taken as a closure" in prepare_series(y, "agency").adjustment.season_left
    y.iloc[3::12] *= noise(9, 2)
    assert "often 0" in prepare_series(y, "agency").adjustment.season_left


def test_a_fee_that_rises_each_october_is_not_adjusted_and_never_rises_by_nothing():
    fee = monthly(np.repeat([80, 88, 97, 109, 125], [9, 12, 12, 12, 13]))
    analysis = analyze(fee, preset="agency")
    assert analysis.trend.iloc[-1] == pytest.approx(125, rel=0.01)
    assert any("moves in steps" in notice for notice in analysis.notices)
    assert "by 0 a" not in str(analysis.summary)


def test_a_break_in_the_pattern_is_pointed_out(real_x13):
    assert prepare_series(RAW, "agency").adjustment.season_left is None
    moved = RAW + np.append(np.zeros(96), np.resize([0] * 10 + [6, -6], 24))
    warning = prepare_series(moved, "agency").adjustment.season_left
    assert re.search("season is left.*1998-1[12] and 1999-1[12]", warning)


def adjust(data, options):
    return seasonal.adjust(data, options, Searches())


def adjust_each(samples, options, progress=None):
    cycles = seasons.cycles_to_adjust(samples, options)
    results = seasons.adjust_each(samples, cycles, options, Searches(), progress)
    return [result.values for result in results]


def cuts(y, count):
    data = observe(y, log=True)
    return [data.between(0, stop + 1) for stop in range(len(y) - count, len(y))]


@pytest.mark.parametrize("seasonal", ["auto", "stl"])
def test_each_samples_adjustment_is_near_its_own_and_ignores_later_ones(real_x13, seasonal):
    y = walk(290) + np.resize(PATTERN, 290)
    y.iloc[284:] -= 20
    samples, options, done = cuts(y, 9), SeasonalOptions(seasonal, False), []
    results = adjust_each(samples, options, lambda *counts: done.append(counts))
    for number in (3, 6):
        own = adjust(samples[number], options).data.values
        assert_allclose(results[number][-13:], own[-13:], atol=0.001)
        assert_allclose(results[number], own, atol=0.01)
    assert_allclose(adjust_each(samples[:5], options)[-1], results[4], atol=0, rtol=0)
    assert done[-1] == (9, 9)


def test_x13_gives_each_sample_of_a_long_series_exactly_its_own_adjustment(real_x13):
    """The samples begin in mid-year, and the distant past is cut anew in their January."""
    y = read_example("housing")[:"2015-03"]
    samples, options = cuts(y * np.resize(1 + PATTERN / 50, len(y)), 6), SeasonalOptions()
    results = adjust_each(samples, options)
    for number in (0, 2, 3, 5):
        assert_allclose(results[number], adjust(samples[number], options).data.values, rtol=1e-12)


def test_releases_may_begin_on_other_dates_and_in_other_units():
    y = walk(300) + np.resize(PATTERN, 300) - 150
    samples = [observe(one) for one in (y[12:-3], y[:-2], 10 * y[5:-1], y[200:])]
    options = SeasonalOptions("stl")
    for sample, result in zip(samples, adjust_each(samples, options), strict=True):
        own = adjust(sample, options).data.values
        assert (result - own).std() < 0.05 * (sample.values - own).std()


def test_daily_samples_share_a_fit_without_a_slip_in_the_dates():
    dates = pd.date_range("2018", periods=1200)
    season = np.exp(0.3 * (dates.day_of_week == 5) + 0.2 * np.cos(dates.day_of_year / 58.1))
    samples = cuts(pd.Series(season * noise(1200, 0.01), dates), 14)
    assert max(result.std() for result in adjust_each(samples, SeasonalOptions())) < 0.012


def test_samples_that_are_short_or_not_seasonal_come_back_as_they_are():
    for samples, setting in ((cuts(RAW[:30], 3), True), (cuts(walk(120), 40), "auto")):
        results = adjust_each(samples, SeasonalOptions(setting))
        assert all(result is sample.values for result, sample in zip(results, samples, strict=True))
