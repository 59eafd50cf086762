import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose

import lpdash
from benchmarks import many as many_benchmark
from benchmarks.panel import fred_md
from lpdash import AmbiguityError, Filter, InputError, analyze, analyze_many, design
from lpdash.filters import parse_weight_table
from tests.many.panels import every_q, noisy_lines, panel, walks

WALKS = walks()
HENDERSON, MUSGRAVE = design("DAF", 6, 6), design("Musgrave", 6)


@pytest.fixture(scope="module")
def many():
    return analyze_many(WALKS, filters={"ours": every_q("LC", 6, 1 / np.pi)})


def pooled_regression(table, q=0):
    """The stacked windows and final trends, each series over its RMS revision under Musgrave."""
    windows, finals = [], []
    for y in table.to_numpy().T:
        whole = sliding_window_view(y, 13)
        final = whole @ HENDERSON.weights
        scale = np.sqrt(np.mean((final - whole[:, :7] @ MUSGRAVE.weights) ** 2))
        windows.append(whole[:, : 7 + q] / scale)
        finals.append(final / scale)
    return np.concatenate(windows), np.concatenate(finals)


def least_squares(table, q=0):
    windows, final = pooled_regression(table, q)
    older = np.linalg.lstsq(windows[:, :-1] - windows[:, -1:], final - windows[:, -1])[0]
    return Filter(np.append(older, 1 - older.sum()), q)


@pytest.mark.parametrize("q", [0, 2, 5])
def test_the_fitted_weights_are_those_of_a_stacked_regression(many, q):
    assert_allclose(many.filter("fitted", q).weights, least_squares(WALKS, q).weights, atol=1e-9)


@pytest.mark.parametrize("family", ["LC", "QL", "CQ"])
def test_no_ratio_revises_the_pool_less_than_the_fitted_one(many, family):
    windows, final = pooled_regression(WALKS)
    grid = [design(family, 6, ratio=ratio) for ratio in [0, *np.logspace(-5, 3, 60), np.inf]]
    errors = [np.sum((final - windows @ f.weights) ** 2) for f in [many.filter(family), *grid]]
    assert errors[0] <= min(errors) * (1 + 1e-12)


def test_each_year_is_scored_with_weights_fitted_to_the_data_before_it(many):
    y, dates = WALKS["s1"], analyze(WALKS["s1"], 6).backtest.dates
    final = pd.Series(HENDERSON.apply(y), y.index)
    revisions = []
    for year in dates.year.unique():
        revised = final - least_squares(WALKS[: str(year - 1)]).apply(y)
        revisions += revised[dates[dates.year == year]].tolist()
    expected = np.linalg.norm(revisions) / np.linalg.norm((final - MUSGRAVE.apply(y))[dates])
    assert many.relative.loc["s1", "fitted"] == pytest.approx(expected)


@pytest.mark.parametrize("preset", ["paper", "agency"])
def test_a_fixed_filter_scores_as_in_the_series_own_backtest(preset):
    y = lpdash.read_example("production")["2000":]
    many, backtest = analyze_many({"y": y}, preset=preset), lpdash.backtest(y, preset=preset)
    for name in ("CN", "DAF"):
        row = backtest.ranking.loc[name]
        assert many.relative.loc["y", name] == pytest.approx(row["relative"])
        turns = many.ranking.loc[name, "false_turns"] * len(backtest.dates) / 100
        assert turns == pytest.approx(row["false_alarms"])


def test_the_ranking_sums_up_the_series(many):
    assert set(many.ranking.index) == {
        "musgrave",
        "LC",
        "QL",
        "CQ",
        "CN",
        "DAF",
        "fitted",
        "fitted_calm",
        "ours",
    }
    assert many.ranking["median"].is_monotonic_increasing
    assert_allclose(many.ranking["median"], many.relative.median())
    assert_allclose(many.ranking["worst"], many.relative.max())
    assert_allclose(many.ranking["wins"], (many.relative < 1).mean())
    assert many.ranking["noise_passed"]["musgrave"] == pytest.approx(sum(MUSGRAVE.weights**2))
    assert many.best == "fitted"
    assert many.answer.startswith("Use the fitted filter")
    assert pickle.loads(pickle.dumps(many)).ranking.equals(many.ranking)


def test_the_trends_and_the_summary_are_those_of_the_recommended_filter(many):
    analysis = analyze(WALKS["s2"], family=many.filters())
    assert_allclose(many.trends["s2"], analysis.frame["trend"])
    row = many.summary.loc["s2"]
    assert (row["method"], row["direction"]) == ("fitted", analysis.direction)
    assert row["relative_revision"] == many.relative.loc["s2", "fitted"]


def test_weights_fitted_to_half_of_fred_md_meet_their_target_on_the_other_half(shared):
    assert many_benchmark.second_half(fred_md())["fitted"].median() <= 0.85


def test_the_abs_filter_as_a_printed_table_gives_its_published_trend(shared):
    table = lpdash.read_all(shared / "releases/abs_retail_850101.xlsx")
    totals = [y for name, y in table.items() if "Total (Industry)" in name]
    _, adjusted, published = totals
    printed = "\n".join(
        " ".join(f"{w:.5f}" for w in f.weights) for f in every_q("LC", 6, 1 / np.pi)
    )
    ours = parse_weight_table(printed)
    analysis = analyze(adjusted, family=ours)
    assert_allclose(analysis.frame["trend"][-12:], published.dropna()[-12:], atol=0.15)
    assert analysis.method in analysis.backtest.ranking.index


def test_units_do_not_weigh_in_the_pool(many):
    rescaled = analyze_many(WALKS * [1e-6, 1, 1e9, -3])
    assert_allclose(rescaled.filter("fitted").weights, many.filter("fitted").weights, atol=1e-8)


@pytest.mark.parametrize("seed", range(3))
def test_musgrave_is_kept_where_it_is_the_best_filter(seed):
    many = analyze_many(noisy_lines(seed=seed))
    assert many.best == "musgrave"
    assert many.answer.startswith("Keep Musgrave's filter")


def test_copies_of_a_series_are_no_further_evidence():
    y = walks(1, 60, seed=2)["s0"]
    one, copies = analyze_many({"y": y}), analyze_many({k: k * y for k in range(1, 31)})
    assert one.ranking["median"].min() < 0.9
    assert (one.best, copies.best) == ("musgrave", "musgrave")
    assert "may be chance" in copies.answer
    assert analyze_many(walks(30, 60)).best != "musgrave"


def test_an_excluded_period_is_neither_learnt_from_nor_scored():
    spoilt = WALKS.copy()
    spoilt.loc["2003-06"] += 100
    clean, other = (analyze_many(t, exclude=("2002-12", "2003-12")) for t in (WALKS, spoilt))
    assert_allclose(other.relative, clean.relative)
    assert other.notices == ()
    assert analyze_many(spoilt).notices[0].startswith("2003 alone holds")


def test_a_filter_with_its_own_final_trend_is_ranked_last_and_never_recommended():
    copying = [Filter(np.eye(7 + q)[6] * 0.9 + 0.1 / (7 + q), q) for q in range(7)]
    many = analyze_many(WALKS, filters={"lazy": copying})
    assert many.ranking["median"].idxmin() == many.ranking.index[-1] == "lazy"
    assert many.best == "fitted"
    assert "not Henderson's" in many.notices[0]


def test_rounded_weights_that_miss_the_level_are_pointed_out():
    rounded = [Filter(each.weights.round(3), each.q) for each in every_q("Musgrave", 6)]
    many = analyze_many(WALKS[:60], filters={"printed": rounded})
    assert "divide them by their sum" in many.notices[0]
    assert not many.ranking["own_target"]["printed"]


def test_months_line_up_whichever_day_dates_them():
    at_the_end = WALKS["s1"].set_axis(WALKS.index + pd.offsets.MonthEnd(0))
    for other in at_the_end, WALKS["s1"].to_period():
        assert analyze_many({"a": WALKS["s0"], "b": other}).trends.dropna().shape == (200, 2)


def test_a_series_that_cannot_be_analysed_is_listed_and_sinks_nothing(many):
    gap = WALKS["s0"].where(WALKS.index.year != 1995)
    bad = {"gap": gap, "flat": WALKS["s0"] * 0, "short": WALKS["s0"][:5], "text": "abc"}
    mixed = analyze_many(
        {**bad, **WALKS, "line": panel(np.arange(200.0))["s0"] * 0 + gap.index.year}
    )
    assert list(mixed.problems) == list(bad)
    assert "missing" in mixed.summary["problem"]["gap"]
    assert list(mixed.trends) == [*WALKS, "line"]


def test_a_series_too_short_to_score_still_gets_its_trend():
    many = analyze_many({**WALKS, "new": WALKS["s0"][-17:]})
    assert "new" not in many.relative.index
    assert many.trends["new"].count() == 17
    assert "no say" in many.summary["notices"]["new"]


def test_mixed_frequencies_are_asked_about_even_within_one_table():
    table = WALKS.assign(gdp=WALKS["s0"][::3])
    with pytest.raises(AmbiguityError, match='frequency="monthly" for the 4 monthly series'):
        analyze_many(table)
    many = analyze_many(table, h=2, frequency="quarterly")
    assert (list(many.trends), list(many.problems)) == (["gdp"], list(WALKS))
    assert many.filter("Musgrave").settings["ratio"] == pytest.approx(4 / (np.pi * 0.001**2))
    assert "DAF" not in many.ranking.index


@pytest.mark.parametrize(
    "table", [WALKS.reset_index(drop=True), WALKS.to_period(), panel(WALKS.to_numpy(), freq="W")]
)
def test_any_calendar_gives_the_same_weights(many, table):
    assert_allclose(analyze_many(table).filter("fitted").weights, many.filter("fitted").weights)


@pytest.mark.parametrize(
    ("series", "settings", "message"),
    [
        (WALKS["s0"], {}, "For one series, use analyze"),
        ({}, {}, "no series"),
        (WALKS.set_axis([*"aabc"], axis=1), {}, "Two series are named “a”"),
        (WALKS[:5], {}, "No series could be analysed. The first, s0: The series is too short"),
        (WALKS[:17], {}, "No series has 8 revisions"),
        (WALKS, {"h": "cv"}, "whole number from 2 to 30"),
        (WALKS, {"preset": "office"}, "^There is no preset"),
        (WALKS, {"frequency": "weekly"}, "None of the series is weekly"),
        (WALKS, {"filters": every_q("CN", 6)}, "a name"),
        (WALKS, {"h": 6, "filters": {"a": every_q("CN", 4)}}, "Set h to 4"),
        (WALKS, {"filters": {"Fitted": every_q("CN", 6)}}, "another name"),
        (WALKS, {"jobs": 0}, "jobs must be"),
        (WALKS, {"executor": 4}, "concurrent.futures.Executor"),
    ],
)
def test_misuse_names_the_cause(series, settings, message):
    with pytest.raises(InputError, match=message):
        analyze_many(series, **settings)
