"""The replay: at each date, the data known then, with the season and shocks found from them alone.

Only the choice of logs is today's. Nothing here depends on h or on the method, so a series is
replayed once.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from lpdash.analysis.caching import cached, cached_property
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.observations import MIN_OBSERVATIONS, Observations
from lpdash.analysis.prepare.seasonal import Adjustment, adjust_each, cycles_to_adjust
from lpdash.analysis.prepare.seasonality import (
    FEWEST_CYCLES,
    is_far_from_seasonal,
    possible_cycles,
    seasonal_cycle,
)
from lpdash.analysis.prepare.shock_search import SCREEN_LENGTH, find_shocks, may_end_in_a_shock
from lpdash.analysis.prepare.shocks import PROVISIONAL_PERIODS, UNDECIDED, Shock, without_shocks
from lpdash.analysis.replay.alignment import AlignedReleases, align
from lpdash.analysis.replay.releases import Releases
from lpdash.analysis.replay.vintages import Revised, Unrevised, Version, Vintages
from lpdash.filters import Floats

Progress: TypeAlias = Callable[[int, int], None]

# Each date of a seasonal series costs a run of X-13. These leave 120 final values at h = 11.
_SEASONAL_DATES = 132
# The first replayed date moves in steps of this many, so that most new values leave it as it is.
_STEP = 12
# The test for a season reads 13 years, so it changes slowly and need not be run at every date.
_SPOT_CHECK = 36
# Bounds on a long series: the values kept in each vintage, and their total over the dates.
_LONGEST_VINTAGE = 5_000
_MOST_CELLS = 2_000_000
# A search is repeated this many periods after the screen last asked for one.
_REVIEWS = (4, 20)
# A shock is sized afresh until it is this many periods old.
_SIZING_DATES = 5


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
    first = _back(n, _MOST_CELLS // min(n, _LONGEST_VINTAGE))
    if prepared.cycle_left:
        first = _back(n, _SEASONAL_DATES)
    adjusted = published
    if prepared.options.seasonal:
        first_adjusted, by_date = _adjusted(prepared, releases, first, progress)
        first, adjusted = max(first, first_adjusted), by_date or published
    if not prepared.rules.sets_any_aside:
        return Replay(adjusted, adjusted, (), first, releases)
    start = _back(n, _LONGEST_VINTAGE)
    shocks, versions = _search_each(prepared, adjusted, first, start, is_today=releases is None)
    vintages = Revised.of(versions)
    if start and adjusted is published:
        adjusted = Revised.of([Version(n - 1, published.known(n - 1)[start:])])
    return Replay(vintages, adjusted, shocks, first, releases)


def _back(n: int, count: int) -> int:
    """The first of at least the last `count` dates."""
    return max(n - count, 0) // _STEP * _STEP


def _adjusted(
    prepared: Prepared, releases: AlignedReleases | None, earliest: int, progress: Progress | None
) -> tuple[int, Vintages | None]:
    """The first date that can be replayed, and the adjusted vintages if any has a season."""
    given, options, n = prepared.given, prepared.options, len(prepared.given.values)
    if not (cycles := possible_cycles(given)):
        return 0, None
    start, origin = _back(n, _LONGEST_VINTAGE), releases.vintages.origin if releases else 0
    # No season can be estimated from fewer cycles than this.
    earliest = min(max(earliest, origin + FEWEST_CYCLES * min(cycles) - 1), n - 1)
    first = max(_back(n, _SEASONAL_DATES), earliest, releases.first_released if releases else 0)
    # Today's own adjustment serves the last date, unless that date has a release of its own.
    dates = range(first, n if releases else n - 1)

    def sample(date: int) -> Observations:
        return given_at(date, given, releases, start)

    if not prepared.adjusted_by and all(
        is_far_from_seasonal(sample(t)) for t in dates[::_SPOT_CHECK]
    ):
        samples = []
    else:
        samples = [*map(sample, dates)]
    if not prepared.adjusted_by and not any(cycles_to_adjust(samples, options)):
        # A season that the series had long ago ends the replay there.
        for date in range(first - _SPOT_CHECK, earliest, -_SPOT_CHECK):
            if any(cycles_to_adjust([sample(date)], options)):
                return date + _SPOT_CHECK, None
        return 0, None
    key, compute = releases and releases.vintages, partial(adjust_each, samples, options, progress)
    values = prepared.past_cache.get(adjust_each, key, compute)
    today = [] if releases else [prepared.adjustment.data.values[start:]]
    return first, Revised.of(map(Version, range(first, n), [*values, *today]))


def _search_each(
    prepared: Prepared, adjusted: Vintages, first: int, start: int, *, is_today: bool
) -> tuple[list[tuple[Shock, ...]], list[Version]]:
    """Each date's shocks, and the versions of the series without them."""
    given, n = prepared.given, len(prepared.given.values)

    def sample(date: int) -> tuple[Observations, int]:
        values = adjusted.known(date)[start - date - 1 :]
        begins = date + 1 - len(values)
        return replace(given.between(begins, date + 1), values=values), begins

    revised = adjusted.revised(SCREEN_LENGTH, given.rounding)
    revised[1:] |= np.diff(adjusted.lengths) != 1
    later = np.flatnonzero((revised | _to_search(prepared, adjusted))[first + 1 :]) + first + 1
    searched = [first, *later.tolist()]
    shocks: list[tuple[Shock, ...]] = []
    versions = []
    for date, following in zip(searched, [*searched[1:], n], strict=True):
        data, begins = sample(date)
        found: tuple[Shock, ...] = ()
        if date == n - 1 and is_today and not start:
            found = prepared.shocks
        elif data.observed.sum() >= MIN_OBSERVATIONS:
            cycle = prepared.cycle_left and seasonal_cycle(data)
            found = find_shocks(data, prepared.rules.between(begins, date + 1), cycle)
            if shocks and not revised[date] and _are_settled(found, shocks[-1], date - begins):
                found = shocks[-1]
        shocks += [found] * (following - len(shocks))
        if following > adjusted.origin:
            served = data if following == date + 1 else sample(following - 1)[0]
            cleaned = without_shocks(served, found)
            versions.append(
                Version(following - 1, cleaned.values, cleaned.shifts if found else None)
            )
    return shocks, versions


def _are_settled(found: tuple[Shock, ...], before: tuple[Shock, ...], last: int) -> bool:
    """The same shocks as before, all so old that their earlier sizes can stand."""
    same = [shock[:2] for shock in found] == [shock[:2] for shock in before]
    return same and all(last - shock.position > _SIZING_DATES for shock in found)


def _to_search(prepared: Prepared, adjusted: Vintages) -> Mask:
    """The dates at which a search could find something new. At the others, the last one stands."""
    lengths, n = adjusted.lengths, len(adjusted.lengths)
    if prepared.cycle_left:
        return lengths > 0
    active = np.zeros(n, dtype=bool)
    if prepared.rules.search_from is not None:
        start = max(_back(n, _LONGEST_VINTAGE), adjusted.origin)
        screened = start + np.flatnonzero(lengths[start:] >= SCREEN_LENGTH)
        windows = adjusted.windows(slice(start, n), SCREEN_LENGTH)[screened - start]
        active[screened] |= may_end_in_a_shock(windows)
    dates = active | np.append(False, active[:-1])
    ended = active & ~np.append(active[1:], False)
    for delay in _REVIEWS:
        dates[delay:] |= ended[:-delay]
    for position, _ in prepared.rules.listed:
        dates[position : position + _SIZING_DATES + 1] = True
    dates |= (lengths < SCREEN_LENGTH) & (prepared.rules.search_from is not None)
    dates[-1] = True
    return np.asarray(dates & (lengths > 0))
