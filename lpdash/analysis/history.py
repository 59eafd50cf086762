"""A series with its final trend, and what was known about that trend at each date."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lpdash.analysis.labels import Mask
from lpdash.analysis.lazy import cached_property
from lpdash.analysis.observations import Observations
from lpdash.errors import InputError
from lpdash.filters import Filter, Floats, design
from lpdash.periods import Frequency

_FEWEST_REVISIONS = 3
_REVISIONS_TO_LEARN_FROM = 12
_OBSERVATIONS_TO_LEARN_FROM = 30


@dataclass(frozen=True, eq=False)
class History:
    """Dates are positions in `values`. The final trend for date t is first known at t + h."""

    data: Observations
    h: int
    degree: int
    kernel: str
    window: str

    def __post_init__(self) -> None:
        if self.symmetric.leverage > 1 - 1e-9:
            raise InputError(
                f"At h = {self.h}, a polynomial of degree {self.degree} passes through every "
                "observation and smooths nothing. Raise h or lower the degree."
            )
        if self.revised.sum() < _FEWEST_REVISIONS:
            raise InputError(
                f"The series is too short for h = {self.h}, which needs at least "
                f"{self.shortest} observations without gaps; it has "
                f"{self.data.observed.sum()}. Lower h or widen the sample."
            )

    @property
    def values(self) -> Floats:
        return self.data.values

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def quarterly(self) -> bool:
        return self.data.frequency is Frequency.QUARTERLY

    @property
    def is_henderson(self) -> bool:
        return self.kernel == "henderson" and self.degree in (2, 3)

    @property
    def first(self) -> int:
        """The first date at which every method has a real-time estimate."""
        return 2 * self.h if self.window == "nearest" else self.h

    @property
    def shortest(self) -> int:
        """The fewest observations that can be analysed at this h."""
        return self.first + self.h + _FEWEST_REVISIONS

    @property
    def earliest_end(self) -> int:
        """The first date at which the series could have ended and still been analysed."""
        return int(np.flatnonzero(self.revised)[_FEWEST_REVISIONS - 1]) + self.h

    @property
    def warm_up(self) -> int:
        """The first date with enough behind it to learn from. It must not depend on n."""
        return max(_OBSERVATIONS_TO_LEARN_FROM - 1, self.first + self.h + _REVISIONS_TO_LEARN_FROM)

    @cached_property
    def symmetric(self) -> Filter:
        return design("DAF", self.h, self.h, self.degree, kernel=self.kernel)

    @cached_property
    def final(self) -> Floats:
        return self.symmetric.apply(self.values)

    @cached_property
    def revised(self) -> Mask:
        """The observed dates that have both a real-time estimate and a final trend."""
        dates = np.arange(self.n)
        return self.data.observed & (self.first <= dates) & (dates < self.n - self.h)

    def when_known(self, terms: Floats) -> Floats:
        """Terms that involve the final trend, moved to the date at which they became known."""
        known = np.zeros_like(terms)
        known[np.flatnonzero(self.revised) + self.h] = terms[self.revised]
        return known

    def known_total(self, terms: Floats) -> Floats:
        """At each date, the sum of those terms that were known by then."""
        return np.cumsum(self.when_known(terms), axis=0)


def fading_mean(values: Floats, memory: float) -> Floats:
    """At each date, the mean so far down each column, weighted by ``memory ** age``."""
    table = pd.DataFrame(values, copy=False)
    running = table.ewm(alpha=1 - memory) if memory < 1 else table.expanding()
    return running.mean().to_numpy().reshape(values.shape)


def fading_count(periods: ArrayLike, memory: float) -> Floats:
    """How many periods' worth of evidence lies behind a `fading_mean` over so many periods."""
    return np.asarray((1 - memory ** np.asarray(periods)) / (1 - memory))


def quotient(above: Floats, below: Floats) -> Floats:
    """``above / below``, and 0 where `below` is not positive."""
    with np.errstate(over="ignore"):
        return np.asarray(np.divide(above, below, out=np.zeros_like(above), where=below > 0))
