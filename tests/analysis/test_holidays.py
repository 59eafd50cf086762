"""Moving holidays: dated correctly, found only on strong evidence, and never silently ignored."""

import numpy as np
import pandas as pd
import pytest

from lpdash import InputError, read_all, read_example
from lpdash.analysis import prepare_series
from lpdash.analysis.prepare.moving_holidays import (
    evident_holidays,
    holiday_dates,
    month_edges,
    read_holidays,
    regressors,
)
from lpdash.analysis.prepare.observations import observe
from lpdash.analysis.prepare.seasonality import day_numbers, seasonal_cycle
from tests.analysis.series import walk

EDGES = month_edges(12 * 1990, 144, 12)
RAW = walk(144) + np.resize([5, 3, 0, -2, -6, 1, 4, 7, 0, -3, -5, -4], 144)


def share_of_days(name, edges):
    """Of the 12 days from three before the holiday, which is none of the program's own windows."""
    days = (holiday_dates(name, edges[0], edges[-1])[:, None] + np.arange(-3, 9)).ravel()
    return np.histogram(days, edges - 0.5)[0] / 12


@pytest.mark.parametrize(
    ("name", "dates"),
    [
        ("easter", ["2000-04-23"]),
        ("lunar new year", ["2000-02-05"]),
        ("ramadan", ["2000-01-08", "2000-12-27"]),
        ("diwali", ["2000-10-26"]),
        ("orthodox easter", ["2000-04-30"]),
    ],
)
def test_the_library_gives_the_known_dates_and_misses_no_year(name, dates):
    days = holiday_dates(name, -16_000, 25_000)
    assert [day for day in days.astype("datetime64[D]").astype(str) if day[:4] == "2000"] == dates
    assert len(days) > 110
    assert 349 < np.diff(days).min() <= np.diff(days).max() < 386


def test_diwali_is_indias_in_the_years_in_which_singapores_is_a_month_later():
    days = holiday_dates("diwali", 7000, 25_000).astype("datetime64[D]").astype(str)
    assert {"1990-10-18", "1995-10-23", "2028-10-17", "2036-10-19"} <= set(days)


@pytest.mark.parametrize("name", ["ramadan", "easter"])
def test_a_holiday_is_tried_where_there_is_no_fixed_season(real_x13, name):
    y = walk(144)
    assert prepare_series(y, "agency").adjusted_by is None
    y -= 8 * regressors([name], EDGES, 144, 12)[:, 0]
    assert seasonal_cycle(observe(y)) is None
    assert name in prepare_series(y, "agency").adjustment.holidays
    assert prepare_series(y, "agency", holidays=False).adjusted_by is None


def test_neither_one_stray_value_nor_a_flat_stretch_is_a_holiday():
    for position in range(36, 50):
        y = walk(50).set_axis(pd.date_range("2015", periods=50, freq="MS"))
        y.iloc[position] *= 10
        assert prepare_series(y, "agency").adjusted_by is None
    assert prepare_series(walk(130).where(np.arange(130) > 95, 110), "agency").adjusted_by is None


def test_one_stray_value_is_no_holiday_beside_a_season_either():
    edges = month_edges(12 * 2020, 61, 12)
    strays = RAW.to_numpy()[:61] + 30 * np.eye(61)
    assert not any(evident_holidays(values, edges, 12) for values in strays)


def test_ramadan_is_found_in_weeks_with_no_fixed_season():
    dates = pd.date_range("2012", "2020", freq="7D")
    edges = np.append(day_numbers(dates), day_numbers(dates)[-1] + 7)
    y = pd.Series(np.random.default_rng(0).normal(100, 1, len(dates)), dates)
    assert prepare_series(y, "agency").adjusted_by is None
    adjustment = prepare_series(y - 15 * share_of_days("ramadan", edges), "agency").adjustment
    assert adjustment.holidays == ("ramadan",)


@pytest.mark.parametrize("name", ["lunar new year", "ramadan", "diwali", "orthodox easter"])
def test_a_holiday_is_found_named_and_taken_out(real_x13, name):
    y = RAW - 8 * share_of_days(name, EDGES)
    found, ignored = (prepare_series(y, seasonal=True, holidays=one) for one in ("auto", False))
    assert set(found.adjustment.holidays) - {"easter"} == {name}
    assert ignored.adjustment.holidays == ()
    errors = [(one.adjustment.data.values - walk(144)).std() for one in (found, ignored)]
    assert errors[0] < 0.4 * errors[1]


def test_a_listed_easter_is_used_whatever_its_test_says_and_with_the_same_window(real_x13):
    assert prepare_series(RAW, seasonal=True, holidays="easter").adjustment.holidays == ("easter",)
    y = read_example("equipment").iloc[-44:-1]
    found, listed = (prepare_series(y, seasonal=True, holidays=one) for one in ("auto", "easter"))
    assert found.adjustment.holidays == ("easter",)
    assert (found.adjustment.data.values == listed.adjustment.data.values).all()


@pytest.mark.parametrize("step", [1, 7])
def test_a_holiday_is_found_in_days_and_weeks(step):
    dates = pd.date_range("2012", "2019", freq=f"{step}D")
    edges = dates[0].to_datetime64().astype("datetime64[D]").astype(int) + step * np.arange(
        len(dates) + 1
    )
    calm = np.random.default_rng(0).normal(100, 1, len(dates)) + 5 * np.cos(dates.day_of_year / 58)
    closed = share_of_days("lunar new year", edges) * 12 / step
    for y, expected in ((calm, ()), (calm - 20 * closed, ("lunar new year",))):
        adjustment = prepare_series(pd.Series(y, dates), seasonal="auto").adjustment
        assert adjustment.holidays == expected
        assert adjustment.data.values.std() < 2


def test_at_most_two_us_series_in_a_hundred_get_a_holiday(shared):
    panel = [y.dropna().iloc[-240:] for y in read_all(shared / "series/fred_md.csv").values()][::2]
    found = [
        evident_holidays(
            y.to_numpy(), month_edges(12 * y.index[0].year + y.index[0].month - 1, len(y), 12), 12
        )
        for y in panel
    ]
    assert len(found) >= 50
    assert np.mean([bool(names) for names in found]) <= 0.02


@pytest.mark.parametrize("seasonal", [False, "stl"])
def test_a_listed_holiday_that_goes_unused_is_pointed_out(seasonal):
    notice = prepare_series(RAW, seasonal=seasonal, holidays=["Diwali"]).adjustment.notice
    assert notice.startswith("Nothing was taken out for Diwali")


def test_names_are_read_loosely_and_an_unknown_one_is_refused():
    assert read_holidays(["Eid", "chinese_new_year"]) == ("lunar new year", "ramadan")
    assert read_holidays("easter") == ("easter",)
    assert read_holidays([]) is False
    with pytest.raises(InputError, match="Choose from easter, lunar new year"):
        prepare_series(RAW, holidays=["xmas"])
