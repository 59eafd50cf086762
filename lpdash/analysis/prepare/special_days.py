"""Days and weeks that stand out year after year, such as Christmas, Thanksgiving and Easter."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.moving_holidays import HOLIDAYS, Days, HolidaySetting, holiday_dates
from lpdash.analysis.prepare.seasonality import FEWEST_CYCLES, robust_spread, share_of_year
from lpdash.filters import Floats

# The chance, for each grouping, of finding a special day where there is none.
_FALSE_ALARMS = 1e-3
# In standard deviations. An effect that is huge in some years and only large in others is real.
_CLIP = 8.0
_DAYS_BEFORE, _DAYS_AFTER = 31, 21
# In days. The median of so many is not moved by a holiday of a month.
_QUARTER = 91
# Named with the holidays, if days of every month were found to stand out.
MONTHLY = "days of the month"


class Grouping(NamedTuple):
    """Dates with the same number in `groups` are the same occasion, and -1 is none.

    An occasion's effect may vary with `covariate`: whether a day is in the weekend, or how far into
    a week the holiday falls.
    """

    groups: Days
    covariate: Floats
    holiday: str | None = None
    # The group of the holiday itself, if the caller asked for it whatever the evidence.
    required: int | None = None


def same_dates(days: Days, step: int) -> list[Grouping]:
    """Periods of `step` days that hold the same date, such as 25 December."""
    day_of_year = np.rint(365 * share_of_year(days)).astype(np.int64)
    if step > 1:
        steady = np.zeros(len(days))
        return [Grouping((day_of_year + shift) % 365 // step, steady) for shift in range(step)]
    # A holiday may take nothing from a weekend, on which little happens anyway.
    weekend = _weekend(days)
    return [Grouping(day_of_year, weekend), Grouping(np.where(weekend, -1, day_of_year), weekend)]


def same_days_of_month(days: Days) -> Grouping:
    """Days such as the 1st or the 25th of every month. The last three count from its end."""
    dates = pd.DatetimeIndex(days.astype("datetime64[D]"))
    day, length = dates.day.to_numpy(np.int64), dates.days_in_month.to_numpy(np.int64)
    return Grouping(np.where(day > length - 3, day + 31 - length, day), _weekend(days), MONTHLY)


def same_weekdays(days: Days) -> list[Grouping]:
    """Days such as November's fourth Thursday, the day after that, and May's last Monday."""
    dates = pd.DatetimeIndex(days.astype("datetime64[D]"))
    month, day = dates.month.to_numpy(np.int64), dates.day.to_numpy(np.int64)
    weekday = 7 * month + days % 7
    all_groups = [
        5 * weekday + (day - 1) // 7,
        np.where(day > 1, 5 * weekday + (day - 2) // 7, -1),
        np.where(day + 7 > dates.days_in_month.to_numpy(), weekday, -1),
    ]
    return [Grouping(groups, np.zeros(len(days))) for groups in all_groups]


def moving_occasions(days: Days, step: int, holidays: HolidaySetting) -> Iterator[Grouping]:
    """For each holiday, the periods at the same distance from it."""
    before, after = _DAYS_BEFORE // step, _DAYS_AFTER // step
    for name in HOLIDAYS if holidays == "auto" else holidays or ():
        groups, phase = np.full(len(days), -1), np.zeros(len(days))
        for date in holiday_dates(name, days[0], days[-1]):
            offsets, remainders = np.divmod(days - date, step)
            near = (offsets >= -before) & (offsets <= after)
            groups[near], phase[near] = offsets[near] + before, remainders[near] / step
        covariate = _weekend(days) if step == 1 else phase
        yield Grouping(groups, covariate, name, None if holidays == "auto" else before)


def special_days(
    residuals: Floats, groupings: Sequence[Grouping]
) -> Iterator[tuple[Grouping, Mask]]:
    """The grouping and the dates of each occasion on which the residuals stand out.

    The clearest comes first and is taken out, so that a similar occasion cannot claim its effect.
    The groupings may run past the residuals.
    """
    left, candidates = _standardised(residuals), []
    for grouping in groupings:
        p_values = _p_values(left, grouping.groups)
        needed = _FALSE_ALARMS / len(p_values) if grouping.required is None else 0.01
        if grouping.required is not None and (grouping.groups == grouping.required).any():
            p_values[grouping.required] = 0
        for group in np.flatnonzero(p_values < needed):
            candidates.append((p_values[group], needed, grouping, grouping.groups == group))
    for p_value, needed, grouping, members in sorted(candidates, key=lambda one: one[0]):
        if not p_value or _p_values(left, np.where(members, 0, -1))[0] < needed:
            left = np.where(members[: len(left)], 0, left)
            yield grouping, members


def clearest_holiday(values: Floats, days: Days, holidays: tuple[str, ...]) -> float:
    """The smallest p-value of a period near one of these holidays, allowing for their number."""
    step, series = int(days[1] - days[0]), pd.Series(values)
    residuals = series - series.rolling(_QUARTER // step | 1, center=True, min_periods=1).median()
    residuals -= residuals.groupby(days % 7).transform("median")
    scores = _standardised(residuals.to_numpy())
    tests = (_p_values(scores, one.groups) for one in moving_occasions(days, step, holidays))
    return min(len(p_values) * float(p_values.min()) for p_values in tests)


def _standardised(residuals: Floats) -> Floats:
    spread = max(robust_spread(residuals), float(np.abs(residuals).mean()) / 2, 1e-150)
    return np.clip(residuals / spread, -_CLIP, _CLIP)


def _weekend(days: Days) -> Floats:
    return np.where(np.is_busday(days.astype("datetime64[D]")), 0.0, 1.0)


def _p_values(residuals: Floats, groups: Days) -> Floats:
    """A t test of each group's mean, by its own scatter or by 1, if that is larger."""
    size = max(groups.max() + 1, 1)
    groups = groups[: len(residuals)]
    residuals, groups = residuals[groups >= 0], groups[groups >= 0]
    counts = np.bincount(groups, None, size)
    means = np.bincount(groups, residuals, size) / np.maximum(counts, 1)
    squares = np.bincount(groups, (residuals - means[groups]) ** 2, size)
    statistics = np.abs(means) * np.sqrt(
        counts / np.maximum(squares / np.maximum(counts - 1, 1), 1)
    )
    # The floor on the scatter is worth some degrees of freedom.
    return np.where(counts >= FEWEST_CYCLES, 2 * stdtr(4 * counts + 1, -statistics), 1.0)
