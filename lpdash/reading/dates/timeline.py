"""The period of each row of a grid, and calendar arithmetic on days counted from 1970."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.reading.cells.grid import Grid, Ints, Mask, Notices
from lpdash.reading.cells.stamps import NO_YEAR, Span
from lpdash.reading.thresholds import MAJORITY, MOST, STEP_TOLERANCE

# The shortest, longest and mean step in days. Working days are 7/5 days apart on average.
_UNEVEN_STEPS = ((1, 1, 1.4), (28, 31, 30.5), (89, 92, 91.5))
_EVEN_STEPS = (7, 14, 181, 182, 183, 184, 365, 366)


class Dates(NamedTuple):
    """The periods of some cells. A single number holds for all of them."""

    span: Ints | int
    year: Ints
    month: Ints | int = 1
    day: Ints | int = 1
    notices: Notices = ()

    def stamps(self) -> Ints:
        return np.array(np.broadcast_arrays(*self[:4]))


@dataclass(frozen=True)
class Timeline:
    """A stamp for each row, as four arrays, and the columns that they were read from."""

    span: Ints
    year: Ints
    month: Ints
    day: Ints
    columns: tuple[int, ...]
    notices: Notices = ()
    release_column: int | None = None  # In a long table of vintages.

    @cached_property
    def dated(self) -> Mask:
        return np.where((self.span >= Span.DAY) & (self.year != NO_YEAR), exists(*self.date), False)

    @cached_property
    def days(self) -> Ints:
        """The first day of each period."""
        return days_of(*self.date)

    @cached_property
    def periods(self) -> Ints:
        """A number for each period, which differs between 2020 and January 2020."""
        return self.days * 16 + self.span

    @cached_property
    def distinct(self) -> int:
        return len(pd.unique(self.periods[self.dated]))

    @property
    def date(self) -> tuple[Ints, Ints, Ints]:
        return self.year, self.month, self.day

    def heading(self, grid: Grid) -> list[str]:
        return grid.heading(int(np.argmax(self.dated)), self.columns[0])

    def take(self, rows: Ints) -> "Timeline":
        span, year, month, day = (part[rows] for part in (self.span, *self.date))
        return replace(self, span=span, year=year, month=month, day=day)

    def noting(self, *notices: str) -> "Timeline":
        return replace(self, notices=self.notices + notices)


def first_days(months: Ints) -> Ints:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def months_of(days: Ints) -> Ints:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def days_of(year: Ints, month: Ints | int, day: Ints | int) -> Ints:
    return first_days((year - 1970) * 12 + month - 1) + day - 1


def date_of(days: Ints) -> tuple[Ints, Ints, Ints]:
    months = months_of(days)
    return months // 12 + 1970, months % 12 + 1, days - first_days(months) + 1


def weekday_of(days: Ints) -> Ints:
    return (days + 3) % 7  # Monday is 0, and 1 January 1970 was a Thursday.


def exists(year: Ints, month: Ints, day: Ints) -> Mask:
    in_month = days_of(year, month, day) < days_of(year, month + 1, 1)
    return (month >= 1) & (month <= 12) & (day >= 1) & in_month


def run_evenly(days: Ints) -> bool:
    """Whether dates leave few gaps, and most are in the row next to the date before or after."""
    if regularity(days) < MOST:
        return False
    steps, usual = np.abs(np.diff(days)), np.median(np.diff(np.unique(days)))
    return bool((steps[steps > 0] <= STEP_TOLERANCE * usual + 2).mean() >= MAJORITY)


def regularity(days: Ints) -> float:
    """The share of their calendar that some dates fill: about 0.75 for Jan, Feb, Mar, May."""
    if len(days := np.unique(days)) < 2:
        return 0.0
    usual = np.quantile(np.diff(days), 0.5, method="lower")
    means = (mean for shortest, longest, mean in _UNEVEN_STEPS if shortest <= usual <= longest)
    step = next(means, usual if usual in _EVEN_STEPS else 0)
    return min(1.0, float((len(days) - 1) * step / (days[-1] - days[0])))
