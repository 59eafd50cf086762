"""LC, QL and CQ with a ratio δ²/σ² that comes from the data."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from lpdash.analysis.estimators import Estimator, apply_at
from lpdash.analysis.history import History, quotient
from lpdash.analysis.lazy import cached_property
from lpdash.errors import InputError
from lpdash.filters import Filter, Floats, RatioLine, design

# The local ratio stops where the I/C ratio that it implies reaches 12.
_LEAST_LOCAL_RATIO = 4 / (np.pi * 12**2)


@dataclass(frozen=True)
class Fit:
    """A filter's mean square revision error over the whole sample, and its ratio if it has one."""

    ratio: float | None
    msre: float

    def msre_at(self, ratios: ArrayLike) -> Floats:
        """The error at each of `ratios`: a level line, unless the ratio is free."""
        return np.full(np.shape(ratios), self.msre)


@dataclass(frozen=True)
class LineFit(Fit):
    """The best ratio of LC, QL or CQ. The error is a quadratic in the share λ of the line."""

    ratio: float
    line: RatioLine
    quadratic: tuple[float, float, float]

    def msre_at(self, ratios: ArrayLike) -> Floats:
        shares = _shares(np.asarray(ratios, dtype=np.float64), np.asarray(self.line.s))
        return _squared_error(np.array(self.quadratic), shares)


class OnLine(Estimator):
    """A point on a family's line that moves from date to date."""

    def __init__(self, history: History, line_for: Callable[[int], RatioLine]) -> None:
        super().__init__(history)
        self.line_for = cache(line_for)

    @abstractmethod
    def ratios(self, dates: slice, qs: Sequence[int]) -> Floats:
        """The ratio behind each of `estimates`."""

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        low, high = self._ends(dates, qs)
        shares = _shares(self.ratios(dates, qs), np.array([self.line_for(q).s for q in qs]))
        return low + shares * (high - low)

    def filter(self, date: int, q: int) -> Filter:
        return self.line_for(q).at(self.ratios(slice(date, date + 1), [q]).item())

    def _ends(self, dates: slice, qs: Sequence[int]) -> tuple[Floats, Floats]:
        lines, values = [self.line_for(q) for q in qs], self.history.values
        low = apply_at(values, dates, [line.low for line in lines])
        return low, apply_at(values, dates, [line.high for line in lines])


class Refitted(OnLine):
    """At each date, the ratio that would have revised least so far."""

    def ratios(self, dates: slice, qs: Sequence[int]) -> Floats:
        share = self._best_share[dates, None]
        odds = np.where(share < 1, quotient(share, 1 - share), np.inf)
        s = self.line_for(0).s
        return odds / s if s else np.zeros_like(odds)

    @property
    def squared_error(self) -> Floats:
        """At each date, the sum of the known squared revisions at that date's ratio."""
        return _squared_error(self._sums.T, self._best_share)

    @cached_property
    def fit(self) -> LineFit:
        n, divisor = self.history.n, int(self.history.revised.sum()) - 1
        aa, ab, bb = (self._sums[-1] / divisor).tolist()
        ratio = self.ratios(slice(n - 1, n), [0]).item()
        msre = float(self.squared_error[-1]) / divisor
        return LineFit(ratio, msre, self.line_for(0), (aa, ab, bb))

    @cached_property
    def _sums(self) -> Floats:
        low, high = self._ends(slice(0, self.history.n), [0])
        a, b = self.history.final[:, None] - low, low - high
        return self.history.known_total(np.hstack([a * a, a * b, b * b]))

    @cached_property
    def _best_share(self) -> Floats:
        return np.clip(quotient(-self._sums[:, 1], self._sums[:, 2]), 0, 1)


class Local(OnLine):
    """δ is the slope (`power` 1) or bend (2) of the latest local quadratic fit.

    After Quartier-la-Tente (2024), Journal of Official Statistics 40(4).
    """

    def __init__(self, history: History, line_for: Callable[[int], RatioLine], power: int) -> None:
        super().__init__(history, line_for)
        if history.h < 2:
            raise InputError("The local ratio needs h of 2 or more. Raise h.")
        self._coefficient_for = cache(partial(_coefficient, history, power))

    def ratios(self, dates: slice, qs: Sequence[int]) -> Floats:
        delta = apply_at(self.history.values, dates, [self._coefficient_for(q) for q in qs])
        return np.fmax(quotient(delta**2, self._variance[dates, None]), _LEAST_LOCAL_RATIO)

    @cached_property
    def _variance(self) -> Floats:
        history, w = self.history, self.history.symmetric
        squares = history.known_total((history.values - history.final) ** 2)
        count = history.known_total(np.ones(history.n))
        return quotient(squares, count * (1 - 2 * w.leverage + w.weights @ w.weights))


def _coefficient(history: History, power: int, q: int) -> Filter:
    """The filter that gives one coefficient of the local quadratic fit."""
    h = history.h
    kernel = design("DAF", h, h, 0, kernel=history.kernel).weights[: h + q + 1]
    powers = np.vander(np.arange(-h, q + 1) / h, 3, increasing=True)
    weighted = powers.T * kernel
    return Filter(np.linalg.solve(weighted @ powers, weighted)[power] / h**power, q)


def _shares(ratios: Floats, s: Floats) -> Floats:
    """`RatioLine.share` for arrays."""
    product = np.minimum(ratios, 1e200) * s
    return product / (1 + product)


def _squared_error(quadratic: Floats, share: Floats) -> Floats:
    aa, ab, bb = quadratic
    return np.asarray(np.maximum(aa + share * (2 * ab + share * bb), 0))
