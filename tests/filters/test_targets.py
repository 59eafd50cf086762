import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.filters.bk_filter import bkfilter
from statsmodels.tsa.filters.hp_filter import hpfilter

from lpdash import Filter, InputError, design
from lpdash.filters import (
    FAMILIES,
    TARGETS,
    cutoff_period,
    default_lam,
    final_trend,
    hp_trend,
    why_unsuited,
)

WALK = np.random.default_rng(0).normal(size=120).cumsum()
OWN = Filter([0.1, 0.2, 0.4, 0.2, 0.1], 2)
OTHERS = ["hp", "spencer", "yearly", "baxter_king", OWN]


def symmetric(target, per_year=4, **settings):
    h = final_trend(target, per_year=per_year).h
    return design("CN", h, h, target=target, per_year=per_year, **settings)


@pytest.mark.parametrize("lam", [6.25, 1600, 129600])
@pytest.mark.parametrize("n", [3, 4, 120])
def test_the_whole_sample_trend_is_that_of_statsmodels(lam, n):
    np.testing.assert_allclose(hp_trend(WALK[:n], lam), hpfilter(WALK[:n], lam)[1], atol=1e-8)


@pytest.mark.parametrize(
    ("window", "past"), [("fixed", lambda q: 20), ("nearest", lambda q: 40 - q)]
)
def test_hps_own_ends_are_hp_on_the_observations_at_hand(window, past):
    for q in range(21):
        y = WALK[: past(q) + q + 1]
        weights = design("DAF", 20, q, target="hp", window=window).weights
        assert weights @ y == pytest.approx(hpfilter(y, 1600)[1][past(q)], abs=1e-9)


def test_hps_known_weights():
    assert symmetric("hp").leverage == pytest.approx(0.0561, abs=5e-5)
    assert design("DAF", target="hp").leverage == pytest.approx(0.2006, abs=5e-5)


@pytest.mark.parametrize(("per_year", "lam"), [(1, 6.25), (4, 1600), (12, 129600)])
def test_lambda_follows_the_frequency_and_halves_a_cycle_of_ten_years(per_year, lam):
    assert default_lam(per_year) == lam
    assert cutoff_period(lam) / per_year == pytest.approx(10, abs=0.3)
    gain = symmetric("hp", per_year).gain(2 * np.pi / cutoff_period(lam))
    assert gain == pytest.approx(0.5, abs=0.01)


@given(st.floats(1, 1e12), st.integers(1, 200), st.floats(0, 1))
def test_hp_passes_a_straight_line_at_any_lambda(lam, h, share):
    ends = design("DAF", h, round(share * h), target="hp", lam=lam)
    assert ends.weights @ (1 + ends.lags / h) == pytest.approx(1, abs=1e-9)


def test_spencer_passes_a_cubic_and_removes_cycles_of_four_and_five():
    spencer = symmetric("spencer")
    np.testing.assert_allclose(
        spencer.weights @ np.vander(spencer.lags, 4), [0, 0, 0, 1], atol=1e-12
    )
    np.testing.assert_allclose(spencer.gain([np.pi / 2, 2 * np.pi / 5]), 0, atol=1e-12)


@pytest.mark.parametrize("per_year", [2, 4, 12, 52, 365])
def test_the_yearly_average_removes_a_steady_season(per_year):
    gains = symmetric("yearly", per_year).gain(2 * np.pi / per_year * np.arange(per_year // 2 + 1))
    np.testing.assert_allclose(gains, np.eye(1, len(gains))[0], atol=1e-12)


@pytest.mark.parametrize(
    ("h", "per_year", "cycle"), [(12, None, 32), (20, 4, 32), (36, None, 96), (3, 1, 8)]
)
def test_baxter_and_kings_trend_is_what_their_band_pass_leaves(h, per_year, cycle):
    trend = design("CN", h, h, target="baxter_king", per_year=per_year).apply(WALK)
    np.testing.assert_allclose((WALK - trend)[h:-h], bkfilter(WALK, 2, cycle, h), atol=1e-12)


@pytest.mark.parametrize("target", OTHERS)
@pytest.mark.parametrize(("family", "order"), [("LC", 1), ("QL", 2), ("CQ", 3)])
def test_the_papers_families_solve_their_problem_on_any_target(target, family, order):
    final, q, ratio = symmetric(target), 1, 0.01
    h = final.q
    powers = np.vander(final.lags / h, order + 1, increasing=True)
    moments, kept = final.weights @ powers, powers[: h + q + 1]
    z, u, penalty = kept[:, -1], kept[:, :-1], ratio * h ** (2 * order)
    system = np.block(
        [[np.eye(len(z)) + penalty * np.outer(z, z), u], [u.T, np.zeros((order, order))]]
    )
    right = np.append(final.weights[: len(z)] + penalty * moments[-1] * z, moments[:-1])
    found = design(family, h, q, ratio=ratio, target=target, per_year=4)
    np.testing.assert_allclose(found.weights, np.linalg.solve(system, right)[: len(z)], atol=1e-7)


@pytest.mark.parametrize("family", ["LC", "QL", "CQ", "CN", "Musgrave"])
def test_hendersons_weights_as_a_target_change_nothing(family):
    for q in range(7):
        found = design(family, 6, q, target=design("DAF", 6, 6))
        np.testing.assert_allclose(found.weights, design(family, 6, q).weights, atol=1e-14)


@pytest.mark.parametrize("target", OTHERS)
@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_ends_on_the_target_or_is_refused_with_its_reason(target, family):
    trend = final_trend(target, per_year=4)
    if reason := why_unsuited(family, trend):
        with pytest.raises(InputError) as refusal:
            design(family, target=trend)
        assert str(refusal.value).startswith(reason)
        return
    last = pickle.loads(pickle.dumps(design(family, q=trend.h, target=trend)))
    np.testing.assert_allclose(last.weights, trend.symmetric(trend.h).weights, atol=1e-14)
    np.testing.assert_array_equal(design(**last.settings).weights, last.weights)


def test_which_families_suit():
    suited = {
        name: [f for f in FAMILIES if not why_unsuited(f, final_trend(name))] for name in TARGETS
    }
    assert suited["polynomial"] == list(FAMILIES)
    assert suited["hp"] == ["LC", "QL", "CQ", "DAF", "Musgrave", "CN"]
    assert suited["spencer"] == ["LC", "QL", "CQ", "Musgrave", "CN"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"target": "henderson"}, "Choose from polynomial, hp"),
        ({"target": [0.2, 0.5, 0.3]}, "must be symmetric"),
        ({"target": [0.5, 0.5]}, "odd number of weights"),
        ({"target": [1]}, "odd number of weights"),
        ({"target": Filter([0.25, 0.5, 0.25], 0)}, r"Give Filter\(weights, 1\)"),
        ({"target": Filter([0.25, 0.5, 0.25], 1, 3.0)}, "no constant"),
        ({"target": [1, 2, 1]}, "sum to 1, and these add up to 4"),
        ({"target": [0.25, 0.51, 0.25]}, "add up to 1.01"),
        ({"target": [0.25, np.nan, 0.25]}, "not a finite number"),
        ({"target": 3}, "one list of weights"),
        ({"target": "spencer", "h": 6}, "15 terms, so h is 7"),
        ({"target": OWN, "h": 6}, "5 terms, so h is 2"),
        ({"target": "yearly", "per_year": 1}, "one value a year"),
        ({"target": "hp", "degree": 2}, "has no degree"),
        ({"target": "hp", "kernel": "uniform"}, "has no kernel"),
        ({"target": "hp", "lam": 0}, "λ must be a number from 1"),
        ({"lam": 1600}, "Only the Hodrick-Prescott trend"),
    ],
)
def test_refusals(settings, message):
    with pytest.raises(InputError, match=message):
        design("LC", **settings)
