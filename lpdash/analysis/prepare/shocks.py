"""Outliers and level shifts: where they are, and how large.

The model is that of Chang, Tiao and Chen (1988), on which X-13's is built:

    y_t = z_t + Σ size_k · x_kt,        φ(B) (Δz_t − drift_t) = scale_t · e_t

For an outlier at T, x_t is 1 at T alone; for a shift, from T on. So in the residuals e, a shift
leaves the footprint φ(B) and an outlier (1 − B) φ(B), each only a few periods long.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import solve_toeplitz
from scipy.special import stdtrit

from lpdash.analysis.prepare.labels import position_of
from lpdash.analysis.prepare.observations import Observations
from lpdash.errors import InputError, match_option
from lpdash.filters import Floats

OUTLIER, SHIFT = SHOCK_KINDS = ("outlier", "shift")
ShockSetting: TypeAlias = Literal["auto"] | bool | Iterable[tuple[str, object]] | pd.DataFrame

_ORDER = 4
_WINDOW = 49
_CLIP = 3
# The upper quartile of |e| for a standard normal e.
_NORMAL_QUARTILE = 1.15
_THRESHOLD = 6.0
# Beside a shock another is likely, and so needs less proof.
_THRESHOLD_BESIDE = 4.0
_FALSE_ALARMS = 0.01
_MOST_ROUNDS = 20

# A shock as the search sees it: its place among the observed values, and its kind.
_Place: TypeAlias = tuple[int, str]


class Shock(NamedTuple):
    """`size` is on the scale of the analysis. A shift's `position` is its first period."""

    position: int
    kind: str
    size: float


def effects(shocks: Iterable[Shock], n: int) -> tuple[Floats, Floats]:
    """What the outliers add to each of n values, and what the shifts add."""
    added = {kind: np.zeros(n) for kind in SHOCK_KINDS}
    for shock in shocks:
        added[shock.kind][shock.position] += shock.size
    return added[OUTLIER], np.cumsum(added[SHIFT])


def find_shocks(data: Observations, cycle: int | None = None) -> tuple[Shock, ...]:
    """`cycle` is that of a season which is still in the data, and must not pass for shocks."""
    model = _Model(data, cycle)
    return model.shocks(model.search())


def size_shocks(
    data: Observations, listed: Iterable[tuple[int, str]], cycle: int | None = None
) -> tuple[Shock, ...]:
    """The shocks at these positions, with the sizes that the search would have given them."""
    places = np.cumsum(data.observed) - 1
    return _Model(data, cycle).shocks(sorted({(int(places[at]), kind) for at, kind in listed}))


def read_shocks(data: Observations, given: object) -> list[tuple[int, str]]:
    """A caller's pairs of a kind and a date, or a table like `Analysis.shocks`, as positions."""
    if isinstance(given, pd.DataFrame) and "kind" in given:
        given = zip(given["kind"], given.index, strict=True)
    pairs: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs) or given == "":
        raise InputError(
            'Shocks are "auto", False, or a list of pairs such as [("shift", "2020-03")].'
        )
    listed = []
    for kind, date in pairs:
        kind = match_option("kind of shock", kind, SHOCK_KINDS)
        at = position_of(data.index, data.frequency, date, f"The {kind}")
        if not data.observed[at]:
            raise InputError(
                f"{data.label(at)} has no value, so it cannot be a shock. Choose a date with one."
            )
        if kind == SHIFT and at == 0:
            raise InputError(
                f"A shift needs a level before it, and {data.label(at)} is the first date. "
                "Choose a later one, or make it an outlier."
            )
        listed.append((at, kind))
    return listed


class _Model:
    """The standardised residuals e of the observed values, with gaps closed up."""

    def __init__(self, data: Observations, cycle: int | None) -> None:
        self._positions = np.flatnonzero(data.observed)
        steps, changes = np.diff(self._positions), np.diff(data.values[data.observed])
        surprises = changes - steps * _drift(changes / steps, self._positions[1:], cycle)
        least = _least_scale(changes, data.rounding)
        spread = _scale(surprises, least)
        polynomial = _autoregression(np.clip(surprises / spread, -_CLIP, _CLIP))
        residuals = np.convolve(surprises, polynomial)[: len(changes)]
        scale = _scale(residuals, least)
        # The first residuals lack their lags, and one after a gap spans several periods.
        scale[:_ORDER] = np.maximum(scale, spread)[:_ORDER]
        scale = np.where(steps > 1, np.maximum(scale, spread) * np.sqrt(steps), scale)
        # Padded so that e[t] belongs to value t, and footprints may run past the end.
        self._shapes = {
            OUTLIER: np.convolve(polynomial, [1, -1]),
            SHIFT: np.append(polynomial, 0),
        }
        self._reach = len(polynomial) + 1
        self._weights = np.pad(1 / scale, (1, self._reach - 1))
        self._residuals = np.pad(residuals / scale, (1, self._reach - 1))

    def shocks(self, places: Sequence[_Place]) -> tuple[Shock, ...]:
        sizes = self._fit(places)[0].tolist()
        return tuple(
            Shock(int(self._positions[at]), kind, size)
            for (at, kind), size in zip(places, sizes, strict=True)
        )

    def search(self) -> list[_Place]:
        """Add each neighbourhood's clearest shock, refit all sizes, and repeat while any is clear.

        A candidate with footprint f scores t = f'e / ‖f‖.
        """
        n = len(self._positions)
        norms = [np.sqrt(np.correlate(self._weights**2, f**2)) for f in self._shapes.values()]
        needed, left = np.full(n, _threshold(n)), self._residuals
        places: list[_Place] = []
        for _ in range(_MOST_ROUNDS):
            matches = [np.correlate(left * self._weights, f) for f in self._shapes.values()]
            scores = np.abs(matches) / np.maximum(norms, 1e-300)
            # At either end a shift looks exactly like an outlier, and is taken for one.
            scores[1, [0, 1, -1]] = 0
            best = scores.max(axis=0)
            best[best <= needed] = 0
            nearby = sliding_window_view(np.pad(best, self._reach), 2 * self._reach + 1)
            found = np.flatnonzero((best > 0) & (nearby.argmax(axis=1) == self._reach))
            if not found.size:
                break
            places = sorted(
                [*places, *((int(t), SHOCK_KINDS[scores[:, t].argmax()]) for t in found)]
            )
            beside = np.clip([found - 1, found + 1], 0, n - 1)
            needed[beside] = np.where(np.isinf(needed[beside]), np.inf, _THRESHOLD_BESIDE)
            needed[found] = np.inf
            left = self._fit(places)[1]
        return self._simplified(places, dict(zip(SHOCK_KINDS, norms, strict=True)))

    def _simplified(self, places: list[_Place], norms: dict[str, Floats]) -> list[_Place]:
        """Without those that later finds explained away, and with lasting outliers as shifts."""
        sizes = dict(zip(places, self._fit(places)[0], strict=True))
        kept = []
        for (at, kind), size in sizes.items():
            lasting = sizes.get((at + 1, SHIFT), 0) / size if size else 0
            if abs(size) * norms[kind][at] > _THRESHOLD_BESIDE / 2:
                # An outlier and then a shift fit the data exactly as two shifts do.
                kept.append((at, SHIFT if at and lasting > 0.5 else kind))
        return kept

    def _fit(self, places: Sequence[_Place]) -> tuple[Floats, Floats]:
        """The sizes that minimise ‖e − F·sizes‖², and what is then left of e."""
        if not places:
            return np.empty(0), self._residuals
        from scipy.sparse import csc_array, diags_array
        from scipy.sparse.linalg import spsolve

        rows = np.array([at for at, _ in places])[:, None] + np.arange(self._reach)
        entries = np.array([self._shapes[kind] for _, kind in places]) * self._weights[rows]
        starts = np.arange(0, rows.size + 1, self._reach)
        shape = len(self._weights), len(places)
        footprints = csc_array((entries.ravel(), rows.ravel(), starts), shape)
        gram = footprints.T @ footprints
        # The slight ridge shares a size among listed shocks that cannot be told apart.
        gram = csc_array(gram + diags_array(1e-14 * gram.diagonal()))
        sizes = np.atleast_1d(spsolve(gram, footprints.T @ self._residuals))
        return sizes, self._residuals - footprints @ sizes


def _threshold(n: int) -> float:
    """Higher for a very short or very long series, so that 1 clean one in 100 gets a shock.

    A quartile of m residuals is about as exact as a standard deviation of m / 3.
    """
    degrees = min(n, _WINDOW) / 3 if n < _WINDOW else _WINDOW / 2
    return max(_THRESHOLD, float(-stdtrit(degrees, _FALSE_ALARMS / (4 * n))))


def _rolling(values: Floats, quantile: float, window: int = _WINDOW) -> Floats:
    """A centred rolling quantile, whose window stops sliding at the ends and so stays whole."""
    window = min(window, len(values))
    whole = pd.Series(values).rolling(window).quantile(quantile).to_numpy()[window - 1 :]
    return np.pad(whole, (window // 2, (window - 1) // 2), mode="edge")


def _drift(changes: Floats, positions: np.ndarray, cycle: int | None) -> Floats:
    """The median change nearby; with a season, of the same place in nearby cycles."""
    drift = _rolling(changes, 0.5)
    for place in range(cycle or 0):
        if (same := np.flatnonzero(positions % (cycle or 1) == place)).size:
            drift[same] += _rolling(changes[same] - drift[same], 0.5, 15)
    return drift


def _scale(residuals: Floats, least: float) -> Floats:
    """A local standard deviation, so that a volatile decade is no string of shocks."""
    local = _rolling(np.abs(residuals), 0.75) / _NORMAL_QUARTILE
    return np.maximum(local, max(float(np.median(local)) / 4, least))


def _least_scale(changes: Floats, rounding: float) -> float:
    """In rounded or sparse data most changes are 0, and a step of the usual size is no shock."""
    moves = np.abs(changes[np.abs(changes) > rounding])
    usual_step = float(np.quantile(moves, 0.25)) / 2 if len(moves) >= 8 else 0
    return max(
        usual_step if len(moves) < len(changes) else 0,
        1e-6 * np.abs(changes).mean(),
        1e3 * rounding,
        1e-150,
    )


def _autoregression(values: Floats) -> Floats:
    """φ(B) = 1 − φ₁B − …, by Yule-Walker, with a lag for each dozen values at most."""
    order = min(max(len(values) // 12, 1), _ORDER)
    covariances = np.array([values[k:] @ values[: len(values) - k] for k in range(order + 1)])
    if covariances[0] < 1e-6:
        return np.ones(1)
    return np.append(1, -solve_toeplitz(covariances[:-1], covariances[1:]))
