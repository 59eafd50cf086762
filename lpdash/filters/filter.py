"""A linear filter: its weights, its frequency response and its application."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval, polyvander
from numpy.typing import ArrayLike, NDArray

from lpdash.errors import InputError, whole_number
from lpdash.formatting import counted, fixed, html_summary, rounded

Floats = NDArray[np.float64]
MAX_H = 200

# Below this share of the absolute weights, a gain or an asymmetry is rounding error.
_ROUNDING = 1e-12
_BLOCK = 16


def read_only(values: ArrayLike) -> Floats:
    """A float copy that cannot be changed, and so is safe to hand out from a cache."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def describe_settings(settings: Mapping[str, object]) -> str:
    """As in "QL h=6 ratio=0.016"."""
    shown = {k: f"{v:.3g}" if isinstance(v, float) else str(v) for k, v in settings.items()}
    if isinstance(settings.get("target"), Filter):
        shown["target"] = "custom"
    if isinstance(lam := settings.get("lam"), float):
        shown["lam"] = f"{lam:g}"
    return " ".join(text if name == "family" else f"{name}={text}" for name, text in shown.items())


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Filter:
    """A linear filter: the estimate for t is ``constant + Σ v_j y[t + j]``.

    `design` makes one from its settings; the constructor takes weights of your own.

    Parameters
    ----------
    weights : array_like
        From the oldest observation to the newest.
    q : int
        How many of them, at the end, are on future observations.
    constant : float
        Added to the weighted sum; 0 unless the method forecasts.

    Attributes
    ----------
    weights, lags : ndarray
        v and j, oldest first. The weights are read-only.
    past, q : int
        How many earlier and how many later observations it reads.
    constant : float
    leverage : float
        The weight at lag 0.
    is_symmetric : bool
    settings : dict
        The arguments of `design` that give this filter; empty if it came from elsewhere.
    label : str
        The same in one line.

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195.

    Examples
    --------
    >>> mean = Filter([1 / 3, 1 / 3, 1 / 3], q=0)
    >>> mean
    <Filter q=0: 3 weights, leverage 0.333, noise passed 0.333>
    >>> mean.apply([3, 6, 9, 12])
    array([nan, nan,  6.,  9.])
    >>> yearly = 2 * np.pi / 12
    >>> print(f"gain {mean.gain(yearly):.2f}, delay {mean.delay(yearly):.2f} months")
    gain 0.91, delay 1.00 months
    """

    weights: Floats
    q: int
    constant: float

    def __init__(self, weights: ArrayLike, q: int, constant: float = 0.0) -> None:
        try:
            weights = read_only(weights)
        except (TypeError, ValueError):
            weights = np.empty(0)
        if weights.ndim != 1 or not weights.size:
            raise InputError("A filter takes one list of weights, such as [0.25, 0.5, 0.25].")
        q = whole_number("q, the count of future weights,", q, 0, len(weights) - 1)
        self.__dict__.update(weights=weights, q=q, constant=constant)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An array comes out of a pickle writeable.
        self.__dict__.update(state, weights=read_only(state["weights"]))

    def __repr__(self) -> str:
        figures = f"leverage {self.leverage:.3g}, noise passed {self.weights @ self.weights:.3g}"
        return f"<Filter {self.label}: {counted(len(self.weights), 'weight')}, {figures}>"

    def _repr_html_(self) -> str:
        facts = {
            "Leverage": fixed(self.leverage, 3),
            "Noise passed": fixed(float(self.weights @ self.weights), 3),
            "Delay of a 12-period cycle": fixed(float(self.delay(np.pi / 6)), 2),
        }
        if self.constant:
            facts["Constant"] = rounded(self.constant)
        cells = [
            (fixed(lag, 0), fixed(v, 3)) for lag, v in zip(self.lags, self.weights, strict=True)
        ]
        if len(cells) > 13:
            cells[3:-9] = [("…", "…")]
        table = list(zip(("Lag", "Weight"), *cells, strict=True))
        return html_summary(f"Filter {self.label}", facts, table)

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.__dict__.get("_settings", dict)())

    def with_settings(self, settings: Callable[[], Mapping[str, object]]) -> "Filter":
        """The same filter, able to say what it was designed from. Few are ever asked."""
        copy = object.__new__(Filter)
        copy.__dict__.update(self.__dict__, _settings=settings)
        return copy

    @property
    def label(self) -> str:
        """Its family and settings in a line, less those that are seldom changed and were not."""
        usual = {"kernel": "henderson", "window": "fixed", "timeliness": 0}
        settings = self.settings or {"q": self.q}
        return describe_settings({k: v for k, v in settings.items() if v != usual.get(k)})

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
        """``H(ω) = Σ v_j exp(iωj)``, at one frequency in radians per period or at an array."""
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
        """The estimate at every position of `values`; NaN where the window does not fit.

        The values must run oldest first: an index is not read, as it is by `analyze`.
        """
        series = np.asarray(values, dtype=np.float64)
        if series.shape[1:] == (1,):
            series = series[:, 0]
        if series.ndim != 1:
            raise InputError("A filter applies to one series at a time. Pass a single column.")
        estimates = np.full(len(series), np.nan)
        if len(series) >= len(self.weights):
            inside = slice(self.past, len(series) - self.q)
            estimates[inside] = np.correlate(series, self.weights) + self.constant
        return estimates

    def mirrored(self) -> "Filter":
        """The same filter with time reversed, for the start of a series."""
        return Filter(self.weights[::-1], self.past, -self.constant)
