"""The season of successive samples, each from itself and earlier ones, at a bounded cost."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from lpdash.analysis.prepare import x13, x13_season
from lpdash.analysis.prepare.moving_holidays import HolidaySetting
from lpdash.analysis.prepare.seasonal_form import SeasonalSeries
from lpdash.analysis.prepare.seasonality import day_numbers
from lpdash.analysis.prepare.splicing import OVERLAP_YEARS, spliced
from lpdash.filters import Floats

_DAYS_AHEAD = 10


class SeasonReplay:
    """Estimates the latest years of each sample afresh, and carries the distant past forward."""

    def __init__(self, holidays: HolidaySetting, by_x13: bool) -> None:
        self._holidays, self._by_x13 = holidays, by_x13
        self._previous: tuple[SeasonalSeries, Floats] | None = None
        self._daily: tuple[int, bool | None, Floats] = 0, None, np.empty(0)

    def seasons(self, batch: Sequence[SeasonalSeries]) -> Iterator[Floats]:
        """The samples of a batch have one form of season, and share one X-13 model."""
        for series, fit in zip(batch, self._latest_by_x13(batch), strict=True):
            if fit is None:
                season = self._latest_without_x13(series)
            else:
                season = series.values[-len(fit.adjusted) :] - fit.adjusted
            if missing := len(series.values) - len(season):
                # X-13's pieces fade into each other, and it cuts new ones when they no longer can.
                needed = missing + (OVERLAP_YEARS * series.cycle if fit else 0)
                earlier = self._carried(series, needed)
                if earlier is None:
                    earlier = self._earlier(series, fit)
                    self._previous = series, earlier
                season = spliced(earlier, season, len(series.values), series.cycle)
            if fit is None and series is batch[-1]:
                self._previous = series, season
            yield season

    def _latest_by_x13(self, batch: Sequence[SeasonalSeries]) -> Sequence[x13.Fit | None]:
        if self._by_x13:
            try:
                return x13_season.latest_fits([series.span() for series in batch], self._holidays)
            except x13.X13Error as failure:
                # A program that is missing or hangs would do so at every date.
                self._by_x13 = isinstance(failure, x13.ModelError)
        return [None] * len(batch)

    def _latest_without_x13(self, series: SeasonalSeries) -> Floats:
        count = min(series.latest_count, len(series.values))
        if not series.by_calendar or series.cycle != 365:
            return series.season_without_x13(self._holidays, count)[0]
        # A few more days hardly change a fit to years of them, so one fit serves for a while.
        today = int(day_numbers(series.data.index[-1:])[0])
        fitted_on, multiplicative, season = self._daily
        if not (0 < today - fitted_on <= _DAYS_AHEAD and multiplicative == series.multiplicative):
            season, _ = series.season_without_x13(self._holidays, count, _DAYS_AHEAD)
            fitted_on, self._daily = today, (today, series.multiplicative, season)
        return season[: len(season) - _DAYS_AHEAD + today - fitted_on][-count:]

    def _earlier(self, series: SeasonalSeries, latest: x13.Fit | None) -> Floats:
        if latest and len(series.values) <= x13_season.MOST_YEARS * series.cycle:
            with suppress(x13.X13Error):
                tables = x13_season.earlier_tables(series.span(), self._holidays, latest.model)
                return series.values[: len(tables)] - tables[:, 0]
        return series.season_without_x13(self._holidays)[0]

    def _carried(self, series: SeasonalSeries, count: int) -> Floats | None:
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
