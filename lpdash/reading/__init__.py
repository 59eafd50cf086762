"""Read time series from the files that statistical agencies and spreadsheets write.

`pipeline` runs three stages: `cells` turns bytes into grids, `dates` finds the periods in a grid,
and `tables` finds the series along them.
"""

import os
from pathlib import Path

import pandas as pd

from lpdash.errors import InputError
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


def read_bytes(
    data: bytes,
    *,
    fallback_name: str = "series",
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    sentinels: str | None = None,
    fiscal_start: str | None = None,
    labels: str | None = None,
    time_runs: str | None = None,
    zeros: str | None = None,
) -> Reading:
    """Every series in the content of a file.

    Parameters
    ----------
    data : bytes
        Whatever `read_all` would find in a file.
    fallback_name : str
        The name of a series that has no heading.
    date_order, decimal, encoding, dates, sentinels, fiscal_start, labels, time_runs, zeros : str
        Optional, as in `read_all`.

    Returns
    -------
    Reading

    References
    ----------
    docs/files.md lists the forms that are read, the options and the limits.

    Examples
    --------
    >>> read_bytes(b"mois;ventes\\nmai 2020;1,5\\njuin 2020;2,5\\n")["ventes"].tolist()
    [1.5, 2.5]
    """
    return read(data, fallback_name, Overrides.among(locals()))


def read_all(
    path: str | os.PathLike[str],
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    sentinels: str | None = None,
    fiscal_start: str | None = None,
    labels: str | None = None,
    time_runs: str | None = None,
    zeros: str | None = None,
) -> Reading:
    """Every series in a file: text, a workbook, a web page, JSON, Stata, or a zip of them.

    Parameters
    ----------
    path : str or path
        The kind of file is recognised by its content, whatever its name.
    date_order : {"dmy", "mdy", "ymd", "ym"}, optional
        This and each option below is worked out from the file unless given.
    decimal : {"point", "comma"}, optional
    encoding : str, optional
        One of ``OPTIONS["encoding"].choices``, such as "cp1251".
    dates : {"ignore"}, optional
        Number the rows, oldest first, where dates are uneven or unreadable.
    sentinels : {"missing", "keep"}, optional
        What codes such as -999 are.
    fiscal_start : str, optional
        The month in which the fiscal year 2020 begins: "jan", "apr", "jul" or "oct" of 2020, or
        "apr-before", "jul-before" or "oct-before" for those of 2019.
    labels : {"periods", "series"}, optional
        What twelve or four unknown labels for each year are.
    time_runs : {"down", "up", "right", "left"}, optional
        In a table without dates.
    zeros : {"missing", "keep"}, optional
        What exact zeros are. Unless this is given they are kept, and the analysis questions a
        run of them in a series that is otherwise never zero.

    Returns
    -------
    Reading
        A mapping from name to float Series, oldest first.

    Raises
    ------
    AmbiguityError
        If the file can be read in two ways. The error names the option that chooses.
    InputError
        For any other file that cannot be read.

    References
    ----------
    docs/files.md lists the forms that are read, the options and the limits.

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
    return _read_file(path, Overrides.among(locals()))


def read_series(
    path: str | os.PathLike[str],
    name: str | None = None,
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    sentinels: str | None = None,
    fiscal_start: str | None = None,
    labels: str | None = None,
    time_runs: str | None = None,
    zeros: str | None = None,
) -> "pd.Series[float]":
    """One series of a file.

    Parameters
    ----------
    path : str or path
    name : str, optional
        Any part of a name that fits one series, such as a country code. The default is the total,
        or else the first series that looks like a measurement. Of vintages it is the latest.
    date_order, decimal, encoding, dates, sentinels, fiscal_start, labels, time_runs, zeros : str
        Optional, as in `read_all`.

    Returns
    -------
    pandas.Series
        Floats, oldest first, dated by the first day of each period or else numbered from 1.
        ``attrs["notices"]`` holds whatever the reader assumed or left out, ``attrs["unit"]``
        the unit, if the file states one, and ``attrs["zeros"]`` the option `zeros`, if given.

    References
    ----------
    docs/files.md lists the forms that are read, the options and the limits.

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
    reading = _read_file(path, Overrides.among(locals()))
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
    fiscal_start: str | None = None,
    labels: str | None = None,
    time_runs: str | None = None,
    zeros: str | None = None,
) -> pd.DataFrame:
    """Every release of one variable, for ``analyze(y, vintages=...)``.

    Parameters
    ----------
    path : str or path
        A table of periods by dated releases, either way round, or columns of period, release
        date and value.
    name : str, optional
        The variable, if the file has several; or a release, to leave out those after it.
    date_order, decimal, encoding, dates, sentinels, fiscal_start, labels, time_runs, zeros : str
        Optional, as in `read_all`.

    Returns
    -------
    pandas.DataFrame
        Periods down, and a column for each release under its date, oldest first. NaN where
        a release lacks the period.

    References
    ----------
    docs/files.md lists the forms that are read, the options and the limits.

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
    reading = _read_file(path, Overrides.among(locals()))
    if (vintages := reading.vintages(name)) is None:
        asked = quote(reading.pick(name), 80)
        forms = "a table of periods by dated releases, or columns of period, release date and value"
        raise InputError(f"{asked} is not one of several releases. Give {forms}.")
    return vintages


def _read_file(path: str | os.PathLike[str], overrides: Overrides) -> Reading:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give a file's path, not {type(path).__name__}, or use read_bytes.")
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error
    return read(data, Path(path).stem, overrides)
