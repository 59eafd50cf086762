"""The one way to a sample's season, for today and for each date of the replay.

X-13 estimates the latest years, or STL stands in for it, and the earlier years are spliced on.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lpdash.analysis.prepare import x13, x13_season
from lpdash.analysis.prepare.moving_holidays import HolidaySetting
from lpdash.analysis.prepare.seasonal_form import SeasonalSeries, seasonal_series
from lpdash.analysis.prepare.splicing import spliced
from lpdash.filters import Floats


class Season(NamedTuple):
    """`values` are the season of some of a sample's dates.

    `model` is X-13's latest, and `trend` its table D12, with NaN where STL served. `failure` says
    why STL stood in for X-13, at all of these dates or at the earlier ones.
    """

    values: Floats
    trend: Floats
    holidays: tuple[str, ...] = ()
    model: x13.Model | None = None
    failure: str | None = None

    @classmethod
    def without_trend(cls, values: Floats, holidays: tuple[str, ...] = ()) -> "Season":
        return cls(values, np.full(len(values), np.nan), holidays)


class SeasonEstimator:
    """Estimates the season of every date of a sample, from that sample alone."""

    def __init__(self, holidays: HolidaySetting, by_x13: bool, searches: x13.Searches) -> None:
        self.holidays, self._by_x13, self._searches = holidays, by_x13, searches
        self._time_limit: str | None = None

    def seasons(self, batch: Sequence[SeasonalSeries]) -> Iterator[Season]:
        """The samples of a batch have one form of season, and share one X-13 model."""
        for series, latest in zip(batch, self._latest(batch), strict=True):
            if len(latest.values) == (count := len(series.values)):
                yield latest
                continue
            earlier = self.earlier(series, latest)
            yield latest._replace(
                values=spliced(earlier.values, latest.values, count, series.cycle),
                trend=spliced(earlier.trend, latest.trend, count, series.cycle),
                failure=latest.failure or earlier.failure,
            )

    def latest_without_x13(self, series: SeasonalSeries) -> Season:
        return self._whole_without_x13(series)

    def earlier(self, series: SeasonalSeries, latest: Season) -> Season:
        """The season from the first date until well into `latest`."""
        if latest.model is None:
            return self._whole_without_x13(series)
        first = max(len(series.values) - x13_season.MOST_YEARS * series.cycle, 0)
        try:
            adjusted, trend = x13_season.earlier_tables(
                series.span(first), self.holidays, latest.model, self._searches
            ).T
        except x13.X13Error as failure:
            return self._whole_without_x13(series)._replace(failure=str(failure))
        oldest = self._whole_without_x13(series).values[:first] if first else np.empty(0)
        season = np.append(oldest, series.values[first : first + len(adjusted)] - adjusted)
        return Season(season, np.append(np.full(first, np.nan), trend))

    def _latest(self, batch: Sequence[SeasonalSeries]) -> Iterator[Season]:
        # A program that hangs would do so at every date.
        failure = self._time_limit
        if self._by_x13 and not failure:
            spans = [series.span() for series in (*_at_the_review(batch[0]), *batch)]
            try:
                fits = x13_season.latest_fits(spans, self.holidays, self._searches)
            except x13.X13Error as error:
                failure = str(error)
                self._time_limit = failure if isinstance(error, x13.TimeLimitError) else None
            else:
                return map(_season_of_fit, batch, fits[-len(batch) :])
        return (self.latest_without_x13(series)._replace(failure=failure) for series in batch)

    def _whole_without_x13(self, series: SeasonalSeries) -> Season:
        return Season.without_trend(*series.season_without_x13(self.holidays))


def _at_the_review(series: SeasonalSeries) -> list[SeasonalSeries]:
    """The sample that the year's model is chosen on, where cutting this one would not give it.

    Closures are bridged with later values too, which that model must not have seen.
    """
    span = series.span()
    count = x13_season.review_end(span) - span.start
    if not series.closures or count == len(span.values):
        return []
    then = seasonal_series(series.data.between(0, count), series.cycle)
    return [then] if then.multiplicative else []


def _season_of_fit(series: SeasonalSeries, fit: x13.Fit) -> Season:
    season = series.values[-len(fit.adjusted) :] - fit.adjusted
    return Season(season, fit.trend, fit.model.holidays, fit.model)
