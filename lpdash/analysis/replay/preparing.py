"""The replay: at each date, the data known then, with the season and shocks found from them alone.

Only the choice of logs is today's. Nothing here depends on h or on the method, so a series is
replayed once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lpdash.analysis.caching import cached, cached_property
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.prepared import History
from lpdash.analysis.prepare.seasonal import Adjustment
from lpdash.analysis.prepare.shocks import PROVISIONAL_PERIODS, UNDECIDED, Shock
from lpdash.analysis.replay.alignment import AlignedReleases, align, given_at
from lpdash.analysis.replay.past import StandIn, past_of
from lpdash.analysis.replay.releases import Releases
from lpdash.analysis.replay.searching import Search, search_at, without_each
from lpdash.analysis.replay.seasons import Progress
from lpdash.analysis.replay.vintages import Unrevised, Vintages
from lpdash.filters import Floats

__all__ = ["Progress", "Replay", "given_at", "replay_of", "replay_on", "todays_data"]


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
    stand_in: StandIn | None = None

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
            self.stand_in and self.stand_in.between(start, stop),
        )

    def prepared_at(self, date: int, today: Prepared) -> Prepared:
        """The series as this replay prepared it at `date`."""
        start = self.start_of(date)
        given = given_at(date, today.given, self.releases, start)
        values = self.adjusted.known(date)
        adjustment = Adjustment(given)
        if not np.array_equal(values[given.observed], given.values[given.observed]):
            program = today.adjusted_by or "X-13"
            adjustment = Adjustment(
                given.with_values(values), program, has_closures=today.adjustment.has_closures
            )
        shocks = self.shocks[date] if self.shocks else ()
        rules = today.rules.between(start, date + 1)
        history = History.of(given, today.options, today.history.searches)
        return replace(
            today, given=given, adjustment=adjustment, history=history, rules=rules, shocks=shocks
        )

    def _newest_shocks(self) -> Iterator[tuple[int, Shock]]:
        for date in range(self.first_prepared, len(self.shocks)):
            if shocks := self.shocks[date]:
                yield date, shocks[-1]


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
    """The dates before today, with today's preparation as the last."""
    given, rules, cycle_left = prepared.given, prepared.rules, prepared.cycle_left
    if prepared.is_as_given:
        published = releases.vintages if releases else Unrevised(given.values)
        return Replay(published, published, releases=releases)
    past = past_of(
        prepared.history, releases, bool(prepared.adjusted_by), cycle_left, progress=progress
    )
    adjusted, last = past.vintages(prepared.adjustment.data), len(given.values) - 1
    if not rules.sets_any_aside:
        return Replay(adjusted, adjusted, (), past.first, releases, past.stand_in)
    newest = prepared.shocks
    # The last vintage may be a release of its own, or only the end of a long series.
    if releases or adjusted.origin:
        newest = search_at(Search(given, rules, cycle_left), adjusted, last)
    shocks = [*past.shocks(rules.between(0, last)), newest]
    # The dates before the first get that date's shocks.
    shocks = [shocks[0]] * past.first + shocks
    vintages = without_each(given, adjusted, shocks)
    return Replay(vintages, adjusted, shocks, past.first, releases, past.stand_in)
