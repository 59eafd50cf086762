"""Take the season out of a series: today, and as it would have been done at each earlier date."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.prepare import x13, x13_season
from lpdash.analysis.prepare.labels import skipped_periods
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.seasonality import (
    FEWEST_CYCLES,
    box_cox_ratio,
    is_far_from_seasonal,
    possible_cycles,
    seasonal_cycle,
)
from lpdash.analysis.prepare.x13_season import MODEL_YEARS, MOST_YEARS, spliced
from lpdash.errors import InputError
from lpdash.filters import Floats
from lpdash.formatting import counted
from lpdash.periods import Frequency

__all__ = [
    "STL",
    "X13",
    "Adjustment",
    "SeasonalOptions",
    "adjust",
    "adjust_each",
    "box_cox_ratio",
    "cycles_to_adjust",
    "misfit_in_logs",
    "seasonal_cycle",
]

X13, STL = "X-13", "STL"
misfit_in_logs = box_cox_ratio

_X13_FREQUENCIES = (Frequency.MONTHLY, Frequency.QUARTERLY)
_STL_CYCLES = 13
# Most seasons grow with the level, so a close call goes to X-11's default, the multiplicative one.
_CLEARLY_ADDITIVE = 1.03
# How many samples go untested after one that is far from seasonal.
_UNTESTED = 11


@dataclass(frozen=True)
class SeasonalOptions:
    """`seasonal` is "auto" (if the series tests as seasonal), True, False or "stl".

    `holidays` is "auto", False or the names of the moving holidays to adjust for.
    """

    seasonal: bool | str = "auto"
    holidays: Literal["auto", False] | tuple[str, ...] = "auto"


class Adjustment(NamedTuple):
    """`data` without the season, and the `program` that took it out, if any did.

    `x13_trend` is X-13's table D12, on the scale of `data.values`. `notice` says why the adjustment
    is not the one asked for, and `season_left` that the result still has a season.
    """

    data: Observations
    program: str | None = None
    notice: str | None = None
    holidays: tuple[str, ...] = ()
    x13_trend: Floats | None = None
    season_left: str | None = None


class _Seasonal(NamedTuple):
    """A series with its gaps bridged, on the scale on which its season adds to it."""

    data: Observations
    cycle: int
    multiplicative: bool
    values: Floats

    def on_data_scale(self, values: Floats) -> Floats:
        return np.exp(values) if self.multiplicative and not self.data.log else values

    def without(self, season: Floats) -> Observations:
        return self.data.with_values(self.on_data_scale(self.values - season))


def adjust(
    data: Observations,
    options: SeasonalOptions | None = None,
    *,
    always: bool = False,
    by_x13: bool = True,
) -> Adjustment:
    """By X-13 if the series is monthly or quarterly, and otherwise by STL."""
    if options is None:
        options = SeasonalOptions(True if always else "auto")
    if not options.seasonal:
        return Adjustment(data)
    cycle = seasonal_cycle(data)
    if obstacle := _obstacle(data, cycle):
        if options.seasonal != "auto":
            raise InputError(f"{obstacle} Turn seasonal adjustment off.")
        # Where a season is neither seen nor likely, there is nothing to warn of.
        likely = data.frequency in _X13_FREQUENCIES
        untested = likely and len(data.values) < FEWEST_CYCLES * possible_cycles(data)[0]
        notice = f"{obstacle} It was left as it is." if cycle or untested else None
        return Adjustment(data, None, notice)
    if cycle is None and options.seasonal == "auto":
        return Adjustment(data)
    series, notice = _seasonal(data, cycle or possible_cycles(data)[0]), None
    if by_x13 and _uses_x13(data, options):
        try:
            return _by_x13(series, options)
        except x13.X13Error as failure:
            notice = f"X-13 {failure}, so the season was taken out by STL, which ignores holidays."
    season = _season_by_stl(series)
    # Daily data may have a pattern over the year as well as over the week.
    if data.frequency is Frequency.DAILY:
        other = seasonal_cycle(series.without(season))
        if other and other != series.cycle:
            season = series.values - _by_stl(series.values - season, other)
    return Adjustment(series.without(season), STL, notice)


def cycles_to_adjust(samples: Sequence[Observations], options: SeasonalOptions) -> list[int | None]:
    """The cycle that `adjust_each` would take out of each sample, or None. It runs no X-13."""
    cycles: list[int | None] = []
    test_from = 0 if options.seasonal else len(samples)
    for number, data in enumerate(samples):
        cycle = None
        if number >= test_from:
            if options.seasonal == "auto" and not any(cycles[-1:]) and is_far_from_seasonal(data):
                test_from = number + 1 + _UNTESTED
            else:
                cycle = _cycle_to_adjust(data, options)
        cycles.append(cycle)
    return cycles


def adjust_each(
    samples: Sequence[Observations],
    options: SeasonalOptions,
    progress: Callable[[int, int], None] | None = None,
) -> list[Floats]:
    """The adjusted values of each sample, from that sample and earlier ones alone.

    The samples, oldest first, are a series cut at successive dates, or its successive releases. One
    that is not seasonal, or is too short, comes back as it is. `progress` gets the number done and
    the number in all.

    Only the last 20 cycles of each sample are adjusted afresh. Its earlier dates keep the seasonal
    factors that they had in the sample before. X-13's full search runs once a year, and in between
    only the newest values are searched for outliers.
    """
    results = [data.values for data in samples]
    pending = (
        (number, _seasonal(samples[number], cycle))
        for number, cycle in enumerate(cycles_to_adjust(samples, options))
        if cycle
    )
    replay = _Replay(options)
    for _, group in groupby(pending, lambda item: _year_and_form(item[1], item[0])):
        numbers, batch = zip(*group, strict=True)
        for number, series, season in zip(numbers, batch, replay.seasons(batch), strict=True):
            results[number] = series.without(season).values
        if progress:
            progress(numbers[-1] + 1, len(samples))
    if progress:
        progress(len(samples), len(samples))
    return results


class _Replay:
    """Estimates the season of successive samples, and carries their distant past forward."""

    def __init__(self, options: SeasonalOptions) -> None:
        self._options = options
        self._x13: x13_season.Replay | None = x13_season.Replay()
        self._previous: tuple[_Seasonal, Floats] | None = None

    def seasons(self, batch: Sequence[_Seasonal]) -> Iterator[Floats]:
        for series, latest in zip(batch, self._latest_by_x13(batch), strict=True):
            by_x13 = latest is not None
            if latest is None:
                latest = _season_by_stl(series, MODEL_YEARS * series.cycle)
            missing = len(series.values) - len(latest)
            earlier = self._carried(series, missing) if missing else latest
            if earlier is None:
                earlier = self._earlier_by_x13(series) if by_x13 else None
                earlier = _season_by_stl(series) if earlier is None else earlier
                self._previous = series, earlier
            season = spliced(earlier, latest, len(series.values), series.cycle)
            if series is batch[-1]:
                self._previous = series, season
            yield season

    def _latest_by_x13(self, batch: Sequence[_Seasonal]) -> Sequence[Floats | None]:
        if self._x13 and _uses_x13(batch[0].data, self._options):
            try:
                return self._x13.latest_seasons([_span(one, self._options) for one in batch])
            except x13.ModelError:
                pass
            except x13.X13Error:
                # A program that is missing or hangs would do so at every date.
                self._x13 = None
        return [None] * len(batch)

    def _earlier_by_x13(self, series: _Seasonal) -> Floats | None:
        if not self._x13 or len(series.values) > MOST_YEARS * series.cycle:
            return None
        try:
            return self._x13.earlier_season(_span(series, self._options))
        except x13.X13Error:
            return None

    def _carried(self, series: _Seasonal, count: int) -> Floats | None:
        """An earlier sample's season, from this one's first date, if it covers `count` dates."""
        if self._previous is None:
            return None
        earlier, season = self._previous
        first = int(earlier.data.index.searchsorted(series.data.index[0]))
        if (
            (earlier.cycle, earlier.multiplicative) != (series.cycle, series.multiplicative)
            or len(season) - first < count
            or earlier.data.index[first] != series.data.index[0]
        ):
            return None
        if series.multiplicative:
            return season[first:]
        # A release may be in new units.
        common = min(len(season) - first, len(series.values))
        before, now = earlier.values[first:][:common].std(), series.values[:common].std()
        return season[first:] * (now / before if before else 1.0)


def _year_and_form(series: _Seasonal, number: int) -> tuple[int, int, bool]:
    """Successive samples that agree in these share one model."""
    data = series.data
    year = data.index[-1].year if data.frequency in _X13_FREQUENCIES else number // 12
    return year, series.cycle, series.multiplicative


def _cycle_to_adjust(data: Observations, options: SeasonalOptions) -> int | None:
    cycle = seasonal_cycle(data)
    if (cycle is None and options.seasonal == "auto") or _obstacle(data, cycle):
        return None
    return cycle or possible_cycles(data)[0]


def _uses_x13(data: Observations, options: SeasonalOptions) -> bool:
    return options.seasonal != "stl" and data.frequency in _X13_FREQUENCIES


def _seasonal(data: Observations, cycle: int) -> _Seasonal:
    # A season may be proportional to the level even where the trend is not wanted in logs.
    multiplicative = data.log or bool(
        data.given.min() > 0
        and box_cox_ratio(data.given.iloc[-MODEL_YEARS * cycle :], cycle) < _CLEARLY_ADDITIVE
    )
    values = _across_gaps(data, cycle)
    return _Seasonal(
        data, cycle, multiplicative, np.log(values) if multiplicative and not data.log else values
    )


def _obstacle(data: Observations, cycle: int | None) -> str | None:
    """Why the series cannot be adjusted, if it cannot."""
    unit, cycles = data.frequency.unit, possible_cycles(data)
    if not cycles or (
        cycle is None and not isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex)
    ):
        return "This series has no calendar cycle that can be adjusted for."
    if len(data.values) < (least := FEWEST_CYCLES * cycles[0]) and cycle is None:
        return (
            f"Seasonal adjustment needs at least {counted(least, unit)}, and the series has "
            f"{len(data.values)}."
        )
    if skipped_periods(data.index, data.frequency):
        return (
            f"Seasonal adjustment needs a date for every {unit}, even one with no value, and this "
            "series skips some."
        )
    return None


def _across_gaps(data: Observations, cycle: int) -> Floats:
    """A gap repeats the change of a cycle before, since a straight line would dent the season."""
    values, least = data.values.copy(), data.values[data.observed].min()
    for gap in np.flatnonzero(~data.observed):
        change = values[gap - cycle] - values[gap - cycle - 1] if gap > cycle else 0
        values[gap] = max(values[gap - 1] + change, least)
    return values


def _span(series: _Seasonal, options: SeasonalOptions, first: int = 0) -> x13.Span:
    easter = None if options.holidays == "auto" else "easter" in (options.holidays or ())
    return x13_season.whole_span(
        series.data.index[first:],
        series.values[first:],
        series.cycle,
        series.multiplicative,
        easter,
    )


def _by_x13(series: _Seasonal, options: SeasonalOptions) -> Adjustment:
    first = max(len(series.values) - MOST_YEARS * series.cycle, 0)
    fit = x13_season.search_in_pieces(_span(series, options, first))
    season, notice = series.values[first:] - fit.adjusted, None
    if first:
        season = np.append(_season_by_stl(series)[:first], season)
        notice = (
            f"X-13 adjusted the last {MOST_YEARS} years. "
            f"Before {series.data.label(first)}, STL did."
        )
    trend = series.on_data_scale(np.append(np.full(first, np.nan), fit.trend))
    holidays = ("easter",) if fit.model.has_easter else ()
    return Adjustment(series.without(season), X13, notice, holidays, trend)


def _season_by_stl(series: _Seasonal, count: int = 0) -> Floats:
    """The season of the last `count` values, or of all."""
    values = series.values[-count:]
    return values - _by_stl(values, series.cycle)


def _by_stl(values: Floats, cycle: int) -> Floats:
    """Robust STL (Cleveland, Cleveland, McRae and Terpenning 1990)."""
    # Imported here because it takes a second, and most series never need it.
    from statsmodels.tsa.seasonal import STL as Decomposition

    # Fitting at every tenth of a window, as R does, keeps the cost linear for long cycles too.
    jump = math.ceil(cycle / 10)
    fit = Decomposition(
        values,
        period=cycle,
        seasonal=_STL_CYCLES,
        seasonal_deg=0,
        robust=True,
        trend_jump=jump,
        low_pass_jump=jump,
    ).fit(inner_iter=1, outer_iter=10)
    return np.asarray(values - fit.seasonal)
