"""What each date's vintage says about the series: its volatility, and where a forecast starts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lpdash.analysis.caching import cached
from lpdash.analysis.estimate.autoregression import (
    LONG_MEMORY,
    SHORT_MEMORY,
    Autoregression,
    coefficients_at,
    running_coefficients,
)
from lpdash.analysis.estimate.changes import remaining_excess, split_changes
from lpdash.analysis.estimate.running import delayed, lagged, running_volatility
from lpdash.analysis.replay.vintages import Positions, Revised, Vintages
from lpdash.filters import Floats

_MODELS = (LONG_MEMORY, SHORT_MEMORY)
_CELLS_AT_ONCE = 100_000


class Forecaster(NamedTuple):
    """What a forecast starts from, a row for each date; `refits` picks a row of `coefficients`."""

    recent_changes: Floats
    drift: Floats
    extremes: Floats
    refits: Positions
    coefficients: Floats

    def between(self, dates: slice) -> "Forecaster":
        return Forecaster._make([*(each[dates] for each in self[:-1]), self.coefficients])


@cached
def volatility(vintages: Vintages) -> Floats:
    if not isinstance(vintages, Revised):
        return running_volatility(vintages.known(len(vintages.lengths) - 1))
    if vintages.whole:
        return volatility(vintages.whole)[vintages.dates]
    parts = [running_volatility(values)[newest] for values, newest in _batches(vintages)]
    return delayed(np.concatenate(parts), vintages.origin)


@cached
def forecasters(vintages: Vintages) -> dict[Autoregression, Forecaster]:
    if not isinstance(vintages, Revised):
        return _of_one_series(vintages.known(len(vintages.lengths) - 1))
    if vintages.whole:
        whole = forecasters(vintages.whole)
        return {model: each.between(vintages.dates) for model, each in whole.items()}
    return _of_versions(vintages)


def _of_one_series(values: Floats) -> dict[Autoregression, Forecaster]:
    changes = split_changes(values)
    extremes = remaining_excess(changes)
    return {
        model: Forecaster(
            lagged(changes.ordinary, model.order),
            changes.drift,
            extremes,
            np.arange(len(values)) // model.refit_every,
            running_coefficients(changes, model),
        )
        for model in _MODELS
    }


def _of_versions(vintages: Revised) -> dict[Autoregression, Forecaster]:
    """At each date, what `_of_one_series` would give at the end of that date's vintage."""
    parts: dict[Autoregression, list[tuple[Floats, ...]]] = {model: [] for model in _MODELS}
    for values, newest in _batches(vintages):
        changes = split_changes(values)
        drift, extremes = changes.drift[newest], remaining_excess(changes)[newest]
        for model, found in parts.items():
            recent = lagged(changes.ordinary, model.order)[newest]
            found.append((recent, drift, extremes, coefficients_at(changes, model, *newest)))
    result, origin = {}, vintages.origin
    refits = np.maximum(np.arange(len(vintages.lengths)) - origin, 0)
    for model, found in parts.items():
        *by_date, fitted = map(np.concatenate, zip(*found, strict=True))
        recent, drift, extremes = (delayed(each, origin) for each in by_date)
        result[model] = Forecaster(recent, drift, extremes, refits, fitted)
    return result


def _batches(vintages: Revised) -> Iterator[tuple[Floats, tuple[Positions, Positions]]]:
    """Some versions, a column each, and the place in them of each date's newest value."""
    rows, lengths = vintages.rows[vintages.origin :], vintages.lengths[vintages.origin :]
    count = max(_CELLS_AT_ONCE // vintages.table.shape[1], 1)
    for first in range(rows[0], rows[-1] + 1, count):
        dates = slice(*np.searchsorted(rows, [first, first + count]))
        ends = np.maximum(lengths[dates] - 1, 0)
        values = vintages.table[first : first + count, : max(ends.max() + 1, 3)].T
        yield values, (ends, rows[dates] - first)
