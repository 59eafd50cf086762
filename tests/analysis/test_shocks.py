"""Outliers and level shifts: found where they are, nowhere else, and kept out of the trend."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import InputError, read_series
from lpdash.analysis import METHODS, SHOCK_KINDS, analyze, backtest, prepare_series
from tests.analysis.series import published, walk, with_gaps


def with_shock(y, kind, position, size):
    y = y.copy()
    y.iloc[position : position + 1 if kind == "outlier" else None] += size
    return y


SHOCKED = with_shock(with_shock(walk(), "outlier", 100, 20), "shift", 200, -15)
FOUND = [("outlier", "1998-05"), ("shift", "2006-09")]


def test_each_shock_is_found_with_its_kind_date_and_size():
    analysis = analyze(SHOCKED, 6, shocks="auto")
    assert analysis.shock_list == FOUND
    assert_allclose(analysis.shocks["size"], [20, -15], atol=1.5)
    assert not analysis.shocks["provisional"].any()
    assert analysis.preparation == "2 shocks · 13 terms"


def test_sizes_are_in_the_series_units_in_logs_too():
    sizes = analyze(SHOCKED, 6, log=True, shocks="auto").shocks["size"]
    assert_allclose(sizes, [20, -15], atol=1.5)


@pytest.mark.parametrize("method", METHODS)
def test_no_method_bends_around_a_shock(method):
    expected = with_shock(analyze(walk(), 6, method).frame["trend"], "shift", 200, -15)
    assert_allclose(analyze(SHOCKED, 6, method, shocks="auto").frame["trend"], expected, atol=1.5)
    assert (analyze(SHOCKED, 6, method).frame["trend"] - expected).abs().max() > 4


@pytest.mark.parametrize("step", ["YS", "6MS", "QS", "W", "B", "D", "h", None])
def test_shocks_are_found_and_named_at_every_frequency(step):
    y = SHOCKED.set_axis(pd.date_range("1800", periods=300, freq=step) if step else range(300))
    found = analyze(y, 6, shocks="auto")
    assert list(found.shocks.index) == list(y.index[[100, 200]])
    for same in (found.shock_list, found.shocks):
        assert analyze(y, 6, shocks=same).trend.equals(found.trend)


@pytest.mark.parametrize("n", [20, 60, 400])
def test_clean_series_get_no_shocks(n):
    draws = np.random.default_rng(n).normal(size=(20, n))
    clean = [*draws, *draws.cumsum(axis=1), *draws.cumsum(axis=1).cumsum(axis=1)]
    assert np.mean([bool(prepare_series(y, shocks="auto").shocks) for y in clean]) <= 0.05


def test_a_volatile_decade_and_a_season_are_no_strings_of_shocks():
    steps = np.random.default_rng(0).normal(size=400) * np.repeat([1, 5, 1, 1], 100)
    assert len(prepare_series(steps.cumsum(), shocks="auto").shocks) <= 1
    assert not prepare_series(walk() + np.resize([30] + [0] * 11, 300), shocks="auto").shocks


def test_a_shift_across_a_gap_is_dated_by_its_first_observation():
    analysis = analyze(with_gaps(SHOCKED, 199, 200), 6, shocks="auto")
    assert analysis.shock_list[1] == ("shift", "2006-10")


def test_a_list_is_used_as_it_is():
    analysis = analyze(SHOCKED, 6, shocks=[("Shift", "1998-05-20")])
    assert analysis.shock_list == [("shift", "1998-05")]
    assert analyze(SHOCKED, 6, preset="agency", shocks=False).shocks.empty


def test_a_last_extreme_is_undecided_until_the_user_settles_it():
    y = with_shock(walk(), "shift", 299, 30)
    found = analyze(y, 6, shocks="auto")
    passes, lasts = (analyze(y, 6, shocks=["auto", (kind, "2014-12")]) for kind in SHOCK_KINDS)
    assert found.shocks[["kind", "provisional"]].to_numpy().tolist() == [["undecided", True]]
    low, high = passes.trend.iloc[-1], lasts.trend.iloc[-1]
    assert high - low == pytest.approx(30, 0.1)
    assert found.newest_extreme == ("2014-12", pytest.approx(low), pytest.approx(high))
    assert found.trend.iloc[-1] == pytest.approx(low + 0.75 * (high - low))
    assert f"{low:.2f} if it passes, and {high:.2f} if it lasts" in found.summary.finding
    assert np.isnan(found.rising)
    assert "chance" not in found.summary.finding
    assert np.diff(found.band.iloc[-1]) > 29 > 2 * np.diff(lasts.band.iloc[-1])
    assert (lasts.newest_extreme, passes.newest_extreme) == (None, None)
    assert lasts.rising > 0.99
    assert analyze(y, 6, shocks=found.shock_list).trend.equals(found.trend)


@pytest.mark.parametrize("fall", [[-20, -20], [-10, -30, -14], [-30, -12, -5], [12, 14, 30]])
def test_successive_extremes_on_one_side_stay_in_the_trend(fall):
    y = walk()
    y.iloc[200 : 200 + len(fall)] += fall
    assert_allclose(analyze(y, 6, shocks="auto").trend.iloc[195:210], y.iloc[195:210], atol=2)


def test_a_stray_value_beside_a_small_shock_stays_out_of_the_trend():
    y = with_shock(with_shock(walk(), "outlier", 200, 900), "shift", 201, 6)
    assert analyze(y, 6, shocks="auto").trend.iloc[200] < 150


def test_an_edit_changes_one_shock_and_waits_outside_the_sample():
    edits = ["auto", ("none", "1998-05"), ("outlier", "2001-01"), ("shift", "2030-01")]
    assert analyze(SHOCKED, 6, shocks=edits).shock_list == [("outlier", "2001-01"), FOUND[1]]
    assert analyze(SHOCKED["2003":], 6, shocks=edits).shock_list == FOUND[1:]
    assert analyze(SHOCKED, 6, shocks=[("auto", "2000")]).shock_list == FOUND[1:]


def test_the_dates_near_a_shock_are_scored_and_the_figure_without_them_is_given_too():
    analysis = analyze(SHOCKED, "x11", shocks="auto")
    replay, calm, h = analysis.backtest, analysis.backtest.away_from_shocks, analysis.h
    assert replay.dates.equals(backtest(SHOCKED, h).dates)
    assert replay.dates.difference(calm.dates).equals(SHOCKED.index[200 - h : 201 + h])
    assert replay.shocks_decide
    gains = [f"{1 - each.scores['relative']['auto']:.0%} less" for each in (replay, calm)]
    assert all(gain in analysis.verdict for gain in gains)


@pytest.mark.parametrize(
    ("shocks", "message"),
    [
        ([("shift", "2030-01")], "outside the sample: it runs from 1990-01 to 2014-12"),
        ([("shift", "1995")], "spans 12 months"),
        ([("shift", "1990-01")], "first date"),
        ([("outlier", "1990-06")], "has no value"),
        ([("outlier", "soon")], "not a period"),
        ([("ramp", "1995-01")], "outlier, shift"),
        (["1995-01"], "list of pairs"),
        ("all", "list of pairs"),
        (3, "list of pairs"),
    ],
)
def test_a_bad_shock_is_refused_with_its_cause(shocks, message):
    with pytest.raises(InputError, match=message):
        analyze(with_gaps(walk(), 5), shocks=shocks)


def test_employment_does_not_fall_before_the_pandemic(shared):
    analysis = analyze(published(shared, "CE16OV"), 6, shocks="auto")
    before = analysis.frame["2019-11":"2020-02"]
    assert_allclose(before["trend"], before["observed"], rtol=0.002)
    assert ("shift", "2020-04") in analysis.shock_list


@pytest.mark.parametrize("seed", range(12))
def test_on_a_short_series_the_replay_finds_each_shock_that_a_rerun_finds(seed):
    rng = np.random.default_rng(seed)
    y = 100 + rng.normal(size=45).cumsum()
    y[[17, 19, rng.integers(22, 43)]] += [30, 30, rng.choice([8, 30])]
    replayed = analyze(y, 4, "musgrave", shocks="auto").problem.replay.shocks
    reruns = [prepare_series(y[:end], shocks="auto").shocks for end in range(16, 46)]
    assert any(reruns)
    for ours, theirs in zip(replayed[15:], reruns, strict=True):
        assert [shock[:2] for shock in ours] == [shock[:2] for shock in theirs]


def test_two_earlier_outliers_do_not_hide_a_third_from_the_replay():
    y = read_series(Path(__file__).parent / "cases" / "replay_misses_outlier.csv")
    whole = analyze(y, preset="agency")
    rerun = analyze(y[:"2024-06-21"], whole.h, preset="agency", log=whole.log)
    assert whole.frame["real_time"]["2024-06-21"] == pytest.approx(rerun.trend.iloc[-1])
