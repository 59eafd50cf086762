"""A caller's series, checked, with its short gaps filled from the past."""

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lpdash.analysis.prepare.labels import Index, Mask, Series, between, with_dates
from lpdash.errors import InputError
from lpdash.filters import Floats
from lpdash.periods import MAX_OBSERVATIONS, Frequency, frequency_of

SeriesLike: TypeAlias = "pd.Series[float] | pd.DataFrame | ArrayLike"

MIN_OBSERVATIONS = 8
# Within these, sums of squares neither overflow nor vanish.
_LARGEST, _SMALLEST = 1e100, 1e-100
_ROUNDING = 1e-13
_LONGEST_GAP = {
    Frequency.ANNUAL: 2,
    Frequency.HALF_YEARLY: 2,
    Frequency.QUARTERLY: 3,
    Frequency.BUSINESS_DAILY: 10,
    Frequency.DAILY: 10,
}
_USUAL_LONGEST_GAP = 6
_SLOPE_REACH = 12
_USUAL_STEP_REACH = 49


class LongGapError(InputError):
    """A gap too long to fill.

    Attributes
    ----------
    start : str
        The period from which no such gap remains.

    Examples
    --------
    >>> import lpdash
    >>> y = lpdash.read_example("housing")
    >>> y.iloc[12:24] = np.nan
    >>> try:
    ...     lpdash.analyze(y)
    ... except LongGapError as error:
    ...     len(y) - len(lpdash.sample(y, error.start))
    24
    """

    def __init__(self, message: str, start: str = "") -> None:
        super().__init__(message)
        self.start = start


@dataclass(frozen=True, eq=False)
class Observations:
    """`values` are on the scale of the analysis (logs if `log`) and hold no gap.

    `shifts` is what level shifts add at each date, if they were taken out of `values`.
    """

    given: Series
    values: Floats
    observed: Mask
    frequency: Frequency
    log: bool
    untrimmed_index: Index
    shifts: Floats
    # The size below which a difference between two estimates means nothing.
    rounding: float
    # No estimate in the series' own units goes below this.
    floor: float = -np.inf

    @property
    def index(self) -> Index:
        return self.given.index

    def label(self, position: int) -> str:
        return self.frequency.label(self.index[position])

    def label_runs(self, chosen: Mask) -> list[str]:
        """Each run of chosen dates, as "2020-04 to 2020-06", or as its one date."""
        return [
            self.label(start) + (f" to {self.label(stop - 1)}" if stop - start > 1 else "")
            for start, stop in runs(chosen)
        ]

    def between(self, start: int, stop: int) -> "Observations":
        given, part = self.given.iloc[start:stop], slice(start, stop)
        return replace(
            self,
            given=given,
            values=self.values[part],
            observed=self.observed[part],
            untrimmed_index=given.index,
            shifts=self.shifts[part],
        )

    def as_released(self, values: Floats) -> "Observations":
        """The same dates with the values of another release, on the scale of the analysis."""
        given = np.where(self.observed, self.in_units(values), np.nan)
        return replace(
            self, given=pd.Series(given, self.index, name=self.given.name), values=values
        )

    def in_logs(self) -> "Observations":
        return _observations(self.given, self.frequency, True, self.untrimmed_index)

    def with_values(self, values: Floats, shifts: Floats | None = None) -> "Observations":
        """The same dates with something taken out of the values, and the gaps filled anew."""
        taken_out = _ROUNDING * float(np.abs(values - self.values).max())
        return replace(
            self,
            values=filled(values, self.observed),
            shifts=self.shifts if shifts is None else shifts,
            rounding=max(self.rounding, taken_out),
        )

    def in_units(self, values: Floats) -> Floats:
        """Back in the series' own units; NaN where that is beyond a float."""
        with np.errstate(over="ignore"):
            restored = np.exp(values) if self.log else values
        return np.where(np.isfinite(restored), np.maximum(restored, self.floor), np.nan)


def runs(chosen: Mask) -> list[tuple[int, int]]:
    """The start and the stop of each run of True."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def sample(y: SeriesLike, start: object = None, end: object = None) -> Series:
    """The part of a series from the beginning of one period to the end of another.

    Parameters
    ----------
    y : Series or array_like
    start, end : optional
        Periods, written 1990, 1990-H1, 1990-Q2, 1990-03 or 1990-03-15. A series without dates
        takes the numbers in its index. None or an empty text leaves that end open.

    Returns
    -------
    Series

    References
    ----------
    docs/python.md

    Examples
    --------
    >>> import lpdash
    >>> len(sample(lpdash.read_example("housing"), "2000-Q2", 2001))
    21
    """
    whole = with_dates(y) if isinstance(y, pd.Series) else as_series(y)
    inside = between(whole.index, start, end)
    if len(whole) and not inside.any():
        first, last = map(frequency_of(whole.index).label, whole.index[[0, -1]])
        raise InputError(
            f"The series has no observations there: it runs from {first} to {last}. "
            "Choose a sample inside that span."
        )
    return whole[inside]


def observe(y: SeriesLike, log: bool = False) -> Observations:
    whole = as_series(y)
    present = np.flatnonzero(whole.notna())
    if len(present) < MIN_OBSERVATIONS:
        raise InputError(
            f"The series is too short: a trend needs at least {MIN_OBSERVATIONS} values, and "
            f"it has {len(present)}. Use a longer series or widen the sample."
        )
    _check_order(whole.index)
    given = whole.iloc[present[0] : present[-1] + 1]
    frequency = frequency_of(given.index)
    _check_values(given, frequency, log)
    _check_gaps(given.index, given.notna().to_numpy(), frequency)
    return _observations(given, frequency, log, whole.index)


def _observations(given: Series, frequency: Frequency, log: bool, index: Index) -> Observations:
    observed = given.notna().to_numpy()
    values = filled(np.asarray(np.log(given) if log else given, dtype=np.float64), observed)
    rounding = _ROUNDING * float(np.median(np.abs(values)))
    return Observations(
        given, values, observed, frequency, log, index, np.zeros(len(values)), rounding
    )


def as_series(y: SeriesLike) -> Series:
    not_a_series = InputError(
        "Give one series: a pandas Series, or a flat array or list of numbers."
    )
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    if isinstance(y, str | bytes | pd.DataFrame) or not hasattr(y, "__len__"):
        raise not_a_series
    try:
        series = y if isinstance(y, pd.Series) else pd.Series(y)
    except OverflowError:
        series = pd.Series(y, dtype=object)
    except (TypeError, ValueError):
        raise not_a_series from None
    if len(series) > MAX_OBSERVATIONS:
        raise InputError(
            f"The series has {len(series):,} observations, and the limit is "
            f"{MAX_OBSERVATIONS:,}. Narrow the sample."
        )
    if series.dtype.kind not in "iufO":
        raise InputError(f"The series holds {series.dtype} values. Give real numbers.")
    try:
        numbers = series.to_numpy(float, copy=True, na_value=np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"The series holds {_first_non_number(series)} where a number belongs. "
            "Correct it, or leave it empty."
        ) from None
    return with_dates(pd.Series(numbers, series.index, name=series.name))


def _first_non_number(series: "pd.Series[Any]") -> str:
    for value in series.dropna():
        try:
            float(value)
        except (TypeError, ValueError, OverflowError):
            return repr(value)[:40]
    return "text"


def _check_order(index: Index) -> None:
    if isinstance(index, pd.MultiIndex):
        raise InputError("The index has several levels. Give the series one level of dates.")
    if index.hasnans:
        raise InputError("Some observations have no date. Date them or drop them.")
    if index.has_duplicates:
        repeated = frequency_of(index.unique()).label(index[index.duplicated()][0])
        raise InputError(f"{repeated} appears more than once. Keep one value for each period.")
    ordered = isinstance(index, pd.PeriodIndex) or index.dtype.kind in "iufM"
    if ordered and not index.is_monotonic_increasing:
        raise InputError("The series is not in order of time. Sort it, oldest first.")


def _check_values(given: Series, frequency: Frequency, log: bool) -> None:
    def first(faulty: "pd.Series[bool]") -> str:
        return f"The value at {frequency.label(faulty.idxmax())} is {given[faulty].iloc[0]:g}"

    if (infinite := given.abs() == np.inf).any():
        raise InputError(f"{first(infinite)}. Correct it, or leave it empty.")
    if log and (not_positive := given <= 0).any():
        raise InputError(f"{first(not_positive)}, and logs need positive values. Turn logs off.")
    if (huge := given.abs() > _LARGEST).any():
        raise InputError(f"{first(huge)}, too large to work with. Use larger units.")
    spread = given.max() - given.min()
    if spread <= 10 * _ROUNDING * given.abs().max():
        raise InputError("The series is constant, so it has no trend to find. Choose another.")
    if spread < _SMALLEST:
        raise InputError("The values are too small to work with. Use smaller units.")


def _check_gaps(index: Index, observed: Mask, frequency: Frequency) -> None:
    positions = np.flatnonzero(observed)
    lengths = np.diff(positions) - 1
    longest = _LONGEST_GAP.get(frequency, _USUAL_LONGEST_GAP)
    if (long := np.flatnonzero(lengths > longest)).size:
        before, after = positions[long[-1] : long[-1] + 2]
        first, last, start = (frequency.label(index[at]) for at in (before + 1, after - 1, after))
        raise LongGapError(
            f"{after - before - 1:,} {frequency.unit}s are missing from {first} to {last}, and "
            f"only gaps of up to {longest} are filled. Start the sample at {start}.",
            start,
        )


def filled(values: Floats, observed: Mask) -> Floats:
    """Each gap continues the last value at the recent average slope, so nothing looks ahead.

    The slope is at most twice the series' usual step, or one steep move would run on through a gap.
    """
    if observed.all():
        return values.copy()
    positions, gaps = np.flatnonzero(observed), np.flatnonzero(~observed)
    rank = np.searchsorted(positions, gaps) - 1
    last, earlier = positions[rank], positions[np.maximum(rank - _SLOPE_REACH, 0)]
    slope = (values[last] - values[earlier]) / np.maximum(last - earlier, 1)
    steps = np.append(0, np.abs(np.diff(values[positions]) / np.diff(positions)))
    recent = np.maximum(rank[:, None] - np.arange(_USUAL_STEP_REACH), 0)
    # Sorted with those before the start last, so that the median of the rest can be picked out.
    ordered = np.sort(np.where(recent > 0, steps[recent], np.inf), axis=1)
    limit = 2 * ordered[np.arange(len(gaps)), np.minimum(rank, _USUAL_STEP_REACH) // 2]
    filled = values.copy()
    filled[gaps] = values[last] + np.clip(slope, -limit, limit) * (gaps - last)
    return filled
