"""The agency preset on real panels: shocks, the season, direction and the choice of filter.

Run as ``python -m benchmarks.preparation``. It exits with 1 when a target is missed. The constants
were set on FRED-MD, so the other panels are the check.
"""

import numpy as np
import pandas as pd

from benchmarks._common import Targets
from benchmarks.panel import SHARED, exported, fred_md, require_shared
from lpdash import analyze, backtest, design, prepare_series, read_series

SHOCK_IN_SD = 12
SHOCKS_PER_PANEL = 375
PAIRS = {"unemployment_rate": 0.65, "payrolls": 0.05, "retail": 0.12}


def final_trend(y, h, shocks):
    data = prepare_series(y, shocks=shocks).data
    return pd.Series(design("DAF", h, h).apply(data.values) + data.shifts, data.index)


def leaks(panel, h, kind, shocks):
    """For shocks added at random dates, the most that the trend nearby moves, over their size."""
    random, found = np.random.default_rng(0), []
    for y in panel:
        before = final_trend(y, h, shocks)
        for at in random.integers(2 * h, len(y) - 2 * h, SHOCKS_PER_PANEL // len(panel)):
            size = SHOCK_IN_SD * y.diff().std() * random.choice([-1, 1])
            step = size * (np.arange(len(y)) >= at)
            added = step if kind == "shift" else np.diff(step, prepend=0)
            after = final_trend(y + added, h, shocks)
            # A shift belongs in the trend, and an outlier does not.
            moved = after - before - step * (kind == "shift")
            found.append(moved.iloc[at - h : at + h + 1].abs().max() / abs(size))
    return np.quantile(found, 0.9)


def pandemic_gap(panel, **settings):
    """The trend's largest distance from the data before March 2020, over the move that followed."""
    gaps = []
    for y in panel:
        move = abs(y.get("2020-04-01", np.nan) - y.get("2020-02-01", np.nan))
        if move > 15 * y[:"2019"].diff().std():
            before = analyze(y, **settings).frame["2019-11":"2020-02"]
            gaps.append((before["trend"] - before["observed"]).abs().max() / move)
    return np.median(gaps)


def false_alarms():
    """The share of Gaussian series, of several lengths and kinds, that get any shock."""
    random, clean = np.random.default_rng(0), []
    for n in (30, 120, 600):
        for steps, noise in random.normal(size=(50, 2, n)):
            clean += [noise, steps.cumsum(), steps.cumsum() + noise, steps.cumsum().cumsum()]
    return np.mean([bool(prepare_series(y, shocks="auto").shocks) for y in clean])


def miscalibration(panel, h, preset):
    """The largest gap, over the fifths of 0 to 1, between the chance given and the share rising."""
    replays = (backtest(y, h, preset=preset) for y in panel)
    table = pd.concat(pd.DataFrame({"chance": b.rising, "rose": b.final.diff()}) for b in replays)
    table = table.dropna().eval("rose = rose > 0")
    fifths = table.groupby((5 * table["chance"]).astype(int).to_numpy()).mean()
    return (fifths["rose"] - fifths["chance"]).abs().max()


def adjustment_gap(name):
    """The RMS distance in per cent between the trends of two adjustments, over 20 years."""
    raw, theirs = (read_series(SHARED / f"pairs/{name}_{kind}.csv") for kind in ("raw", "adjusted"))
    gap = np.log(analyze(raw, preset="agency").frame["adjusted"] / theirs).dropna()
    return 100 * np.sqrt(np.mean(design("DAF", 6, 6).apply(gap.to_numpy())[:-6][-240:] ** 2))


def by_default(name, panel):
    """Prints what a user gets from the preset alone: auto over Musgrave's filter."""
    results = [a for a in (analyze(y, preset="agency") for y in panel) if a.is_x11_length]
    overall, calm = (
        np.array([a.compare(near_shocks=near).relative for a in results]) for near in (True, False)
    )
    wins = np.mean([a.backtest.beats("auto", "musgrave") for a in results])
    print(
        f"{name}, {len(results)} series by default: median {np.median(overall):.2f}, away from "
        f"shocks {np.median(calm):.2f}; ahead on {np.mean(overall < 1):.0%}, by more than chance "
        f"on {wins:.0%}; worst {overall.max():.2f}"
    )


def changes_of_choice(panel, updates=48):
    """The share of monthly updates that name another best fixed filter."""
    changes = []
    for y in panel:
        named = [
            analyze(y.iloc[: len(y) - k], preset="agency").best_fixed for k in range(updates + 1)
        ]
        changes.append(np.mean(np.array(named[1:]) != named[:-1]))
    return np.array(changes)


def main():
    require_shared()
    targets = Targets()

    def at_most(name, figure, most):
        targets.check(f"{name}: {figure:.3f}", f"at most {most}", figure <= most)

    monthly = [y for y in fred_md() if len(y) >= 400]
    eurostat = exported("eurostat_sdmx_monthly_ip.csv")
    panels = [
        ("FRED-MD", monthly, 6),
        ("Eurostat manufacturing", eurostat, 6),
        ("Australian national accounts", exported("abs_5206001_key_aggregates.xls"), 2),
    ]
    for name, panel, h in panels:
        for kind in ("outlier", "shift"):
            plain = leaks(panel, h, kind, False)
            at_most(
                f"{name}, added {kind} (unprepared {plain:.2f})",
                leaks(panel, h, kind, "auto"),
                0.05,
            )
        for preset in ("paper", "agency"):
            gap = miscalibration(panel, h, preset)
            if panel is monthly:
                at_most(f"{name}, direction, {preset}", gap, 0.05)
            else:
                # Thirty series that move together leave a fifth too few cases to judge by 0.05.
                print(f"{name}, direction, {preset}: {gap:.3f}  [for comparison]")
    plain = pandemic_gap(monthly, h=6)
    at_most(
        f"Before April 2020 (unprepared {plain:.2f})", pandemic_gap(monthly, preset="agency"), 0.07
    )
    at_most("Clean series with a shock", false_alarms(), 0.05)
    for name, most in PAIRS.items():
        at_most(f"Adjustment of {name}", adjustment_gap(name), most)

    as_published = [y for y in fred_md(logs=()) if len(y) >= 400]
    by_default("FRED-MD", as_published)
    by_default("Eurostat", [np.exp(y) for y in eurostat])
    changes = changes_of_choice(as_published[::12])
    print(
        f"Updates with a new best fixed filter: {changes.mean():.1%}, at most {changes.max():.1%}"
    )
    targets.exit()


if __name__ == "__main__":
    main()
