import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import InputError
from lpdash.analysis import analyze, backtest
from lpdash.analysis.evaluate.scoring import differ
from lpdash.filters import Filter, design
from tests.analysis.series import monthly, simulated, with_gaps


def turns_of(trend):
    m, found = np.asarray(trend), set()
    for t in range(3, len(m) - 1):
        if m[t - 3] <= m[t - 2] <= m[t - 1] > m[t] >= m[t + 1]:
            found.add((t - 1, "peak"))
        if m[t - 3] >= m[t - 2] >= m[t - 1] < m[t] <= m[t + 1]:
            found.add((t - 1, "trough"))
    return found


def test_the_ranking_is_computed_from_the_replay_without_the_gaps():
    y = with_gaps(simulated(), 150, 151)
    replay = backtest(y)
    revisions = replay.real_time.rsub(replay.final, axis=0)[y.notna()].dropna()
    assert revisions.index.equals(replay.dates)
    ranking = replay.ranking[~replay.ranking["own_target"]]
    rms = np.sqrt((revisions**2).mean())[ranking.index]
    assert ranking["rms"].is_monotonic_increasing
    assert_allclose(ranking["rms"], rms)
    assert_allclose(ranking["relative"], rms / rms["musgrave"])
    assert_allclose(ranking["bias"], revisions.mean()[ranking.index])


@pytest.mark.parametrize("method", ["auto", "musgrave", "local_QL", "RKHS"])
def test_revisions_by_q(method):
    analysis = analyze(simulated(), 6, method, exclude="2004")
    for q in range(7):
        revisions = (analysis.frame["final"] - analysis.estimate(q))[analysis.backtest.dates]
        assert analysis.backtest.by_q[method][q] == pytest.approx(np.sqrt((revisions**2).mean()))


@pytest.mark.parametrize("method", ["auto", "DAF"])
def test_delay_and_false_alarms_match_a_count_over_the_vintages(method):
    n, h = 300, 6
    analysis = analyze(simulated(n), h, method)
    seen = {date: turns_of(analysis.vintage(date)) for date in range(120, n)}
    final = {(t, kind) for t, kind in turns_of(analysis.frame["final"]) if t >= 120}
    delays = [
        1 + max(date for date in seen if (t, kind) not in seen[date]) - t for t, kind in final
    ]
    alarms = [
        (t, kind)
        for t, kind in set().union(*seen.values())
        if 120 <= t < n - h - 5 and not any((t + k, kind) in final for k in range(-3, 4))
    ]
    row = analysis.backtest.ranking.loc[method]
    assert row["turn_delay"] == pytest.approx(np.mean(delays))
    assert row["false_alarms"] == len(alarms) > 0


def test_turning_points_of_a_sine_wave():
    points = analyze(np.sin(2 * np.pi * np.arange(96) / 40), 6, "DAF").turning_points
    assert list(points.index) == [10, 30, 50, 70, 90]
    assert list(points["kind"]) == ["peak", "trough", "peak", "trough", "peak"]
    assert list(points["provisional"]) == [False] * 4 + [True]


def test_the_band_covers_nine_final_values_in_ten():
    covered = []
    for seed in range(100):
        y = simulated(206, seed)
        final, band = analyze(y, 6).frame["final"], analyze(y.iloc[:200], 6).band
        covered.append(final[band.index].between(band["lower"], band["upper"]))
    assert 0.86 <= np.mean(covered) <= 0.94


def test_the_band_widens_after_a_shock():
    y = simulated()
    shocked = y.copy()
    shocked.iloc[-5:] -= 60
    calm, rough = (np.diff(analyze(z, 6).band.iloc[-1]) for z in (y, shocked))
    assert rough > 3 * calm


def test_the_test_keeps_its_size_on_autocorrelated_revisions_and_has_power():
    random = np.random.default_rng(0)

    def share_rejected(scale):
        draws = random.normal(size=(300, 2, 400))
        overlapping = sum(np.roll(draws, k, axis=2) for k in range(4))
        return np.mean([differ(a, scale * b, 6, 0) for a, b in overlapping])

    assert 0.02 < share_rejected(1) < 0.11
    assert share_rejected(1.5) > 0.95


def test_a_family_with_its_own_target_is_labelled_and_never_leads():
    analysis = analyze(simulated(), family="clf")
    assert analysis.target == "CLF's own 13-term symmetric filter"
    assert analysis.target in analysis.notices[0]
    assert analyze(simulated(), 6).target == "the 13-term Henderson trend"
    assert analysis.backtest.ranking["own_target"].is_monotonic_increasing
    assert analysis.backtest.ranking["own_target"]["CLF"]
    assert "CLF" not in {*analysis.backtest.tied, *analysis.blend}


def test_any_filter_is_scored_on_the_rankings_dates():
    analysis = analyze(simulated(), 6, log=True)
    ranking = analysis.backtest.ranking
    assert analysis.score(design("Musgrave", 6)).relative == pytest.approx(1)
    own = analysis.score(design("RKHS", 6), design("RKHS", 6, 6))
    assert (own.rms, own.relative) == pytest.approx(tuple(ranking.loc["RKHS", ["rms", "relative"]]))
    assert_allclose(analysis.score(Filter([1], 0)).real_time, simulated())
    with pytest.raises(InputError, match="too long"):
        analysis.score(Filter(np.ones(301), 0))


def test_logs_give_results_in_the_series_own_units():
    y = monthly(100 * 1.02 ** np.arange(80))
    analysis = analyze(y, 6, "QL", log=True)
    assert_allclose(analysis.frame["trend"], y)
    assert_allclose(analysis.growth.iloc[1:], 2)
    assert_allclose(analyze(np.arange(50) * 3, 6, "QL").growth.iloc[1:], 3)


def test_the_verdict_gives_the_measured_gain_and_owns_up_to_hindsight():
    analysis = analyze(simulated(), "x11")
    gain = 1 - analysis.backtest.ranking["relative"]["auto"]
    assert f"revised {gain:.0%} less than Musgrave's filter" in analysis.verdict
    assert "chosen on the whole sample" in analysis.verdict
    assert "whole sample" not in analyze(simulated(), analysis.h).verdict


def test_the_verdict_says_when_auto_was_beaten():
    y = np.sin(np.arange(100) / 5)
    y[:35] += np.random.default_rng(0).normal(size=35)
    analysis = analyze(y, 6)
    errors = analysis.backtest.ranking["rms"]
    assert errors.min() < 0.5 * errors["auto"]
    assert f"revised {1 - errors.min() / errors['auto']:.0%} less than auto" in analysis.verdict
    assert "than auto, which is more than chance" in analysis.verdict


def test_the_verdict_says_when_the_lead_over_musgrave_is_more_than_chance():
    analysis = analyze(monthly(np.random.default_rng(0).normal(size=1500).cumsum()), "x11")
    assert "musgrave" not in analysis.backtest.tied
    assert "lead over Musgrave's filter is more than chance" in analysis.verdict


def test_the_verdict_names_a_tie_with_musgrave():
    y = simulated()
    y.iloc[200:] -= 150
    analysis = analyze(y, 6)
    assert {"auto", "musgrave"} <= set(analysis.backtest.tied)
    assert "cannot tell" in analysis.verdict
    assert "more than chance" not in analysis.verdict


def test_twelve_annual_values_fall_back_to_the_papers_choice():
    y = pd.Series(simulated(12).to_numpy(), pd.period_range("2010", periods=12, freq="Y"))
    analysis = analyze(y)
    assert analysis.method == analysis.recommended == analysis.paper_choice
    assert analysis.frame["trend"].notna().all()
    assert (analysis.backtest, analysis.band) == (None, None)
    assert not analysis.relative_revision.out_of_sample
    assert "too short to replay" in analysis.verdict
    with pytest.raises(InputError, match="too short to replay"):
        backtest(y, 2)
