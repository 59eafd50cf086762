"""The answer says what it knows: direction with its chance, fair baselines, honest bands."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import InputError
from lpdash.analysis import analyze, backtest, prepare_series, sample
from lpdash.examples import examples
from tests.analysis.series import monthly, simulated, walk, with_gaps

PRESETS = pytest.mark.parametrize("preset", ["paper", "agency"])


def test_the_chance_of_rising_is_calibrated_in_each_fifth():
    replays = [backtest(made(700, seed)) for seed in range(12) for made in (simulated, walk)]
    table = pd.concat(pd.DataFrame({"p": b.rising, "up": b.final.diff()}) for b in replays).dropna()
    fifths = table.assign(up=table["up"] > 0).groupby((table["p"] * 5).astype(int)).mean()
    assert len(fifths) == 5
    assert_allclose(fifths["up"], fifths["p"], atol=0.05)


@pytest.mark.parametrize(("n", "h", "degree"), [(200, 6, 3), (1300, 4, 3), (150, 1, 1)])
def test_the_replayed_chance_is_the_one_given_at_the_time(n, h, degree):
    y = with_gaps(simulated(1400), 140)
    then = analyze(y.iloc[:n], h, degree=degree).rising
    assert backtest(y, h, degree=degree).rising.iloc[n - 1] == pytest.approx(then)


def test_direction_is_named_only_at_clear_odds():
    noise = np.random.default_rng(0).normal(size=200)
    for slope, word in [(3, "Rising"), (-3, "Falling")]:
        analysis = analyze(slope * np.arange(200) + noise, 6)
        assert analysis.direction == word
        assert word.lower() in analysis.summary.finding
    y = walk()
    even = analyze(y[: (backtest(y).rising - 0.5).abs().idxmin()], 6)
    assert even.direction == "No clear direction"
    assert "no clear direction" in even.summary.finding


def test_a_gain_over_x11_is_claimed_only_at_its_own_length():
    gdp = examples()["gdp"].read()["Real GDP"]
    longer, own = analyze(gdp, 3), analyze(gdp, "x11")
    assert "X-11" not in str(longer.summary)
    assert "X-11 would use 5 terms here, not 7" in longer.verdict
    assert longer.relative_revision.value < 0.4 < 0.9 < longer.compare().relative
    assert own.compare()[:3] == ("musgrave", True, own.relative_revision.value)


@PRESETS
@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(("back", "factor"), [(1, 10), (1, 0.5), (2, 2)])
def test_the_band_after_an_extreme_holds_both_outcomes(preset, log, back, factor):
    y, n = walk(126), 120
    lasting = y * np.where(np.arange(126) >= n - back, factor, 1)
    passing = lasting.where(np.arange(126) < n, y)
    analysis = analyze(lasting.iloc[:n], 6, log=log, preset=preset)
    # Two extremes in a row stay in the agency's trend whatever follows, so nothing is undecided.
    if preset == "paper" or back == 1:
        assert f"{y.index[n - back]:%Y-%m}" in analysis.notices[0]
        assert "outlier from a shift" in analysis.notices[0]
    # Beside what the extreme does, there is the ordinary one chance in ten.
    slack = 0.01 * y.iloc[n] * max(factor, 1)
    for future in (lasting, passing):
        final = analyze(future, 6, log=log, preset=preset).frame["final"][analysis.band.index]
        assert final.between(analysis.band["lower"] - slack, analysis.band["upper"] + slack).all()


@PRESETS
@pytest.mark.parametrize("back", [1, 3, 5, 30])
@pytest.mark.parametrize("h", [None, 6])
def test_a_spike_among_zeros_leaves_a_band_with_width(preset, back, h):
    y = monthly(np.zeros(120))
    y.iloc[-back] = 100
    band = analyze(y, h, preset=preset).band
    assert (band["upper"] > band["lower"]).all()
    assert np.diff(band.iloc[-1]) > 0.01


def test_the_papers_procedure_names_the_preset_where_it_is_out_of_its_depth():
    shocked = simulated()
    shocked.iloc[100] += 80
    for y, topic in [
        (shocked, "1998-05"),
        (simulated() + np.resize([9, 3, 0, -2, -6, 1, 4, 7, 0, -3, -5, -8], 300), "seasonal"),
        (monthly(np.random.default_rng(0).normal(size=300).cumsum().cumsum()), "shortest"),
    ]:
        assert any(topic in notice and "agency" in notice for notice in analyze(y).notices)
    assert not any("agency" in notice for notice in analyze(shocked, preset="agency").notices)


def test_a_trend_below_zero_on_counts_is_pointed_out():
    counts = np.random.default_rng(0).poisson(0.1, 100)
    assert any("below zero" in notice for notice in analyze(counts, 6).notices)
    assert not any("below zero" in notice for notice in analyze(counts + 5, 6).notices)


def test_a_mistyped_keyword_is_refused_whatever_its_value():
    with pytest.raises(InputError, match="Did you mean ratio"):
        analyze(simulated(), family="QL", rato=0)


@pytest.mark.parametrize("written", ["%Y-%m-%d", "%Y-%m", "%d/%m/%Y", "%m/%d/%Y", "%b %Y", None])
def test_dates_as_text_or_date_objects_are_dates_even_newest_first(written):
    y = simulated(60)
    index = y.index.strftime(written) if written else [*map(datetime.datetime.date, y.index)]
    frame = analyze(y.set_axis(index).iloc[::-1].to_frame(), 6).frame
    assert list(frame.index) == list(y.index)
    assert_allclose(frame["trend"], analyze(y, 6).frame["trend"])


def test_arrays_can_be_sampled_and_fits_named_in_any_case():
    assert list(sample(np.arange(10.0), 2, 4)) == [2, 3, 4]
    fits = analyze(simulated(), 6).fits
    assert fits["Musgrave"] is fits["musgrave"]


def test_analyses_of_one_prepared_series_share_their_replay_and_agree_with_fresh_ones():
    prepared = prepare_series(simulated(), "agency")
    first, second = analyze(prepared, 6), analyze(prepared, 6, "QL", 0.1)
    assert first.backtest.turns_of("auto") is second.backtest.turns_of("auto")
    assert second.frame.equals(analyze(simulated(), 6, "QL", 0.1, preset="agency").frame)
    assert analyze(prepared, 7).backtest.h == 7
    with pytest.raises(InputError, match="prepared already"):
        analyze(prepared, log=True)
