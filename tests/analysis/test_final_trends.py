import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.filters.hp_filter import hpfilter

import lpdash
from lpdash import Filter, InputError, analyze

OWN = Filter([0.1, 0.2, 0.4, 0.2, 0.1], 2)
OTHERS = ["hp", "spencer", "yearly", "baxter_king", OWN]


@pytest.fixture(scope="module")
def gdp():
    return np.log(lpdash.read_example("gdp"))


def walk(n, frequency):
    values = 100 + np.random.default_rng(1).normal(0.2, 1, n).cumsum()
    return pd.Series(
        values, pd.date_range("1900", periods=n, freq=frequency) if frequency else None
    )


def gap_to_statsmodels(analysis, y):
    cycle, trend = hpfilter(y, 1600)
    return (analysis.trend - trend).abs().max() / cycle.std(ddof=0)


@pytest.mark.parametrize("part", [slice(None), slice(100), slice(50, 150), slice(-100, None)])
def test_with_its_own_ends_hp_is_statsmodels_hp(gdp, part):
    analysis = analyze(gdp.iloc[part], target="hp", family="DAF")
    assert gap_to_statsmodels(analysis, gdp.iloc[part]) < 0.05


def test_its_real_time_line_is_the_one_sided_filter(gdp):
    real_time = analyze(gdp, target="hp", family="DAF").frame["real_time"]
    for n in (60, 130, len(gdp)):
        cycle, trend = hpfilter(gdp.iloc[:n], 1600)
        assert real_time.iloc[n - 1] == pytest.approx(trend.iloc[-1], abs=0.05 * cycle.std())


def test_a_shorter_series_gets_the_longest_h_that_fits_and_the_gap(gdp):
    y = gdp.iloc[:50]
    analysis = analyze(y, target="hp", family="DAF")
    assert analysis.h == 23
    assert f"up to {gap_to_statsmodels(analysis, y):.2f} of the cycle" in " ".join(analysis.notices)
    with pytest.raises(InputError, match="too short for h = 24"):
        analyze(y, 24, target="hp")


def test_the_longest_h_allows_for_gaps_and_the_window(gdp):
    y = gdp.iloc[:50].copy()
    assert analyze(y, target="hp", window="nearest").h == 15
    y.iloc[24:26] = np.nan
    assert analyze(y, target="hp").h == 22


@pytest.mark.parametrize("n", [12, 100, 163])
def test_a_series_too_short_to_replay_gets_forecast_extension(gdp, n):
    analysis = analyze(gdp.iloc[:n], target="hp")
    assert (analysis.method, analysis.backtest) == ("forecast", None)
    notices = " ".join(analysis.notices)
    assert "no ranking" in notices
    assert ("no band" in notices) == (analysis.band is None)


def test_the_length_that_the_notice_asks_for_is_enough(gdp):
    for n in (30, 100):
        assert "takes 164 quarters" in " ".join(analyze(gdp.iloc[:n], target="hp").notices)
    assert analyze(gdp.iloc[:164], target="hp").backtest is not None


def test_the_default_method_beats_hps_own_ends(gdp):
    replay = lpdash.backtest(gdp, target="hp")
    assert (replay.h, replay.scores["relative"]["DAF"]) == (48, 1)
    assert replay.scores["relative"]["auto"] < 0.8
    assert lpdash.backtest(gdp, 6, target="hp").h == 6


@pytest.mark.parametrize("target", OTHERS)
@pytest.mark.parametrize("family", ["auto", "QL", "fitted"])
def test_real_time_is_what_the_series_cut_short_gives(gdp, target, family):
    replay = lpdash.backtest(gdp, target=target)
    for n in (120, 170, 200):
        then = analyze(gdp.iloc[:n], family=family, target=target)
        assert then.trend.iloc[-1] == pytest.approx(replay.real_time[family].iloc[n - 1], abs=1e-10)


@pytest.mark.parametrize("target", OTHERS)
def test_every_ranked_method_ends_on_the_target(gdp, target):
    analysis = analyze(gdp, target=target)
    final = lpdash.design("CN", analysis.h, analysis.h, target=target, per_year=4)
    np.testing.assert_allclose(analysis.frame["final"], final.apply(gdp))
    methods = analysis.backtest.scores.index
    assert {"auto", "forecast", "fitted", "fitted_calm", "LC", "QL", "CQ", "CN"} <= set(methods)
    for method in methods:
        np.testing.assert_allclose(analysis.filter(analysis.h, method).weights, final.weights)


def test_hendersons_weights_as_the_target_change_no_score(gdp):
    own = lpdash.backtest(gdp, target=lpdash.design("DAF", 4, 4)).real_time
    keys = ["forecast", "LC", "musgrave", "CN"]
    pd.testing.assert_frame_equal(own[keys], lpdash.backtest(gdp, 4).real_time[keys])


@pytest.mark.parametrize(
    ("frequency", "lam", "h"),
    [("YS", 6.25, 12), ("QS", 1600, 48), ("MS", 129600, 144), (None, 1600, 48)],
)
def test_lambda_and_h_follow_the_frequency(frequency, lam, h):
    analysis = analyze(walk(300, frequency), target="hp")
    assert (analysis.problem.target.lam, analysis.h) == (lam, h)
    assert ("has no calendar" in " ".join(analysis.notices)) == (frequency is None)


def test_shocks_are_left_in_under_hp_unless_they_are_asked_for():
    y = walk(120, "QS")
    y.iloc[60] += 30
    prepared = lpdash.prepare_series(y, "agency")
    assert analyze(y, preset="agency", target="hp").shocks.empty
    assert analyze(prepared, target="hp").shocks.empty
    assert len(analyze(prepared, target="hp", shocks="auto").shocks) == 1
    assert len(analyze(lpdash.prepare_series(y, shocks="auto"), target="hp").shocks) == 1
    assert len(analyze(prepared, target="spencer").shocks) == 1


@pytest.mark.parametrize(
    ("frequency", "settings", "message"),
    [
        ("QS", {"target": "hp", "family": "FST"}, "a final trend of its own"),
        ("QS", {"target": "spencer", "family": "DAF"}, "has none"),
        ("QS", {"target": "hp", "h": "cv"}, "no rule chooses h"),
        ("QS", {"target": "yearly", "h": 6}, "5 terms, so h is 2"),
        ("QS", {"target": "hp", "degree": 2}, "has no degree"),
        ("QS", {"lam": 1600}, "Only the Hodrick-Prescott"),
        ("QS", {"target": [0, 1, 0]}, "smooths nothing"),
        ("MS", {"target": "yearly"}, "Choose another final trend or widen"),
        ("YS", {"target": "yearly"}, "one value a year"),
        (None, {"target": "baxter_king"}, "no dates"),
    ],
)
def test_refusals(frequency, settings, message):
    with pytest.raises(InputError, match=message):
        analyze(walk(14, frequency), **settings)
