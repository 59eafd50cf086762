"""Real time means real time: each past figure is the one that the series, cut there, gets."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import InputError, analyze, design, prepare_series, read_example
from lpdash.analysis.prepare import x13
from lpdash.figures.headlines import headlines
from lpdash.figures.tables import main_ranking, other_ranking
from tests.analysis.series import monthly, published, simulated, walk, with_gaps


def crisis(n=200):
    """A stray value, then a collapse with a slow recovery."""
    y = with_gaps(walk(n), 60, 131)
    y.iloc[130] += 12
    y.iloc[160:] -= 25 * np.append([0.3], 0.7 ** np.arange(n - 161))
    return y


@pytest.fixture(scope="module")
def shocked():
    return analyze(crisis(), 6, log=False, preset="agency")


@pytest.fixture(scope="module")
def raw():
    return analyze(read_example("equipment").iloc[-150:], 6, preset="agency")


@pytest.mark.parametrize("position", [125, 130, 132, 133, 160, 161, 162, 165, 175, 190])
def test_every_figure_is_the_one_that_a_rerun_gives(shocked, position):
    rerun = analyze(crisis().iloc[: position + 1], 6, log=False, preset="agency")
    then, replay, near = shocked.as_of(position), shocked.backtest, {"atol": 0.02}
    assert then.shock_list == rerun.shock_list
    assert_allclose(shocked.frame["real_time"].iloc[position], rerun.trend.iloc[-1], **near)
    assert_allclose(shocked.frame["final"].iloc[position - 6], rerun.trend.iloc[-7], **near)
    assert_allclose(shocked.vintage_end(position), rerun.trend.iloc[-7:], **near)
    assert_allclose(then.trend.iloc[-20:], rerun.trend.iloc[-20:], atol=0.1)
    for band in (replay.band.iloc[position], then.band.iloc[-1]):
        assert_allclose(band, rerun.band.iloc[-1], atol=0.05)
    assert_allclose([replay.rising.iloc[position], then.rising], rerun.rising, atol=0.03)


@pytest.mark.parametrize("method", ["auto", "QL", "paper"])
def test_later_data_change_no_earlier_figure(method):
    other = crisis()
    other.iloc[162:] = walk(200, 3).iloc[162:] * 2
    first, second = (analyze(y, 6, method, log=False, preset="agency") for y in (crisis(), other))
    assert_allclose(second.frame["real_time"][:162], first.frame["real_time"][:162], rtol=1e-12)
    assert first.relative_revision.out_of_sample


def test_a_listed_shock_exists_from_its_own_date_and_is_sized_on_the_data_so_far():
    y, listed = crisis(), [("outlier", "2000-11"), ("shift", "2003-05")]
    line = analyze(y, 6, shocks=listed).frame["real_time"]
    assert_allclose(line[29:130], analyze(y, 6).frame["real_time"][29:130])
    for end, known in [(130, 1), (159, 1), (160, 2), (162, 2)]:
        rerun = analyze(y.iloc[: end + 1], 6, shocks=listed[:known])
        assert line.iloc[end] == pytest.approx(rerun.trend.iloc[-1], abs=0.01)


def test_a_raw_series_is_adjusted_afresh_at_each_date(raw):
    y, frame = raw.frame["observed"], raw.frame
    assert frame["real_time"].iloc[-1] == pytest.approx(raw.trend.iloc[-1])
    for position in range(70, 150, 9):
        adjusted = prepare_series(y.iloc[: position + 1], "agency", log=raw.log).data
        rerun = design("Musgrave").apply(adjusted.values)[-1] + adjusted.shifts[-1]
        assert raw.estimate(0, "musgrave").iloc[position] == pytest.approx(adjusted.in_units(rerun))
        assert raw.vintage(position).iloc[-1] == pytest.approx(frame["real_time"].iloc[position])


def test_no_line_is_drawn_before_the_replay_begins_and_the_note_says_where_that_is():
    y = simulated(200) + np.resize([9, 3, 0, -2, -6, 1, 4, 7, 0, -3, -5, -8], 200)
    calls = []
    analysis = analyze(y, 6, seasonal="stl", progress=lambda *counts: calls.append(counts))
    line = analysis.frame["real_time"].dropna()
    assert 120 <= len(line) < 150
    assert f"begins in {line.index[0]:%Y-%m}" in analysis.replay_note
    assert analysis.backtest.dates[0] >= line.index[0]
    assert calls[-1] == (len(line) - 1,) * 2
    # An earlier date is still on offer, and is then prepared for the occasion.
    assert_allclose(analysis.vintage(50), analyze(y.iloc[:51], 6, seasonal="stl").trend)


def test_a_pickle_keeps_the_costly_part_and_a_new_last_value_reuses_it(raw, monkeypatch):
    other = raw.prepared.with_last_value(120)
    copy = pickle.loads(pickle.dumps(raw.prepared))
    monkeypatch.setattr(x13, "executable", lambda: None)
    assert_allclose(analyze(copy, 6).frame, raw.frame)
    assert_allclose(raw.on(other).frame["real_time"][:-1], raw.frame["real_time"][:-1])


def test_a_very_long_series_is_replayed_on_its_latest_dates():
    y = pd.Series(np.random.default_rng(0).normal(size=6000).cumsum())
    y.iloc[5900:] += 50
    analysis = analyze(y, 6, shocks="auto")
    assert 400 <= analysis.frame["real_time"].count() < 420
    for position in (5900, 5950):
        rerun = analyze(y.iloc[: position + 1], 6, shocks="auto").trend.iloc[-1]
        assert analysis.frame["real_time"][position] == pytest.approx(rerun, abs=0.02)
        assert analysis.vintage(position).iloc[-1] == pytest.approx(rerun, abs=0.02)


def test_april_2020_in_us_unemployment(shared):
    y = published(shared, "UNRATE")
    then = analyze(y[:"2020-04"], preset="agency")
    assert then.newest_extreme == (
        "2020-04",
        pytest.approx(4.4, abs=0.1),
        pytest.approx(14.8, 0.01),
    )
    line = analyze(y, then.h, log=then.log, preset="agency").frame["real_time"]
    assert line["2020-04-01"] == pytest.approx(then.trend.iloc[-1])


def test_the_ranking_has_a_family_as_it_was_tuned():
    analysis = analyze(simulated(), 6, "DFA", timeliness=0.9)
    row = analysis.backtest.ranking["relative"]["DFA"]
    assert row == pytest.approx(analysis.relative_revision.value)
    assert abs(row - analyze(simulated(), 6, "DFA").backtest.ranking["relative"]["DFA"]) > 0.02


def test_a_given_ratio_gets_a_row_among_the_few_that_matter():
    analysis = analyze(simulated(), 6, "QL", 5)
    (main, in_use), rest = main_ranking(analysis), other_ranking(analysis)
    assert main.rows[in_use][1] == f"{analysis.relative_revision.value:.2f}"
    assert {"auto", "musgrave"} <= set(main.rows)
    assert len(main.rows) <= 6 < len(rest.rows)


def test_the_time_machine_keeps_the_period_that_is_left_out():
    y = simulated()
    then = analyze(y, 6, exclude="2004").as_of(250)
    assert then.backtest.dates.equals(analyze(y.iloc[:251], 6, exclude="2004").backtest.dates)


def test_musgrave_stays_the_best_fixed_filter_until_another_beats_it_by_more_than_chance():
    close = [analyze(walk(200, seed), 6).backtest for seed in range(8)]
    assert any(b.scores["relative"][["LC", "QL", "CN"]].min() < 1 for b in close)
    assert all(b.best_fixed == "musgrave" or b.differ(b.best_fixed, "musgrave") for b in close)
    smooth = analyze(monthly(np.random.default_rng(0).normal(size=300).cumsum().cumsum()), 6)
    key = smooth.best_fixed
    assert f"{1 - smooth.recommendation.relative:.0%} less" in smooth.summary.fixed_filter
    own = analyze(smooth.prepared, 6, key)
    assert headlines(own)["saving"].label == "Revisions against Musgrave"


def test_a_wiggle_is_no_notable_turn():
    cycle = 20 * np.sin(np.arange(120) / 8)
    noise = np.random.default_rng(1).normal(0, 1.5, 240)
    turns = analyze(np.append(cycle, np.full(120, cycle[-1])) + noise, 6).turning_points
    assert len(turns.loc[125:]) > 8
    assert len(turns.loc[125:].query("notable")) <= 2
    assert_allclose(turns.loc[:100].query("notable").index, [13, 38, 63, 88], atol=2)


def test_your_own_filters_give_the_headline_and_a_row_of_the_ranking():
    filters = [design("LC", 6, q, ratio=0.3) for q in range(7)]
    own, same = (
        analyze(crisis(), family=filters, shocks="auto"),
        analyze(crisis(), 6, "LC", 0.3, shocks="auto"),
    )
    assert_allclose(own.frame, same.frame)
    assert_allclose(own.band, same.band)
    row = own.backtest.ranking.loc[own.method]
    assert (row["relative"], row["own_target"]) == (pytest.approx(same.relative_revision[0]), False)
    assert analyze(walk(), family=[design("CLF", 6, q) for q in range(7)]).own_target
    with pytest.raises(InputError, match="for h = 6, not 5"):
        analyze(walk(), 5, filters)
