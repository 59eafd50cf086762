import numpy as np
import pytest
from numpy.testing import assert_allclose

from lpdash.analysis import analyze
from lpdash.analysis.evaluate.noise import cyclical_dominance, noise_of
from lpdash.filters import design
from tests.analysis.series import monthly, simulated


@pytest.mark.parametrize(("q", "expected"), [(6, 161.40695), (0, 183.92129)])
def test_the_degrees_of_freedom_are_those_of_rjd3filters(q, expected):
    noise = noise_of(design("Musgrave", 6, q), simulated(228).to_numpy(), np.full(228, True))
    assert noise.degrees_of_freedom == pytest.approx(expected, abs=1e-5)


def test_the_noise_band_holds_a_straight_trend_95_times_in_100():
    line = 0.3 * np.arange(20_000)
    analysis = analyze(line + np.random.default_rng(0).normal(0, 2, len(line)), 6, "QL", 0)
    lower, upper = analysis.noise_band.to_numpy().T
    assert np.mean((lower < line) & (line < upper)) == pytest.approx(0.95, abs=0.01)
    norms = [np.linalg.norm(design("QL", 6, q, ratio=0).weights) for q in range(7)]
    assert_allclose((upper - lower)[:7] / 2, 1.96 * 2 * np.array(norms), rtol=0.03)
    assert_allclose((upper - lower)[:-8:-1], (upper - lower)[:7], rtol=0.01)


def test_only_a_fixed_filter_has_a_noise_band_and_in_logs_it_is_proportional():
    assert analyze(simulated(), 6).noise_band is None
    analysis = analyze(simulated(), 6, "musgrave", log=True)
    assert_allclose(analysis.noise_band.prod(axis=1), analysis.frame["trend"] ** 2)


def test_a_filter_that_passes_every_value_has_no_noise_band_at_the_end():
    band = analyze(simulated(), 3, "DAF").noise_band
    assert band.iloc[[0, -1]].isna().all(axis=None)
    assert band.iloc[1:-1].notna().all(axis=None)


@pytest.mark.parametrize(("slope", "span"), [(2, 1), (0.45, 3), (0.25, 5), (0.01, None)])
def test_the_trend_dominates_once_its_change_passes_that_of_white_noise(slope, span):
    """Unit noise changes by 2/√π = 1.13 on average, over any span."""
    analysis = analyze(slope * np.arange(5000) + np.random.default_rng(0).normal(size=5000), 60)
    assert analysis.mcd == span
    words = {1: "Even one period's change", None: "Even over 12 periods"}
    assert analysis.mcd_sentence.startswith(words.get(span, f"It takes {span} periods"))


def test_dominance_at_one_span_does_not_count_if_a_longer_one_loses_it():
    trend = 0.3 * np.arange(100)
    assert cyclical_dominance(trend + (-1) ** np.arange(100), trend, 12) == 6


def test_the_sentence_uses_the_series_own_periods():
    y = monthly(0.45 * np.arange(600) + np.random.default_rng(0).normal(size=600))
    assert "3 months" in analyze(y, 30).mcd_sentence
