"""Where a series has outliers and level shifts, and how large they are.

The model is that of Chang, Tiao and Chen (1988), on which X-13's is built:

    y_t = z_t + Σ size_k · x_kt,        φ(B) (Δz_t − drift_t) = scale_t · e_t

For an outlier at T, x_t is 1 at T alone; for a shift, from T on. So in the residuals e, a shift
leaves the footprint φ(B) and an outlier (1 − B) φ(B), each only a few periods long.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.linalg import solve_banded
from scipy.ndimage import maximum_filter1d, rank_filter
from scipy.special import stdtrit

from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.shocks import KINDS, OUTLIER, SHIFT, UNDECIDED, Shock, ShockRules
from lpdash.filters import Floats

_ORDER = 4
_WINDOW = 49
_CLIP = 3
# The median and the upper quartile of |e| for a standard normal e.
_NORMAL_MEDIAN, _NORMAL_QUARTILE = 0.67, 1.15
_THRESHOLD = 6.0
# Beside a shock another is likely, and so needs less proof.
_THRESHOLD_BESIDE = 4.0
_FALSE_ALARMS = 0.01
_MOST_ROUNDS = 20
# An outlier is no stray value if a neighbour lies on the same side, by this score and by this
# share of the outlier's own distance.
_THRESHOLD_IN_A_RUN = 3.0
_SAME_SIDE = 0.1
# The screen only approximates the search's scores, so it lets lower ones through.
_SCREEN_THRESHOLD = 4.0
SCREEN_LENGTH = _WINDOW + _ORDER + 1

# A shock as the model sees it: its place among the observed values, and its kind.
_Place: TypeAlias = tuple[int, str]
_OUTLIER, _SHIFT = OUTLIER.name, SHIFT.name
SEARCH_EVERYWHERE = ShockRules(search_from=0)


def find_shocks(data: Observations, rules: ShockRules, cycle: int | None) -> tuple[Shock, ...]:
    """Those listed and those that a search finds, with their sizes, oldest first.

    `cycle` is the length of a season that is still in the data, and must not pass for shocks.
    """
    if not rules.sets_any_aside:
        return ()
    model = _Model(data, cycle)
    positions = model.positions
    places: set[_Place] = set()
    for position, kind in (*rules.listed, *rules.kept):
        at = int(np.searchsorted(positions, position))
        # Once later values have come, they decide how much of an undecided shock lasted.
        is_decided = kind == UNDECIDED.name and at < len(positions) - 1
        places |= {(at, _OUTLIER), (at, _SHIFT)} if is_decided else {(at, kind)}
    if rules.search_from is not None:
        edited = {*rules.ruled_out, *(position for position, _ in (*rules.listed, *rules.kept))}
        first = max(rules.search_from, rules.settled_before)
        places |= {
            (at, kind)
            for at, kind in model.search()
            if positions[at] >= first and positions[at] not in edited
        }
    ordered = sorted(places)
    sizes = model.fit(ordered)[0].tolist()
    return tuple(
        Shock(int(positions[at]), kind, size)
        for (at, kind), size in zip(ordered, sizes, strict=True)
    )


def may_end_in_a_shock(windows: Floats, lengths: NDArray[np.intp]) -> Mask:
    """A quick screen of many dates, each given as a row of its last `SCREEN_LENGTH` values.

    `lengths` counts the values that each date had. A row is judged by itself and the rows before
    it, and passes if a shock among its last few values would score nearly enough to be found.
    """
    # A date with too few changes uses the ones that it has over and over.
    ages = np.arange(SCREEN_LENGTH - 1)[::-1] % np.maximum(lengths[:, None] - 1, 1)
    changes = np.take_along_axis(np.diff(windows), SCREEN_LENGTH - 2 - ages, axis=1)
    surprises = changes - np.sort(changes[:, -_WINDOW:])[:, [_WINDOW // 2]]
    lags = sliding_window_view(surprises, _ORDER + 1, axis=1)[..., ::-1]
    newest = np.clip(lags[:, -1] / _row_scale(surprises[:, -_WINDOW:]), -_CLIP, _CLIP)
    products = np.cumsum(newest[:, :, None] * newest[:, None, :], axis=0) + np.eye(_ORDER + 1)
    coefficients = np.linalg.solve(products[:, 1:, 1:], products[:, 1:, :1])[..., 0]
    polynomials = np.insert(-coefficients, 0, 1, axis=1)
    residuals = np.einsum("tsk,tk->ts", lags, polynomials)
    residuals = np.clip(residuals / _row_scale(residuals), -1e9, 1e9)
    scores = []
    for shapes in (polynomials, np.diff(polynomials, prepend=0)):
        for seen in range(1, _ORDER + 2):
            match = np.einsum("tk,tk->t", residuals[:, -seen:], shapes[:, :seen])
            scores.append(np.abs(match) / np.linalg.norm(shapes[:, :seen], axis=1))
    # On a short series a few shocks spoil this autoregression, and each new value moves the
    # search's scale. So there, any large change counts, whatever its age.
    sizes = np.sort(np.abs(surprises))
    has_large_change = (
        sizes[:, -1] > _SCREEN_THRESHOLD * sizes[:, sizes.shape[1] // 2] / _NORMAL_MEDIAN
    )
    is_short = lengths <= SCREEN_LENGTH
    return np.asarray((np.max(scores, axis=0) > _SCREEN_THRESHOLD) | (is_short & has_large_change))


def _row_scale(rows: Floats) -> Floats:
    sizes = np.sort(np.abs(rows))
    scale = sizes[:, [3 * _WINDOW // 4]] / _NORMAL_QUARTILE
    return np.asarray(np.maximum(scale, 1e-9 * sizes[:, -1:] + 1e-150))


class _Model:
    """The standardised residuals e of the observed values, with gaps closed up."""

    def __init__(self, data: Observations, cycle: int | None) -> None:
        self.positions = np.flatnonzero(data.observed)
        steps, changes = np.diff(self.positions), np.diff(data.values[self.positions])
        surprises = changes - steps * _drift(changes / steps, self.positions[1:], cycle)
        least = _least_scale(changes, data.rounding)
        spread = _scale(surprises, least)
        polynomial = _autoregression(np.clip(surprises / spread, -_CLIP, _CLIP))
        residuals = np.convolve(surprises, polynomial)[: len(changes)]
        scale = _scale(residuals, least)
        # The first residuals lack their lags, and one after a gap spans several periods.
        scale[:_ORDER] = np.maximum(scale, spread)[:_ORDER]
        scale = np.where(steps > 1, np.maximum(scale, spread) * np.sqrt(steps), scale)
        self._shapes = {
            name: np.convolve(polynomial, [1, kind.lasting - 1]) for name, kind in KINDS.items()
        }
        self._reach = len(polynomial) + 1
        # Padded so that e[t] belongs to value t, and footprints may run past the end.
        self._weights, self._residuals = np.zeros((2, len(changes) + self._reach))
        inside = slice(1, len(changes) + 1)
        self._weights[inside], self._residuals[inside] = 1 / scale, residuals / scale

    def search(self) -> list[_Place]:
        """Add each neighbourhood's clearest shock, refit all sizes, and repeat while any is clear.

        A candidate with footprint f scores t = f'e / ‖f‖.
        """
        n, kinds = len(self.positions), (_OUTLIER, _SHIFT)
        shapes = [self._shapes[kind] for kind in kinds]
        norms = np.sqrt([np.correlate(self._weights**2, f**2) for f in shapes]).clip(1e-300)
        needed, left = np.full(n, _threshold(n)), self._residuals
        places: list[_Place] = []
        sizes = np.empty(0)
        for _ in range(_MOST_ROUNDS):
            weighted = left * self._weights
            scores = np.abs([np.correlate(weighted, f) for f in shapes]) / norms
            # At either end a shift looks exactly like an outlier.
            scores[1, [0, 1, -1]] = 0
            # Rounded, so that rounding error cannot break a tie in one way or the other.
            scores = scores.astype(np.float32)
            best = scores.max(axis=0)
            best[best <= needed] = 0
            if not best.any():
                break
            found = np.flatnonzero(
                (best > 0) & (best == maximum_filter1d(best, 2 * self._reach + 1))
            )
            found = found[np.diff(found, prepend=-n - self._reach) > self._reach]
            places = sorted([*places, *((int(t), kinds[scores[:, t].argmax()]) for t in found)])
            beside = np.concatenate([found[found > 0] - 1, found[found < n - 1] + 1])
            needed[beside[np.isfinite(needed[beside])]] = _THRESHOLD_BESIDE
            needed[found] = np.inf
            sizes, left = self.fit(places)
        # Later finds may have explained an earlier one away.
        places = [
            (at, kind)
            for (at, kind), size in zip(places, sizes.tolist(), strict=True)
            if abs(size) * norms[kinds.index(kind), at] > _THRESHOLD_BESIDE / 2
        ]
        kept = self._without_runs_of_outliers(places)
        return sorted({(at, UNDECIDED.name if at == n - 1 else kind) for at, kind in kept})

    def _without_runs_of_outliers(self, places: list[_Place]) -> set[_Place]:
        """Successive extremes on one side are a real movement, and belong in the trend.

        So an outlier with such a neighbour becomes a shift at its date and another at the next,
        which fit the data at least as well.
        """
        last, result = len(self.positions) - 1, set(places)
        outliers = [at for at, kind in places if kind == _OUTLIER and 0 < at < last]
        if not outliers:
            return result
        beside = {(at + step, _OUTLIER) for at in outliers for step in (-1, 1)}
        widened = sorted(result | beside)
        departures = _departures(widened, self.fit(widened)[0].tolist())
        for at in outliers:
            own, scale = departures[at], 1 / self._weights[at]
            same_side = max(np.sign(own) * departures[at + step] for step in (-1, 1))
            if same_side > max(_SAME_SIDE * abs(own), _THRESHOLD_IN_A_RUN * scale):
                result = result - {(at, _OUTLIER)} | {(at, _SHIFT), (at + 1, _SHIFT)}
        return result

    def fit(self, places: Sequence[_Place]) -> tuple[Floats, Floats]:
        """The sizes that minimise ‖e − F·sizes‖², and what is then left of e.

        `places` are in order, so F'F is banded: only shocks that lie close together overlap.
        """
        if not places:
            return np.empty(0), self._residuals
        count, reach = len(places), self._reach
        starts = np.array([at for at, _ in places])
        rows = starts[:, None] + np.arange(reach)
        entries = np.array([self._shapes[kind] for _, kind in places]) * self._weights[rows]
        norms = np.linalg.norm(entries, axis=1).clip(1e-300)
        entries /= norms[:, None]
        width = int((np.searchsorted(starts, starts + reach) - np.arange(count)).max()) - 1
        # Row k of the band holds the product of footprint j with footprint j + k − width.
        others = np.arange(count) + np.arange(-width, width + 1)[:, None]
        nearest = others.clip(0, count - 1)
        within = rows - starts[nearest, None]
        overlap = (others == nearest)[..., None] & (within >= 0) & (within < reach)
        band = (entries[nearest[..., None], within.clip(0, reach - 1)] * entries * overlap).sum(-1)
        # The slight ridge shares a size among listed shocks that cannot be told apart.
        band[width] += 1e-13
        matches = (entries * self._residuals[rows]).sum(axis=1)
        sizes = solve_banded((width, width), band, matches) if width else matches / band[0]
        explained = np.bincount(
            rows.ravel(), (entries * sizes[:, None]).ravel(), len(self._weights)
        )
        return sizes / norms, self._residuals - explained


def _departures(places: list[_Place], sizes: list[float]) -> dict[int, float]:
    """How far each of these values lies from the level before its run of adjacent shocks."""
    departures: dict[int, float] = {}
    level = 0.0
    for (at, kind), size in zip(places, sizes, strict=True):
        level = level if at in departures or at - 1 in departures else 0.0
        departures[at] = departures.get(at, level) + size
        level += KINDS[kind].lasting * size
    return departures


@lru_cache(maxsize=2048)
def _threshold(n: int) -> float:
    """Higher for a very short or very long series, so that 1 clean one in 100 gets a shock.

    A quartile of m residuals is about as exact as a standard deviation of m / 3.
    """
    degrees = n / 3 if n < _WINDOW else _WINDOW / 2
    return max(_THRESHOLD, float(-stdtrit(degrees, _FALSE_ALARMS / (4 * n))))


def _quantile(values: Floats, share: float) -> float:
    """As `numpy.quantile`, at a tenth of its cost on short arrays."""
    return float(np.interp(share * (len(values) - 1), np.arange(len(values)), np.sort(values)))


def _rolling(values: Floats, share: float, window: int = _WINDOW) -> Floats:
    """A centred rolling quantile, whose window stops sliding at the ends and so stays whole."""
    if len(values) <= window:
        return np.full(len(values), _quantile(values, share))
    half, result = window // 2, rank_filter(values, round(share * (window - 1)), window)
    result[:half], result[-half:] = result[half], result[-half - 1]
    return np.asarray(result)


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
    return np.maximum(local, max(_quantile(local, 0.5) / 4, least))


def _least_scale(changes: Floats, rounding: float) -> float:
    """In rounded or sparse data most changes are 0, and a step of the usual size is no shock."""
    sizes = np.abs(changes)
    moves = sizes[sizes > rounding]
    usual_step = 0.0
    if 0 < len(moves) < len(changes):
        # A few steps may all be shocks, but one that is tiny beside them is not.
        usual_step = _quantile(moves, 0.25) / 2 if len(moves) >= 8 else _quantile(moves, 0.5) / 100
    return max(usual_step, 1e-6 * sizes.mean(), 1e3 * rounding, 1e-150)


def _autoregression(values: Floats) -> Floats:
    """φ(B) = 1 − φ₁B − …, by Yule-Walker, with a lag for each dozen values at most."""
    order = min(max(len(values) // 12, 1), _ORDER)
    covariances = np.array([values[k:] @ values[: len(values) - k] for k in range(order + 1)])
    if covariances[0] < 1e-6:
        return np.ones(1)
    lags = np.arange(order)
    toeplitz = covariances[np.abs(lags[:, None] - lags)]
    return np.append(1, -np.linalg.solve(toeplitz, covariances[1:]))
