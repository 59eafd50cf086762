"""Time the reader on the publishers' files, and on files at and past its limits.

Run `python -m benchmarks.reading`. Each figure is the best of three wall-clock times, but for
the first file in each language, which is timed once because it loads that language.
"""

import io
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from babel.dates import format_date, format_skeleton
from babel.localedata import locale_identifiers

from lpdash import InputError
from lpdash.periods import MAX_OBSERVATIONS
from lpdash.reading import read_bytes
from lpdash.reading.cells.languages import locale_data
from tests.reading.files import xlsx, zipped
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
    texts["200,000 days, JSON records"] = long.reset_index().to_json(
        orient="records", date_format="iso"
    )
    cells = "".join(f"<tr><td>{day}</td><td>{value}</td></tr>" for day, value in rows)
    texts["200,000 days, HTML"] = f"<table>{cells}</table>"
    files = {name: text.encode() for name, text in texts.items()}
    return files | {
        "200,000 days, xlsx": xlsx(Data=rows),
        "200,000 days, zip": zipped({"data.csv": long.to_csv()}),
    }


def languages() -> None:
    print("First and later files of 600 months")
    months = pd.date_range("1975", periods=600, freq="MS")
    for name, locale, encoding in (
        ("English", "en", "utf-8"),
        ("German, a common language", "de", "utf-8"),
        ("Russian, which loads all the others", "ru", "utf-8"),
        ("Russian in a code page", "ru", "cp1251"),
    ):
        rows = (f"{format_date(day, 'LLLL y', locale)};{n}.5\n" for n, day in enumerate(months))
        data, start = "".join(rows).encode(encoding), time.perf_counter()
        read_bytes(data)
        first = time.perf_counter() - start
        print(f"  {name:48}{first:7.3f} s{best_time(partial(read_bytes, data))[0]:7.3f} s")


def every_language() -> None:
    """Six years under each locale's own labels: with the year, and heading a grid."""
    outcomes: Counter[str] = Counter()
    locales = [name for name in locale_identifiers() if locale_data(name).get("months")]
    for locale, form in product(locales, ("yMMMM", "yMMM", "yQQQ", "yQQQQ", "LLLL", "LLL", "QQQQ")):
        per_year = 4 if "Q" in form else 12
        index = pd.date_range("2015", periods=6 * per_year, freq=f"{12 // per_year}MS")
        values = np.arange(len(index)) + 0.5
        if form[0] == "y":
            table = pd.DataFrame(values, [format_skeleton(form, d, locale=locale) for d in index])
        else:
            labels = [format_date(day, form, locale) for day in index[:per_year]]
            table = pd.DataFrame(values.reshape(6, -1), range(2015, 2021), labels)
        try:
            reading = read_bytes(table.rename(columns={0: "x"}).to_csv(sep=";").encode())
        except InputError:
            outcomes["asked or refused"] += 1
            continue
        series = reading[reading.default]
        is_right = list(series.items()) == list(zip(index, values, strict=True))
        outcomes["right" if is_right else "other, with a notice" if series.attrs else "other"] += 1
    print(f"Labels of {len(locales)} locales: {dict(outcomes)}")


def main() -> None:
    languages()
    every_language()

    print("Publishers' files")
    paths = sorted(
        [*SHARED.glob("series/*"), *SHARED.glob("exports/*"), *SHARED.glob("vintages/*")]
    )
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
