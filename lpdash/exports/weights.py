"""Filters as tables."""

from collections.abc import Mapping

from lpdash.exports.files import Cell
from lpdash.filters import Filter
from lpdash.filters.criteria import CRITERIA


def weights_rows(filters: Mapping[str, Filter]) -> list[list[Cell]]:
    """A row for each lag, oldest first, and a column for each filter."""
    columns = [
        dict(zip(f.lags.tolist(), f.weights.tolist(), strict=True)) for f in filters.values()
    ]
    rows: list[list[Cell]] = [["lag", *filters]]
    rows += [
        [lag, *(column.get(lag) for column in columns)] for lag in sorted(set().union(*columns))
    ]
    if any(each.constant for each in filters.values()):
        rows.append(["constant", *(each.constant for each in filters.values())])
    return rows


def criteria_rows(measured: Mapping[str, Mapping[str, float]]) -> list[list[Cell]]:
    """A row for each criterion, and a column for each filter."""
    rows: list[list[Cell]] = [["criterion", *measured, "meaning"]]
    for name, criterion in CRITERIA.items():
        rows.append([name, *(values[name] for values in measured.values()), criterion.meaning])
    return rows
