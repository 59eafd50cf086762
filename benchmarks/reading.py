"""Time the reader on the publishers' files, and on files at and past its limits.

Run `python -m benchmarks.reading`. Each figure is the best of three wall-clock times.
"""

import io
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from lpdash import InputError
from lpdash.periods import MAX_OBSERVATIONS
from lpdash.reading import read_bytes
from tests.reading.files import xlsx
from tests.reading.oversized import PAST_A_LIMIT

SHARED = Path(__file__).parents[2] / "shared"


def best_time(run: Callable[[], object]) -> tuple[float, object]:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - start)
    return min(times), result


def report(name: str, data: bytes) -> float:
    def outcome() -> str:
        try:
            return f"{len(read_bytes(data)):,} series"
        except InputError:
            return "refused"

    seconds, result = best_time(outcome)
    print(f"  {name:48}{len(data) / 2**20:6.1f} MB{seconds:7.2f} s  {result}")
    return seconds


def large_files() -> dict[str, bytes]:
    random = np.random.default_rng(0)
    days = pd.date_range("1600-01-01", periods=MAX_OBSERVATIONS, name="date")
    long = pd.Series(random.normal(size=len(days)).cumsum().round(4), days, name="value")
    months = pd.date_range("1980", periods=500, freq="MS", name="date")
    wide = pd.DataFrame(random.normal(500, 100, (500, 5000)).round(2), months).add_prefix("s")
    many = pd.DataFrame(wide.to_numpy().reshape(10_000, 250), columns=range(1771, 2021))
    texts = {
        "200,000 days, ISO dates": long.to_csv(),
        "200,000 days, day first, decimal commas": long.to_csv(
            sep=";", decimal=",", date_format="%d.%m.%Y"
        ),
        "200,000 days, month names, spaces": long.to_csv(sep=" ", date_format="%d-%b-%Y"),
        "200,000 rows, 400 series stacked": wide.iloc[:, :400].stack().to_csv(),
        "5,000 series of 500 months": wide.to_csv(),
        "10,000 series of 250 years, across": many.add_prefix("s", axis=0).to_csv(),
    }
    rows = list(zip(days.strftime("%Y-%m-%d"), long, strict=True))
    return {name: text.encode() for name, text in texts.items()} | {
        "200,000 days, xlsx": xlsx(Data=rows)
    }


def main() -> None:
    print("Publishers' files")
    paths = sorted([*SHARED.glob("series/*"), *SHARED.glob("exports/*")])
    if not paths:
        print("  skipped: there is no folder named 'shared' beside the checkout")
    for path in paths:
        report(path.name, path.read_bytes())

    print("At the limits")
    files = large_files()
    times = [report(name, data) for name, data in files.items()]
    plain = next(iter(files.values()))
    floor, _ = best_time(lambda: pd.read_csv(io.BytesIO(plain), parse_dates=["date"]))
    print(f"  The first takes {times[0] / floor:.1f} times as long as pandas.read_csv.")

    print("Past the limits")
    for name, (build, _) in PAST_A_LIMIT.items():
        report(name, build())


if __name__ == "__main__":
    main()
