"""Periods as users type them: narrowing a sample, and naming the dates after its end."""

import re
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lpdash.errors import InputError
from lpdash.periods import Frequency

Index: TypeAlias = "pd.Index[Any]"
Series: TypeAlias = "pd.Series[float]"
Mask = NDArray[np.bool_]

_LABEL = re.compile(
    r"(?P<year>\d{4})(?:[-/ ]?(?P<part>[QH])(?P<nth>\d)"
    r"|[-/:M](?P<month>\d\d?)(?:[-/](?P<day>\d\d?))?)?"
)
_DATE_STYLES = (
    *("ISO8601", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%m-%d-%Y", "%m/%Y"),
    *("%b %Y", "%B %Y", "%b-%Y", "%Y %b", "%d %b %Y", "%d-%b-%Y", "%b %d, %Y", "%B %d, %Y"),
)
_MONTHS_IN = {"Q": 3, "H": 6}
_MONTHS_PER_STEP = {
    Frequency.ANNUAL: 12,
    Frequency.HALF_YEARLY: 6,
    Frequency.QUARTERLY: 3,
    Frequency.MONTHLY: 1,
}


class OutsideSampleError(InputError):
    """A date that is well formed, but that the sample does not include."""


def with_dates(y: Series) -> Series:
    """`y`, oldest first on real dates, if its index holds them as text or as `datetime.date`."""
    if y.index.dtype.kind not in "OU" or isinstance(y.index, pd.PeriodIndex | pd.MultiIndex):
        return y
    dates = _as_dates(y.index) if len(y) and not y.index.hasnans else None
    return y if dates is None else y.set_axis(dates.rename(y.index.name)).sort_index(kind="stable")


def _as_dates(index: Index) -> pd.DatetimeIndex | None:
    if index.inferred_type in ("date", "datetime"):
        return pd.DatetimeIndex(
            pd.to_datetime(index, utc=getattr(index[0], "tzinfo", None) is not None)
        )
    texts = index.astype(str).str.strip()
    # Without a year of four digits, such as in "run 7", nothing says that these are dates.
    if not texts.str.contains(r"(?<!\d)[12]\d{3}").all():
        return None
    if texts.str.fullmatch(_LABEL.pattern, case=False).all():
        with suppress(InputError):
            return pd.DatetimeIndex(np.array([_days(text)[0] for text in texts], "datetime64[D]"))
    readings = []
    for style in _DATE_STYLES:
        with suppress(ValueError):
            dates = pd.to_datetime(texts, format=style, utc=True).tz_localize(None)
            steps = np.diff(np.sort(dates.to_numpy())).astype(float)
            readings.append((steps.std() / (steps.mean() or 1) if steps.size else 0, dates))
    # Where day and month could be swapped, the right reading is the evenly spaced one.
    return min(readings, key=lambda reading: reading[0])[1] if readings else None


def position_of(index: Index, frequency: Frequency, date: object, what: str) -> int:
    """The one entry that `date` names: its period, a day in it, or a number in an undated index."""
    text, dated = str(date).strip(), isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    if isinstance(index, pd.DatetimeIndex) and re.match(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            moment = pd.Timestamp(text).tz_localize(None)
            if (exact := np.flatnonzero(index.tz_localize(None) == moment)).size:
                return int(exact[0])
    if isinstance(date, pd.Period) and isinstance(index, pd.PeriodIndex) and date in index:
        return int(np.flatnonzero(index == date)[0])
    low, high = _span(index, re.sub(r"[ T]\d\d:\d\d.*", "", text) if dated else text)
    axis = _axis(index)
    found = np.flatnonzero((low <= axis) & (axis <= high))
    if dated and low == high and not found.size:
        found = _holding_day(axis, frequency, int(low))
    if len(found) == 1:
        return int(found[0])
    if len(found):
        raise InputError(
            f"{what} is dated {text}, which spans {len(found):,} {frequency.unit}s. "
            f"Name one, such as {frequency.label(index[found[0]])}."
        )
    first, last = map(frequency.label, index[[0, -1]])
    where = "which the series skips" if axis[0] < low < axis[-1] else "outside the sample"
    raise OutsideSampleError(
        f"{what} is dated {text}, {where}: it runs from {first} to {last}. "
        "Choose one of its dates, or remove the shock."
    )


def _holding_day(days: NDArray[Any], frequency: Frequency, day: int) -> NDArray[np.intp]:
    """The entries whose period holds a day, be they dated by its start or by its end."""
    if months := _MONTHS_PER_STEP.get(frequency):
        periods = np.append(days, day).astype("M8[D]").astype("M8[M]").astype(np.int64) // months
        return np.flatnonzero(periods[:-1] == periods[-1])
    return np.flatnonzero(np.abs(days - day) <= (3 if frequency is Frequency.WEEKLY else 0))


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
        dates = [last + step * offset for step in steps.tolist()]
        return pd.DatetimeIndex(dates, dtype=index.dtype)
    axis = _axis(index)
    numbers: Index = pd.Index(axis[-1] + np.diff(axis[-9:]).min() * steps)
    return numbers


def _offset(index: pd.DatetimeIndex, frequency: Frequency) -> Any:
    if months := _MONTHS_PER_STEP.get(frequency):
        at_month_end = index[-4:].is_month_end.all()
        return pd.offsets.MonthEnd(months) if at_month_end else pd.DateOffset(months=months)
    if frequency is Frequency.BUSINESS_DAILY:
        return pd.offsets.BusinessDay()
    if frequency.per_year:
        return pd.DateOffset(days=round(365 / frequency.per_year))
    before, last = index[-2:]
    whole_months = pd.DateOffset(months=12 * (last.year - before.year) + last.month - before.month)
    in_months = last - before >= pd.Timedelta(days=59) and before + whole_months == last
    return whole_months if in_months else last - before
