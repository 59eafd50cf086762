"""The season of successive samples, each from itself and earlier ones, at a bounded cost."""

from collections.abc import Iterator, Sequence

import numpy as np

from lpdash.analysis.prepare import x13, x13_season
from lpdash.analysis.prepare.moving_holidays import HolidaySetting
from lpdash.analysis.prepare.seasonal_form import SeasonalSeries
from lpdash.analysis.prepare.seasonality import day_numbers
from lpdash.analysis.prepare.splicing import spliced
from lpdash.filters import Floats

_DAYS_AHEAD = 10


class SeasonReplay:
    """Estimates the latest years of each sample afresh, and carries the distant past forward."""

    def __init__(self, holidays: HolidaySetting, by_x13: bool) -> None:
        self._holidays, self._by_x13 = holidays, by_x13
        self._model: x13.Model | None = None
        self._previous: tuple[SeasonalSeries, Floats] | None = None
        self._daily: tuple[int, bool | None, Floats] = 0, None, np.empty(0)

    def seasons(self, batch: Sequence[SeasonalSeries]) -> Iterator[Floats]:
        """The samples of a batch have one form of season, and share one X-13 model."""
        for series, by_x13 in zip(batch, self._latest_by_x13(batch), strict=True):
            season = self._latest_without_x13(series) if by_x13 is None else by_x13
            if missing := len(series.values) - len(season):
                earlier = self._carried(series, missing)
                if earlier is None:
                    earlier = self._earlier(series, by_x13 is not None)
                    self._previous = series, earlier
                season = spliced(earlier, season, len(series.values), series.cycle)
            if series is batch[-1]:
                self._previous = series, season
            yield season

    def _latest_by_x13(self, batch: Sequence[SeasonalSeries]) -> Sequence[Floats | None]:
        if self._by_x13:
            try:
                spans = [series.span() for series in batch]
                seasons, self._model = x13_season.latest_seasons(spans, self._holidays, self._model)
                return seasons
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

    def _earlier(self, series: SeasonalSeries, by_x13: bool) -> Floats:
        if by_x13 and self._model and len(series.values) <= x13_season.MOST_YEARS * series.cycle:
            try:
                return x13_season.earlier_season(series.span(), self._model)
            except x13.X13Error:
                pass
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
