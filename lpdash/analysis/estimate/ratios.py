"""LC, QL and CQ with a ratio δ²/σ² that comes from the data. Each family is a line of filters:

v = v₀ + λ (v∞ − v₀),    λ = ratio · s / (1 + ratio · s)
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from lpdash.analysis.caching import cached_property
from lpdash.analysis.estimate.estimators import ByQ, Estimator, FixedFilter
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.estimate.running import quotient
from lpdash.analysis.prepare.labels import Mask
from lpdash.errors import InputError
from lpdash.filters import Filter, Floats, RatioLine, design

# The local ratio stops where the I/C ratio that it implies reaches 12.
_LEAST_LOCAL_RATIO = 4 / (np.pi * 12**2)


@dataclass(frozen=True)
class Fit:
    """How well one of the paper's filters does over the whole sample.

    Attributes
    ----------
    ratio : float or None
        δ²/σ², if the filter has one.
    msre : float
        The mean square revision error: the sum of squared revisions over their count less one.

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195, section 5.

    Examples
    --------
    >>> import lpdash
    >>> fits = lpdash.analyze(lpdash.read_example("housing"), h=10).fits
    >>> fits["DAF"].ratio is None, fits["LC"].msre <= fits["Musgrave"].msre
    (True, True)
    """

    ratio: float | None
    msre: float

    def msre_at(self, ratios: ArrayLike) -> Floats:
        """The error at each of `ratios`: a level line, unless the ratio is free."""
        return np.full(np.shape(ratios), self.msre)


@dataclass(frozen=True, repr=False)
class LineFit(Fit):
    """The `Fit` of LC, QL or CQ at its best ratio.

    Attributes
    ----------
    line : RatioLine
        The family's real-time filters, at every ratio.
    quadratic : tuple of float
        (aa, ab, bb), where the error at a share λ of the line is ``aa + 2λ ab + λ² bb``.

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195, section 5.

    Examples
    --------
    >>> import lpdash
    >>> fit = lpdash.analyze(lpdash.read_example("housing"), h=10).fits["QL"]
    >>> fit.msre_at([0, fit.ratio, np.inf]).argmin().item()
    1
    """

    ratio: float
    line: RatioLine
    quadratic: tuple[float, float, float]

    def __repr__(self) -> str:
        return f"LineFit(ratio={self.ratio!r}, msre={self.msre!r})"

    def msre_at(self, ratios: ArrayLike) -> Floats:
        shares = _shares(np.asarray(ratios, dtype=np.float64), np.asarray(self.line.s))
        return _squared_error(np.array(self.quadratic), shares)


def best_share(ab: Floats, bb: Floats) -> Floats:
    """The λ from 0 to 1 at which the revisions a + λb have the least sum of squares.

    a are the revisions of v₀, and b those of v∞ less a. It is ``clip(−a·b / b·b, 0, 1)``.
    """
    return np.clip(quotient(-ab, bb), 0, 1)


class MovingRatio(Estimator):
    """A point on a family's line that moves from date to date."""

    def __init__(self, problem: RevisionProblem, line_for: Callable[[int], RatioLine]) -> None:
        super().__init__(problem)
        self._lines = ByQ(line_for)

    @abstractmethod
    def ratios(self, dates: slice, qs: Sequence[int]) -> Floats:
        """The ratio behind each of `estimates`."""

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        low, high = self._ends(dates, qs)
        shares = _shares(self.ratios(dates, qs), np.array([self._lines[q].s for q in qs]))
        return low + shares * (high - low)

    def weights(self, dates: slice, q: int) -> Floats:
        line = self._lines[q]
        shares = _shares(self.ratios(dates, [q]), np.asarray(line.s))
        return line.low.weights + shares * (line.high.weights - line.low.weights)

    def filter(self, date: int, q: int) -> Filter:
        return self._lines[q].at(self.ratios(slice(date, date + 1), [q]).item())

    def _ends(self, dates: slice, qs: Sequence[int]) -> tuple[Floats, Floats]:
        lines, vintages = [self._lines[q] for q in qs], self.problem.vintages
        low = vintages.apply([line.low for line in lines], dates)
        return low, vintages.apply([line.high for line in lines], dates)


class BestRatio(MovingRatio):
    """At each date, the ratio that would have revised least so far."""

    def ratios(self, dates: slice, qs: Sequence[int]) -> Floats:
        share = self._best_share[dates, None]
        odds = np.where(share < 1, quotient(share, 1 - share), np.inf)
        s = self._lines[0].s
        return odds / s if s else np.zeros_like(odds)

    def applied_to(self, other: RevisionProblem) -> Estimator:
        return FixedFilter(other, partial(self.filter, self.problem.n - 1))

    @property
    def squared_error(self) -> Floats:
        """At each date, the sum of the known squared revisions at that date's ratio."""
        return _squared_error(self._sums.T, self._best_share)

    def squared_error_on(self, dates: Mask, shares: Floats) -> Floats:
        """The sum of squared revisions on these dates, at each λ held throughout."""
        return _squared_error(self._products[dates].sum(axis=0), shares)

    @cached_property
    def fit(self) -> LineFit:
        n, divisor = self.problem.n, max(int(self.problem.informative.sum()) - 1, 1)
        aa, ab, bb = (self._sums[-1] / divisor).tolist()
        ratio = self.ratios(slice(n - 1, n), [0]).item()
        msre = float(self.squared_error[-1]) / divisor
        return LineFit(ratio, msre, self._lines[0], (aa, ab, bb))

    @cached_property
    def _products(self) -> Floats:
        """aa, ab and bb at each date."""
        low, high = self._ends(self.problem.dates, [0])
        a = self.problem.difference(self.problem.final[:, None], low)
        b = self.problem.difference(low, high)
        return np.hstack([a * a, a * b, b * b])

    @cached_property
    def _sums(self) -> Floats:
        return self.problem.known_total(self._products)

    @cached_property
    def _best_share(self) -> Floats:
        return best_share(self._sums[:, 1], self._sums[:, 2])


class LocalRatio(MovingRatio):
    """δ is the slope (`power` 1) or bend (2) of the latest local quadratic fit, and

        σ² = mean (y − m)² / (1 − 2w₀ + Σw²)

    over the final values m known by then. After Quartier-la-Tente (2024), Journal of Official
    Statistics 40(4).
    """

    def __init__(
        self, problem: RevisionProblem, line_for: Callable[[int], RatioLine], power: int
    ) -> None:
        super().__init__(problem, line_for)
        if problem.h < 2:
            raise InputError("The local ratio needs h of 2 or more. Raise h.")
        self._power = power
        self._coefficients = ByQ(partial(_coefficient, problem.h, problem.kernel, power))

    def ratios(self, dates: slice, qs: Sequence[int]) -> Floats:
        delta = self.problem.vintages.apply([self._coefficients[q] for q in qs], dates)
        return np.fmax(quotient(delta**2, self._variance[dates, None]), _LEAST_LOCAL_RATIO)

    def applied_to(self, other: RevisionProblem) -> Estimator:
        return LocalRatio(other, self._lines.__getitem__, self._power)

    @cached_property
    def _variance(self) -> Floats:
        problem, w = self.problem, self.problem.symmetric
        values = problem.apply(Filter(np.eye(1, problem.h + 1)[0], problem.h))
        squares = problem.known_total(problem.difference(values, problem.final) ** 2)
        count = problem.known_total(np.ones(problem.n))
        return quotient(squares, count * (1 - 2 * w.leverage + w.weights @ w.weights))


def _coefficient(h: int, kernel: str, power: int, q: int) -> Filter:
    """The filter that gives one coefficient of the local quadratic fit."""
    weights = design("DAF", h, h, 0, kernel=kernel).weights[: h + q + 1]
    powers = np.vander(np.arange(-h, q + 1) / h, 3, increasing=True)
    weighted = powers.T * weights
    return Filter(np.linalg.solve(weighted @ powers, weighted)[power] / h**power, q)


def _shares(ratios: Floats, s: Floats) -> Floats:
    """`RatioLine.share` for arrays."""
    product = np.minimum(ratios, 1e200) * s
    return product / (1 + product)


def _squared_error(quadratic: Floats, share: Floats) -> Floats:
    aa, ab, bb = quadratic
    return np.asarray(np.maximum(aa + share * (2 * ab + share * bb), 0))
