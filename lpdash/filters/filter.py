"""A linear filter: its weights, its frequency response and its application."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval, polyvander
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# Below this share of the absolute weights, a gain or an asymmetry is rounding error.
_ROUNDING = 1e-12
_BLOCK = 16


def read_only(values: ArrayLike) -> Floats:
    """A float copy that cannot be changed, and so is safe to hand out from a cache."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False, init=False)
class Filter:
    """The estimate ``constant + sum_j weights[j] * y[t + j]``.

    Weights run from the oldest observation to the newest; the last `q` are on future ones.
    Frequencies are in radians per period, and may be a number or an array.
    """

    weights: Floats
    q: int
    constant: float

    def __init__(self, weights: ArrayLike, q: int, constant: float = 0.0) -> None:
        self.__dict__.update(weights=read_only(weights), q=q, constant=constant)

    @property
    def past(self) -> int:
        """How many earlier observations the filter reads."""
        return len(self.weights) - self.q - 1

    @property
    def lags(self) -> NDArray[np.int64]:
        return np.arange(-self.past, self.q + 1)

    @property
    def leverage(self) -> float:
        """The weight on the observation being estimated."""
        return float(self.weights[self.past])

    @cached_property
    def is_symmetric(self) -> bool:
        return self.past == self.q and bool(
            np.abs(self.weights - self.weights[::-1]).max() <= self._rounding
        )

    @cached_property
    def _rounding(self) -> float:
        return _ROUNDING * float(np.abs(self.weights).sum())

    def response(self, omega: ArrayLike) -> NDArray[np.complex128]:
        """``H(ω) = sum_j v_j exp(iωj)``."""
        angle = np.asarray(omega, dtype=np.float64)
        turn = np.exp(1j * angle.ravel())
        # Horner's rule over blocks of weights: a step for each weight is slow on a long filter.
        blocks = np.pad(self.weights, (0, -len(self.weights) % _BLOCK)).reshape(-1, _BLOCK)
        sums = polyval(turn**_BLOCK, blocks @ polyvander(turn, _BLOCK - 1).T, tensor=False)
        return np.asarray(sums.reshape(angle.shape) * np.exp(-1j * self.past * angle))

    def gain(self, omega: ArrayLike) -> Floats:
        """The factor by which a cycle's amplitude is multiplied, ``|H|``."""
        return np.abs(self.response(omega))

    def phase(self, omega: ArrayLike) -> Floats:
        """``arg H`` in (-π, π], negative when the trend lags.

        NaN where the gain vanishes, and on a symmetric filter's negative lobes, which turn a
        cycle over without delaying it.
        """
        response = self.response(omega)
        if self.is_symmetric:
            return np.where(response.real > self._rounding, 0.0, np.nan)[()]
        return np.where(np.abs(response) > self._rounding, np.angle(response), np.nan)[()]

    def delay(self, omega: ArrayLike) -> Floats:
        """``-phase / ω`` in periods, positive when the trend lags; its limit at ω = 0."""
        angle = np.asarray(omega, dtype=np.float64)
        total = self.weights.sum()
        centre = 0.0 if self.is_symmetric else self.lags @ self.weights
        limit = -centre / total if total > self._rounding else np.nan
        at_zero = np.abs(angle) < 1e-8
        return np.where(at_zero, limit, -self.phase(angle) / np.where(at_zero, 1, angle))[()] + 0.0

    def apply(self, values: ArrayLike) -> Floats:
        """The estimate at every position of `values`; NaN where the window does not fit."""
        series = np.asarray(values, dtype=np.float64)
        estimates = np.full(len(series), np.nan)
        if len(series) >= len(self.weights):
            inside = slice(self.past, len(series) - self.q)
            estimates[inside] = np.correlate(series, self.weights) + self.constant
        return estimates

    def mirrored(self) -> "Filter":
        """The same filter with time reversed, for the start of a series."""
        return Filter(self.weights[::-1], self.past, -self.constant)
