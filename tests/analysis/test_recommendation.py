"""The one filter to publish, the words for it, and the chart of what it costs."""

from itertools import combinations, pairwise

import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

from lpdash import analyze, design, prepare_series, read_example
from lpdash.analysis.estimate.methods import FITTED_FILTERS, FIXED_FILTERS
from lpdash.analysis.explain.advice import advice
from lpdash.figures import tables
from lpdash.figures.labelling import Label, place_labels
from lpdash.figures.revision_noise import Pin, choices, height, revision_noise_figure
from lpdash.filters import noise_passed
from tests.analysis.series import monthly, simulated, walk

FAMILIES = ("musgrave", "LC", "QL", "CQ")


def test_on_a_long_record_it_is_the_least_revised_or_a_family_within_one_per_cent():
    chosen = set()
    for seed in range(12):
        noise = np.random.default_rng(seed).normal(size=(2, 500))
        y = monthly(noise[0].cumsum().cumsum() / 10 + noise[1]) if seed % 2 else walk(500, seed)
        analysis = analyze(y, 6)
        replay = analysis.backtest.away_from_shocks or analysis.backtest
        scores = replay.scores["relative"][[*FIXED_FILTERS, *FITTED_FILTERS]]
        close = scores[scores.index.isin(FAMILIES) & (scores <= 1.01 * scores.min())]
        assert analysis.to_publish == (close if len(close) else scores).idxmin()
        chosen.add(analysis.to_publish)
    assert chosen & {*FAMILIES}
    assert chosen & {*FITTED_FILTERS}


def test_the_answer_gives_the_gain_and_the_price_that_using_it_brings():
    y = read_example("production")
    analysis = analyze(y, 6, log=True)
    used, musgrave = (analyze(y, 6, key, log=True) for key in (analysis.to_publish, "musgrave"))
    gain = 1 - used.backtest.away_from_shocks.scores["relative"][used.method]
    price = noise_passed(used.filter(0)) / noise_passed(musgrave.filter(0)) - 1
    headline, detail = advice(analysis)
    assert headline == (
        f"Use the fitted filter: {gain:.0%} less revision than Musgrave's, "
        f"for {price:.0%} more noise."
    )
    assert "9 chances in 10" in detail
    assert "away from shocks" in detail
    assert analysis.summary.fixed_filter == f"{headline} {detail}" == used.summary.fixed_filter
    assert analysis.to_publish in tables.main_ranking(analysis)[0].rows


def test_a_small_gain_does_not_buy_several_times_the_noise():
    analysis = analyze(read_example("unemployment"), target="baxter_king")
    fitted, calm = (analysis.trade_off.methods[key] for key in FITTED_FILTERS)
    assert fitted.relative < calm.relative < 1.05 * fitted.relative
    assert fitted.noise > 2 * calm.noise
    assert analysis.to_publish == "fitted_calm"


def test_a_shock_does_not_move_the_choice():
    y = walk(400)
    shocked = y + 60 * (np.arange(400) == 380)
    before, after = (analyze(each, 6, preset="agency", log=False) for each in (y, shocked))
    assert after.to_publish == before.to_publish
    assert after.recommendation.relative == pytest.approx(before.recommendation.relative, abs=0.01)
    assert after.relative_on(after.scored, after.to_publish) > after.recommendation.relative + 0.03
    assert "Counting the shocks, it revised" in advice(after).detail


def test_a_lucky_winner_of_a_short_record_is_not_chosen():
    analyses = [analyze(walk(90, seed), 6) for seed in range(40)]
    leaders = [each.backtest.scores["rms"][[*FIXED_FILTERS]].idxmin() for each in analyses]
    assert {"CN", "DAF", "CQ"} & {*leaders}
    assert not {"CN", "DAF", "CQ"} & {each.to_publish for each in analyses}


@pytest.mark.parametrize(
    ("y", "reason"),
    [(simulated(20), "short"), (simulated(60), "short"), (monthly([1] * 280 + [2] * 9), "flat")],
)
def test_a_short_or_flat_series_gets_musgraves_with_the_reason(y, reason):
    analysis = analyze(y, 6)
    assert (analysis.to_publish, analysis.recommendation.reason) == ("musgrave", reason)
    assert advice(analysis).headline.startswith(
        f"Keep Musgrave's filter: this series is too {reason}"
    )


def test_where_nothing_revised_less_musgraves_stays():
    headline, detail = advice(analyze(read_example("housing"), preset="agency"))
    assert headline == "Keep Musgrave's filter: no fixed filter revised less on this series."
    assert detail.startswith("It is a close call")


@pytest.mark.parametrize("length", [60, 203])
def test_under_hp_its_own_ends_are_the_baseline_in_every_word(length):
    analysis = analyze(read_example("gdp")[-length:], target="hp", log=True)
    words = f"{analysis.summary} {revision_noise_figure(analysis)['layout']}"
    assert "HP's own ends" in analysis.summary.fixed_filter
    assert "Musgrave" not in words
    assert "If you need no fixed weights" in advice(analysis).detail
    assert "X-11" not in analysis.verdict
    if analysis.backtest:
        header, rows = tables.ranking_table(analysis.backtest)
        assert (header[1][0], rows["DAF"][:2]) == (
            "Against HP's own ends",
            ["HP's own ends", "1.00"],
        )


def test_the_answer_and_its_chart_replay_no_method_that_they_do_not_need():
    analysis = analyze(simulated(), 6)
    _ = advice(analysis), revision_noise_figure(analysis), analysis.compare()
    assert not {"RKHS", "FST", "CLF", "local_LC", "local_QL"} & {*analysis._estimators._built}


def place(trace):
    return trace["x"][0], trace["y"][0]


def test_a_drag_moves_only_the_ring_and_along_the_curve():
    prepared = prepare_series(simulated(), "agency")
    first = revision_noise_figure(analyze(prepared, 6, "LC", 0))
    go.Figure(first)
    curves = [trace for trace in first["data"] if trace.get("name") in ("LC", "QL", "CQ")][:3]
    for curve, following in pairwise(curves):
        assert (curve["x"][-1], curve["y"][-1]) == pytest.approx(place(following))
    for curve in curves:
        for at in (0, 7, -1):
            family, ratio = curve["customdata"][at].split(":")
            figure = revision_noise_figure(analyze(prepared, 6, family, float(ratio)))
            assert (figure["layout"], figure["data"][:-1]) == (first["layout"], first["data"][:-1])
            assert_allclose(place(figure["data"][-1]), (curve["x"][at], curve["y"][at]), atol=5e-3)


def test_each_point_stands_where_its_method_does_and_a_click_names_it():
    y, pins = walk(), [Pin("<b>A", "#000000", design("CN", 6))]
    analysis = analyze(y, 6)
    marks = {
        trace["customdata"][0]: trace
        for trace in revision_noise_figure(analysis, pins)["data"]
        if trace["mode"] == "markers" and "customdata" in trace
    }
    assert {*marks} == {key for key, _ in choices(analysis, pins)}
    assert {*marks} >= {"musgrave", "DAF", "auto", *FITTED_FILTERS, "pin:0"}
    assert "<b>" not in str(marks["pin:0"])
    for choice, trace in marks.items():
        key = choice.replace("pin:0", "CN")
        noise = noise_passed(analyze(y, 6, key).filter(0))
        assert place(trace) == pytest.approx(
            (noise, height(analysis.backtest.scores["relative"][key]).item())
        )


@pytest.mark.parametrize("y", [simulated(20), np.arange(99.0), monthly([1] * 280 + [2])])
def test_the_chart_is_valid_on_a_short_straight_or_flat_series(y):
    figure = revision_noise_figure(analyze(y, 4))
    go.Figure(figure)
    assert np.isfinite(figure["layout"]["yaxis"]["range"]).all()


@pytest.mark.parametrize("spread", [0, 10, 100])
def test_labels_never_overlap_or_leave_the_plot(spread):
    for seed in range(10):
        points = 120 + spread * np.random.default_rng(seed).uniform(-1, 1, (10, 2))
        labels = [Label(x, y, 64, 14) for x, y in points]
        centres = np.array(
            [each.centre for each in place_labels(labels, points, points, (260, 250), 100)]
        )
        assert ((centres >= (32, 7)) & (centres <= (260 - 32, 250 - 7))).all()
        assert all((np.abs(a - b) >= (64, 14)).any() for a, b in combinations(centres, 2))
