"""The replay: at each date, the data known then, with the season and shocks found from them alone.

Only the choice of logs is today's. Nothing here depends on h or on the method, so a series is
replayed once.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from lpdash.analysis.caching import cached, cached_property
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.seasonal import Adjustment, adjust_each, cycles_to_adjust
from lpdash.analysis.prepare.seasonality import (
    FEWEST_CYCLES,
    is_far_from_seasonal,
    possible_cycles,
)
from lpdash.analysis.prepare.shocks import PROVISIONAL_PERIODS, UNDECIDED, Shock
from lpdash.analysis.replay.alignment import AlignedReleases, align
from lpdash.analysis.replay.releases import Releases
from lpdash.analysis.replay.searching import shocks_by_date, without_each
from lpdash.analysis.replay.vintages import Revised, Unrevised, Version, Vintages
from lpdash.filters import Floats

Progress: TypeAlias = Callable[[int, int], None]

# Each date of a seasonal series costs a run of X-13. These leave 120 final values at h = 6.
_SEASONAL_DATES = 126
# The first replayed date moves in steps of this many, so that most new values leave it as it is.
_STEP = 6
# The test for a season reads 13 years, so it changes slowly and need not be run at every date.
_SPOT_CHECK = 36
# Bounds on a long series: the values kept in each vintage, and their total over the dates.
_LONGEST_VINTAGE = 5_000
_MOST_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Replay:
    """`vintages` are what the filters saw at each date, and `adjusted` the same with the shocks in.

    `shocks` are those of each date, with positions in that date's vintage. Before `first_prepared`
    there is only that date's vintage, cut short: methods may learn from it, but it is never shown.
    """

    vintages: Vintages
    adjusted: Vintages
    shocks: Sequence[tuple[Shock, ...]] = ()
    first_prepared: int = 0
    releases: AlignedReleases | None = None

    @classmethod
    def of_unrevised(cls, data: Observations) -> "Replay":
        vintages = Unrevised(data.values, data.shifts)
        return cls(vintages, vintages)

    @property
    def first_released(self) -> int:
        return self.releases.first_released if self.releases else 0

    @property
    def first(self) -> int:
        """The first date whose vintage is the one that lpdash would really have had."""
        return max(self.first_prepared, self.first_released)

    @cached_property
    def undecided(self) -> Floats:
        """At each date, the size of its own value's shock if that was undecided, and else 0."""
        sizes = np.zeros(len(self.vintages.lengths))
        for date, shock in self._newest_shocks():
            if shock.kind == UNDECIDED.name and shock.position == self.vintages.lengths[date] - 1:
                sizes[date] = shock.size
        return sizes

    @cached_property
    def provisional(self) -> Mask:
        """The dates at which a shock was so recent that its kind could still change."""
        lengths = self.vintages.lengths
        dates = np.zeros(len(lengths), dtype=bool)
        for date, shock in self._newest_shocks():
            dates[date] = shock.position >= lengths[date] - PROVISIONAL_PERIODS
        return dates

    def start_of(self, date: int) -> int:
        """The first date that the vintage of `date` holds."""
        return date + 1 - int(self.vintages.lengths[date])

    def until(self, date: int) -> "Replay":
        start, stop = self.start_of(date), date + 1
        return Replay(
            self.vintages.between(start, stop),
            self.adjusted.between(start, stop),
            self.shocks[start:stop],
            max(self.first_prepared - start, 0),
            self.releases and self.releases.between(start, stop),
        )

    def prepared_at(self, date: int, today: Prepared) -> Prepared:
        """The series as this replay prepared it at `date`."""
        start = self.start_of(date)
        given = given_at(date, today.given, self.releases, start)
        values = self.adjusted.known(date)
        adjustment = Adjustment(given)
        if not np.array_equal(values[given.observed], given.values[given.observed]):
            program = today.adjusted_by or "X-13"
            adjustment = Adjustment(given.with_values(values), program)
        shocks = self.shocks[date] if self.shocks else ()
        rules = today.rules.between(start, date + 1)
        return replace(today, given=given, adjustment=adjustment, rules=rules, shocks=shocks)

    def _newest_shocks(self) -> Iterator[tuple[int, Shock]]:
        for date in range(self.first_prepared, len(self.shocks)):
            if shocks := self.shocks[date]:
                yield date, shocks[-1]


def given_at(
    date: int, given: Observations, releases: AlignedReleases | None, start: int = 0
) -> Observations:
    """The values from `start` to `date`, as they were known at `date`."""
    if releases is None:
        return given.between(start, date + 1)
    values = releases.vintages.known(date)[start - date - 1 :]
    return given.between(date + 1 - len(values), date + 1).as_released(values)


@cached
def todays_data(prepared: Prepared) -> Replay:
    """Today's prepared series, for today's trend. Its earlier dates have today's hindsight."""
    return Replay.of_unrevised(prepared.data)


@cached
def replay_of(
    prepared: Prepared, releases: Releases | None, *, progress: Progress | None = None
) -> Replay:
    """`progress` gets the number of dates that are seasonally adjusted, and the number to do."""
    if releases is None and prepared.is_as_given:
        return todays_data(prepared)
    return replay_on(prepared, align(releases, prepared.given) if releases else None, progress)


def replay_on(
    prepared: Prepared, releases: AlignedReleases | None, progress: Progress | None = None
) -> Replay:
    published = releases.vintages if releases else Unrevised(prepared.given.values)
    if prepared.is_as_given:
        return Replay(published, published, releases=releases)
    n = len(published.lengths)
    start = _last_dates(n, _LONGEST_VINTAGE)
    count = _SEASONAL_DATES if prepared.cycle_left else _MOST_CELLS // (n - start)
    first, adjusted = _last_dates(n, count), published
    if start:
        adjusted = published = Revised.of([Version(n - 1, prepared.given.values[start:])])
    if prepared.options.seasonal:
        first, adjusted = _without_season(prepared, releases, published, first, progress)
    if not prepared.rules.sets_any_aside:
        return Replay(adjusted, adjusted, (), first, releases)
    shocks = shocks_by_date(prepared, adjusted, first, releases and releases.vintages)
    return Replay(without_each(prepared.given, adjusted, shocks), adjusted, shocks, first, releases)


def _last_dates(n: int, count: int) -> int:
    """The first of at least the last `count` dates."""
    return max(n - count, 0) // _STEP * _STEP


def _without_season(
    prepared: Prepared,
    releases: AlignedReleases | None,
    published: Vintages,
    earliest: int,
    progress: Progress | None,
) -> tuple[int, Vintages]:
    """The first date that can be replayed, and the seasonally adjusted vintages."""
    given, options, n = prepared.given, prepared.options, len(prepared.given.values)
    if not (cycles := possible_cycles(given)):
        return earliest, published
    # No season can be estimated from fewer cycles than this.
    enough = published.origin + FEWEST_CYCLES * min(cycles) - 1
    first_released = releases.first_released if releases else 0
    first = min(max(_last_dates(n, _SEASONAL_DATES), enough, earliest, first_released), n - 1)
    # Today's own adjustment serves the last date, unless that date has a release of its own.
    dates = range(first, n if releases else n - 1)

    def sample(date: int) -> Observations:
        return given_at(date, given, releases, published.origin)

    def earlier_dates() -> tuple[int, list[Floats] | None]:
        spot_checks = (is_far_from_seasonal(sample(date)) for date in dates[::_SPOT_CHECK])
        if prepared.adjusted_by or not all(spot_checks):
            samples = [*map(sample, dates)]
            if prepared.adjusted_by or any(cycles_to_adjust(samples, options)):
                return first, adjust_each(samples, options, progress)
        # A season that the series had long ago ends the replay there.
        for date in range(first - _SPOT_CHECK, max(earliest, enough), -_SPOT_CHECK):
            if any(cycles_to_adjust([sample(date)], options)):
                return date + _SPOT_CHECK, None
        return earliest, None

    key = releases and releases.vintages, prepared.adjusted_by, earliest
    begins, values = prepared.past_cache.get(_without_season, key, earlier_dates)
    if values is None:
        return begins, published
    today = [] if releases else [prepared.adjustment.data.values[published.origin :]]
    return first, Revised.of(map(Version, range(first, n), [*values, *today]))
