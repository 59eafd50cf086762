"""The bandwidth h, by cross-validation, by X-11's rule or from the target."""

from typing import Literal

import numpy as np
import pandas as pd

from lpdash.analysis.caching import cached, cached_property
from lpdash.analysis.estimate.problem import longest_h
from lpdash.analysis.estimate.x11 import Decomposition, choose_h, decompose
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.labels import Series
from lpdash.analysis.prepare.observations import Observations
from lpdash.errors import InputError
from lpdash.filters import LOCAL_POLYNOMIAL, MAX_H, Filter, FinalTrend, design
from lpdash.periods import Frequency

_LARGEST_TRIED = 30
_LARGEST_FOR_COARSE_DATA = 12
_CLEARLY_LOWER = 0.9
# With h at most a sixth of the series, two thirds of it are always scored.
_OBSERVATIONS_PER_H = 6
_X11_PERIODS = {Frequency.MONTHLY: 12, Frequency.QUARTERLY: 4}
_RULES = {
    "cv": "by cross-validation",
    "paper": "by the paper's cross-validation",
    "x11": "by X-11's rule",
    "auto": "the longer of cross-validation's and X-11's",
    "given": "given",
    "target": "the final trend's own",
}


class Bandwidth:
    """How many observations the final trend reads on each side, and why.

    Attributes
    ----------
    h : int
    rule : {"cv", "paper", "x11", "auto", "given", "target"}
        "cv" minimises the mean of the squared leave-one-out errors, and "paper" their sum. "auto"
        is the longer of "cv" and "x11": cross-validation takes the noise to be uncorrelated, so
        alone it leaves a series that is close to a random walk nearly unsmoothed. "target" is the
        length of a final trend that is no local polynomial, or as much of it as the series allows.
    target : FinalTrend
    scores : Series
        Cross-validation's error for each h that it tries: the mean, or the sum under "paper".
    x11 : int or None
        The h that X-11 would choose.
    at_edge : bool
    rival : int or None
        Two signs that cross-validation's choice is in doubt.

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195.

    Examples
    --------
    >>> import lpdash
    >>> bandwidth = lpdash.analyze(lpdash.read_example("housing")).bandwidth
    >>> bandwidth.rule, bool(bandwidth.h == bandwidth.scores.idxmin())
    ('cv', True)
    """

    def __init__(
        self,
        prepared: Prepared,
        h: int | str | None,
        degree: int,
        kernel: str,
        target: FinalTrend = LOCAL_POLYNOMIAL,
        window: str = "fixed",
    ) -> None:
        data = prepared.data
        self._prepared, self._data, self._degree, self._kernel = prepared, data, degree, kernel
        self.rule: Literal["cv", "paper", "x11", "auto", "given", "target"]
        self.target = target
        if h is None:
            h = self._default_rule() if target.is_polynomial else "auto"
        named = h.strip().lower() if isinstance(h, str) else None
        if named == "auto" and target.h:
            self.rule = "target"
            self.h = target.only_h or min(target.h, max(longest_h(data, window), 2))
        elif named is not None and (reason := target.why_not_set("rule")):
            raise InputError(f"{reason} Leave h out.")
        elif named in ("cv", "paper"):
            self.rule = "cv" if named == "cv" else "paper"
            self.h = self._cross_validated
        elif named == "auto":
            self.rule = "auto"
            self.h = max(self._cross_validated, self._x11_within_series())
        elif named in ("x11", "x-11"):
            self.rule, self.h = "x11", self._by_x11s_rule(data.frequency is Frequency.QUARTERLY)
        elif named is not None:
            raise InputError(
                f"h must be a whole number from 1 to {MAX_H}, or one of the rules cv, paper, x11 "
                f"and auto, not {named[:40]!r}."
            )
        else:
            self.rule, self.h = "given", target.checked_h(h)

    def __repr__(self) -> str:
        return f"<Bandwidth h = {self.h}: {_RULES[self.rule]}>"

    def _default_rule(self) -> str:
        """The agency's is X-11's rule, which seldom changes its answer from month to month."""
        if self._prepared.preset != "agency":
            return "cv"
        fits = self.x11 is not None and self._shortest <= self.x11 <= self._x11_within_series()
        return "x11" if fits else "auto"

    @property
    def _shortest(self) -> int:
        # Any shorter, and the fit passes through every point.
        return max(self._degree // 2 + 1, 2)

    @property
    def _is_coarse(self) -> bool:
        return (self._data.frequency.per_year or 12) < 12

    @cached_property
    def scores(self) -> Series:
        """The mean squared leave-one-out error for each h; under "paper", the sum."""
        settings = self._degree, self._kernel
        means = self._prepared.cache.get(Bandwidth, settings, self._cross_validate)
        if self.rule == "paper":
            return means * [self._count_scored(h) for h in means.index]
        return means.copy()

    def _count_scored(self, margin: int) -> int:
        return int(self._data.observed[margin:-margin].sum())

    def _cross_validate(self) -> Series:
        largest = _LARGEST_FOR_COARSE_DATA if self._is_coarse else _LARGEST_TRIED
        most = max(min(len(self._data.values) // _OBSERVATIONS_PER_H, largest), self._shortest)
        tried = pd.RangeIndex(self._shortest, most + 1, name="h")
        return pd.Series([self._score(h, h) for h in tried], tried, name="cross_validation")

    @cached_property
    def x11(self) -> int | None:
        """The h that X-11 would choose; None for data that it does not take."""
        decomposition = x11_decomposition(self._prepared)
        return None if decomposition is None else decomposition.h

    @property
    def is_x11s(self) -> bool:
        """Whether X-11 would choose this h, and end its trend with Musgrave's filters for it.

        With 7 terms on quarterly data, X-13 ends with its 5-term filters instead.
        """
        seven_quarters = self._data.frequency is Frequency.QUARTERLY and self.h == 3
        return self.h == self.x11 and not seven_quarters

    def _by_x11s_rule(self, quarterly: bool) -> int:
        """Data that X-11 does not take get its thresholds, on the series as it stands."""
        per_year, n = 4 if quarterly else 12, len(self._data.values)
        if n < per_year + 3:
            raise InputError(
                f"X-11's rule needs at least {per_year + 3} observations, and the series has "
                f"{n}. Leave h to cross-validation."
            )
        return self.x11 or choose_h(self._data.values, per_year)

    def _x11_within_series(self) -> int:
        """X-11's choice, by its quarterly rule for all coarse data, cut to fit a short series."""
        n, shortest = len(self._data.values), 2 if self._is_coarse else 4
        if n < _OBSERVATIONS_PER_H * shortest:
            return min(shortest, (int(self._data.observed.sum()) - 3) // 2)
        return min(self._by_x11s_rule(self._is_coarse), max(n // 4, shortest))

    @property
    def _cross_validated(self) -> int:
        return int(self.scores.index[int(self.scores.argmin())])

    @property
    def at_edge(self) -> bool:
        """Whether cross-validation chose the first or the last h that it tried."""
        return self.rule in ("cv", "paper") and self.h in self.scores.index[[0, -1]]

    @cached_property
    def rival(self) -> int | None:
        """A shorter h that clearly beats cross-validation's choice on that choice's own dates.

        A longer filter scores fewer dates, so it can win by skipping a shock near either end.
        """
        if self.rule not in ("cv", "paper"):
            return None
        scores = {h: self._score(h, self.h) for h in range(self._shortest, self.h + 1)}
        best = min(scores, key=scores.__getitem__)
        return best if scores[best] < _CLEARLY_LOWER * scores[self.h] else None

    def _score(self, h: int, margin: int) -> float:
        symmetric = design("DAF", h, h, self._degree, kernel=self._kernel)
        if not self._count_scored(margin):
            raise InputError(
                f"The series is too short for a polynomial of degree {self._degree}. "
                "Lower the degree or widen the sample."
            )
        return cross_validation(self._data, symmetric, margin)


def cross_validation(data: Observations, symmetric: Filter, margin: int) -> float:
    """The mean of ``((y − m) / (1 − w₀))²``, leaving out `margin` dates at each end.

    With m the trend and w₀ its central weight, that is the error of a fit without y itself.
    """
    inside = slice(margin, -margin)
    errors = (data.values - symmetric.apply(data.values))[inside][data.observed[inside]]
    # Rounding error must not pick h on a series that every h fits exactly.
    return max(float(np.mean((errors / (1 - symmetric.leverage)) ** 2)), data.rounding**2)


@cached
def x11_decomposition(prepared: Prepared) -> Decomposition | None:
    """What X-11 makes of the prepared series; None unless it is monthly or quarterly."""
    data = prepared.data
    per_year = _X11_PERIODS.get(data.frequency)
    if per_year is None or len(data.values) < per_year + 3:
        return None
    return decompose(data.values, per_year)
