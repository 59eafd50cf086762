"""CPU time and memory of an analysis with everything that the page shows, by length of series.

Run as ``python -m benchmarks.scaling``. It exits with 1 when a target is missed.
"""

import resource
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np

from benchmarks._common import Targets
from lpdash.analysis import analyze
from lpdash.filters import MAX_H
from lpdash.periods import MAX_OBSERVATIONS

CASES = [(600, 6), (10_000, 6), (100_000, 6), (MAX_OBSERVATIONS, MAX_H)]
FAN = 24


class Cost(NamedTuple):
    first_seconds: float
    best_seconds: float
    allocated_mb: float
    process_mb: float


def everything(y, h, preset):
    a = analyze(y, h, preset=preset)
    replay = a.backtest
    return (
        (a.frame, a.fits, a.bandwidth.scores, a.band, a.verdict, a.notices, a.relative_revision),
        (a.turning_points, a.growth, a.implicit_forecasts, a.estimate(1), a.filter(0)),
        # A seasonal series is replayed on too few dates to rank the methods at the largest h.
        replay and (replay.ranking, replay.by_q, replay.tied, replay.real_time),
        (a.summary, a.rising, a.shocks),
        [a.vintage_end(-back) for back in range(1, FAN + 1)],
    )


def measure(n, h, preset):
    random = np.random.default_rng(n)
    y = 100 + np.cumsum(random.normal(0.01, 1, n)) + random.normal(size=n)
    if preset == "agency":
        # A season for STL, an outlier in every 200 values, and a shift in every 300.
        y += np.resize(random.normal(0, 5, 12), n) + 40 * (np.arange(n) % 200 == 50)
        y += 30 * (np.arange(n) // 300 % 2)
    seconds = []
    for _ in range(5 if h < MAX_H else 2):
        began = time.process_time()
        everything(y, h, preset)
        seconds.append(time.process_time() - began)
    # macOS counts bytes where Linux counts kilobytes.
    unit = 1e6 if sys.platform == "darwin" else 1e3
    process = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    tracemalloc.start()
    everything(y, h, preset)
    return Cost(seconds[0], min(seconds), tracemalloc.get_traced_memory()[1] / 1e6, process)


def steepest(sizes, costs):
    """The most that the cost grows from one size to the next, scaled to ten times the data."""
    return 10 ** max(np.diff(np.log(costs)) / np.diff(np.log(sizes)))


def check(preset, seconds_for_600, targets):
    print(f'\nWith preset="{preset}"')
    print("| points | h | first run | best run | allocated | whole process |")
    print("|---|---|---|---|---|---|")
    costs = []
    for n, h in CASES:
        # A fresh process gives cold caches and a peak of its own.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            cost = pool.submit(measure, n, h, preset).result()
        costs.append(cost)
        print(
            f"| {n:,} | {h} | {cost.first_seconds:.2f} s | {cost.best_seconds:.2f} s "
            f"| {cost.allocated_mb:.0f} MB | {cost.process_mb:.0f} MB |"
        )
    small, medium, large, worst = costs
    sizes = [n for n, _ in CASES[:3]]
    slower = steepest(sizes, [cost.best_seconds for cost in (small, medium, large)])
    bigger = steepest(sizes, [cost.allocated_mb for cost in (small, medium, large)])
    print()
    best = small.best_seconds
    targets.check(f"600 points: {best:.2f} s", f"{seconds_for_600} s", best <= seconds_for_600)
    targets.check(
        f"Ten times the data: {slower:.1f} times the time, {bigger:.1f} times the memory",
        "at most 12 times",
        max(slower, bigger) <= 12,
    )
    for name, cost, seconds, mb in [
        ("100,000 points", large, 5, 500),
        ("Largest", worst, 15, 1000),
    ]:
        targets.check(
            f"{name}: {cost.first_seconds:.1f} s and {cost.process_mb:.0f} MB",
            f"under {seconds} s and {mb} MB",
            cost.first_seconds < seconds and cost.process_mb < mb,
        )


def main():
    targets = Targets()
    check("paper", 0.15, targets)
    check("agency", 2.5, targets)
    targets.exit()


if __name__ == "__main__":
    main()
