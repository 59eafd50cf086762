"""The period of each row of a grid."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from lpdash.reading.cells.grid import Ints, Mask
from lpdash.reading.cells.stamps import NO_YEAR, Span

_EPOCH = 1970


@dataclass(frozen=True)
class Timeline:
    """A stamp for each row, as four arrays, and the columns that they were read from."""

    span: Ints
    year: Ints
    month: Ints
    day: Ints
    columns: tuple[int, ...]
    notices: list[str] = field(default_factory=list)
    release_column: int | None = None  # In a long table of vintages.

    @cached_property
    def dated(self) -> Mask:
        return np.where((self.span >= Span.DAY) & (self.year != NO_YEAR), exists(*self.date), False)

    @cached_property
    def days(self) -> Ints:
        """The first day of each period, counted from 1970."""
        return days_of(*self.date)

    @cached_property
    def periods(self) -> Ints:
        """A number for each period, which tells a year from its first month."""
        return self.days * 16 + self.span

    @cached_property
    def distinct(self) -> int:
        return len(pd.unique(self.periods[self.dated]))

    @property
    def date(self) -> tuple[Ints, Ints, Ints]:
        return self.year, self.month, self.day

    def take(self, rows: Ints) -> "Timeline":
        span, year, month, day = (part[rows] for part in (self.span, *self.date))
        return Timeline(span, year, month, day, self.columns, self.notices, self.release_column)


def first_days(months: Ints) -> Ints:
    """The first day of each month, with both counted from 1970."""
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def months_of(days: Ints) -> Ints:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def days_of(year: Ints, month: Ints, day: Ints) -> Ints:
    return first_days((year - _EPOCH) * 12 + month - 1) + day - 1


def date_of(days: Ints) -> tuple[Ints, Ints, Ints]:
    months = months_of(days)
    return months // 12 + _EPOCH, months % 12 + 1, days - first_days(months) + 1


def exists(year: Ints, month: Ints, day: Ints) -> Mask:
    in_month = days_of(year, month, day) < days_of(year, month + 1, np.ones_like(day))
    return (month >= 1) & (month <= 12) & (day >= 1) & in_month


def in_sequence(days: Ints) -> bool:
    """Whether most dates stand next to the one before or after them in time."""
    steps = np.abs(np.diff(days))
    usual = np.median(np.diff(np.unique(days)))
    return bool((steps[steps > 0] <= 1.2 * usual + 2).mean() >= 0.6)


def regularity(days: Ints) -> float:
    """How fully some dates fill the calendar of their own frequency, from 0 to 1."""
    days = np.unique(days)
    if len(days) < 2:
        return 0.0
    usual = np.quantile(np.diff(days), 0.5, method="lower")
    # In working days a week has five, so business-daily data come out full as well.
    for shortest, longest, step in ((1, 1, 1.4), (28, 31, 30.5), (89, 92, 91.5)):
        if shortest <= usual <= longest:
            return min(1.0, float((len(days) - 1) * step / (days[-1] - days[0])))
    is_usual = usual in (7, 14) or 181 <= usual <= 184 or 365 <= usual <= 366
    return min(1.0, float((len(days) - 1) * usual / (days[-1] - days[0]))) if is_usual else 0.0
