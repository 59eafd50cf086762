"""What was known of one series at each date: all that is needed to score any fixed filter on it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lpdash.analysis import Analysis
from lpdash.analysis.estimate.fitted import UNDATED_YEAR
from lpdash.analysis.evaluate.turning_points import TURN_REACH
from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.observations import Observations
from lpdash.filters import Filter, Floats

Integers = NDArray[np.int64]

# Older dates of a very long series are left out, to bound the memory.
MOST_DATES = 3000


@dataclass(frozen=True, eq=False)
class SeriesWindows:
    """Each array has a row for each date t, oldest first, on the scale of the analysis.

    `windows` holds the latest values as they were known at t, newest last, and `shifts` what level
    shifts then added at t, t − 1 and so on. Filters may learn from the `usable` dates, once the
    row `first_known` is reached, and are judged on the `scored` ones. `periods` numbers the dates
    in the same way for every series, and `years` says when the weights are refitted.
    """

    windows: Floats
    shifts: Floats
    usable: Mask
    scored: Mask
    periods: Integers
    years: Integers
    first_known: int
    rounding: float
    # The labels of the first and the last date scored, and whether a season was left in.
    span: tuple[str, str]
    seasonal: bool

    def estimates(self, filter: Filter, age: int) -> Floats:
        """At each date t, the filter's estimate for t − age, where age ≥ q."""
        stop = self.windows.shape[1] - (age - filter.q)
        values = self.windows[:, stop - len(filter.weights) : stop]
        shift = self.shifts[:, age] * filter.weights.sum()
        return np.asarray(values @ filter.weights + shift + filter.constant)

    def final(self, symmetric: Filter) -> Floats:
        """The trend for each date, from the data known h periods later; NaN until then."""
        h = symmetric.q
        return np.append(self.estimates(symmetric, h)[h:], np.full(h, np.nan))


def depth(h: int) -> int:
    """How many of a trend's latest points show whether a turn has become final."""
    return h + 1 + 2 * TURN_REACH


def window_length(h: int, longest_filter: int = 0) -> int:
    return max(depth(h) + h, longest_filter)


def windows_of(analysis: Analysis, length: int) -> SeriesWindows:
    problem, data, h = analysis.problem, analysis.prepared.data, analysis.h
    dates, positions = slice(max(problem.n - MOST_DATES, 0), problem.n), np.arange(problem.n)
    # While a shock is provisional, every filter is revised alike, and by far more than usual.
    usable = data.observed & (positions >= problem.first) & ~problem.replay.provisional
    if analysis.excluded is not None:
        usable &= ~analysis.excluded
    scored = analysis.scored & (positions >= max(dates.start, problem.replay.first))
    # A filter of the user's own may read further back than the series goes at first.
    if length > window_length(h):
        scored &= problem.vintages.lengths >= length
    first, last = int(scored.argmax()), problem.n - 1 - int(scored[::-1].argmax())
    periods, years = _calendar(data)
    shifts = problem.vintages.shifts(dates, range(depth(h)))
    return SeriesWindows(
        np.array(problem.vintages.windows(dates, length)),
        np.broadcast_to(shifts, (problem.n - dates.start, depth(h))),
        usable[dates],
        scored[dates],
        periods[dates],
        years[dates],
        max(problem.replay.first - dates.start, 0),
        data.rounding,
        (data.label(first), data.label(last)),
        bool(analysis.prepared.cycle_left),
    )


def _calendar(data: Observations) -> tuple[Integers, Integers]:
    index, per_year = data.index, data.frequency.per_year
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if per_year and isinstance(index, pd.DatetimeIndex):
        days = index.tz_localize(None).to_numpy().astype("datetime64[D]")
        months = days.astype("datetime64[M]").astype(np.int64)
        years = 1970 + months // 12
        if per_year <= 12:
            return months // (12 // per_year), years
        return days.astype(np.int64) // (data.frequency.days or 1), years
    periods = np.asarray(data.untrimmed_index.get_indexer(data.index), np.int64)
    return periods, periods // UNDATED_YEAR
