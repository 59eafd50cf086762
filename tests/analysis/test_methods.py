import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter

from lpdash import InputError
from lpdash.analysis import METHODS, analyze, backtest
from lpdash.analysis.estimate import forecast_extension
from lpdash.analysis.estimate.autoregression import (
    LONG_MEMORY,
    SHORT_MEMORY,
    Autoregression,
    running_coefficients,
)
from lpdash.analysis.estimate.changes import split_changes
from lpdash.filters import FAMILIES, KERNELS, design
from tests.analysis.series import monthly, simulated


def test_every_family_is_a_method_and_a_slow_one_is_ranked_only_when_chosen():
    assert {key.lower() for key in METHODS} >= {name.lower() for name in FAMILIES}
    assert set(backtest(simulated()).ranking.index) == set(METHODS) - {"DFA"}
    assert set(analyze(simulated(), 6, "DFA").backtest.ranking.index) == set(METHODS)


@pytest.mark.parametrize("family", ["LC", "QL", "CQ"])
@pytest.mark.parametrize("window", ["fixed", "nearest"])
def test_the_closed_form_ratio_is_the_one_a_search_finds(family, window):
    y = simulated().to_numpy()
    final = design("DAF", 7, 7).apply(y)

    def msre(ratio):
        revisions = final - design(family, 7, ratio=ratio, window=window).apply(y)
        return np.nansum(revisions**2) / (np.isfinite(revisions).sum() - 1)

    fit = analyze(y, 7, window=window).fits[family]
    search = minimize_scalar(lambda power: msre(10**power), bounds=(-9, 3))
    assert fit.msre == pytest.approx(msre(fit.ratio))
    assert fit.msre <= search.fun * (1 + 1e-9)
    assert_allclose(fit.msre_at([0, 0.01, np.inf]), [msre(0), msre(0.01), msre(np.inf)])


def test_an_infinite_ratio_is_a_normal_answer():
    fits = analyze(np.arange(60.0) ** 2, 6).fits
    assert fits["LC"].ratio == np.inf
    assert fits["CQ"].msre == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_todays_weights_give_todays_estimates(method):
    y = simulated()
    analysis = analyze(y, 6, method)
    for q in range(7):
        weights = analysis.filter(q)
        assert weights.weights.sum() == pytest.approx(1)
        assert weights.apply(y)[-1 - q] == pytest.approx(analysis.frame["trend"].iloc[-1 - q])
        assert analysis.estimate(q).iloc[-1 - q] == pytest.approx(weights.apply(y)[-1 - q])


@pytest.mark.parametrize("method", METHODS)
def test_implicit_forecasts_leave_the_last_estimates_unrevised(method):
    y = simulated()
    analysis = analyze(y, 6, method)
    extended = pd.concat([y, analysis.implicit_forecasts])
    assert extended.index.equals(monthly(extended.to_numpy()).index)
    assert_allclose(analysis.filter(6).apply(extended)[-12:-6], analysis.frame["trend"].iloc[-6:])


@pytest.mark.parametrize(("method", "power"), [("local_LC", 1), ("local_QL", 2)])
def test_the_local_ratio_follows_its_definition(method, power):
    h, lags = 6, np.arange(-6.0, 1)
    w = design("DAF", h, h)
    floor, above_floor = 4 / (np.pi * 144), 0
    for n in range(150, 190):
        y = simulated().to_numpy()[:n]
        root = np.sqrt(KERNELS["henderson"](lags, np.array(h)))
        delta = np.polyfit(lags, y[-7:], 2, w=root)[2 - power]
        variance = np.nanmean((y - w.apply(y)) ** 2) / (1 - 2 * w.leverage + w.weights @ w.weights)
        above_floor += delta**2 / variance > floor
        expected = design(method[-2:], h, ratio=max(delta**2 / variance, floor))
        assert_allclose(analyze(y, h, method).filter().weights, expected.weights)
    assert 0 < above_floor < 40


def test_a_model_with_no_shrinkage_recovers_known_coefficients():
    changes = lfilter([1], [1, -0.5, 0.3], np.random.default_rng(1).normal(size=20_000))
    model = Autoregression(order=4, memory=0.9999, shrinkage=1e-9, refit_every=19_999)
    fitted = running_coefficients(split_changes(changes.cumsum()), model)
    assert_allclose(fitted[-1], [0.5, -0.3, 0, 0], atol=0.03)


def test_a_model_that_is_all_prior_still_recognises_a_walk_with_noise():
    """With equal variances, the best forecast is exponential smoothing by the golden ratio."""
    steps, noise = np.random.default_rng(1).normal(size=(2, 5000))
    model = Autoregression(order=12, memory=0.9999, shrinkage=1e12, refit_every=4999)
    fitted = running_coefficients(split_changes(steps.cumsum() + noise), model)
    assert_allclose(fitted[-1], -(((3 - 5**0.5) / 2) ** np.arange(1, 13)), atol=0.01)


@given(st.lists(st.floats(-1e6, 1e6), min_size=8, max_size=80), st.floats(1, 1.5))
def test_the_autoregression_is_stable_on_any_series(values, growth):
    changes = split_changes(np.array(values) * growth ** np.arange(len(values)))
    for model in (LONG_MEMORY, SHORT_MEMORY):
        for row in running_coefficients(changes, model)[::3]:
            assert np.abs(np.roots([1, *-row])).max(initial=0) < 1


def test_forecast_extension_continues_a_straight_line():
    line = 3 + 0.5 * np.arange(80)
    analysis = analyze(line, 6, "forecast")
    assert_allclose(analysis.frame["trend"], line)
    assert_allclose(analysis.implicit_forecasts, 3 + 0.5 * np.arange(80, 86))


@pytest.mark.parametrize("depth", [1, 10])
def test_a_collapse_and_rebound_leaves_the_later_forecasts_unshaken(depth):
    def later_revisions(y):
        return analyze(y, 6, exclude=("1990", "2008")).relative_revision.value

    costs = []
    for seed in range(10):
        y = simulated(seed=seed)
        calm = later_revisions(y)
        y.iloc[200:205] -= depth * np.array([15, 80, 45, 20, 8])
        costs.append(later_revisions(y) / calm)
    assert np.mean(costs) < 1.04


def test_a_spike_is_expected_to_reverse_faster_when_earlier_ones_did():
    def expected_fall(spikes):
        y = np.random.default_rng(2).normal(size=401).cumsum()
        y[spikes] += 30
        return y[-1] - analyze(y, 6, "forecast").implicit_forecasts.iloc[0]

    assert expected_fall(slice(40, None, 40)) > 2 * expected_fall(400) > 0


def test_auto_leaves_the_forecasts_when_a_fixed_filter_has_the_better_record():
    analysis = analyze(np.sin(np.arange(300) / 15), 6)
    assert analysis.blend == {"CQ": 1}
    assert analysis.relative_revision.value < 0.01


def test_auto_nears_the_least_possible_revision_on_a_random_walk_and_on_noise():
    steps, w = np.random.default_rng(3).normal(size=5000), design("DAF", 6, 6).weights
    # What no method can know: the future steps, or the future noise, times their weights.
    for y, unknown in [(steps.cumsum(), w[:6].cumsum()), (steps, w[:6])]:
        least = np.linalg.norm(unknown)
        assert 0.95 * least < analyze(y, 6).backtest.scores["rms"]["auto"] < 1.15 * least


def test_a_filter_longer_than_the_forecast_horizon_still_gives_its_estimates():
    y = simulated()
    analysis = analyze(y, 60, "forecast")
    assert analysis.filter(3).apply(y)[-4] == pytest.approx(analysis.frame["trend"].iloc[-4])
    assert_allclose(np.diff(analyze(np.arange(300.0), 60, "forecast").frame["trend"])[-60:], 1)


def test_working_in_stretches_changes_nothing(monkeypatch):
    whole = backtest(simulated())
    expected = whole.real_time, whole.by_q
    monkeypatch.setattr(forecast_extension, "_CELLS_AT_ONCE", 1000)
    in_stretches = backtest(simulated())
    assert_allclose(in_stretches.real_time, expected[0])
    assert_allclose(in_stretches.by_q, expected[1])


@pytest.mark.parametrize(
    ("family", "settings"),
    [
        ("ql", {"ratio": 0.02}),
        ("LC", {"ratio": np.inf, "timeliness": 50}),
        ("CQ", {"ratio": 0, "kernel": "biweight", "window": "nearest"}),
        ("DAF", {"degree": 1}),
        ("FST", {"degree": 1, "smoothness": 0.2, "timeliness": 0.3}),
    ],
)
def test_overrides_are_used(family, settings):
    y = simulated()
    frame = analyze(y, 5, family, **settings).frame
    assert_allclose(frame["real_time"], design(family, 5, 0, **settings).apply(y))
    assert_allclose(frame["final"], design(family, 5, 5, **settings).apply(y))
    start = design(family, 5, 2, **settings).mirrored().apply(y)
    assert frame["trend"].iloc[2] == pytest.approx(start[2])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"ratio": 0.1}, "Auto has no ratio"),
        ({"ratio": 0, "family": "paper"}, "no ratio"),
        ({"ratio": 0.1, "family": "musgrave"}, "no ratio.*LC, QL, CQ"),
        ({"ratio": -1, "family": "LC"}, "from 0 to"),
        ({"ratio": np.nan, "family": "LC"}, "from 0 to"),
        ({"kernel": "uniform", "family": "RKHS"}, "no kernel"),
        ({"window": "nearest", "family": "forecast"}, "no window"),
        ({"timeliness": 1}, "no timeliness"),
        ({"smoothness": 0.5, "family": "LC"}, "no smoothness"),
        ({"colour": 1}, "no setting named colour"),
        ({"family": "spline"}, "no method 'spline'"),
        ({"family": "CLF", "h": 7}, "only at h = 6"),
        ({"family": "DAF", "h": 2}, "degree 3 needs 4"),
        ({"h": 2, "degree": 4}, "smooths nothing"),
        ({"h": 6.5}, "whole number"),
        ({"h": 201}, "from 1 to 200"),
        ({"h": 150}, "too short for h = 150"),
    ],
)
def test_overrides_that_cannot_be_used_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        analyze(simulated(), **settings)


def test_the_papers_choice_becomes_fixed_weights():
    y = simulated()
    analysis = analyze(y, 6, "paper")
    best = min(("LC", "QL", "CQ", "DAF"), key=lambda key: analysis.fits[key].msre)
    assert (analysis.method, analysis.ratio) == (best, analysis.fits[best].ratio)
    assert_allclose(analysis.frame["real_time"], design(best, 6, ratio=analysis.ratio).apply(y))
    assert analyze(y, 6).estimate(0, "paper").equals(analysis.estimate())
    assert not analysis.relative_revision.out_of_sample
    assert analyze(y, 6, best, 0.01).relative_revision.out_of_sample


def test_quarterly_data_get_x11s_quarterly_ratio():
    y = pd.Series(simulated(80).to_numpy(), pd.period_range("2000Q1", periods=80, freq="Q"))
    assert analyze(y, 3, "musgrave").ratio == pytest.approx(4 / (np.pi * 4.5**2))
