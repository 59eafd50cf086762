"""Figures that sum up a filter, alone and against the symmetric filter that it stands in for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from lpdash.filters.filter import Filter, Floats
from lpdash.filters.penalties import PASSBAND, third_differences, timeliness_factor

_PASS = np.linspace(0, PASSBAND, 513)
_STOP = np.linspace(PASSBAND, np.pi, 2561)


def moment(filter: Filter, power: int) -> float:
    """``Σ j^power v_j``, with rounding error set to zero."""
    terms = filter.weights * filter.lags.astype(float) ** power
    total = float(terms.sum())
    rounding = 1e-11 * np.abs(terms).sum() + 1e-14 * max(filter.past, filter.q) ** power
    return total if abs(total) > rounding else 0.0


def level_bias(filter: Filter) -> float:
    """``Σ v_j - 1``."""
    bias = float(filter.weights.sum()) - 1
    return bias if abs(bias) > 1e-11 else 0.0


def noise_passed(filter: Filter) -> float:
    """``Σ v_j²``: the share of white noise's variance that is left in the estimate."""
    return float(filter.weights @ filter.weights)


def mean_delay(filter: Filter) -> float:
    """The delay in periods, averaged over cycles of 12 periods and longer that get through."""
    omega = _PASS[::16]
    delay, power = filter.delay(omega), filter.gain(omega) ** 2
    defined = np.isfinite(delay)
    return float(np.average(delay[defined], weights=power[defined])) if defined.any() else np.nan


def preserved_degree(filter: Filter) -> float:
    """The highest degree of polynomial that passes unchanged: -1 for none, ∞ for a plain copy."""
    if level_bias(filter):
        return -1
    if np.abs(filter.weights[filter.lags != 0]).sum() < 1e-11:
        return np.inf
    return next((power - 1 for power in range(1, 16) if moment(filter, power)), 15)


def revision_parts(
    filter: Filter, symmetric: Filter, power: int, ratio: float
) -> tuple[float, float]:
    """The mean square revision over σ² on ``δ·t^power`` plus noise: variance, squared bias."""
    past = max(filter.past, symmetric.past)
    difference = np.pad(filter.weights, (past - filter.past, symmetric.q - filter.q)) - np.pad(
        symmetric.weights, (past - symmetric.past, 0)
    )
    revision = Filter(difference, symmetric.q)
    return noise_passed(revision), ratio * moment(revision, power) ** 2


def _gain_error(band: Floats) -> Callable[[Filter, Filter], float]:
    """``2 ∫ (|W| - |V|)² dω`` over the band."""
    return lambda v, w: 2 * float(np.trapezoid((w.gain(band) - v.gain(band)) ** 2, band))


def _phase_error(band: Floats) -> Callable[[Filter, Filter], float]:
    """``8 ∫ |W||V| sin²(Δ/2) dω`` over the band, with Δ the difference in phase."""

    def integral(v: Filter, w: Filter) -> float:
        # This form needs no phase, which is undefined where a gain vanishes.
        cross = w.response(band) * v.response(band).conj()
        return 4 * float(np.trapezoid(np.abs(cross) - cross.real, band))

    return integral


@dataclass(frozen=True)
class Criterion:
    title: str
    meaning: str
    # Takes the filter and its symmetric filter.
    measure: Callable[[Filter, Filter], float]


CRITERIA: Mapping[str, Criterion] = {
    "leverage": Criterion(
        "Leverage", "The weight on the observation being estimated.", lambda v, _: v.leverage
    ),
    "level_bias": Criterion(
        "Level bias", "The error on a constant of 1: Σv − 1.", lambda v, _: level_bias(v)
    ),
    "slope_bias": Criterion(
        "Slope bias", "The error on a line rising by 1 a period: Σjv.", lambda v, _: moment(v, 1)
    ),
    "curvature_bias": Criterion(
        "Curvature bias", "The error at the foot of a parabola: Σj²v.", lambda v, _: moment(v, 2)
    ),
    "fidelity": Criterion(
        "Noise passed (fidelity)",
        "The share of the noise variance left in the trend: Σv².",
        lambda v, _: noise_passed(v),
    ),
    "smoothness": Criterion(
        "Smoothness",
        "The weights' squared third differences. Lower gives a smoother trend.",
        lambda v, _: float((third_differences(v.weights) ** 2).sum()),
    ),
    "timeliness": Criterion(
        "Timeliness",
        "How far cycles of 12 periods or more are shifted. Lower is more timely.",
        lambda v, _: float(((timeliness_factor(v.past, v.q) @ v.weights) ** 2).sum()),
    ),
    "delay": Criterion(
        "Delay",
        "Periods by which cycles of 12 periods or more arrive late, on average.",
        lambda v, _: mean_delay(v),
    ),
    "A_w": Criterion(
        "Accuracy, A_w", "Revision from giving long cycles the wrong size.", _gain_error(_PASS)
    ),
    "S_w": Criterion(
        "Smoothness, S_w", "Revision from giving short cycles the wrong size.", _gain_error(_STOP)
    ),
    "T_w": Criterion("Timeliness, T_w", "Revision from shifting long cycles.", _phase_error(_PASS)),
    "R_w": Criterion("Residual, R_w", "Revision from shifting short cycles.", _phase_error(_STOP)),
}


def all_criteria(filter: Filter, symmetric: Filter) -> dict[str, float]:
    """Every figure in `CRITERIA`, for one filter.

    Parameters
    ----------
    filter : Filter
        The filter to judge.
    symmetric : Filter
        The filter that it stands in for. Only A_w, S_w, T_w and R_w depend on it.

    Returns
    -------
    dict of str to float

    References
    ----------
    Wildi and McElroy (2019), for A_w to R_w. docs/method.md has every formula.

    Examples
    --------
    >>> from lpdash import design
    >>> figures = all_criteria(design("Musgrave", h=6), design("Musgrave", h=6, q=6))
    >>> round(figures["fidelity"], 3), round(figures["A_w"], 3)
    (0.388, 0.015)
    """
    return {name: criterion.measure(filter, symmetric) for name, criterion in CRITERIA.items()}
