import numpy as np
import pandas as pd
import pytest

from lpdash.analysis import analyze
from lpdash.filters import KERNELS
from tests.analysis.series import monthly, simulated, with_gaps


def noisy_line(noise, n=240):
    return np.arange(n) + noise * np.random.default_rng(0).normal(size=n)


def test_the_score_is_that_of_refitting_without_each_observation():
    y, h = with_gaps(simulated(60), 20), 4
    analysis = analyze(y, 6)
    values = y.fillna(analysis.filled).to_numpy()
    lags = np.delete(np.arange(-h, h + 1), h)
    root = np.sqrt(KERNELS["henderson"](lags, np.array(h)))
    errors = [
        values[t] - np.polyfit(lags, values[t + lags], 3, w=root)[-1]
        for t in range(h, 60 - h)
        if t != 20
    ]
    assert analysis.bandwidth.scores[h] == pytest.approx(np.mean(np.square(errors)))
    assert analysis.bandwidth.rule == "given"


def test_a_minimum_on_the_edge_is_reported():
    smooth = analyze(np.sin(np.arange(200) / 5))
    assert (smooth.h, smooth.bandwidth.at_edge) == (2, True)
    assert "the shortest filter" in smooth.notices[0]
    assert not analyze(simulated()).bandwidth.at_edge


def test_winning_by_leaving_a_late_shock_unscored_is_reported():
    y = simulated()
    y.iloc[-15] -= 100
    analysis = analyze(y)
    assert analysis.h >= 15
    assert analysis.bandwidth.rival < 15
    assert any("unscored" in notice for notice in analysis.notices)
    assert analyze(simulated()).bandwidth.rival is None


@pytest.mark.parametrize(("noise", "terms"), [(0.5, 9), (2, 13), (30, 23)])
def test_x11s_rule_on_monthly_data(noise, terms):
    assert 2 * analyze(monthly(noisy_line(noise)), "x11").h + 1 == terms


@pytest.mark.parametrize(("noise", "terms"), [(0.5, 5), (30, 7)])
def test_x11s_rule_on_quarterly_data(noise, terms):
    y = pd.Series(noisy_line(noise), pd.period_range("1960Q1", periods=240, freq="Q"))
    assert 2 * analyze(y, "x11").h + 1 == terms
