"""Read time series from the files that statistical agencies and spreadsheets write."""

import os
from pathlib import Path

import pandas as pd

from lpdash.errors import InputError
from lpdash.reading.dates.spacing import IGNORE_DATES
from lpdash.reading.limits import MAX_FILE_BYTES
from lpdash.reading.options import OPTIONS, AmbiguityError, Option, Overrides
from lpdash.reading.pipeline import read
from lpdash.reading.result import Reading, describe
from lpdash.reading.words import quote

__all__ = [
    "IGNORE_DATES",
    "MAX_FILE_BYTES",
    "OPTIONS",
    "AmbiguityError",
    "Option",
    "Reading",
    "describe",
    "read_all",
    "read_bytes",
    "read_series",
    "read_vintages",
]


def read_bytes(
    data: bytes,
    *,
    fallback_name: str = "series",
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    sentinels: str | None = None,
) -> Reading:
    """Every series in a file's content. `fallback_name` names one that has no heading.

    >>> read_bytes(b"month;sales\\n2020M01;1,5\\n2020M02;2,5\\n")["sales"].tolist()
    [1.5, 2.5]
    """
    return read(data, fallback_name, Overrides(date_order, decimal, encoding, dates, sentinels))


def read_all(
    path: str | os.PathLike[str],
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    sentinels: str | None = None,
) -> Reading:
    """Every series in a text file or workbook, as a mapping from name to pandas Series.

    The options are worked out from the file unless given; `OPTIONS` lists their values.
    Raises `AmbiguityError` when one is needed, and `InputError` for any other bad file.
    """
    overrides = Overrides(date_order, decimal, encoding, dates, sentinels)
    return _read_file(Path(path), overrides)


def read_series(
    path: str | os.PathLike[str],
    name: str | None = None,
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    sentinels: str | None = None,
) -> "pd.Series[float]":
    """One series of a file: the one that `name` matches, or a sensible default.

    Any part of a name that fits one series will do, such as a country code. Whatever the
    reader assumed is in the result's `attrs["notices"]`. The options are those of `read_all`.
    """
    reading = _read_file(Path(path), Overrides(date_order, decimal, encoding, dates, sentinels))
    return reading[reading.pick(name)]


def read_vintages(
    path: str | os.PathLike[str],
    name: str | None = None,
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    sentinels: str | None = None,
) -> pd.DataFrame:
    """Every release of one variable: periods down, and a column per release, oldest first."""
    reading = _read_file(Path(path), Overrides(date_order, decimal, encoding, dates, sentinels))
    if (vintages := reading.vintages(name)) is None:
        raise InputError(
            f"{quote(reading.pick(name), 80)} is not one of several releases. Give a table of "
            "periods by dated releases, or columns of period, release date and value."
        )
    return vintages


def _read_file(path: Path, overrides: Overrides) -> Reading:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error
    return read(data, path.stem, overrides)
