import numpy as np
import pandas as pd
import pytest

from benchmarks import length, panel
from lpdash import InputError, read_example
from lpdash.analysis import Bandwidth, analyze, prepare_series
from lpdash.analysis.prepare import x13
from lpdash.filters import KERNELS
from tests.analysis.series import monthly, published, simulated, with_gaps
from tests.conftest import unavailable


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
    bandwidth = analyze(y, "x11").bandwidth
    assert 2 * bandwidth.h + 1 == terms
    assert bandwidth.is_x11s == (terms == 5)


def default_of(y, preset, degree=3):
    return Bandwidth(prepare_series(y, preset, seasonal=False), None, degree, "henderson")


def test_extreme_values_do_not_lengthen_x11s_filter():
    y = monthly(noisy_line(0.5))
    y.iloc[10::37] += 40
    assert analyze(y, "x11").h == 4


@pytest.mark.parametrize(
    ("name", "terms"), [("housing", 13), ("production", 9), ("gdp", 5), ("equipment", 13)]
)
def test_the_examples_get_the_lengths_that_x13_gives_them(name, terms):
    assert 2 * analyze(read_example(name), "x11", log=True).h + 1 == terms


def test_x11s_rule_agrees_with_the_program(shared):
    if x13.executable() is None:
        unavailable("x13", "X-13 is not installed")
    series = [y["1975":"1999"] for y in panel.fred_md(logs=())[::5]]
    usable = [y for y in series if len(y) > 60 and not prepare_series(y).cycle_left]
    same_length, same_months, months_within_one = length.agreement(usable)
    assert len(usable) >= 20
    assert same_length >= 0.9
    assert same_months >= 0.8
    assert months_within_one >= 0.95


def test_the_agencys_h_seldom_changes_as_months_arrive(shared):
    assert length.changes(published(shared, "HOUST"), 36) <= 0.04


def test_each_preset_has_its_default_rule():
    y = simulated()
    assert default_of(y, "paper").rule == "cv"
    assert default_of(y, "agency").rule == "x11"
    assert default_of(y.to_numpy(), "agency").rule == "auto"


@pytest.mark.parametrize("n", [9, 14, 16, 24, 30, 36, 40])
def test_the_agencys_default_fits_a_short_noisy_series(n):
    h = default_of(monthly(noisy_line(100, n)), "agency").h
    assert 2 * h + 3 <= n
    assert h <= max(n // 4, 4)


def test_the_agencys_default_is_long_enough_for_the_degree():
    y = pd.Series(noisy_line(0.5), pd.period_range("1960Q1", periods=240, freq="Q"))
    assert (default_of(y, "agency").h, default_of(y, "agency", degree=6).rule) == (2, "auto")


def test_the_papers_rule_minimises_the_sum_over_the_observed_dates():
    y = with_gaps(simulated(90), 40)
    mean, total = analyze(y, "cv").bandwidth, analyze(y, "paper").bandwidth
    assert (total.rule, total.h) == ("paper", total.scores.idxmin())
    assert total.scores[5] == pytest.approx(mean.scores[5] * (90 - 10 - 1))


def test_an_unknown_rule_is_told_the_known_ones():
    with pytest.raises(InputError, match="cv, paper, x11 and auto"):
        analyze(simulated(), "best")


def test_section_5_2_of_the_paper_needs_its_own_rule(shared):
    y = published(shared, "production_trend_2009")[:"2006-09"]
    analysis = analyze(y, "paper")
    assert (analysis.h, analysis.paper_choice, analyze(y).h) == (11, "QL", 8)
    found = [analysis.fits[key].ratio ** 0.5 for key in ("LC", "QL", "CQ")]
    assert found == pytest.approx([0.173, 0.041, 0.007], abs=0.0011)
    assert analyze(published(shared, "housing_starts_2007"), "paper").h == 10
