"""Any regular cycle is taken out if the dates imply it, and named if they do not."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import analyze, prepare_series, read_all
from lpdash.analysis.prepare.cycles_left import about_a_restart, cycle_of_shocks, strong_cycles
from lpdash.analysis.prepare.observations import observe
from lpdash.analysis.prepare.seasonality import possible_cycles
from lpdash.analysis.prepare.shocks import Shock
from lpdash.periods import Frequency, frequency_of


def dates(step, count):
    return pd.date_range("2016", periods=count, freq=step)


def noise(index):
    return pd.Series(100 + np.random.default_rng(0).normal(size=len(index)), index)


RETAIL_MONTHS = pd.Timestamp("2016-01-03") + pd.to_timedelta(
    np.resize([28, 28, 35], 72).cumsum(), "D"
)
OFFICE_HOURS = pd.date_range("2016-01-04 09:00", periods=300, freq="bh")


@pytest.mark.parametrize(
    ("index", "cycles"),
    [
        (dates("B", 100), (5,)),
        (pd.bdate_range("2016", periods=100, freq="C", weekmask="1111011"), (6,)),
        (pd.bdate_range("2016", periods=100, freq="C", weekmask="1010100"), (3,)),
        (dates("2MS", 40), (6,)),
        (dates("4MS", 40), (3,)),
        (dates("4W", 60), (13,)),
        (dates("SMS", 100), (24,)),
        (RETAIL_MONTHS, (12,)),
        (dates("30min", 300), (48,)),
        (OFFICE_HOURS, (8,)),
        (dates("5MS", 40), ()),
        (dates("3W", 100), ()),
        (dates("2YS", 20), ()),
    ],
)
def test_the_length_of_a_season_comes_from_the_spacing_of_the_dates(index, cycles):
    assert possible_cycles(observe(noise(index))) == cycles


def test_retail_months_are_not_named_as_calendar_months():
    assert frequency_of(RETAIL_MONTHS) is Frequency.UNDATED
    assert frequency_of(dates("WOM-1FRI", 72)) is Frequency.MONTHLY


@pytest.mark.parametrize(("step", "cycle"), [("B", 5), ("2MS", 6), ("4W", 13)])
def test_such_a_season_is_taken_out_at_the_mean_level_even_where_dates_are_skipped(step, cycle):
    index = dates(step, 20 * cycle)
    y = noise(index) * np.resize(1 + 0.5 * np.cos(2 * np.pi * np.arange(cycle) / cycle), len(index))
    values = prepare_series(y.drop(index[[31, 80]]), "agency", log=True).adjustment.data.values
    assert_allclose(np.exp(values), 100, atol=3.5)


@pytest.mark.parametrize(
    ("index", "pattern", "words"),
    [
        (dates("MS", 96), lambda t, _: 3 * np.sin(2 * np.pi * t / 5), "every 5 months"),
        (dates("YS", 60), lambda t, _: 8 * (t % 4 == 0), "every 4 years"),
        (dates("W", 260), lambda _, on: 8 * (on.day < 8), "once a month"),
        (dates("B", 400), lambda _, on: 20 * (on.day < 4), "once a month"),
        (dates("D", 300), lambda _, on: 40 * (on.day == 1), "once a month"),
        (dates("h", 1700), lambda _, on: -15 * (on.day_of_week > 4), "once a week"),
    ],
)
def test_any_other_strong_cycle_is_named(index, pattern, words):
    y = noise(index) + pattern(np.arange(len(index)), index)
    assert words in " ".join(analyze(y, 6).notices)


def test_shocks_in_a_row_are_no_cycle():
    assert cycle_of_shocks([Shock(at, "shift", 1) for at in range(100, 107)]) is None
    assert cycle_of_shocks([Shock(at, "outlier", 1) for at in range(10, 107, 17)]) == 17


def test_the_turn_of_the_month_is_taken_out_of_years_of_days():
    index = dates("D", 1200)
    prepared = prepare_series(noise(index) + 40 * (index.is_month_end | (index.day < 3)), "agency")
    assert "every month" in prepared.adjustment.notice
    assert prepared.shocks == prepared.adjustment.holidays == ()


def test_noise_and_random_walks_seldom_have_a_cycle_or_restart():
    random, found = np.random.default_rng(0), []
    for count in (48, 120, 400):
        for steps, noises in random.normal(size=(30, 2, count)):
            for values in (noises, steps.cumsum(), steps.cumsum() + noises, noises > 1):
                data = observe(pd.Series(1.0 * values, dates("MS", count)))
                found.append(bool(strong_cycles(data) or about_a_restart(data)))
    assert np.mean(found) <= 0.01


@pytest.mark.parametrize(("step", "count"), [("QS", 24), ("MS", 30), ("W", 160), ("D", 800)])
def test_a_total_for_the_year_to_date_is_named(step, count):
    y = noise(dates(step, count))
    totals = y.groupby((y.index - pd.DateOffset(months=3)).year).cumsum()
    assert "year to date" in about_a_restart(observe(totals))
    assert (
        about_a_restart(observe(y * np.where(y.index.quarter == 4, 3, 1 + y.index.quarter / 10)))
        is None
    )


def test_each_made_up_pattern_gets_its_known_trend_or_its_notice(shared, real_x13):
    folder = shared / "cases/patterns"
    for case in json.loads((folder / "expected.json").read_text()):
        reading = read_all(folder / case["name"])
        analysis = analyze(reading[case.get("series_name") or next(iter(reading))], preset="agency")
        trend, tolerance = analysis.trend, case.get("tolerance_percent", 0) / 100
        assert trend.min() >= 0
        assert trend.max() <= case.get("trend_at_most", np.inf)
        assert len(analysis.shocks) <= case.get("most_shocks", np.inf)
        assert analysis.turning_points["notable"].sum() <= case.get("most_turning_points", np.inf)
        if words := case.get("notice_must_say", case.get("or_notice_must_say")):
            assert words in " ".join(analysis.notices), case["name"]
        elif "true_trend_last" in case:
            assert trend.iloc[-1] == pytest.approx(case["true_trend_last"], tolerance), case["name"]
        for date, value in case.get("true_trend_at", {}).items():
            assert trend[date] == pytest.approx(value, tolerance), case["name"]
