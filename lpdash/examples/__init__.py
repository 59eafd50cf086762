"""The series offered in the page: official statistics, and a teacher's own files.

The bundled files are extracts of data that the statsmodels package ships as public domain: the
New York Fed's nowcasting file of 29 July 2016, `macrodata`, and Eurostat's `elec_equip`.
"""

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import pandas as pd

from lpdash.errors import InputError, match_option
from lpdash.reading import Reading, read_all, read_series

DEFAULT_EXAMPLE = "housing"
# A bare /series opens on one where the choice of filter matters. On housing starts it does not.
OPENING_EXAMPLE = "construction"
EXAMPLE_PREFIX = "example:"
_MOST_CLASS_FILES = 200


@dataclass(frozen=True)
class Example:
    title: str
    path: Path
    unit: str = ""
    credit: str = ""

    def read(self) -> Reading:
        return _read(self.path, self.path.stat().st_mtime_ns)


_HERE = Path(__file__).parent
_BUNDLED = {
    "housing": Example(
        "US housing starts",
        _HERE / "housing.csv",
        "Thousands of units, annual rate",
        "US Census Bureau, vintage of 29 July 2016",
    ),
    "construction": Example(
        "US construction spending",
        _HERE / "construction.csv",
        "Millions of dollars, annual rate",
        "US Census Bureau, vintage of 29 July 2016",
    ),
    "production": Example(
        "US industrial production",
        _HERE / "production.csv",
        "Index, 2012 = 100",
        "Federal Reserve Board, vintage of 29 July 2016",
    ),
    "unemployment": Example(
        "US unemployment rate",
        _HERE / "unemployment.csv",
        "Per cent",
        "US Bureau of Labor Statistics, vintage of 29 July 2016",
    ),
    "gdp": Example(
        "US real GDP",
        _HERE / "gdp.csv",
        "Billions of chained 2005 dollars",
        "US Bureau of Economic Analysis, vintage of 15 December 2009",
    ),
    "equipment": Example(
        "Euro area electrical equipment, not adjusted",
        _HERE / "equipment.csv",
        "Turnover index",
        "Eurostat; adjusted for working days, but not for the season",
    ),
    "indicators": Example(
        "22 US monthly indicators",
        _HERE / "indicators.csv",
        credit="US Census Bureau, Bureau of Labor Statistics, Bureau of Economic Analysis and "
        "Federal Reserve Board, vintage of 29 July 2016",
    ),
}


def examples() -> dict[str, Example]:
    """The bundled series, then the files in the folder that LPDASH_EXAMPLES names."""
    folder = os.environ.get("LPDASH_EXAMPLES")
    paths = sorted(Path(folder).glob("[!.~]*")) if folder else []
    files = [path for path in paths if path.is_file()][:_MOST_CLASS_FILES]
    return _BUNDLED | {f"class:{path.name}": Example(path.name, path) for path in files}


def example_in(source: str) -> Example | None:
    """The example that a source such as "example:housing" names; None for a user's file."""
    if not source.startswith(EXAMPLE_PREFIX):
        return None
    return _example(source.removeprefix(EXAMPLE_PREFIX))


def read_example(
    key: str = DEFAULT_EXAMPLE, name: str | None = None, **options: str | None
) -> "pd.Series[float]":
    """Read one of the page's examples.

    Parameters
    ----------
    key : str
        "housing", "construction", "production", "unemployment", "gdp", "equipment" or "indicators".
        All but "equipment" are seasonally adjusted, and "indicators" holds 22 series. "class:FILE"
        is a file in the folder that LPDASH_EXAMPLES names.
    name : str, optional
        The series, if the file holds several.
    **options
        Those of `read_series`.

    Returns
    -------
    Series
        Oldest first.

    References
    ----------
    docs/files.md

    Examples
    --------
    >>> read_example("gdp").name
    'Real GDP'
    """
    return read_series(_example(key).path, name, **options)


def require_class_folder() -> None:
    """Checked when a server starts, since a mistyped folder would just offer nothing."""
    folder = os.environ.get("LPDASH_EXAMPLES")
    if folder and not Path(folder).is_dir():
        raise InputError(
            f"LPDASH_EXAMPLES is {folder}, which is not a folder. Correct or unset it."
        )


def _example(key: str) -> Example:
    known = examples()
    return known[key if key in known else match_option("example", key, known)]


@lru_cache(maxsize=8)
def _read(path: Path, _modified: int) -> Reading:
    return read_all(path)
