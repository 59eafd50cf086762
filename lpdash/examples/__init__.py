"""The series offered in the page: US federal statistics, and a teacher's own files.

The bundled files are in the public domain. They are extracts of data that the statsmodels
package ships: the New York Fed's nowcasting file of 29 July 2016, and `macrodata`.
"""

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from lpdash.errors import InputError
from lpdash.reading import Reading, read_all

DEFAULT_EXAMPLE = "housing"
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
}


def examples() -> dict[str, Example]:
    """The bundled series, then the files in the folder that LPDASH_EXAMPLES names."""
    folder = os.environ.get("LPDASH_EXAMPLES")
    paths = sorted(Path(folder).glob("[!.~]*")) if folder else []
    files = [path for path in paths if path.is_file()][:_MOST_CLASS_FILES]
    return _BUNDLED | {f"class:{path.name}": Example(path.name, path) for path in files}


def require_class_folder() -> None:
    """Checked when a server starts, since a mistyped folder would just offer nothing."""
    folder = os.environ.get("LPDASH_EXAMPLES")
    if folder and not Path(folder).is_dir():
        raise InputError(
            f"LPDASH_EXAMPLES is {folder}, which is not a folder. Correct or unset it."
        )


@lru_cache(maxsize=8)
def _read(path: Path, _modified: int) -> Reading:
    return read_all(path)
