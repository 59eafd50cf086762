"""The band after a surprise, the chance of a turn and the range of growth, against reruns."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import InputError, analyze, backtest, read_example
from lpdash.analysis.evaluate.turning_points import PEAK, TROUGH, turns
from tests.analysis.series import monthly, published, simulated, walk


def with_crisis(y, at=200):
    y = y.copy()
    y.iloc[at:] -= 12
    y.iloc[at + 1 : at + 4] += [3, 7, 5]
    return y


def with_typo(y, at=200):
    y = y.copy()
    y.iloc[at] *= 10
    return y


@pytest.mark.parametrize("shocks", [False, "auto"])
@pytest.mark.parametrize("change", [with_crisis, with_typo])
def test_a_past_date_has_the_band_and_the_chances_of_a_rerun(change, shocks):
    y = change(walk(240))
    replay = backtest(y, 6, shocks=shocks)
    growth = replay.growth_over(3)
    # The replay sizes an older shock less often than a rerun does.
    slack = 0.03 if shocks else 1e-9
    for date in (150, 199, 200, 201, 202, 204, 215):
        rerun = analyze(y.iloc[: date + 1], 6, shocks=shocks)
        assert_allclose(replay.band.iloc[date], rerun.band.iloc[-1], atol=slack)
        assert_allclose(growth.iloc[date], rerun.growth_over(3).iloc[-1], atol=slack)
        assert_allclose(
            replay.chance_of_turn.iloc[date], [*rerun.chance_of_turn.values()], atol=slack
        )


def test_the_band_holds_after_a_surprise_that_sets_off_smaller_ones():
    random, covered = np.random.default_rng(0), []
    for _ in range(6):
        steps = random.normal(size=600)
        starts = np.arange(150, 580, 70)
        for start in starts:
            steps[start] += 12 * random.choice([-1, 1])
            steps[start + 1 : start + 7] *= 1 + 5 * 0.7 ** np.arange(6)
        replay = backtest(monthly(steps.cumsum()), 6, shocks="auto")
        inside = replay.final.between(replay.band["lower"], replay.band["upper"]).to_numpy()
        covered.append(inside[np.add.outer(starts, range(7))])
    assert np.mean(covered) >= 0.85


def test_the_chance_of_a_turn_is_calibrated_and_beats_the_trend_as_it_stands():
    chances, happened, shown = [], [], []
    for seed in range(10):
        analysis = analyze(simulated(500, seed), 6, "auto")
        replay, final = analysis.backtest, analysis.frame["final"].to_numpy()
        for date in range(130, 490, 4):
            for name, kind in ("peak", PEAK), ("trough", TROUGH):
                chances.append(replay.chance_of_turn[name].iloc[date])
                happened.append(kind in turns(final[date - 8 : date + 1], 0))
            end = np.append(final[date - 8 : date - 6], analysis.vintage_end(date))
            shown += [kind in turns(end, 0) for kind in (PEAK, TROUGH)]
    chances, happened = np.array(chances), np.array(happened)
    assert np.mean((chances - happened) ** 2) <= 0.78 * np.mean(happened != shown)
    errors = pd.Series(chances - happened).groupby(np.digitize(chances, [0.05, 0.5, 0.95])).mean()
    assert len(errors) == 4 and errors.abs().max() < 0.07


@pytest.mark.parametrize("periods", [1, 3, 12])
def test_the_range_of_growth_holds_nine_times_in_ten(periods):
    covered = []
    for seed in range(3):
        replay = backtest(simulated(600, seed), 6)
        table = replay.growth_over(periods).assign(final=replay.final.diff(periods)).dropna()
        covered += [*table["final"].between(table["lower"], table["upper"])]
    assert len(covered) > 1000 and 0.87 <= np.mean(covered) <= 0.93


def test_growth_comes_in_the_units_that_people_quote():
    analysis = analyze(monthly(100 * 1.01 ** np.arange(120)), 6, "QL", log=True)
    yearly = 100 * (1.01**12 - 1)
    assert_allclose(analysis.growth_over(1)["growth"], analysis.growth)
    assert_allclose(analysis.growth_over(12)["growth"].iloc[12:], yearly)
    assert_allclose(analysis.growth_over(3, annual=True)["growth"].iloc[3:], yearly)
    assert analyze(monthly(2.0 * np.arange(120)), 6, "QL").latest_growth(
        annual=True
    ).growth == pytest.approx(24)


def test_only_provisional_growth_has_a_range_and_it_narrows_with_age():
    analysis = analyze(walk(), 6)
    table = analysis.growth_over(12)
    widths = table["upper"] - table["lower"]
    assert widths.iloc[:-6].isna().all()
    assert widths.iloc[-1] > 3 * widths.iloc[-3:-2].item() > 0
    assert_allclose(analysis.latest_growth(12), table.iloc[-1])
    assert_allclose(
        analysis.real_time_growth(12).iloc[200], analysis.as_of(200).latest_growth(12)[0]
    )


@pytest.mark.parametrize("periods", [0, -1, 2.5, 300, "a year"])
def test_a_span_that_the_series_lacks_is_refused(periods):
    with pytest.raises(InputError, match="number of periods"):
        analyze(walk(), 6).growth_over(periods)


def test_an_annual_rate_needs_dates():
    with pytest.raises(InputError, match="needs a calendar"):
        analyze(walk().to_numpy(), 6).growth_over(annual=True)


@pytest.mark.parametrize(
    ("y", "reason"),
    [
        (walk(40), "Too few"),
        (with_typo(walk(201)), "extreme"),
        (walk(200).where(np.arange(200) < 197, 0), "zeros"),
    ],
)
def test_what_cannot_be_known_is_withheld_with_the_reason(y, reason):
    analysis = analyze(y, 6, preset="agency", log=False)
    assert reason in analysis.withheld
    assert reason.lower() in analysis.turn_sentence
    assert np.isnan([*analysis.chance_of_turn.values(), *analysis.latest_growth()[1:]]).all()


@pytest.mark.parametrize("preset", ["paper", "agency"])
def test_a_series_that_ends_in_doubtful_zeros_has_no_direction(preset):
    y = walk(200)
    y.iloc[-3:] = 0
    analysis = analyze(y, preset=preset)
    assert (analysis.direction, np.isnan(analysis.rising)) == ("No clear direction", True)
    assert "may be missing values" in analysis.summary.finding
    y.iloc[-1] = 120
    assert "missing" not in analyze(y, preset=preset).summary.finding


def test_the_sentence_names_the_last_turn_and_a_new_one():
    wave = 30 * np.cos(np.arange(245) * 2 * np.pi / 60) + walk(245).diff().fillna(0)
    assert analyze(wave, 6).turn_sentence.startswith(
        "The last notable turn was a trough in 2007-07; a peak around 2010-02 is likely ("
    )
    assert analyze(wave.iloc[:225], 6).turn_sentence.endswith("2007-07; a new one is unlikely.")


def test_the_finding_doubts_a_call_exactly_when_reruns_do():
    y, opposite, seen = (
        read_example("unemployment"),
        {"Rising": "Falling", "Falling": "Rising"},
        set(),
    )
    before = analyze(y.iloc[:299], 4).direction
    for n in range(300, 340):
        now = analyze(y.iloc[:n], 4)
        longer = [analyze(y.iloc[:n], h).growth.iloc[-1] for h in (6, 11)]
        flipped = opposite.get(now.direction) == before
        opposed = now.direction in opposite and min(now.growth.iloc[-1] * np.array(longer)) < 0
        assert ("a month ago it was" in now.finding, "trend points" in now.finding) == (
            flipped,
            opposed,
        )
        before = now.direction
        seen.add((flipped, bool(opposed)))
    assert len(seen) > 2


def test_unemployment_in_2024_is_not_simply_falling(shared):
    finding = analyze(published(shared, "UNRATE"), preset="agency").finding
    assert "and falling (8" in finding
    assert "a month ago it was rising and the longer 23-term trend points up" in finding


def test_the_cycle_is_the_series_less_its_trend_at_each_date():
    y = read_example("gdp")
    analysis = analyze(y, target="hp", log=True)
    assert_allclose(analysis.cycle, 100 * np.log(y / analysis.trend))
    assert analysis.cycles["real_time"].iloc[180] == pytest.approx(
        analysis.as_of(180).cycle.iloc[-1]
    )
    final = analysis.cycles["final"].dropna()
    assert_allclose(final, analysis.cycle[final.index], atol=1e-9)
    lower, upper = analysis.cycle_band.iloc[-1]
    assert lower < analysis.cycle.iloc[-1] < upper
    assert f"{abs(analysis.cycle.iloc[-1]):.2g}% " in analysis.finding


def test_the_chance_of_a_turn_is_withheld_on_quarterly_releases_but_growth_is_not():
    y = read_example("gdp")
    analysis = analyze(y, 3, vintages=pd.DataFrame({date: y[:date] for date in y.index[100:]}))
    assert "quarterly releases" in analysis.withheld
    assert analysis.backtest.chance_of_turn.isna().all(axis=None)
    assert np.isfinite(analysis.latest_growth()).all()


def test_under_hp_a_past_date_has_the_band_and_the_chances_of_a_rerun():
    y = read_example("gdp")
    replay, rerun = (analyze(part, target="hp", log=True) for part in (y, y.iloc[:131]))
    assert_allclose(replay.backtest.band.iloc[130], rerun.band.iloc[-1])
    assert_allclose(replay.backtest.chance_of_turn.iloc[130], [*rerun.chance_of_turn.values()])
    assert_allclose(replay.vintage_end(130), rerun.trend.iloc[-rerun.h - 1 :])


def test_a_turn_too_recent_to_recognise_is_not_called_unlikely():
    analysis = analyze(read_example("gdp"), preset="agency")
    assert "rising" in analysis.finding
    assert analysis.turn_sentence.endswith("peak in 2008-Q2; it is too early to tell a new one.")


def test_a_chance_that_the_range_belies_is_doubted():
    y = walk(200) + 0.5 * np.arange(200)
    assert "in doubt" not in analyze(y, 6, shocks="auto").finding
    y.iloc[-5:] += 60
    finding = analyze(y, 6, shocks="auto").finding
    assert "rising" in finding and "puts that chance in doubt" in finding


def test_a_series_that_has_closed_has_no_direction():
    y = walk(200)
    y.iloc[-4:] = 0
    y.attrs["zeros"] = "keep"
    analysis = analyze(y, preset="agency")
    assert analysis.finding.startswith("The series has fallen to 0")
    assert np.isnan(analysis.rising) and "closure" in analysis.withheld
