"""Calls that release 1.2 (601fcfd) answered, beyond those of 1.0 and 1.1."""

from pathlib import Path

import numpy as np

import lpdash
from lpdash.examples import examples
from tests.promises.calls_1_0 import PACKAGES
from tests.promises.calls_1_1 import AGENCY, documented
from tests.promises.recording import (
    DOCUMENTED,
    analysed,
    attributes,
    call,
    flags,
    printed,
    record,
    replayed,
    walk,
)

FOLDER = Path(__file__).resolve().parent / "release_1_2"
LAST_MONTH = "--start 2004 --end 2016-04 --preset agency"
INDICATORS = f"example:indicators {LAST_MONTH}"
EXPORTS = {
    "agency.csv": f"{AGENCY} --output agency.csv",
    "agency.xlsx": f"{AGENCY} --output agency.xlsx",
    "agency.json": f"{AGENCY} --json",
    "seasonal.xlsx": "trend example:equipment --start 2007 --end 2016-04 --preset agency "
    "--family QL --output seasonal.xlsx",
    "saved.xlsx": f"trend example:production {LAST_MONTH} --output saved.xlsx",
    "saved.json": f"trend example:production {LAST_MONTH} --family LC --json",
    "updated.xlsx": "trend example:production --previous saved.xlsx --output updated.xlsx",
    "all.xlsx": f"trend {INDICATORS} --all --jobs 1 --output all.xlsx",
    "all.json": f"trend {INDICATORS} --all --jobs 1 --h 4 --family musgrave --json",
    "choice.xlsx": f"choose {INDICATORS} --jobs 1 --output choice.xlsx",
}


def patterned(n, frequency, period):
    """A walk with a season, an outlier and a shift."""
    y = walk(n, frequency) + 12 * np.sin(2 * np.pi * np.arange(n) / period) + 100
    y.iloc[n // 2] += 40
    y.iloc[3 * n // 4 :] += 30
    return y


def as_an_agency(y, **settings):
    y = lpdash.read_example(y) if isinstance(y, str) else patterned(*y)
    a = lpdash.analyze(y, preset="agency", **settings)
    found = attributes(a, "h method log frame band rising shocks mcd best_fixed relative_revision")
    return found | {
        "adjusted_by": a.prepared.adjusted_by,
        "x13_trend": a.x13_trend,
        "replay": a.backtest and replayed(a.backtest) | attributes(a.backtest, "band rising"),
        "vintage": a.vintage(-9),
    }


def next_period(key, value, **settings):
    a = lpdash.analyze(lpdash.read_example(key), **settings)
    return {"what_if": a.what_if(value), "turning_value": round(a.turning_value, 1)}


def updated(key, new_values, **settings):
    y = lpdash.read_example(key)
    earlier = y.iloc[:-new_values].copy()
    earlier.iloc[-2:] *= 1.002
    b = lpdash.update(lpdash.analyze(earlier, **settings), y)
    return attributes(b, "h method changes trend")


def updated_from(file, key):
    """From a file that the release itself saved."""
    return attributes(lpdash.update(FOLDER / file, lpdash.read_example(key)), "h method changes")


def whole_file_updated_from(file):
    Path(file).write_bytes((FOLDER / file).read_bytes())
    table = printed(f"trend example:indicators --all --jobs 1 --previous {file}")
    figures = "h method trend previous updated revised_data new_data refit".split()
    return {
        series: {name: table[name][row] for name in figures}
        for row, series in enumerate(table["series"])
    }


def many(own=False, **settings):
    ours = [lpdash.design("LC", 6, q, ratio=1 / np.pi) for q in range(7)]
    series = lpdash.read_all(examples()["indicators"].path)
    m = lpdash.analyze_many(series, jobs=1, filters={"ours": ours} if own else None, **settings)
    return attributes(m, "best h relative trends problems") | {
        "ranking": m.ranking.to_dict("index"),
        "rows": m.summary[["method", "trend", "lower", "upper", "rising"]],
        "fitted": [m.filter("fitted", q).weights for q in (0, 2)],
    }


CALLS = dict(
    [
        *(call(documented, name) for name in (*PACKAGES, *DOCUMENTED)),
        *(
            call(documented, f"lpdash.{name}")
            for name in ("analysis.prepare", "exports.sources", "many", "updating")
        ),
        *(call(flags, command) for command in ("serve", "trend", "choose", "series", "weights")),
        *(call(as_an_agency, key) for key in ("housing", "production", "unemployment", "gdp")),
        call(as_an_agency, "equipment"),
        call(as_an_agency, "equipment", seasonal="stl", family="musgrave"),
        call(as_an_agency, "production", family="QL", shocks=["auto", ("outlier", "2012-03")]),
        call(as_an_agency, (90, "QS", 4)),
        call(as_an_agency, (60, "MS", 12), holidays=False),
        call(as_an_agency, (260, "W", 365.25 / 7)),
        call(analysed, "housing", "paper", "paper"),
        call(next_period, "housing", 1300, h=6),
        call(next_period, "production", 104.5, preset="agency"),
        call(updated, "housing", 1, h=6, family="QL"),
        call(updated, "production", 2, preset="agency"),
        call(updated_from, "saved.xlsx", "production"),
        call(updated_from, "saved.json", "production"),
        call(updated_from, "seasonal.xlsx", "equipment"),
        *(call(whole_file_updated_from, file) for file in ("all.xlsx", "all.json", "choice.xlsx")),
        call(many, log=True),
        call(many, True, preset="agency"),
        call(printed, "choose two.csv --h 4 --jobs 1"),
    ]
)

if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    record(FOLDER, CALLS, EXPORTS)
