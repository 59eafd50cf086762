"""How often a series is observed, and how its periods are written."""

from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

MAX_OBSERVATIONS = 200_000


class Frequency(StrEnum):
    """The usual calendars. UNDATED also stands for any other spacing, such as hours."""

    ANNUAL = "annual"
    HALF_YEARLY = "half-yearly"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"
    FORTNIGHTLY = "fortnightly"
    WEEKLY = "weekly"
    BUSINESS_DAILY = "business-daily"
    DAILY = "daily"
    UNDATED = "undated"

    @property
    def per_year(self) -> int | None:
        return _UNITS[self][1]

    @property
    def unit(self) -> str:
        """The name of one period, such as "month"."""
        return _UNITS[self][0]

    @property
    def days(self) -> int | None:
        """The length of a period, where it is always the same number of days."""
        return {Frequency.FORTNIGHTLY: 14, Frequency.WEEKLY: 7, Frequency.DAILY: 1}.get(self)

    def label(self, period: Any) -> str:
        """An index entry as analysts write it: 2020, 2020-Q1, 2020-01 or 2020-01-31 13:00."""
        if not isinstance(period, pd.Timestamp | pd.Period):
            return str(period)
        match self:
            case Frequency.ANNUAL:
                return f"{period.year}"
            case Frequency.HALF_YEARLY:
                return f"{period.year}-H{(period.month + 5) // 6}"
            case Frequency.QUARTERLY:
                return f"{period.year}-Q{period.quarter}"
            case Frequency.MONTHLY:
                return f"{period.year}-{period.month:02}"
        day = f"{period.year}-{period.month:02}-{period.day:02}"
        if self is Frequency.UNDATED and (period.hour or period.minute or period.second):
            seconds = f":{period.second:02}" if period.second else ""
            return f"{day} {period.hour:02}:{period.minute:02}{seconds}"
        return day


_UNITS: dict[Frequency, tuple[str, int | None]] = {
    Frequency.ANNUAL: ("year", 1),
    Frequency.HALF_YEARLY: ("half-year", 2),
    Frequency.QUARTERLY: ("quarter", 4),
    Frequency.MONTHLY: ("month", 12),
    Frequency.FORTNIGHTLY: ("fortnight", 26),
    Frequency.WEEKLY: ("week", 52),
    Frequency.BUSINESS_DAILY: ("business day", 260),
    Frequency.DAILY: ("day", 365),
    Frequency.UNDATED: ("period", None),
}

_USUAL_STEP_IN_DAYS = {
    Frequency.ANNUAL: (360, 371),
    Frequency.HALF_YEARLY: (178, 187),
    Frequency.QUARTERLY: (88, 94),
    Frequency.MONTHLY: (28, 33),
    Frequency.WEEKLY: (7, 7),
    Frequency.DAILY: (1, 1),
}


def working_days(weekdays: ArrayLike) -> NDArray[np.bool_]:
    """Which days of the week, from Monday, a daily series has, given the weekday of each date.

    A market may trade from Sunday to Thursday, or on the odd Saturday.
    """
    counts = np.bincount(weekdays, minlength=7)
    if not counts[5:].any():
        return np.arange(7) < 5
    is_working: NDArray[np.bool_] = counts >= counts.max() / 2 - 1
    return is_working


def are_four_weeks(steps: NDArray[Any]) -> bool:
    """Whether steps are 28 days more often than a monthly rule such as "first Friday" gives."""
    return len(steps) > 4 and bool((steps == 28).mean() > 0.85)


def _are_retail_months(index: pd.DatetimeIndex, steps: NDArray[Any]) -> bool:
    """Whether periods of four or five weeks drift, so that a calendar month would name two."""
    return not (steps % 7).any() and bool((np.diff(12 * index.year + index.month) == 0).any())


def frequency_of(index: "pd.Index[Any]") -> Frequency:
    """The frequency of a sorted index, from its median step; UNDATED if it has none."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return Frequency.UNDATED
    steps = np.diff(index.tz_localize(None).to_numpy()) / np.timedelta64(1, "D")
    usual = np.quantile(steps, 0.5, method="lower")
    # Twice a month is not fortnightly, and thirteen periods of four weeks are not months.
    if usual == 14 and (steps % 14 == 0).mean() >= 0.8:
        return Frequency.FORTNIGHTLY
    if are_four_weeks(steps) or (usual == 28 and _are_retail_months(index, steps)):
        return Frequency.UNDATED
    for frequency, (shortest, longest) in _USUAL_STEP_IN_DAYS.items():
        if shortest <= usual <= longest:
            if frequency is Frequency.DAILY and not working_days(index.day_of_week).all():
                return Frequency.BUSINESS_DAILY
            return frequency
    return Frequency.UNDATED
