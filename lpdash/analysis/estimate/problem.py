"""The revision problem: a series, its vintages, and the final trend that estimates aim at."""

from dataclasses import dataclass

import numpy as np

from lpdash.analysis.caching import cached_property
from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.replay.preparing import Replay
from lpdash.analysis.replay.vintages import Vintages
from lpdash.errors import InputError
from lpdash.filters import LOCAL_POLYNOMIAL, Filter, FinalTrend, Floats
from lpdash.periods import Frequency

FEWEST_SCORED = 8
_FEWEST_REVISIONS = 3
_STILL_PERIODS = 12
_REVISIONS_TO_LEARN_FROM = 12
_OBSERVATIONS_TO_LEARN_FROM = 30


def longest_h(data: Observations, window: str) -> int:
    """The longest h that leaves a `RevisionProblem` enough revisions; 0 if there is none."""
    n, observed_before = len(data.values), np.append(0, np.cumsum(data.observed))
    h = np.arange(1, n // 2)
    revisions = observed_before[n - h] - observed_before[2 * h if window == "nearest" else h]
    return int(np.sum(revisions >= _FEWEST_REVISIONS))


@dataclass(frozen=True, eq=False)
class RevisionProblem:
    """Dates are positions in `data`. The final trend for t is first known at t + h:

    m_t = Σ_j w_j y_(t+j)|(t+h),    j = −h … h
    """

    data: Observations
    replay: Replay
    h: int
    degree: int
    kernel: str
    window: str
    target: FinalTrend = LOCAL_POLYNOMIAL

    def __post_init__(self) -> None:
        if self.symmetric.leverage > 1 - 1e-9:
            if not self.target.is_polynomial:
                raise InputError(
                    "The final trend puts all its weight on today's value and smooths nothing. "
                    "Choose another."
                )
            raise InputError(
                f"At h = {self.h}, a polynomial of degree {self.degree} passes through every "
                "observation and smooths nothing. Raise h or lower the degree."
            )
        if self.has_revision.sum() < _FEWEST_REVISIONS:
            way_out = "Choose another final trend" if self.target.only_h else "Lower h"
            raise InputError(
                f"The series is too short for h = {self.h}, which needs at least "
                f"{self.first + self.h + _FEWEST_REVISIONS} observations without gaps; it has "
                f"{self.data.observed.sum()}. {way_out} or widen the sample."
            )

    @property
    def vintages(self) -> Vintages:
        return self.replay.vintages

    @property
    def n(self) -> int:
        return len(self.data.values)

    @property
    def dates(self) -> slice:
        return slice(0, self.n)

    @property
    def quarterly(self) -> bool:
        return self.data.frequency is Frequency.QUARTERLY

    @property
    def is_henderson(self) -> bool:
        return self.target.is_polynomial and self.kernel == "henderson" and self.degree in (2, 3)

    @property
    def baseline(self) -> str:
        """The key of the method that the others are measured against."""
        return "DAF" if self.target.has_own_ends else "musgrave"

    @property
    def tolerance(self) -> float:
        """A value that moved by no more than this did not move: the rest is rounding error."""
        return 1e3 * self.data.rounding

    @cached_property
    def first(self) -> int:
        """The first date at which every method has a real-time estimate."""
        return self._first(self.h)

    def _first(self, h: int) -> int:
        return self.vintages.origin + (2 * h if self.window == "nearest" else h)

    @property
    def earliest_end(self) -> int:
        """The first date at which the series could have ended and still been analysed."""
        enough = int(np.flatnonzero(self.has_revision)[_FEWEST_REVISIONS - 1]) + self.h
        return max(enough, self.replay.first_released)

    @cached_property
    def warm_up(self) -> int:
        """The first date with enough behind it to learn from. It must not depend on n."""
        return self._warm_up(self.h)

    def _warm_up(self, h: int) -> int:
        return max(
            self.vintages.origin + _OBSERVATIONS_TO_LEARN_FROM - 1,
            self._first(h) + h + _REVISIONS_TO_LEARN_FROM,
        )

    def shortest_to_replay(self, h: int) -> int:
        """The fewest observations that leave enough final values to score after the warm-up."""
        return self._warm_up(h) + h + FEWEST_SCORED

    @property
    def first_blended(self) -> int:
        """The first date at which auto blends methods.

        Until then the local polynomial has the paper's rule. Any other target has forecast
        extension, for as long as the series is too short to replay.
        """
        return self.warm_up if self.target.is_polynomial else self.shortest_to_replay(self.h) - 1

    @cached_property
    def symmetric(self) -> Filter:
        return self.target.symmetric(self.h, self.degree, self.kernel)

    @cached_property
    def final(self) -> Floats:
        return self.apply(self.symmetric)

    @cached_property
    def has_revision(self) -> Mask:
        """The observed dates that have both a real-time estimate and a final trend."""
        dates = np.arange(self.n)
        return self.data.observed & (self.first <= dates) & (dates < self.n - self.h)

    @cached_property
    def informative(self) -> Mask:
        """The revisions that methods learn from.

        When a provisional shock changes its kind, every method is revised alike and by far more
        than usual. That says nothing about the filters, and would drown out the rest.
        """
        return self.has_revision & ~self.replay.provisional

    @cached_property
    def stood_still(self) -> Mask:
        """The dates at which the series had not moved for a dozen periods, or ever."""
        latest, dates = self.vintages.windows(self.dates, 2), np.arange(self.n)
        moved = (np.abs(latest[:, 1] - latest[:, 0]) > self.tolerance) & (self.vintages.lengths > 1)
        last_move = np.maximum.accumulate(np.where(moved, dates, -_STILL_PERIODS))
        return np.asarray(dates - last_move >= _STILL_PERIODS)

    @cached_property
    def data_were_revised(self) -> Mask:
        """At each date, whether a release or a new seasonal adjustment has changed a past value."""
        return np.logical_or.accumulate(self.replay.adjusted.revised(2 * self.h, self.tolerance))

    def apply(self, filter: Filter) -> Floats:
        """A filter's estimate for each date t, from the data known at t + q."""
        made = self.vintages.apply([filter], self.dates)[:, 0] + filter.constant
        return np.append(made[filter.q :], np.full(min(filter.q, self.n), np.nan))

    def difference(self, first: Floats, second: Floats) -> Floats:
        """Exactly 0 where only rounding error tells them apart, as on a flat stretch."""
        difference = first - second
        difference[np.abs(difference) <= self.data.rounding] = 0
        return difference

    def when_known(self, terms: Floats) -> Floats:
        """Informative terms that involve the final trend, moved to the date it became known."""
        known = np.zeros_like(terms)
        known[np.flatnonzero(self.informative) + self.h] = terms[self.informative]
        return known

    def known_total(self, terms: Floats) -> Floats:
        """At each date, the sum of those terms that were known by then."""
        return np.cumsum(self.when_known(terms), axis=0)
