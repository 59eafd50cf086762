"""Calls that release 1.1 (05af5bc) answered, beyond those of 1.0."""

import importlib
import inspect
import re
from pathlib import Path

import numpy as np
import pandas as pd

import lpdash
from tests.promises.calls_1_0 import PACKAGES
from tests.promises.recording import (
    DOCUMENTED,
    analysed,
    attributes,
    call,
    designed,
    flags,
    interface,
    printed,
    record,
    walk,
)

FOLDER = Path(__file__).resolve().parent / "release_1_1"
GDP = "trend example:gdp --start 1985 --h 3 --family QL --ratio 0.1"
AGENCY = "trend example:production --start 2003 --preset agency"
EXPORTS = {
    "table.csv": f"{GDP} --noise-band --output table.csv",
    "workbook.xlsx": f"{GDP} --log --output workbook.xlsx",
    "result.json": f"{GDP} --json",
    "agency.csv": f"{AGENCY} --output agency.csv",
    "agency.xlsx": f"{AGENCY} --output agency.xlsx",
    "agency.json": f"{AGENCY} --json",
}


def documented(module_name):
    """`interface`, less the members of a class that neither the manual nor the class mentions."""
    module, described = importlib.import_module(module_name), interface(module_name)
    pages = (Path(lpdash.__file__).parents[1] / "docs").glob("*.md")
    code = " ".join(re.findall(r"```.*?```|`.*?`", "".join(map(Path.read_text, pages)), re.S))
    for name, members in described.items():
        if inspect.isclass(thing := getattr(module, name)):
            known = set(re.findall(r"\w+", f"{code} {thing.__doc__}"))
            described[name] = {key: each for key, each in members.items() if key in known}
    return described


def uncertainty(key, *arguments, **settings):
    a = lpdash.analyze(lpdash.read_example(key), *arguments, **settings)
    return attributes(a, "rising direction noise_band") | {
        "replayed": attributes(a.backtest, "band rising"),
        "as_of": attributes(a.as_of(-20), "frame band rising"),
    }


def prepared(key, *arguments, **settings):
    """Today's trend by a fixed filter, which does not depend on the replay."""
    y = lpdash.prepare_series(lpdash.read_example(key), *arguments, **settings)
    a = lpdash.analyze(y, 6, "musgrave")
    return attributes(y, "preset log adjusted_by") | {
        "shocks": a.shocks,
        "trend": a.frame["trend"],
    }


def on_releases(*arguments, **settings):
    y, age = walk(200, "MS"), np.arange(60, 200) - np.arange(200)[:, None]
    errors = (age < 3) * np.random.RandomState(1).normal(size=age.shape)
    table = pd.DataFrame(np.where(age < 0, np.nan, y.to_numpy()[:, None] + errors), y.index)
    a = lpdash.analyze(table.iloc[:, -1], *arguments, vintages=table, **settings)
    return attributes(a, "frame band rising") | {
        "releases": attributes(a.releases, "count rebasings split data_share"),
        "replayed": attributes(a.backtest, "real_time final band rising"),
        "vintage": a.vintage(150),
    }


CALLS = dict(
    [
        *(call(documented, name) for name in (*PACKAGES, *DOCUMENTED)),
        *(call(documented, f"lpdash.{name}") for name in ("analysis.prepare", "exports.sources")),
        *(call(flags, command) for command in ("serve", "trend", "series", "weights")),
        *(call(designed, "LC", 6, 1, kernel=kernel) for kernel in ("gaussian", "trapezoidal")),
        call(analysed, "housing", "auto"),
        call(uncertainty, "housing", 6),
        call(uncertainty, "gdp", 3, "QL", 0.1, True),
        call(prepared, "production", "agency"),
        call(prepared, "housing", shocks=[("shift", "2008-11"), ("outlier", "2015-04")]),
        call(on_releases, 6),
        call(on_releases, 4, "QL", log=True),
        call(printed, "trend two.csv --series first --h 4 --family CN --noise-band --json"),
    ]
)

if __name__ == "__main__":
    record(FOLDER, CALLS, EXPORTS)
