"""The season of successive samples, each from itself and earlier ones, at a bounded cost."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

import numpy as np

from lpdash.analysis.prepare import x13, x13_season
from lpdash.analysis.prepare.moving_holidays import HolidaySetting
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.season_estimator import Season, SeasonEstimator
from lpdash.analysis.prepare.seasonal import (
    X13_FREQUENCIES,
    SeasonalOptions,
    cycle_of_season,
    uses_x13,
)
from lpdash.analysis.prepare.seasonal_form import SeasonalSeries, seasonal_series
from lpdash.analysis.prepare.seasonality import (
    day_numbers,
    is_clearly_seasonal,
    is_far_from_seasonal,
)
from lpdash.analysis.prepare.splicing import OVERLAP_YEARS
from lpdash.filters import Floats
from lpdash.periods import Frequency

Progress: TypeAlias = Callable[[int, int], None]

# How many samples go untested after one whose test was not close, or was on years of days.
_UNTESTED = 11
_DAYS_AHEAD = 10


class AdjustedSample(NamedTuple):
    """`failure` says why STL stood in for X-13, if it did."""

    values: Floats
    failure: str | None = None


def cycles_to_adjust(samples: Sequence[Observations], options: SeasonalOptions) -> list[int | None]:
    """`cycle_of_season` for each sample, with no test where the last one leaves little doubt."""
    cycles: list[int | None] = []
    cycle, test_from = None, 0 if options.seasonal else len(samples)
    for number, data in enumerate(samples):
        if number >= test_from:
            is_far = options.seasonal == "auto" and not cycle and is_far_from_seasonal(data)
            cycle = None if is_far else cycle_of_season(data, options)
            is_long = data.frequency is Frequency.DAILY and len(data.values) > 365
            if is_far or is_long or (cycle and is_clearly_seasonal(data, cycle)):
                test_from = number + 1 + _UNTESTED
        cycles.append(cycle)
    return cycles


def adjust_each(
    samples: Sequence[Observations],
    cycles: Sequence[int | None],
    options: SeasonalOptions,
    searches: x13.Searches,
    progress: Progress | None = None,
) -> list[AdjustedSample]:
    """Each sample less the season of its cycle. One with no cycle comes back as it is.

    The samples, oldest first, are a series cut at successive dates, or its successive releases.
    `progress` gets the number done and the number in all.
    """
    results = [AdjustedSample(data.values) for data in samples]
    pending = (
        (number, seasonal_series(samples[number], cycle))
        for number, cycle in enumerate(cycles)
        if cycle
    )
    by_x13 = all(uses_x13(data, options) for data in samples)
    estimator = _CarryingEstimator(options.holidays, by_x13, searches)
    for _, group in groupby(pending, lambda item: _batch(*item)):
        numbers, batch = zip(*group, strict=True)
        for number, series, season in zip(numbers, batch, estimator.seasons(batch), strict=True):
            results[number] = AdjustedSample(series.without(season.values).values, season.failure)
        if progress:
            progress(numbers[-1] + 1, len(samples))
    if progress:
        progress(len(samples), len(samples))
    return results


def _batch(number: int, series: SeasonalSeries) -> tuple[int, int, bool]:
    """Successive samples that agree in these share one model."""
    is_reviewed = series.data.frequency in X13_FREQUENCIES
    batch = x13_season.review_end(series.span()) if is_reviewed else number // 12
    return batch, series.cycle, series.multiplicative


class _CarryingEstimator(SeasonEstimator):
    """Estimates only the last 20 cycles (8 years of weeks or days) of each sample afresh.

    Its earlier dates keep the seasonal factors that they had in an earlier sample.
    """

    def __init__(self, holidays: HolidaySetting, by_x13: bool, searches: x13.Searches) -> None:
        super().__init__(holidays, by_x13, searches)
        self._previous: tuple[SeasonalSeries, Season] | None = None
        self._daily: tuple[int, bool | None, Floats] = 0, None, np.empty(0)

    def seasons(self, batch: Sequence[SeasonalSeries]) -> Iterator[Season]:
        for series, season in zip(batch, super().seasons(batch), strict=True):
            if season.model is None and series is batch[-1]:
                self._previous = series, season
            yield season

    def latest_without_x13(self, series: SeasonalSeries) -> Season:
        count = min(series.latest_count, len(series.values))
        if not series.by_calendar or series.cycle != 365:
            return Season.without_trend(*series.season_without_x13(self.holidays, count))
        # A few more days hardly change a fit to years of them, so one fit serves for a while.
        today = int(day_numbers(series.data.index[-1:])[0])
        fitted_on, multiplicative, season = self._daily
        if not (0 < today - fitted_on <= _DAYS_AHEAD and multiplicative == series.multiplicative):
            season, _ = series.season_without_x13(self.holidays, count, _DAYS_AHEAD)
            fitted_on, self._daily = today, (today, series.multiplicative, season)
        return Season.without_trend(
            season[: len(season) - _DAYS_AHEAD + today - fitted_on][-count:]
        )

    def earlier(self, series: SeasonalSeries, latest: Season) -> Season:
        # X-13's pieces fade into each other, and it cuts new ones when they no longer can.
        overlap = OVERLAP_YEARS * series.cycle if latest.model else 0
        if carried := self._carried(series, len(series.values) - len(latest.values) + overlap):
            return carried
        self._previous = series, super().earlier(series, latest)
        return self._previous[1]

    def _carried(self, series: SeasonalSeries, count: int) -> Season | None:
        """An earlier sample's season, from this one's first date, if it covers `count` dates."""
        if self._previous is None:
            return None
        earlier, season = self._previous
        first = int(earlier.data.index.searchsorted(series.data.index[0]))
        values = season.values[first:]
        if (
            (earlier.cycle, earlier.multiplicative) != (series.cycle, series.multiplicative)
            or len(values) < count
            or earlier.data.index[first] != series.data.index[0]
        ):
            return None
        if not series.multiplicative:
            # A release may be in new units.
            common = min(len(values), len(series.values))
            before, now = earlier.values[first:][:common].std(), series.values[:common].std()
            values = values * (now / before if before else 1.0)
        return Season.without_trend(values)._replace(failure=season.failure)
