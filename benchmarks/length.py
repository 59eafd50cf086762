"""X-11's rule against X-13 itself, and how often the agency's h changes as data arrive.

Run as ``python -m benchmarks.length``. It exits with 1 when a target is missed.
"""

import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks._common import Targets
from benchmarks.panel import SHARED, fred_md
from lpdash import prepare_series, read_all, read_series
from lpdash.analysis import Bandwidth
from lpdash.analysis.evaluate.noise import months_for_dominance
from lpdash.analysis.prepare import x13

UPDATES = 60


def by_x13(y, log):
    """The terms of the trend's filter, and the months for cyclical dominance, by default X-11."""
    per_year = 4 if (y.index[1] - y.index[0]).days > 31 else 12
    # The program's formats suit positive numbers near 100.
    values = 100 * y / y.median() if log else 20 * (y - y.min()) / y.std() + 20
    start = f"{y.index[0].year}.{(y.index[0].month - 1) * per_year // 12 + 1}"
    data = "\n".join(f"{value:.8f}" for value in values)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "s.spc").write_text(
            f"series{{ start={start} period={per_year} data=(\n{data}\n) }}\n"
            f"x11{{ mode={'mult' if log else 'add'} print=none }}\n"
        )
        subprocess.run([x13.executable(), "s", "-n", "-s"], cwd=folder, capture_output=True)
        found = dict(re.findall(r"^(\S+): +(\S+)", Path(folder, "s.udg").read_text(), re.M))
    return int(found["finaltrendma"]), int(found["f2.mcd"])


def agreement(panel):
    """The shares of series on which the length agrees, the months do, and they do within one."""
    rows = []
    for y in panel:
        log = bool(y.min() > 0)
        terms, months = by_x13(y, log)
        prepared = prepare_series(y, log=log)
        year = prepared.data.frequency.per_year
        gap = abs((months_for_dominance(prepared, None, year) or year) - months)
        rows.append(
            [2 * Bandwidth(prepared, "x11", 3, "henderson").h + 1 == terms, not gap, gap < 2]
        )
    return np.mean(rows, axis=0)


def changes(y, updates=UPDATES):
    """The share of the last monthly updates that changed the preset's h."""
    samples = (prepare_series(y.iloc[: len(y) - k], "agency") for k in range(updates + 1))
    return np.mean(np.diff([Bandwidth(one, None, 3, "henderson").h for one in samples]) != 0)


def series_in(path):
    return [y.dropna().iloc[-240:] for y in read_all(SHARED / path).values() if y.count() > 60]


def main():
    targets, us = Targets(), [y for y in fred_md(logs=()) if not prepare_series(y).cycle_left]
    panels = {
        "FRED-MD, to 1995": [y[:"1995"] for y in us if len(y[:"1995"]) > 60],
        "FRED-MD, last 8 years": [y.iloc[-96:] for y in us],
        "FRED-MD, by quarter": [y.resample("QS").mean().dropna() for y in us],
        "ABS national accounts": series_in("exports/abs_5206001_key_aggregates.xls"),
        "Eurostat production": series_in("exports/eurostat_sdmx_monthly_ip.csv"),
    }
    for name, panel in panels.items():
        panel = [y for y in panel if not prepare_series(y, log=bool(y.min() > 0)).cycle_left]
        length, months, near = agreement(panel)
        print(
            f"{name}, {len(panel)} series: months agree on {months:.0%}, within one on {near:.0%}"
        )
        targets.check(f"  the length agrees on {length:.0%}", "90%", length >= 0.9)
    share = changes(read_series(SHARED / "series/HOUST.csv"), 114)
    targets.check(f"Housing starts: h changes in {share:.1%} of updates", "4%", share <= 0.04)
    shares = pd.Series([changes(y.iloc[-240:]) for y in us[::4]])
    print(f"FRED-MD, {len(shares)} series: worst {shares.max():.1%}, {sum(shares > 0.04)} over 4%")
    targets.check(f"  h changes in {shares.mean():.1%} of updates", "4%", shares.mean() <= 0.04)
    targets.exit()


if __name__ == "__main__":
    main()
