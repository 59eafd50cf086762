"""The Hodrick-Prescott target: its gap to statsmodels, its revisions, and the cost of a step.

Run as ``python -m benchmarks.final_trends``. It exits with 1 when a target is missed.
"""

import time

import numpy as np
from statsmodels.tsa.filters.hp_filter import hpfilter

from benchmarks._common import Targets
from benchmarks.panel import SHARED, exported, fred_md
from lpdash import analyze, read_series
from lpdash.web import create_app
from tests.renderer import Visitor, over_flask

# From h = 3 to 9, so that the median is a step at 6.
STEPS = 7


def gap(y):
    """The largest gap to statsmodels' trend, in standard deviations of its cycle."""
    cycle, trend = hpfilter(y, 1600)
    return (analyze(y, target="hp", family="DAF").trend - trend).abs().max() / cycle.std()


def against_own_ends(panel):
    """The default method's RMS revision over that of HP's own ends, where there is a replay."""
    analyses = (analyze(y, target="hp") for y in panel)
    return np.array([a.relative_revision.value for a in analyses if a.method == "auto"])


def step_costs(file):
    """Median CPU milliseconds of a step in Series, with every callback that it sets off.

    The kinds take turns, and no setting comes twice, so that no cache holds the answer.
    """
    client = create_app().server.test_client()
    tabs = {name: Visitor(over_flask(client)).open("series") for name in ("usual", "h", "lam")}
    times = {name: [] for name in tabs}
    for name, tab in tabs.items():
        tab.upload(file)
        if name != "usual":
            tab.edit([("target", "hp")])
    for step in range(STEPS):
        edits = {"usual": ("h", 3 + step), "h": ("h", 150 - step), "lam": ("lam", 130_000 + step)}
        for name, (setting, value) in edits.items():
            start = time.process_time()
            tabs[name].edit([(setting, str(value))])
            times[name].append(1e3 * (time.process_time() - start))
            assert f"{setting}={value}" in tabs[name].query
    return {name: np.median(each) for name, each in times.items()}


def main():
    targets, monthly = Targets(), fred_md()
    gdp = np.log(read_series(SHARED / "series" / "GDPC1.csv"))
    quarterly = [y.resample("QS").mean().dropna() for y in monthly]
    long = [y for y in quarterly if len(y) >= 100]
    for name, panel in {
        "GDPC1, whole and 100 quarters at a time": [
            gdp,
            *(gdp.iloc[first : first + 100] for first in range(0, len(gdp) - 99, 10)),
        ],
        "FRED-MD by quarter": long,
        "FRED-MD, last 100 quarters": [y.iloc[-100:] for y in long],
    }.items():
        gaps = np.array([gap(y) for y in panel])
        figure = f"median {np.median(gaps):.3f}, worst {gaps.max():.3f} of {len(gaps)}"
        targets.check(f"Gap to statsmodels, {name}: {figure}", "0.05 SD", gaps.max() <= 0.05)

    for name, panel, has_target in [
        ("GDPC1", [gdp], True),
        ("FRED-MD by quarter", quarterly, True),
        ("FRED-MD by quarter, to 2019", [y[:"2019"] for y in quarterly], True),
        ("ABS national accounts", exported("abs_5206001_key_aggregates.xls"), False),
        ("FRED-MD by month, every fourth", monthly[::4], False),
        ("FRED-MD by year", [y.resample("YS").mean().dropna() for y in monthly], False),
    ]:
        ratios = against_own_ends(panel)
        figure = (
            f"Revision over HP's own ends, {name}, {len(ratios)} series: median "
            f"{np.median(ratios):.2f}, under 1 on {np.mean(ratios < 1):.0%}, "
            f"worst {ratios.max():.2f}"
        )
        if has_target:
            targets.check(figure, "a median of 0.8", np.median(ratios) <= 0.8)
        else:
            print(figure)

    costs = step_costs((SHARED / "series" / "HOUST.csv").read_bytes())
    for name, label in ("h", "h"), ("lam", "λ"):
        ratio = costs[name] / costs["usual"]
        targets.check(
            f"A step of {label} under HP on HOUST: {costs[name]:.0f} ms, {ratio:.1f} times the "
            f"{costs['usual']:.0f} ms of one near h = 6",
            "3 times",
            ratio <= 3,
        )
    targets.exit()


if __name__ == "__main__":
    main()
