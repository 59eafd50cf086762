"""What the agency preset does on real panels: shocks, the length, the season and direction.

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


def leaks(panel, h, kind, shocks):
    """For shocks added at random dates, the most that the trend nearby moves, over their size."""
    random, found = np.random.default_rng(0), []
    for y in panel:
        before = analyze(y, h, "musgrave", shocks=shocks).frame["trend"]
        for at in random.integers(2 * h, len(y) - 2 * h, SHOCKS_PER_PANEL // len(panel)):
            size = SHOCK_IN_SD * y.diff().std() * random.choice([-1, 1])
            step = size * (np.arange(len(y)) >= at)
            added = step if kind == "shift" else np.diff(step, prepend=0)
            after = analyze(y + added, h, "musgrave", shocks=shocks).frame["trend"]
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


def by_default(panel):
    """Prints what a user gets from the preset alone."""
    results = [analyze(y, preset="agency") for y in panel]
    print(
        "\n| with the preset alone | series | auto's median | ahead | ahead by more than chance |"
    )
    print("|---|---|---|---|---|")
    for name, chosen in [
        ("at X-11's length, over X-11", [a for a in results if a.is_x11_length]),
        ("longer, over the best fixed filter", [a for a in results if not a.is_x11_length]),
        ("all", results),
    ]:
        table = pd.DataFrame([a.compare() for a in chosen], columns=["", "", "relative", "tied"])
        ahead = table["relative"] < 1
        figures = f"{table['relative'].median():.2f} | {ahead.mean():.0%}"
        print(f"| {name} | {len(table)} | {figures} | {(ahead & ~table['tied']).mean():.0%} |")
    return results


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
    results = by_default(as_published)
    by_default([np.exp(y) for y in eurostat])
    lengths = np.array([a.h for a in results])
    earlier = np.array([analyze(y[:"2019"], preset="agency").h for y in as_published])
    print(
        f"\nOf FRED-MD, {sum(bool(a.prepared.adjusted_by) for a in results)} series were adjusted"
    )
    at_most(
        "Share whose h moved by 2 or more after 2019", np.mean(abs(lengths - earlier) >= 2), 0.08
    )
    targets.check(f"Fewest terms: {2 * lengths.min() + 1}", "at least 9", lengths.min() >= 4)
    targets.exit()


if __name__ == "__main__":
    main()
