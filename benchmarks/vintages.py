"""The replay on real releases: the band's coverage, the split, and the cost.

Run as ``python -m benchmarks.vintages [FILE ...]``; without files, it takes the publishers'.
"""

import sys
from pathlib import Path
from time import process_time

import numpy as np

import lpdash
from benchmarks._common import Targets
from benchmarks.panel import SHARED, require_shared
from lpdash.analysis import Releases, prepare_series


def coverage(replay):
    dates = replay.band.join(replay.final).dropna()
    return dates["final"].between(dates["lower"], dates["upper"])


def cost(prepared, h, vintages):
    start = process_time()
    analysis = lpdash.analyze(prepared, h, vintages=vintages)
    _ = analysis.frame, analysis.band, analysis.summary, analysis.verdict, analysis.releases
    return process_time() - start


def measure(path, targets):
    table = lpdash.read_vintages(path)
    y, releases = table.iloc[:, -1], Releases(table)
    prepared = prepare_series(y, "agency")
    first = cost(prepared, None, releases)
    cost(prepared, None, None)
    both = releases, None
    real, plain = (np.median([cost(prepared, h, v) for h in range(3, 12)]) for v in both)
    print(f"\n{path.name}: {releases}")
    print(f"first analysis {first:.2f} s; a new h {real * 1e3:.0f} ms, {real / plain:.1f} of usual")

    for title, settings in {
        "h = 6, logs": {"h": 6, "log": True},
        "no settings": {},
        "agency": {"preset": "agency"},
    }.items():
        analysis = lpdash.analyze(y, vintages=releases, **settings)
        inside = coverage(analysis.backtest)
        figure = (
            f"{title} (h = {analysis.h}): covers {inside.mean():.1%} of {len(inside)} dates, "
            f"{inside['1990':'2019'].mean():.1%} in 1990-2019"
        )
        if analysis.frequency == "monthly":
            targets.check(figure, "85 to 95%", 0.85 <= inside.mean() <= 0.95)
        else:
            print(figure)

    calm = lpdash.analyze(
        lpdash.sample(y, end="2020-06"), 6, "musgrave", log=True, vintages=releases
    )
    split, replay = calm.releases.split["1990":"2019"], calm.backtest
    errors = np.log(replay.real_time[["auto", "musgrave"]]).rsub(np.log(replay.final), axis=0)
    auto, musgrave = np.sqrt((errors["1990":"2019"] ** 2).mean())
    share = np.sqrt((split["data"] ** 2).mean() / (split["total"] ** 2).mean())
    print(f"1990-2019, h = 6, logs: data's share {share:.2f}, auto/Musgrave {auto / musgrave:.2f}")


if __name__ == "__main__":
    if not sys.argv[1:]:
        require_shared()
    targets = Targets()
    for name in sys.argv[1:] or sorted(SHARED.glob("vintages/*")):
        measure(Path(name), targets)
    targets.exit()
