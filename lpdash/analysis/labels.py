"""Periods as users type them: narrowing a sample, and naming the dates after its end."""

import re
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lpdash.errors import InputError
from lpdash.periods import Frequency, frequency_of

Index: TypeAlias = "pd.Index[Any]"
Series: TypeAlias = "pd.Series[float]"
Mask = NDArray[np.bool_]

_LABEL = re.compile(
    r"(?P<year>\d{4})(?:[-/ ]?(?P<part>[QH])(?P<nth>\d)"
    r"|[-/:M](?P<month>\d\d?)(?:[-/](?P<day>\d\d?))?)?"
)
_MONTHS_IN = {"Q": 3, "H": 6}
_MONTHS_PER_STEP = {
    Frequency.ANNUAL: 12,
    Frequency.HALF_YEARLY: 6,
    Frequency.QUARTERLY: 3,
    Frequency.MONTHLY: 1,
}


def sample(y: Series, start: object = None, end: object = None) -> Series:
    """The part of `y` from the beginning of period `start` to the end of period `end`.

    Periods are written 1990, 1990-H1, 1990-Q2, 1990-03 or 1990-03-15. A series without dates
    takes the numbers in its index. None or an empty text leaves that end open.
    """
    inside = between(y.index, start, end)
    if len(y) and not inside.any():
        first, last = map(frequency_of(y.index).label, y.index[[0, -1]])
        raise InputError(
            f"The series has no observations there: it runs from {first} to {last}. "
            "Choose a sample inside that span."
        )
    return y[inside]


def between(index: Index, start: object, end: object) -> Mask:
    """Which entries of `index` lie in the periods from `start` to `end`."""
    start, end = ("" if label is None else label for label in (start, end))
    low = _span(index, start)[0] if str(start).strip() else -np.inf
    high = _span(index, end)[1] if str(end).strip() else np.inf
    if low > high:
        raise InputError(f"The start, {start}, comes after the end, {end}. Swap them.")
    axis = _axis(index)
    return (low <= axis) & (axis <= high)


def _axis(index: Index) -> NDArray[Any]:
    """Each entry as a number: a day, a value of a numeric index or else a position."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return index.tz_localize(None).to_numpy().astype("datetime64[D]").astype(np.int64)
    return index.to_numpy() if _is_numeric(index) else np.arange(1, len(index) + 1)


def _is_numeric(index: Index) -> bool:
    return index.dtype.kind in "iuf"


def _span(index: Index, label: object) -> tuple[float, float]:
    """The first and last points of a period, on the scale of `_axis`."""
    text = str(label).strip()
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return _days(text.removesuffix(" 00:00:00"))
    if not _is_numeric(index) and text in (names := list(map(str, index))):
        return (names.index(text) + 1,) * 2
    if re.fullmatch(r"-?\d{1,15}(\.\d*)?", text):
        return (float(text),) * 2
    raise InputError(
        f"This series has no dates, so {text[:40]!r} names no part of it. "
        "Give the number of an observation, such as 25."
    )


def _days(text: str) -> tuple[int, int]:
    unreadable = InputError(
        f"{text[:40]!r} is not a period. Write it like 1990, 1990-Q2, 1990-03 or 1990-03-15."
    )
    if not (match := _LABEL.fullmatch(text.upper())):
        raise unreadable
    month, months = (int(match["month"]), 1) if match["month"] else (1, 12)
    if match["part"]:
        months = _MONTHS_IN[match["part"]]
        month = (int(match["nth"]) - 1) * months + 1
    try:
        first = np.datetime64(f"{match['year']}-{month:02}-{int(match['day'] or 1):02}")
    except ValueError:
        raise unreadable from None
    following = first.astype("datetime64[M]") + np.timedelta64(months, "M")
    day = int(first.astype(np.int64))
    return day, day if match["day"] else int(following.astype(first.dtype).astype(np.int64)) - 1


def skipped_periods(index: Index, frequency: Frequency) -> int:
    """How many periods a calendar index leaves out. Business days skip holidays by nature."""
    if frequency in (Frequency.UNDATED, Frequency.BUSINESS_DAILY):
        return 0
    days = round(365.25 / (frequency.per_year or 1), 1)
    return int(np.maximum(np.rint(np.diff(_axis(index)) / days) - 1, 0).sum())


def following(index: Index, frequency: Frequency, count: int) -> Index:
    """The `count` periods after the end of `index`."""
    steps, last = np.arange(1, count + 1), index[-1]
    if isinstance(index, pd.PeriodIndex):
        stride = np.diff([period.ordinal for period in index[-9:]]).min()
        return pd.PeriodIndex.from_ordinals(last.ordinal + stride * steps, freq=last.freq)
    if isinstance(index, pd.DatetimeIndex):
        offset = _offset(index, frequency)
        return pd.DatetimeIndex([last + step * offset for step in steps.tolist()])
    axis = _axis(index)
    numbers: Index = pd.Index(axis[-1] + np.diff(axis[-9:]).min() * steps)
    return numbers


def _offset(index: pd.DatetimeIndex, frequency: Frequency) -> Any:
    if months := _MONTHS_PER_STEP.get(frequency):
        at_month_end = index[-4:].is_month_end.all()
        return pd.offsets.MonthEnd(months) if at_month_end else pd.DateOffset(months=months)
    if frequency is Frequency.BUSINESS_DAILY:
        return pd.offsets.BusinessDay()
    if frequency is Frequency.UNDATED:
        return index[-1] - index[-2]
    return pd.DateOffset(days=7 if frequency is Frequency.WEEKLY else 1)
