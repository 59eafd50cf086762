"""The series of a file or a table: by name, picked by parts of their names, and side by side."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lpdash.analysis import Series, sample
from lpdash.analysis.prepare.observations import MIN_OBSERVATIONS
from lpdash.errors import InputError, match_option
from lpdash.periods import Frequency, frequency_of
from lpdash.reading import AmbiguityError, Reading

ManySeries: TypeAlias = "Mapping[Any, Any] | pd.DataFrame"


class _Named(Mapping[str, Series]):
    """As with a `Reading`, what is no series raises InputError only when it is asked for."""

    def __init__(self, given: dict[str, Any]) -> None:
        self._given = given

    def __getitem__(self, name: str) -> Series:
        y = sample(self._given[name]).rename(name)
        y.attrs.update(getattr(self._given[name], "attrs", {}))
        return y

    def __iter__(self) -> Iterator[str]:
        return iter(self._given)

    def __len__(self) -> int:
        return len(self._given)


def by_name(given: ManySeries) -> Mapping[str, Series]:
    if isinstance(given, Reading):
        return given
    if not isinstance(given, Mapping | pd.DataFrame):
        raise InputError(
            "Give several series: a DataFrame with a column for each, a mapping from names to "
            "Series, or what read_all returns. For one series, use analyze."
        )
    items = [(str(name), y) for name, y in given.items()]
    if not items:
        raise InputError("There are no series to analyse. Give at least one.")
    name, count = Counter(name for name, _ in items).most_common(1)[0]
    if count > 1:
        raise InputError(f"Two series are named “{name[:60]}”. Give each its own name.")
    return _Named(dict(items))


def every_name(series: Mapping[str, Series]) -> list[str]:
    """With those that could not be read. Of a file of vintages, each variable's latest release."""
    if isinstance(series, Reading):
        return [*(series.variables.values() or series), *series.problems]
    return [*series]


def names_matching(series: Mapping[str, Series], parts: Sequence[str]) -> list[str]:
    """Each part is a series' whole name, or else picks every name that holds it."""
    names = every_name(series)
    picked = set(parts) & set(names)
    for part in (part for part in parts if part not in names):
        holding = [name for name in names if part.casefold() in name.casefold()]
        picked.update(holding or [_only_one(series, part)])
    return [name for name in names if name in picked]


def _only_one(series: Mapping[str, Series], part: str) -> str:
    return (
        series.pick(part) if isinstance(series, Reading) else match_option("series", part, series)
    )


def at_own_frequency(y: Series) -> Series:
    """A quarterly column of a monthly table is a quarterly series, not one full of gaps."""
    present = y.dropna()
    is_sparse = len(present) > 2 and present.index.is_monotonic_increasing
    own = frequency_of(present.index) if is_sparse else Frequency.UNDATED
    if own.per_year and 2 * own.per_year <= (frequency_of(y.index).per_year or 0):
        return present
    return y


def frequencies(series: Mapping[str, Series]) -> dict[str, Frequency]:
    """Without any series that will be refused as too short, and so should raise no question."""
    return {
        name: frequency_of(y.index) for name, y in series.items() if y.count() >= MIN_OBSERVATIONS
    }


def one_frequency(found: Mapping[str, Frequency], asked: str | None) -> Frequency:
    """With several frequencies, `asked` must pick one."""
    counts = Counter(found.values())
    if asked is not None:
        wanted = Frequency(match_option("frequency", asked, [each.value for each in Frequency]))
        if counts and wanted not in counts:
            held = " and ".join(each.value for each in counts)
            raise InputError(f"None of the series is {wanted.value}: they are {held}.")
        return wanted
    if len(counts) > 1:
        raise AmbiguityError(
            "The series have different frequencies, and one filter suits only one. "
            "Which should be analysed?",
            "frequency",
            {
                each.value: f"the {count:,} {each.value} series"
                for each, count in counts.most_common()
            },
        )
    return next(iter(counts), Frequency.UNDATED)


def sound(series: Mapping[str, Series]) -> dict[str, Series]:
    """Those that can be compared with each other. The analysis will say what the rest lack."""
    return {
        name: y
        for name, y in series.items()
        if y.index.nlevels == 1 and y.index.is_unique and not (y.index.hasnans or np.isinf(y).any())
    }


def side_by_side(series: Mapping[str, Series]) -> pd.DataFrame:
    """A column for each, of series that are `sound`."""
    if not series:
        return pd.DataFrame()
    in_order = all(y.index.is_monotonic_increasing for y in series.values())
    labels = {name: frequency_of(y.index).label for name, y in series.items()}
    if len({str(y.index.dtype) for y in series.values()}) == 1:
        table = pd.concat(series, axis=1, sort=in_order)
        if table.index.map(next(iter(labels.values()))).is_unique:
            return table
    # One series dates a month by its first day, another by its last or as a period.
    labelled = {name: y.rename(index=labels[name]) for name, y in series.items()}
    labelled = {name: y[~y.index.duplicated(keep="last")] for name, y in labelled.items()}
    return pd.concat(labelled, axis=1, sort=in_order)
