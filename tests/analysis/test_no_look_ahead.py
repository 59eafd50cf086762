import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lpdash.analysis import METHODS, analyze, backtest
from tests.analysis.series import simulated, with_gaps

SEEDS = st.integers(0, 10_000)


@settings(max_examples=25)
@given(
    seed=SEEDS,
    h=st.integers(2, 12),
    cut=st.integers(125, 250),
    shock=st.sampled_from([0.5, 3, 1e9]),
    log=st.booleans(),
    window=st.sampled_from(["fixed", "nearest"]),
)
def test_changing_later_data_changes_no_earlier_estimate(seed, h, cut, shock, log, window):
    y = with_gaps(simulated(260, seed), 50, cut - 2, cut - 1)
    changed = y.copy()
    changed.iloc[cut:] *= shock
    before, after = (backtest(z, h, log, window=window).real_time for z in (y, changed))
    assert before.iloc[120:].notna().all().all()
    assert_allclose(after.iloc[:cut], before.iloc[:cut], rtol=1e-12)
    assert (after.iloc[cut] != before.iloc[cut]).all()


@pytest.mark.parametrize(("n", "h", "log"), [(45, 2, False), (60, 6, True), (110, 20, False)])
def test_an_analysis_ends_on_the_backtest_at_every_date_after_the_warm_up(n, h, log):
    y = with_gaps(simulated(n), 9, n - 20)
    replayed = backtest(y, h, log).real_time["auto"][y.notna()].dropna()
    assert len(replayed) > h
    for date, expected in replayed.items():
        last = analyze(y[:date], h, log=log).frame.iloc[-1]
        assert_allclose([last["trend"], last["real_time"]], expected, rtol=1e-11)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_ends_on_its_own_replay(method):
    y = with_gaps(simulated(), 30, 140, 141)
    replayed = analyze(y, 6, method).backtest.real_time[method]
    for n in (121, 143, 200, 300):
        trend = analyze(y.iloc[:n], 6, method).frame["trend"]
        assert trend.iloc[-1] == pytest.approx(replayed.iloc[n - 1], rel=1e-11)


@pytest.mark.parametrize("method", METHODS)
def test_a_vintage_is_the_analysis_of_the_data_up_to_it(method):
    y = with_gaps(simulated(150), 40)
    whole = analyze(y, 6, method, log=True)
    for position in (whole.first_vintage, 28, 29, 43, 101, 149):
        then = analyze(y.iloc[: position + 1], 6, method, log=True).frame["trend"]
        assert whole.vintage(position).index.equals(then.index)
        assert_allclose(whole.vintage(position), then, rtol=1e-11)


def test_the_replay_starts_at_the_121st_observation_or_earlier_on_a_short_series():
    def first(n):
        return backtest(simulated(n).to_numpy()).real_time["auto"].first_valid_index()

    assert [first(n) for n in (500, 240, 100, 43)] == [120, 120, 47, 29]


@settings(max_examples=15)
@given(SEEDS, st.sampled_from([1e-80, -1.0, 7.0, 1e80]), st.sampled_from([0.0, -200.0, 1e4]))
def test_units_and_origin_change_nothing(seed, scale, shift):
    y = simulated(200, seed)
    plain, moved = backtest(y), backtest((y + shift) * scale)
    assert_allclose(moved.real_time / scale - shift, plain.real_time, rtol=1e-8)
    assert_allclose(moved.ranking["relative"], plain.ranking["relative"], rtol=1e-6)


def test_leaving_a_period_out_changes_scores_but_no_estimate():
    y = simulated()
    plain, without = analyze(y, 6), analyze(y, 6, exclude=("2005-03", "2006"))
    assert without.frame.equals(plain.frame)
    assert without.band.equals(plain.band)
    revisions = plain.frame["revision"].iloc[120:].drop(y["2005-03":"2006"].index)
    assert without.backtest.ranking["rms"]["auto"] == pytest.approx(np.sqrt((revisions**2).mean()))
