"""The replay of the dates before today: their seasons and their shocks.

It reads a `History`, which lacks today's value, so another last value or other shocks reuse it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from lpdash.analysis.caching import Cache, cached
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.prepared import History
from lpdash.analysis.prepare.seasonal import cycle_of_holidays
from lpdash.analysis.prepare.seasonality import FEWEST_CYCLES, is_far_from_seasonal, possible_cycles
from lpdash.analysis.prepare.shocks import ShockRules
from lpdash.analysis.replay.alignment import AlignedReleases, given_at
from lpdash.analysis.replay.searching import Search, Shocks, search_before_today
from lpdash.analysis.replay.seasons import Progress, adjust_each, cycles_to_adjust
from lpdash.analysis.replay.vintages import Revised, Unrevised, Version, Vintages

# Each date of a seasonal series costs a run of X-13. These leave 120 final values at h = 6.
_SEASONAL_DATES = 126
# The first replayed date moves in steps of this many, so that most new values leave it as it is.
_STEP = 6
# The test for a season reads 13 years, so it changes slowly and need not be run at every date.
_SPOT_CHECK = 36
# Bounds on a long series: the values kept in each vintage, and their total over the dates.
_LONGEST_VINTAGE = 5_000
_MOST_CELLS = 2_000_000


class StandIn(NamedTuple):
    """The replayed dates at which STL stood in for X-13, and why it did at the last of them."""

    dates: tuple[int, ...]
    reason: str

    def between(self, start: int, stop: int) -> "StandIn | None":
        dates = tuple(date - start for date in self.dates if start <= date < stop)
        return StandIn(dates, self.reason) if dates else None


@dataclass(frozen=True, eq=False)
class Past:
    """`first` is the first date that is replayed.

    `adjusted` has a version for each date from then on, or is None if no date had a season. It
    includes today only where today has a release of its own.
    """

    given: Observations
    releases: AlignedReleases | None
    cycle_left: int | None
    first: int
    adjusted: Sequence[Version] | None = None
    stand_in: StandIn | None = None
    cache: Cache = field(default_factory=partial(Cache, is_pickled=True), init=False)

    def vintages(self, today: Observations) -> Vintages:
        """The seasonally adjusted data of every date, given today's."""
        if self.adjusted is None:
            return _published(today, self.releases)
        if self.releases:
            return Revised.of(self.adjusted)
        return Revised.of([*self.adjusted, _last_version(today)])

    @cached
    def shocks(self, rules: ShockRules) -> list[Shocks]:
        """Those of each date from `first` until yesterday."""
        search = Search(self.given, rules, self.cycle_left)
        return search_before_today(search, self.vintages(self.given), self.first)


@cached
def past_of(
    history: History,
    releases: AlignedReleases | None,
    is_adjusted: bool,
    cycle_left: int | None,
    *,
    progress: Progress | None = None,
) -> Past:
    """`is_adjusted` and `cycle_left` are today's, and decide how far back the replay goes."""
    given, options, n = history.given, history.options, len(history.given.values)
    start = _last_dates(n, _LONGEST_VINTAGE)
    earliest = _last_dates(n, _SEASONAL_DATES if cycle_left else _MOST_CELLS // (n - start))
    if not options.seasonal or not (lengths := possible_cycles(given)):
        return Past(given, releases, cycle_left, earliest)

    origin = _published(given, releases).origin
    sample = partial(given_at, given=given, releases=releases, start=origin)
    # No season can be estimated from fewer cycles than this.
    earliest_season = max(origin + FEWEST_CYCLES * min(lengths) - 1, earliest)
    first_released = releases.first_released if releases else 0
    first = min(max(_last_dates(n, _SEASONAL_DATES), earliest_season, first_released), n - 1)
    dates = range(first, n if releases else n - 1)
    if is_adjusted or not all(map(is_far_from_seasonal, map(sample, dates[::_SPOT_CHECK]))):
        samples = [*map(sample, dates)]
        cycles = cycles_to_adjust(samples, options)
        if is_adjusted:
            # The test for holidays is slow, so a series that shows none today is spared it.
            cycles = [
                cycle or cycle_of_holidays(data, options)
                for cycle, data in zip(cycles, samples, strict=True)
            ]
        if is_adjusted or any(cycles):
            results = adjust_each(samples, cycles, options, history.searches, progress)
            versions = [*map(Version, dates, (result.values for result in results))]
            failures = {at: one.failure for at, one in enumerate(results, first) if one.failure}
            stand_in = StandIn(tuple(failures), failures[max(failures)]) if failures else None
            return Past(given, releases, cycle_left, first, versions, stand_in)

    # Start the replay after the last date that tested as seasonal.
    for date in range(first - _SPOT_CHECK, earliest_season, -_SPOT_CHECK):
        if any(cycles_to_adjust([sample(date)], options)):
            return Past(given, releases, cycle_left, date + _SPOT_CHECK)
    return Past(given, releases, cycle_left, earliest)


def _published(given: Observations, releases: AlignedReleases | None) -> Vintages:
    if len(given.values) >= _LONGEST_VINTAGE + _STEP:
        return Revised.of([_last_version(given)])
    return releases.vintages if releases else Unrevised(given.values)


def _last_version(today: Observations) -> Version:
    n = len(today.values)
    return Version(n - 1, today.values[_last_dates(n, _LONGEST_VINTAGE) :])


def _last_dates(n: int, count: int) -> int:
    """The first of at least the last `count` dates."""
    return max(n - count, 0) // _STEP * _STEP
