"""Whether the band, the range of growth and the chance of a turn hold, on real panels.

Run as ``python -m benchmarks.certainty``. Each figure is the one that stood at its date, and is
judged by the trend as it stood h periods later. It takes every fourth series of FRED-MD, or with
``--all`` every one.
"""

import sys

import numpy as np
import pandas as pd

import lpdash
from benchmarks._common import Targets
from benchmarks.panel import SHARED, exported, fred_md, require_shared
from lpdash.analysis.evaluate.growth import as_growth
from lpdash.analysis.evaluate.turning_points import PEAK, TROUGH, turns
from lpdash.analysis.evaluate.uncertainty import trend_at_ages

SPANS = 1, 3, 12
BINS = [0, 0.05, 0.2, 0.4, 0.6, 0.8, 1]
# A turn is forecast at several dates in a row, so a bin with fewer cases is mostly chance.
FEWEST_IN_A_BIN, FEWEST_SURPRISES = 150, 50
RAW = ["retail_raw", "payrolls_raw", "unemployment_rate_raw"]


def after_a_surprise(values):
    """The dates within six periods of a change that lay 10 usual surprises from its drift."""
    change = pd.Series(values).diff()
    drift = change.clip(*change.quantile([0.05, 0.95])).ewm(alpha=0.03).mean().shift()
    surprise = (change - drift).abs()
    large = surprise > 10 * surprise.rolling(60, min_periods=24).median().shift()
    return large.rolling(7, min_periods=1).max().to_numpy() > 0


def holds(limits, outcome):
    return limits["lower"].le(outcome).where(limits["lower"].notna()) * limits["upper"].ge(outcome)


def record(analysis):
    """A row for each replayed date: what was said then, and what came of it."""
    problem, replay, h = analysis.problem, analysis.backtest, analysis.h
    data, auto, ages = problem.data, analysis._in_use.replayed, range(max(h + 3, max(SPANS) + 1))
    dates = data.index[:-h]
    later = problem.vintages.smoothed(auto.target, slice(h, problem.n), [h + age for age in ages])
    then = trend_at_ages(auto, slice(0, problem.n - h), ages)
    found = {
        "band": holds(replay.band.loc[dates], replay.final[dates]),
        "after": after_a_surprise(analysis.prepared.adjustment.data.values)[:-h],
    }
    # A backtest gives levels in the units of each date's first release.
    rebased = problem.replay.releases and not data.log
    bases = problem.replay.releases.bases[:-h] if rebased else 1
    for span in SPANS:
        growth = bases * as_growth(later[:, 0] - later[:, span], data, span)
        found[span] = holds(replay.growth_over(span).loc[dates], growth)
    for name, kind in ("peak", PEAK), ("trough", TROUGH):
        found[f"{name} chance"] = replay.chance_of_turn[name][dates]
        for when, trend in ("came", later), ("shown", then):
            found[f"{name} {when}"] = (turns(trend[:, h + 2 :: -1], data.rounding) == kind).any(1)
    return pd.DataFrame(found, dates).loc[replay.dates].astype(float)


def judge(title, analyses, targets):
    """With `for_gap`, the gap in calibration is printed but does not fail the run."""
    table = pd.concat([record(each) for each in analyses if each.backtest], ignore_index=True)
    print(f"\n{title}: {len(table):,} dates")
    overall, after = table["band"].mean(), table["band"][table["after"] > 0].dropna()
    targets.check(f"band {overall:.1%}", "87 to 94%", 0.87 <= overall <= 0.94)
    if len(after) >= FEWEST_SURPRISES:
        figure = f"after a surprise {after.mean():.1%} of {len(after)}"
        targets.check(figure, "at least 85%", after.mean() >= 0.85)
    growth = table[list(SPANS)].mean()
    figure = ", ".join(f"over {span} {share:.1%}" for span, share in growth.items())
    targets.check(f"growth {figure}", "85 to 95%", growth.between(0.85, 0.95).all())

    parts = "chance", "came", "shown"
    kinds = [table[[f"{name} {part}" for part in parts]] for name in ("peak", "trough")]
    cases = pd.concat(each.set_axis(parts, axis=1) for each in kinds).dropna()
    if cases.empty:
        print("the chance of a turn is withheld")
        return
    errors = cases["chance"] - cases["came"]
    brier = (errors**2).mean() / (cases["shown"] != cases["came"]).mean()
    targets.check(f"turns: Brier score {brier:.2f} of the rule's", "at most 0.78", brier <= 0.78)
    bins = errors.groupby(np.digitize(cases["chance"].to_numpy(), BINS[1:-1]))
    gaps = bins.mean()[bins.size() >= FEWEST_IN_A_BIN].abs()
    figure = f"turns: largest gap {gaps.max():.2f}, in {len(gaps)} of {len(BINS) - 1} bins"
    targets.check(figure, "at most 0.07", gaps.max() <= 0.07)


def by_default(series, **settings):
    return (lpdash.analyze(y, preset="agency", **settings) for y in series)


def main():
    require_shared()
    targets = Targets()
    monthly = [y for y in fred_md() if len(y) >= 400][:: 1 if "--all" in sys.argv else 4]
    quarterly = [y.resample("QS").mean().dropna() for y in monthly]
    census = lpdash.read_all(SHARED / "exports" / "census_retail_a_sheet_a_year.xlsx").values()
    raw = [lpdash.read_series(SHARED / "pairs" / f"{name}.csv") for name in RAW]
    raw += [y for y in census if y.count() > 150][1:60:12]
    tables = [lpdash.read_vintages(path) for path in sorted(SHARED.glob("vintages/*"))]
    releases = [lpdash.analyze(each.iloc[:, -1], preset="agency", vintages=each) for each in tables]

    judge("FRED-MD", by_default(monthly, log=False), targets)
    eurostat = exported("eurostat_sdmx_monthly_ip.csv")
    judge("Eurostat manufacturing", by_default(eurostat, log=False), targets)
    judge("FRED-MD's quarterly means", by_default(quarterly, log=False), targets)
    judge("Raw US series", by_default(raw), targets)
    judge("Real monthly releases", [a for a in releases if a.frequency == "monthly"], targets)
    gdp = [a for a in releases if a.frequency == "quarterly"]
    judge("Real releases of GDP", gdp, targets)
    # Each of HP's turns is forecast at 47 dates in a row, so its bins hold only a few turns.
    hp = (lpdash.analyze(y, target="hp") for y in quarterly)
    judge("Hodrick-Prescott, FRED-MD's quarterly means", hp, targets)
    targets.exit()


if __name__ == "__main__":
    main()
