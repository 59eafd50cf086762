"""The lessons' mathematics, against other routes to the same numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lpdash import analyze, design, read_example
from lpdash.examples import examples
from lpdash.web.learn_view.bias_and_variance import Dial, best, musgrave_position
from lpdash.web.learn_view.forecasts import FORECASTERS, record
from lpdash.web.learn_view.gain_and_phase import Wave
from lpdash.web.learn_view.housing import month_name
from lpdash.web.learn_view.laboratory import Experiment, calls, turning_months
from lpdash.web.learn_view.lesson import FINAL
from lpdash.web.learn_view.local_fit import peaks
from lpdash.web.learn_view.real_data import standings, steepest_stretch
from lpdash.web.learn_view.shocks import Drop, calm

# X-11's published 13-term weights, oldest first.
MUSGRAVE = np.array([-0.09186, -0.05811, 0.01202, 0.11977, 0.24390, 0.35315, 0.42113])
_HALF = [-0.01935, -0.02786, 0, 0.06549, 0.14736, 0.21434]
HENDERSON = np.array([*_HALF, 0.24006, *_HALF[::-1]])


@pytest.mark.parametrize("h", [3, 6, 12])
def test_smoothed_noise_peaks_as_often_as_the_lessons_formula_says(h):
    filter = design("DAF", h, h)
    changes = np.convolve(filter.weights, [1, -1])
    correlation = changes[1:] @ changes[:-1] / (changes @ changes)
    trend = filter.apply(np.random.default_rng(0).standard_normal(100_000))
    assert np.diff(peaks(trend)).mean() == pytest.approx(2 * np.pi / np.arccos(correlation), 0.02)


def test_months_keep_the_numbers_that_links_hold():
    assert [month_name(month) for month in (1, 25, 42)] == [
        "January 2004",
        "January 2006",
        "June 2007",
    ]


@given(st.floats(2, 60))
def test_a_filtered_wave_is_the_same_wave_scaled_and_delayed(period):
    wave, times = Wave(design("Musgrave", 6), period), np.linspace(-12, 12, 97)
    assert wave.received(times) == pytest.approx(
        wave.gain * wave.sent(times - wave.delay), abs=1e-9
    )


def test_a_wave_that_is_wiped_out_has_no_delay():
    assert Wave(FINAL, 3).delay is None
    assert Wave(FINAL, 12).delay == 0


@pytest.mark.parametrize("join", [1, 2])
def test_the_dial_has_no_jump_between_families(join):
    before, after = Dial(join - 1e-9), Dial(join)
    assert before.family != after.family
    assert before.filter.weights == pytest.approx(after.filter.weights, abs=1e-8)


def test_musgraves_mark_gives_x11s_published_weights():
    assert Dial(musgrave_position()).filter.weights == pytest.approx(MUSGRAVE, abs=1e-5)


@pytest.mark.parametrize(("position", "swing"), [(0, 0), (0.5, 8), (1.4, 20), (2.2, 100), (3, 5)])
def test_the_expected_error_is_what_a_long_simulation_shows(position, swing):
    dial, months = Dial(position), np.arange(36 * 5000 + 12)

    def mean_square_revision(series):
        return np.nanmean((FINAL.apply(series) - dial.filter.apply(series)) ** 2)

    cycle = swing * np.sin(2 * np.pi * months / 36)
    noise = np.random.default_rng(0).standard_normal(len(months))
    error = dial.error(swing)
    assert error.squared_bias == pytest.approx(mean_square_revision(cycle), abs=1e-9)
    assert error.variance == pytest.approx(mean_square_revision(noise), rel=0.02)
    assert sum(error) == pytest.approx(mean_square_revision(cycle + noise), rel=0.02)


def test_a_stronger_swing_calls_for_a_more_responsive_filter():
    dials = [best(swing) for swing in (0, 2, 8, 20, 100)]
    assert dials[0].position == 0
    assert [dial.family for dial in dials] == ["LC", "LC", "QL", "QL", "CQ"]


def test_calls_on_a_case_small_enough_to_count():
    truth = np.array([0, 1, 2, 3, 4, 5, 6, 7, 6, 5, 4, 3, 2, 3, 2, 1, 0.0])
    guess = np.array([0, 1, 2, 1, 0, 1, 2, 3, 4, 3, 2, 1, 0, -1, -2, -3, -4.0])
    assert turning_months(truth).tolist() == [7, 12, 13]
    called = calls(guess, truth)
    assert called.false_alarms.tolist() == [4]
    # The one-month rally is missed. The fall after it is never called: it was believed already.
    assert (called.months.tolist(), called.waits.tolist()) == ([10], [3])


def test_a_false_alarm_that_comes_true_is_no_call():
    truth, guess = (
        np.array([0, 1, 2, 3, 4, 5, 4, 3, 2.0]),
        np.array([0, 1, 2, 1, 0, -1, -2, -3, -4]),
    )
    called = calls(guess, truth)
    assert (called.false_alarms.tolist(), called.months.tolist()) == ([4], [])


def test_on_a_flat_trend_every_call_is_a_false_alarm():
    guess = np.array([0, 1, 2, 1, 0, 1, 2.0])
    assert calls(guess, np.zeros(7)).false_alarms.tolist() == [4, 6]


@pytest.mark.parametrize(("delay", "wait"), [(0, 2), (3, 5)])
def test_a_late_copy_of_the_truth_calls_each_turn_that_much_later(delay, wait):
    months = np.arange(360)
    called = calls(np.sin(2 * np.pi * (months - delay) / 36), np.sin(2 * np.pi * months / 36))
    assert (called.waits.tolist(), called.false_alarms.size) == ([wait] * 20, 0)


def test_on_pure_noise_each_error_is_the_noise_that_the_weights_pass():
    for entry in Experiment(0, 0, 2, 7).entries:
        assert entry.error == pytest.approx(2 * np.linalg.norm(entry.filter.weights), rel=0.1)
        assert np.isnan(entry.calls.wait)


def test_the_seed_changes_the_noise_and_nothing_else():
    first, again, other = (Experiment(0.1, 10, 1, seed) for seed in (1, 1, 2))
    assert first.observed.tolist() == again.observed.tolist()
    assert first.truth.tolist() == other.truth.tolist()
    assert abs(np.corrcoef(first.observed - first.truth, other.observed - other.truth)[0, 1]) < 0.15


@pytest.mark.parametrize("correlation", [-0.9, 0, 0.5])
def test_the_noise_has_the_size_and_the_correlation_asked_for(correlation):
    noise = np.array([Experiment(0, 0, 2, seed, correlation).observed for seed in range(1, 21)])
    assert noise.std() == pytest.approx(2, rel=0.05)
    assert np.mean(noise[:, 1:] * noise[:, :-1]) / noise.var() == pytest.approx(
        correlation, abs=0.03
    )


@pytest.mark.parametrize("method", FORECASTERS)
def test_hendersons_filter_on_each_forecast_is_the_end_filter_on_the_data_known_then(method):
    series, own = read_example("production"), record("production", method)
    settings = FORECASTERS[method].settings
    ratio = float(settings["ratio"]) if "ratio" in settings else None
    for row in (0, 164, -1):
        then = analyze(series[: own.dates[row]], 6, settings["family"], ratio)
        assert own.first_estimates[row] == pytest.approx(then.frame["trend"].iloc[-1], abs=1e-8)


@pytest.fixture(scope="module")
def housing():
    reading = examples()["housing"].read()
    return analyze(reading[reading.default], family="paper")


def test_both_scores_of_a_standing_cover_the_same_dates(housing):
    y, h, dates = housing.frame["observed"], housing.h, housing.backtest.dates
    final, scored = design("DAF", h, h).apply(y), y.index.isin(dates)

    def size(estimates):
        return np.linalg.norm((final - np.asarray(estimates))[scored])

    musgrave = size(design("Musgrave", h).apply(y))
    fitted = size(design("LC", h, ratio=housing.fits["LC"].ratio).apply(y))
    replayed = size(housing.backtest.real_time["LC"])
    assert standings(housing)["LC"] == pytest.approx((fitted / musgrave, replayed / musgrave))


def test_the_steepest_stretch_of_housing_starts_is_the_crash(housing):
    stretch = steepest_stretch(housing, 32)
    assert len(stretch) == 32
    assert 2005 <= stretch[0].year < stretch[-1].year <= 2009
    assert len(steepest_stretch(housing, 10_000)) == housing.frame["final"].count()


def bend(drop):
    return abs(drop.trend_answer - drop.right_answer)[drop.worst]


@pytest.mark.parametrize(("size", "month"), [(15, 20), (-1, 1), (20, 24)])
def test_a_shock_left_in_traces_out_x11s_weights(size, month):
    outlier, shift = (Drop(kind, size, month, aside=False) for kind in ("outlier", "shift"))
    first = np.append(np.zeros(6), MUSGRAVE[::-1])
    assert outlier.trend_answer == pytest.approx(HENDERSON, abs=1e-5)
    assert outlier.first_answers["Musgrave"] == pytest.approx(first, abs=1e-5)
    assert shift.trend_answer == pytest.approx(HENDERSON.cumsum(), abs=3e-5)
    assert shift.first_answers["Musgrave"] == pytest.approx(first.cumsum(), abs=3e-5)
    assert (bend(outlier), bend(shift)) == pytest.approx((0.24006, (1 - 0.24006) / 2), abs=1e-5)


def test_no_answer_is_given_for_months_that_have_not_come():
    drop = Drop("outlier", 15, 34, aside=False)
    for answer in (drop.trend_answer, *drop.first_answers.values()):
        assert np.isnan(answer).tolist() == [False] * 9 + [True] * 4


@pytest.mark.parametrize("kind", ["outlier", "shift"])
def test_first_estimates_with_the_shock_set_aside_are_those_of_true_reruns(kind):
    drop = Drop(kind, -12, 20, aside=True)

    def first_estimate(series, month):
        return analyze(series.loc[:month], 6, "Musgrave", shocks="auto").trend.iloc[-1]

    moved = [first_estimate(drop.series, m) - first_estimate(calm(), m) for m in (20, 21, 26)]
    assert drop.first_answers["Musgrave"][[6, 7, 12]] == pytest.approx(np.array(moved) / -12)


@pytest.mark.parametrize("kind", ["outlier", "shift"])
def test_a_large_shock_is_found_where_it_fell_and_then_bends_the_trend_far_less(kind):
    for month in (1, 9, 17, 27, 35):
        drop = Drop(kind, 15, month, aside=True)
        [(found, size)] = drop.today.shocks["size"].items()
        assert (found, drop.today.shocks["kind"][found]) == (month, kind)
        assert size == pytest.approx(15, abs=3)
        assert bend(drop) < bend(Drop(kind, 15, month, aside=False)) / 3


def test_in_the_latest_month_the_trend_keeps_three_quarters_of_either_kind():
    for kind in ("outlier", "shift"):
        assert Drop(kind, 15, 36, aside=True).trend_answer[6] == pytest.approx(0.75, abs=0.05)
