"""The fitted filters: their definition, their constraints, and the year for which they hold."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from lpdash import analyze, design
from lpdash.analysis.estimate.fitted import refit_years
from lpdash.analysis.estimate.methods import FITTED_FILTERS
from lpdash.analysis.prepare import prepare_series
from lpdash.filters import noise_passed
from tests.analysis.series import monthly, simulated, walk

BOTH = pytest.mark.parametrize("family", FITTED_FILTERS)


def by_definition(known, h, penalty=0.0):
    """The weights for q = 0, by a dense solve with a Lagrange multiplier for their sum."""
    musgrave, windows = design("Musgrave", h).weights, sliding_window_view(known, 2 * h + 1)
    past = windows[:, : h + 1] - windows[:, [h]]
    revisions = windows @ design("DAF", h, h).weights - windows[:, : h + 1] @ musgrave
    scale = 1 / np.maximum(1, np.abs(revisions) / (4 * np.abs(revisions).mean()))
    x, ones = past * scale[:, None], np.ones((1, h + 1))
    system = np.block([[x.T @ x + penalty * np.eye(h + 1), ones.T], [ones, 0]])
    step = np.linalg.solve(system, [*(x.T @ (revisions * scale) - penalty * musgrave), 0])[:-1]
    return musgrave + step * len(x) / (len(x) + 50)


def with_a_crisis():
    y = walk(305).cumsum() / 50 + walk(305, 1)
    y.iloc[150:] -= 30
    return y


@pytest.mark.parametrize("h", [2, 6, 11])
def test_the_fitted_filter_is_a_shrunk_least_squares_fit_to_the_years_before(h):
    y = with_a_crisis()
    expected = by_definition(y[:"2014"].to_numpy(), h)
    assert_allclose(analyze(y, h, "fitted").filter(0).weights, expected, atol=1e-9)


def test_the_calm_filter_has_the_least_penalty_that_passes_no_more_noise():
    y = with_a_crisis()
    known, limit = y[:"2014"].to_numpy(), noise_passed(design("Musgrave", 6))
    penalty = brentq(lambda each: np.sum(by_definition(known, 6, each) ** 2) - limit, 0, 1e9)
    assert penalty > 0
    found = analyze(y, 6, "fitted_calm").filter(0).weights
    assert_allclose(found, by_definition(known, 6, penalty), atol=1e-7)


def test_a_fit_that_is_calm_already_is_left_alone():
    noise = monthly(np.random.default_rng(0).normal(size=400))
    fitted, calm = (analyze(noise, 6, family).filter(0) for family in FITTED_FILTERS)
    assert noise_passed(fitted) < 0.8 * noise_passed(design("Musgrave", 6))
    assert_allclose(calm.weights, fitted.weights)


@settings(max_examples=20)
@given(
    st.integers(0, 10_000),
    st.sampled_from([{"h": 1, "degree": 1}, {"h": 4}, {"h": 20}, {"target": "spencer"}])
    | st.just({"target": "hp", "lam": 1600}),
)
def test_the_weights_sum_to_one_and_the_calm_ones_add_no_noise(seed, shape):
    y = simulated(300, seed)
    analysis = analyze(y, family="fitted_calm", **shape)
    for q in range(analysis.h):
        calm, baseline = analysis.filter(q), analysis.filter(q, analysis.problem.baseline)
        assert noise_passed(calm) <= noise_passed(baseline) + 1e-12
        for each in (calm, analysis.filter(q, "fitted")):
            assert (each.q, each.past, each.constant) == (q, analysis.h, 0)
            assert each.weights.sum() == pytest.approx(1, abs=1e-9)
            assert not np.allclose(each.weights, baseline.weights, atol=1e-9)


def test_every_q_gains_on_a_random_walk():
    by_q = analyze(monthly(np.random.default_rng(0).normal(size=1500).cumsum()), 6).backtest.by_q
    assert (by_q["fitted"] < by_q["musgrave"])[:6].all()


@BOTH
def test_the_weights_hold_from_january_to_december(family):
    y = simulated(300)
    december, january, june, next_december = (
        analyze(y[:end], 6, family).years_weights
        for end in ("2012-12", "2013-01", "2013-06", "2013-12")
    )
    assert (december.year, january.year, next_december.year) == (2012, 2013, 2013)
    for q in range(6):
        assert_allclose(june.filters[q].weights, january.filters[q].weights, rtol=1e-9)
        assert_allclose(next_december.filters[q].weights, january.filters[q].weights, rtol=1e-9)
        assert not np.allclose(december.filters[q].weights, january.filters[q].weights, rtol=1e-9)


@BOTH
def test_kept_weights_outlast_revised_data_but_not_their_year(family):
    y = simulated(300)
    kept = analyze(y[:"2013-05"], 6, family).years_weights
    revised = y + np.random.default_rng(0).normal(size=300)
    fresh = analyze(revised[:"2013-06"], 6, family)
    assert not np.allclose(fresh.filter(0).weights, kept.filters[0].weights)
    published = analyze(revised[:"2013-06"], family=kept.filters)
    assert_allclose(fresh.keeping(kept).trend, published.trend, rtol=1e-11)
    for other in (analyze(revised, 6, family), analyze(y[:"2013-06"], 7, family), published):
        assert other.keeping(kept) is other


@BOTH
def test_with_too_little_to_learn_from_it_is_musgraves(family):
    for y in (simulated(36), monthly([5.0] * 200 + [6.0] * 8)):
        found = analyze(y, 6, family).filter(0).weights
        assert_allclose(found, design("Musgrave", 6).weights, atol=1e-15)


def test_under_hp_it_still_follows_a_straight_line():
    fitted = analyze(simulated(400), family="fitted", target="hp", lam=1600).filter(0)
    assert fitted.lags @ fitted.weights == pytest.approx(0, abs=1e-8)


def test_refits_follow_the_calendar_or_else_the_position():
    def years(y):
        return refit_years(prepare_series(y).data)

    y = simulated(30)[5:]
    assert years(y).tolist() == years(y.to_period()).tolist() == y.index.year.tolist()
    assert years(y.to_numpy()).tolist() == [0] * 12 + [1] * 12 + [2]
    long = years(pd.Series(np.arange(200_000.0)))
    assert (np.diff(long) >= 0).all()
    assert len(set(long)) < 600
    assert (years(pd.Series(np.arange(5000.0))) == long[:5000]).all()


def test_a_fitted_analysis_survives_a_pickle():
    analysis = analyze(simulated(), 6, "fitted_calm")
    _ = analysis.band, analysis.backtest.scores, analysis.trade_off
    assert pickle.loads(pickle.dumps(analysis)).frame.equals(analysis.frame)
