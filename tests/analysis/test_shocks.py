"""Outliers and level shifts: found where they are, nowhere else, and kept out of the trend."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import InputError
from lpdash.analysis import METHODS, analyze, backtest, prepare_series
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
        assert analyze(y, 6, shocks=same).frame.equals(found.frame)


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


def test_a_last_extreme_is_a_provisional_outlier_until_the_user_decides():
    y = with_shock(walk(), "shift", 299, 30)
    found, decided = (analyze(y, 6, shocks=s) for s in ("auto", [("shift", y.index[-1])]))
    assert found.shocks[["kind", "provisional"]].to_numpy().tolist() == [["outlier", True]]
    assert decided.frame["trend"].iloc[-1] - found.frame["trend"].iloc[-1] == pytest.approx(30, 0.1)
    assert np.diff(found.band.iloc[-1]) > 29 > 3 > np.diff(decided.band.iloc[-1])
    assert decided.rising > 0.99


def test_the_scores_skip_the_dates_near_a_shock_and_own_up_to_hindsight():
    replay = backtest(SHOCKED, shocks="auto")
    assert backtest(SHOCKED).dates.difference(replay.dates).equals(SHOCKED.index[194:207])
    assert "hindsight" in analyze(SHOCKED, 6, shocks="auto").verdict
    assert "hindsight" not in analyze(walk(), 6, shocks="auto").verdict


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
