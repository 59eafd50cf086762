import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lpdash import InputError
from lpdash.analysis import METHODS, LongGapError, analyze, backtest, sample
from lpdash.filters import KERNELS
from lpdash.periods import MAX_OBSERVATIONS
from tests.analysis.series import monthly, simulated, with_gaps

Y = simulated(60)


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ([], "too short"),
        ([1, 2, 3], "at least 8 values, and it has 3"),
        ([np.nan] * 30, "too short"),
        ([5.0] * 30, "constant"),
        ([0] * 30, "constant"),
        ([*range(20), "n/a"], "'n/a' where a number belongs"),
        (list("abcdefghij"), "'a' where a number belongs"),
        ([*range(20), 10**400], "where a number belongs"),
        (Y > 200, "real numbers"),
        (Y * 1j, "real numbers"),
        (Y.mask(Y.index == "1990-03", np.inf), "1990-03 is inf"),
        (Y * 1e200, "too large"),
        (Y * 1e-200, "too small"),
        (Y.iloc[::-1], "oldest first"),
        (pd.concat([Y, Y.iloc[-1:]]), "1994-12 appears more than once"),
        (Y.set_axis([*Y.index[:-1], pd.NaT]), "no date"),
        (np.ones((20, 2)), "one series"),
        (pd.concat([Y, Y], axis=1), "one series"),
        ("data.csv", "one series"),
        (None, "one series"),
        (np.zeros(MAX_OBSERVATIONS + 1), "limit is 200,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_series_is_refused_with_its_cause(y, message):
    with pytest.raises(InputError, match=message):
        analyze(y)


def test_logs_of_a_value_that_is_not_positive_are_refused():
    with pytest.raises(InputError, match=r"1991-02 is 0, and logs"):
        analyze(Y.mask(Y.index == "1991-02", 0), log=True)


def test_short_gaps_are_filled_counted_and_left_out():
    line = monthly(2.0 * np.arange(60))
    analysis = analyze(with_gaps(line, 0, 20, 21, 40, 59), 6)
    assert analysis.frame.index.equals(line.index[1:-1])
    assert_allclose(analysis.filled, line.iloc[[20, 21, 40]])
    assert analysis.frame["observed"].isna().sum() == 3
    assert analysis.frame["trend"].notna().all()
    assert line.index[40] not in analysis.backtest.dates
    assert analysis.backtest.real_time.index.equals(line.index)
    assert any("3 missing values were filled" in notice for notice in analysis.notices)


def test_a_long_gap_is_named_with_a_start_that_works():
    y = with_gaps(simulated(), *range(10, 20), *range(100, 124), 200)
    with pytest.raises(LongGapError, match="24 months are missing from 1998-05 to 2000-04") as gap:
        analyze(y)
    assert len(analyze(sample(y, gap.value.start)).frame) == 176


def test_skipped_dates_are_reported():
    assert any("skip 2 months" in notice for notice in analyze(Y.drop(Y.index[[9, 30]])).notices)


@pytest.mark.parametrize("dated", [True, False])
def test_a_seasonal_pattern_is_reported(dated):
    def warned(y):
        return any("every 12" in text for text in analyze(y if dated else y.to_numpy()).notices)

    assert warned(simulated() + np.resize([5, 3, 0, -2, -6, 1, 4, 7, 0, -3, -5, -4], 300))
    assert not warned(simulated())


@pytest.mark.parametrize(
    ("index", "following"),
    [
        (pd.date_range(end="2020-02-29", periods=60, freq="ME"), pd.Timestamp("2020-03-31")),
        (pd.date_range(end="2020-01-01", periods=60, freq="QS"), pd.Timestamp("2020-04-01")),
        (pd.date_range(end="2020-01-03", periods=60, freq="B"), pd.Timestamp("2020-01-06")),
        (
            pd.date_range(end="2020-01-05", periods=60, freq="W", tz="Europe/Rome"),
            pd.Timestamp("2020-01-12", tz="Europe/Rome"),
        ),
        (pd.date_range(end="2020-01-01", periods=60, freq="h"), pd.Timestamp("2020-01-01 01:00")),
        (pd.period_range(end="2020Q4", periods=60, freq="Q"), pd.Period("2021Q1")),
        (pd.RangeIndex(1961, 2021), 2021),
        (pd.Index([f"run {k}" for k in range(60)]), 61),
    ],
)
def test_any_index_is_kept_and_continued(index, following):
    analysis = analyze(Y.set_axis(index), 4)
    assert analysis.frame.index.equals(index)
    assert analysis.implicit_forecasts.index[0] == following
    assert not any("skip" in notice for notice in analysis.notices)


def test_the_callers_series_is_copied():
    y = Y.copy()
    analysis = analyze(y, 4)
    y.iloc[:] = 0
    assert analysis.frame.equals(analyze(Y, 4).frame)


@pytest.mark.parametrize("y", [Y, Y.to_period(), Y.set_axis(Y.index + pd.offsets.MonthEnd())])
@pytest.mark.parametrize(
    ("start", "end", "positions"),
    [
        ("1991", 1992, slice(12, 36)),
        ("1990-03", "1990-Q3", slice(2, 9)),
        (" 1990 q2 ", "1991-H1", slice(3, 18)),
        ("1990M11", None, slice(10, None)),
        ("", "1990-02-28", slice(2)),
        ("1900", "2100", slice(None)),
        (pd.Timestamp("1994-01-01"), None, slice(48, None)),
    ],
)
def test_a_sample_runs_over_whole_periods(y, start, end, positions):
    assert sample(y, start, end).equals(y.iloc[positions])


def test_an_undated_sample_takes_the_numbers_in_its_index():
    y = Y.set_axis(range(1, 61))
    assert list(sample(y, "5", 7).index) == [5, 6, 7]
    with pytest.raises(InputError, match="no dates"):
        sample(y, "1990-03")


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        ("soon", None, "not a period"),
        ("1990-13", None, "not a period"),
        ("1990-Q5", None, "not a period"),
        ("1990-Q0", None, "not a period"),
        (None, "1990-02-30", "not a period"),
        ("1993", "1991", "comes after"),
        ("2050", None, "runs from 1990-01 to 1994-12"),
    ],
)
def test_a_bad_sample_is_refused(start, end, message):
    with pytest.raises(InputError, match=message):
        sample(Y, start, end)


def test_a_period_to_leave_out_is_used_or_answered():
    assert "outside the sample" in analyze(Y, 4, exclude="2020").notices[0]
    with pytest.raises(InputError, match="too few"):
        backtest(Y, exclude=("1990", "1999"))
    with pytest.raises(InputError, match="a first and a last"):
        backtest(Y, exclude=("1990", "1991", "1992"))


VALUES = st.one_of(st.floats(-1e100, 1e100), st.sampled_from([0.0, 1.0, 2.5, np.nan]))


@settings(max_examples=150)
@given(
    runs=st.lists(st.tuples(VALUES, st.integers(1, 6)), min_size=5, max_size=40),
    h=st.sampled_from([None, "x11", 1, 2, 3, 6]),
    method=st.sampled_from([*METHODS]),
    log=st.booleans(),
    setting=st.sampled_from(
        [{}, {}, {"window": "nearest"}]
        + [{"degree": degree} for degree in (0, 1, 6)]
        + [{"kernel": kernel} for kernel in KERNELS]
    ),
)
def test_any_series_ends_in_a_whole_result_or_a_refusal(runs, h, method, log, setting):
    y = np.repeat(*zip(*runs, strict=True))
    try:
        analysis = analyze(np.abs(y) + 1 if log else y, h, method, log=log, **setting)
    except InputError:
        return
    assert analysis.frame["trend"].notna().all()
    assert "nan" not in " ".join([analysis.verdict, *analysis.notices])
    assert all(fit.msre >= 0 for fit in analysis.fits.values())
    assert analysis.band is None or not (analysis.band["lower"] > analysis.band["upper"]).any()
    assert len(analysis.implicit_forecasts) == analysis.h
    assert len(analysis.growth) == len(analysis.frame) > len(analysis.turning_points)
    assert len(analysis.bandwidth.scores) and len(analysis.vintage(analysis.first_vintage))
    assert np.isfinite(analysis.filter().weights).all()
    if replay := analysis.backtest:
        assert np.isfinite(replay.ranking["rms"]).all()
        assert np.isfinite(replay.by_q).all().all()
        assert len(replay.tied) != 1


@pytest.mark.parametrize("step", ["14D", "2MS", "5YS", "10D"])
def test_forecasts_continue_any_even_spacing(step):
    dates = pd.date_range("1800", periods=44, freq=step, unit="s")
    y = pd.Series(simulated(40).to_numpy(), dates[:40])
    assert list(analyze(y, 4).implicit_forecasts.index) == list(dates[40:])
