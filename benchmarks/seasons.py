"""What a raw series costs against release 1.2, and what is claimed of real series.

Run as ``python -m benchmarks.seasons`` in a git checkout. It exits with 1 when a target is missed.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

from benchmarks._common import Targets
from benchmarks.panel import SHARED, require_shared
from lpdash import prepare_series, read_all
from lpdash.analysis.prepare.cycles_left import about_a_restart, strong_cycles

RELEASE_1_2 = "601fcfd"
RAW = [f"pairs/{name}_raw.csv" for name in ("retail", "payrolls", "unemployment_rate")]
RAW.append("series/HOUSTNSA.csv")
US = ["series/fred_md.csv", "exports/census_retail_a_sheet_a_year.xlsx"]

# It runs on either release, and prints a line for each file. The seconds include X-13's.
TIMING = """
import json, os, sys
from lpdash import prepare_series, read_series
from lpdash.analysis.prepare import x13_process
from lpdash.analysis.replay.preparing import replay_of

run, asked = x13_process.run, []
x13_process.run = lambda specifications: asked.extend(specifications) or run(specifications)
series = [read_series(path) for path in sys.argv[1:]]
prepare_series(series[0], "agency")
for y in series:
    asked.clear()
    start = sum(os.times()[:4])
    replay_of(prepare_series(y, "agency"), None)
    print(json.dumps([sum(os.times()[:4]) - start, len(asked) - len(set(asked))]))
"""


def costs(checkout):
    """A row for each raw series: the seconds to prepare and replay it, and the runs repeated."""
    command = [sys.executable, "-c", TIMING, *(str(SHARED / file) for file in RAW)]
    environment = os.environ | {"PYTHONPATH": checkout}
    lines = subprocess.check_output(command, cwd=checkout, env=environment).splitlines()
    return np.array([*map(json.loads, lines)])


def main():
    require_shared()
    targets = Targets()
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", RELEASE_1_2, "lpdash"])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(release, filter="data")
        then, now = costs(release), costs(str(Path.cwd()))
    for file, (before, repeated), (seconds, _) in zip(RAW, then, now, strict=True):
        print(
            f"{file}: {seconds:.2f} s against 1.2's {before:.2f} s, {1 - seconds / before:.0%} "
            f"saved; 1.2 repeated {repeated:.0f} runs of X-13"
        )
    saved = 1 - now[:, 0].sum() / then[:, 0].sum()
    targets.check(f"CPU saved on raw series: {saved:.0%}", "at least 6%", saved >= 0.06)
    targets.check(f"Runs of X-13 repeated: {now[:, 1].sum():.0f}", "none", not now[:, 1].any())

    series = (y.iloc[-240:] for file in US for y in [*read_all(SHARED / file).values()][::2])
    panel = [prepare_series(y, "agency") for y in series if y.count() == len(y) >= 60]
    claims = {
        "a holiday other than Easter": lambda one: set(one.adjustment.holidays) - {"easter"},
        "a strong cycle left": lambda one: strong_cycles(one.adjustment.data),
        "a restart or a closure": lambda one: (
            about_a_restart(one.given) or one.adjustment.has_closures
        ),
    }
    for claim, is_made in claims.items():
        count = sum(bool(is_made(one)) for one in panel)
        figure = f"US series with {claim}: {count} of {len(panel)}"
        targets.check(figure, "at most 2%", count <= 0.02 * len(panel))
    targets.exit()


if __name__ == "__main__":
    main()
