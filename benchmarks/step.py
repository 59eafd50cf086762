"""The server's CPU time for one step of h in Series, against release 1.2's.

Run as ``python -m benchmarks.step``, in a clone with the project's history: release 1.2 is taken
from git into a temporary folder. Each version runs in a process of its own, and they take turns.

A visitor uploads 30 years of monthly values and moves h to a length that the server has not seen
with that series. A step is every request that the page then sends. Release 1.2 computed the
evidence below the first screen even when it was out of view, so a visitor who has scrolled down to
it is timed too. Hodrick and Prescott's length is timed on 65 years of a random walk with noise,
since a shorter series could not be replayed at that length.
"""

import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import pandas as pd

from benchmarks._common import Targets, walks
from tests.renderer import Visitor, over_flask

ROOT, RELEASE = Path(__file__).parents[1], "601fcfd"
ROUNDS = 2
# In each list the first only fills the filter layer's caches, as a running server has done already.
SERIES = ("Exports", "Housing starts", "Industrial production", "Payroll employment", "Imports")
SEEDS = range(8)
MONTHS = 780


def real_files(lpdash):
    return [lpdash.read_example("indicators", name).to_csv().encode() for name in SERIES]


def long_files(_):
    dates = pd.date_range("1960", periods=MONTHS, freq="MS", name="date")
    return [walks(MONTHS, seed=seed).set_index(dates).to_csv().encode() for seed in SEEDS]


# The files, the address that the visitor starts from, and the lengths that they step to.
CASES = {
    "usual": (real_files, "h=13", range(3, 13)),
    "scrolled": (real_files, "h=13", range(3, 13)),
    "short": (long_files, "h=5", [6]),
    "hp": (long_files, "h=120&target=hp", [144]),
}


def milliseconds(case):
    """Of each step, in the lpdash that this process imports."""
    import lpdash
    from lpdash.web import create_app

    assert Path(lpdash.__file__).is_relative_to(Path.cwd())
    send, spent, steps = over_flask(create_app().server.test_client()), [], []

    def timed(*request):
        start = time.process_time()
        reply = send(*request)
        spent.append(time.process_time() - start)
        return reply

    files, query, lengths = CASES[case]
    for file in files(lpdash):
        page = Visitor(timed).open(f"series?v=3&data=upload&{query}").upload(file)
        if case == "scrolled":
            page.scroll("ranking", "shrinking", "verdict")
        for h in lengths:
            spent.clear()
            assert page.type("h", h).chart, page.text("series-problem")
            assert f"{2 * h + 1} terms" in page.own("h-hint")
            assert not page.get("replay", "hidden"), "too short to replay, which would be cheaper"
            steps.append(1e3 * sum(spent))
    return steps[len(lengths) :]


def measured(folder, case):
    """This very file, with the lpdash and the stand-in for a browser that `folder` holds."""
    run = subprocess.run(
        [sys.executable, "-P", __file__, case],
        env=os.environ | {"PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"},
        cwd=folder,
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(run.stdout)


def main():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as released:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(released, filter="data")
        old, new = [], []
        for _ in range(ROUNDS):
            old += measured(released, "usual")
            new += measured(ROOT, "usual")
    old, new = map(statistics.median, (old, new))
    scrolled, short, long = (statistics.median(measured(ROOT, case)) for case in [*CASES][1:])

    targets = Targets()
    targets.check(
        f"A step of h: {new:.0f} ms of CPU, {new / old:.2f} of release 1.2's {old:.0f} ms",
        "at most 0.8",
        new <= 0.8 * old,
    )
    print(f"Scrolled down to the evidence: {scrolled:.0f} ms, {scrolled / old:.2f} of 1.2's")
    targets.check(
        f"A step under Hodrick-Prescott, at h = 144: {long:.0f} ms, "
        f"{long / short:.1f} times the {short:.0f} ms at h = 6",
        "at most 3 times",
        long <= 3 * short,
    )
    targets.exit()


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(milliseconds(sys.argv[1])))
    else:
        main()
