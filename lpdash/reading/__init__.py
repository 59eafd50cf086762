"""Read time series from the files that statistical agencies and spreadsheets write.

`pipeline` runs three stages: `cells` turns bytes into grids, `dates` finds the periods in a grid,
and `tables` finds the series along them.
"""

import os
from pathlib import Path

import pandas as pd

from lpdash.errors import InputError, refuse_unknown
from lpdash.reading.limits import MAX_FILE_BYTES
from lpdash.reading.options import IGNORE_DATES, OPTIONS, AmbiguityError, Option, Overrides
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


def read_bytes(data: bytes, *, fallback_name: str = "series", **options: str | None) -> Reading:
    """Every series in the content of a file.

    Parameters
    ----------
    data : bytes
        Whatever `read_all` would find in a file.
    fallback_name : str
        The name of a series that has no heading.
    **options
        As in `read_all`.

    Returns
    -------
    Reading

    Examples
    --------
    >>> read_bytes(b"mois;ventes\\nmai 2020;1,5\\njuin 2020;2,5\\n")["ventes"].tolist()
    [1.5, 2.5]
    """
    refuse_unknown(options, OPTIONS)
    return read(data, fallback_name, Overrides(**options))


def read_all(path: str | os.PathLike[str], **options: str | None) -> Reading:
    """Every series in a file: text, a workbook, a web page, JSON, or a zip of them.

    Parameters
    ----------
    path : str or path
        The kind of file is told from its content, whatever its name.
    **options
        Each is worked out from the file unless given, and `OPTIONS` lists its values:
        ``date_order``, ``decimal``, ``encoding``, ``dates="ignore"``, ``sentinels`` (codes
        such as -999), ``fiscal_start``, ``labels`` (twelve unknown ones a year) and
        ``time_runs`` (in a table without dates).

    Returns
    -------
    Reading
        A mapping from name to float Series, oldest first.

    Raises
    ------
    AmbiguityError
        If it takes an option to choose between readings. The error names it.
    InputError
        For any other file that cannot be read.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "trade.csv")
    ...     _ = path.write_text("item,2020Q1,2020Q2\\nexports,1.5,2.5\\nimports,3.5,4.5\\n")
    ...     read_all(path)
    <Reading of 2 series: "exports", "imports">
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"Give a file's path, not a {type(path).__name__}. For bytes there is read_bytes."
        )
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error
    refuse_unknown(options, OPTIONS)
    return read(data, Path(path).stem, Overrides(**options))


def read_series(
    path: str | os.PathLike[str], name: str | None = None, **options: str | None
) -> "pd.Series[float]":
    """One series of a file.

    Parameters
    ----------
    path : str or path
    name : str, optional
        Any part of a name that fits one series, such as a country code. The default is the
        first series that looks like a measurement, or the latest release in a file of vintages.
    **options
        As in `read_all`.

    Returns
    -------
    pandas.Series
        Floats, oldest first, dated by the first day of each period or else numbered from 1.
        ``attrs["notices"]`` holds whatever the reader assumed or left out.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "output.csv")
    ...     _ = path.write_text("year,output\\n2015-16 Q4,1.5\\n2016-17 Q1,2.5\\n")
    ...     describe(read_series(path, fiscal_start="apr"))
    'output: quarterly, 2016-Q1 to 2016-Q2, 2 observations'
    """
    reading = read_all(path, **options)
    return reading[reading.pick(name)]


def read_vintages(
    path: str | os.PathLike[str], name: str | None = None, **options: str | None
) -> pd.DataFrame:
    """Every release of one variable, for ``analyze(y, vintages=...)``.

    Parameters
    ----------
    path : str or path
        A table of periods by dated releases, either way round, or columns of period, release
        date and value.
    name : str, optional
        The variable, if the file has several; or a release, to leave out those after it.
    **options
        As in `read_all`.

    Returns
    -------
    pandas.DataFrame
        Periods down, and a column for each release under its date, oldest first. NaN where
        a release lacks the period.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> text = "date,JOBS20M3,JOBS20M4\\n2020:01,5.5,5.6\\n2020:02,6.5,6.4\\n2020:03,,7.5\\n"
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "jobs.csv")
    ...     _ = path.write_text(text)
    ...     read_vintages(path)
    release     2020-03-01  2020-04-01
    2020-01-01         5.5         5.6
    2020-02-01         6.5         6.4
    2020-03-01         NaN         7.5
    """
    reading = read_all(path, **options)
    if (vintages := reading.vintages(name)) is None:
        raise InputError(
            f"{quote(reading.pick(name), 80)} is not one of several releases. Give a table of "
            "periods by dated releases, or columns of period, release date and value."
        )
    return vintages
