"""Calls that release 1.0 (e87a90b) answered."""

import math
from pathlib import Path

from tests.promises.recording import (
    DOCUMENTED,
    analysed,
    backtested,
    call,
    designed,
    flags,
    interface,
    printed,
    record,
    sampled,
    walk,
)

FOLDER = Path(__file__).resolve().parent / "release_1_0"
FAMILIES = ["LC", "QL", "CQ", "DAF", "Musgrave", "CN", "FST", "RKHS", "CLF"]
LEARNT = ["auto", "forecast", "forecast_recent", "paper", "local_LC", "local_QL"]
KERNELS = ["uniform", "triangular", "epanechnikov", "biweight", "triweight", "tricube"]
PACKAGES = [
    f"lpdash{name}" for name in ("", ".analysis", ".exports", ".filters", ".reading", ".web")
]
EXPORTS = {
    "table.csv": "trend example:gdp --start 1990 --log --output table.csv",
    "workbook.xlsx": "trend example:housing --start 2008 --h 6 --family QL --output workbook.xlsx",
}

CALLS = dict(
    [
        *(call(interface, name) for name in (*PACKAGES, *DOCUMENTED)),
        *(call(flags, command) for command in ("serve", "trend", "series", "weights")),
        *(call(designed, family, 6, q) for family in FAMILIES for q in (0, 6)),
        *(call(designed, "QL", 9, 2, 2, 0.016, kernel) for kernel in KERNELS),
        call(designed, "cq", 40, 3, ratio=math.inf, window="nearest"),
        call(designed, "LC", timeliness=10),
        call(designed, "DAF", ratio=1, timeliness=0, smoothness=None),
        call(designed, "FST", degree=1, smoothness=0.3, timeliness=0.5),
        call(sampled, "housing", "1990", "1999-Q2"),
        *(call(analysed, key) for key in ("housing", "production", "unemployment", "gdp")),
        *(call(analysed, "housing", 6, method) for method in FAMILIES + LEARNT),
        call(analysed, "housing", 8, "QL", 0.016, True),
        call(analysed, "production", "x11", log=True, exclude=("2008-09", "2009-06")),
        call(analysed, "unemployment", 7, "LC", degree=2, kernel="biweight", window="nearest"),
        call(analysed, "gdp", 4, "FST", degree=1, smoothness=0.3, timeliness=0.2),
        call(analysed, "gdp", 3, "LC", timeliness=50, smoothness=0),
        call(analysed, walk(25)),
        call(analysed, walk(150, "W", [30, 31, 90]), 5),
        call(analysed, walk(60, "YS")),
        call(backtested, "housing"),
        call(backtested, "gdp", 2, True, kernel="tricube", exclude="2001"),
        call(printed, "weights QL --h 6 --ratio 0.016"),
        call(printed, "weights FST --h 4 --q all --smoothness 0.8 --timeliness 0.1"),
        call(printed, "series two.csv"),
        call(printed, "trend two.csv --series sec --h 4 --family paper --date-order dmy"),
        call(printed, "trend two.csv --all --h 6"),
        call(printed, "trend two.csv --all --json"),
        call(printed, "trend example:production --h x11 --log --exclude 2008-09..2009-06 --json"),
    ]
)

if __name__ == "__main__":
    record(FOLDER, CALLS, EXPORTS)
