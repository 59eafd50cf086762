"""The bandwidth h, by cross-validation or by X-11's rule."""

from typing import Literal

import numpy as np
import pandas as pd

from lpdash.analysis.lazy import cached_property
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.labels import Series
from lpdash.analysis.prepare.observations import Observations
from lpdash.errors import InputError, whole_number
from lpdash.filters import MAX_H, Filter, design
from lpdash.periods import Frequency

_LARGEST_TRIED = 30
_LARGEST_FOR_COARSE_DATA = 12
_CLEARLY_LOWER = 0.9
# With h at most a sixth of the series, two thirds of it are always scored.
_OBSERVATIONS_PER_H = 6
_RULES = {
    "cv": "by cross-validation",
    "x11": "by X-11's rule",
    "auto": "the longer of cross-validation's and X-11's",
    "given": "given",
}


class Bandwidth:
    """How many observations the final trend reads on each side, and why.

    Attributes
    ----------
    h : int
    rule : {"cv", "x11", "auto", "given"}
        "auto" is the larger of the first two. Cross-validation takes the noise to be uncorrelated,
        so alone it leaves a series that is close to a random walk nearly unsmoothed.
    scores : Series
        Cross-validation's error for each h that it tries.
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

    def __init__(self, prepared: Prepared, h: int | str | None, degree: int, kernel: str) -> None:
        data = prepared.data
        self._prepared, self._data, self._degree, self._kernel = prepared, data, degree, kernel
        self.rule: Literal["cv", "x11", "auto", "given"]
        named = h.strip().lower() if isinstance(h, str) else None
        if h is None or named == "cv":
            self.rule, self.h = "cv", self._cross_validated
        elif named == "auto":
            self.rule, self.h = "auto", max(self._cross_validated, _least_h(data))
        elif named in ("x11", "x-11"):
            self.rule, self.h = "x11", _x11_length(data) // 2
        else:
            self.rule, self.h = "given", whole_number("h", h, 1, MAX_H)

    def __repr__(self) -> str:
        return f"<Bandwidth h = {self.h}: {_RULES[self.rule]}>"

    @cached_property
    def scores(self) -> Series:
        """The mean squared leave-one-out error for each h."""
        settings = self._degree, self._kernel
        return self._prepared.remembered("cross-validation", settings, self._cross_validate).copy()

    def _cross_validate(self) -> Series:
        # Any shorter, and the fit passes through every point.
        least = max(self._degree // 2 + 1, 2)
        coarse = (self._data.frequency.per_year or 12) < 12
        largest = _LARGEST_FOR_COARSE_DATA if coarse else _LARGEST_TRIED
        most = max(min(len(self._data.values) // _OBSERVATIONS_PER_H, largest), least)
        tried = pd.RangeIndex(least, most + 1, name="h")
        return pd.Series([self._score(h, h) for h in tried], tried, name="cross_validation")

    @cached_property
    def x11(self) -> int | None:
        """The h that X-11 would choose; None for data that it does not take."""
        if self._data.frequency not in (Frequency.MONTHLY, Frequency.QUARTERLY):
            return None
        try:
            return _x11_length(self._data) // 2
        except InputError:
            return None

    @property
    def _cross_validated(self) -> int:
        return int(self.scores.index[int(self.scores.argmin())])

    @property
    def at_edge(self) -> bool:
        """Whether cross-validation chose the first or the last h that it tried."""
        return self.rule == "cv" and self.h in self.scores.index[[0, -1]]

    @cached_property
    def rival(self) -> int | None:
        """A shorter h that clearly beats cross-validation's choice on that choice's own dates.

        A longer filter scores fewer dates, so it can win by skipping a shock near either end.
        """
        shorter = range(self.scores.index[0], self.h) if self.rule == "cv" else ()
        scores = {h: self._score(h, self.h) for h in shorter}
        best = min(scores, key=scores.__getitem__, default=None)
        return best if best and scores[best] < _CLEARLY_LOWER * self.scores[self.h] else None

    def _score(self, h: int, margin: int) -> float:
        symmetric = design("DAF", h, h, self._degree, kernel=self._kernel)
        if not self._data.observed[margin:-margin].any():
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


def _least_h(data: Observations) -> int:
    """X-11's choice, with its quarterly rule for all coarse data, as far as the series allows."""
    n, coarse = len(data.values), (data.frequency.per_year or 12) < 12
    shortest = 2 if coarse else 4
    if n < _OBSERVATIONS_PER_H * shortest:
        return min(shortest, (int(data.observed.sum()) - 3) // 2)
    return min(_x11_length(data, coarse) // 2, max(n // 4, shortest))


def _x11_length(data: Observations, coarse: bool = False) -> int:
    """X-11's choice: a longer filter where the irregular moves more than the trend.

    I/C = mean|ΔI| / mean|ΔC|, with C the 13-term trend (5, if quarterly) and I = y − C.
    """
    quarterly = coarse or data.frequency is Frequency.QUARTERLY
    h = 2 if quarterly else 6
    if len(data.values) < 2 * h + 3:
        raise InputError(
            f"X-11's rule needs at least {2 * h + 3} observations, and the series has "
            f"{len(data.values)}. Leave h to cross-validation."
        )
    trend = design("DAF", h, h).apply(data.values)[h:-h]
    irregular = np.abs(np.diff(data.values[h:-h] - trend)).mean() * (3 if quarterly else 1)
    cycle = np.abs(np.diff(trend)).mean()
    if irregular >= 3.5 * cycle:
        return 7 if quarterly else 23
    if quarterly:
        return 5
    return 9 if irregular < cycle else 13
