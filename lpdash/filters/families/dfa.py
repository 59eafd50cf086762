"""The direct filter approach (Wildi and McElroy 2019): revision split by band, gain and phase.

With V and W the frequency responses of the filter and of the symmetric cubic one, and Δ the
difference of their phases, the revision on white noise has four parts:

                                    passband    the rest, up to π
    2 ∫ (|W| - |V|)² dω             A, accuracy     S, smoothness
    8 ∫ |W| |V| sin²(Δ / 2) dω      T, timeliness   R, residual

    minimise    a A  +  s S  +  t T  +  (1 - a - s - t) R
    subject to  Σ v_j p(j) = p(0)   for every polynomial p up to the chosen degree

Equal quarters make the objective a multiple of ``Σ (v_j - w_j)²``, whose minimum is known. Other
shares have no closed form, so a quasi-Newton search starts from there.
"""

import numpy as np
from numpy.polynomial.legendre import legvander

from lpdash.errors import InputError
from lpdash.filters.filter import Filter, Floats
from lpdash.filters.local_polynomial import require_points, symmetric_filter
from lpdash.filters.penalties import PASSBAND
from lpdash.filters.settings import Family, Settings, Tuning

_TARGET_DEGREE = 3
# Frequencies around the circle: a quick size for the FFT, which has the passband's edge among them.
_POINTS = 6144
_LEAST_ON_SHORT_CYCLES = 0.001
_MOST_STEPS = 500


def _build(settings: Settings) -> Filter:
    h, q = settings.h, settings.q
    accuracy, smoothness, timeliness, residual = _shares(settings)
    if h < 2 or settings.degree > _TARGET_DEGREE:
        raise InputError(
            "DFA aims at the symmetric filter of a cubic fit. Set h to 2 or more, and the degree "
            f"to {_TARGET_DEGREE} or less."
        )
    require_points(h + q + 1, settings.degree)
    target = symmetric_filter(h, _TARGET_DEGREE, settings.kernel)
    if q == h:
        return target
    # With an orthonormal basis Q of the polynomials, the constraints read Q'v = Q[h], at lag 0.
    basis = np.linalg.qr(legvander(np.linspace(-1, 1, h + q + 1), settings.degree)).Q
    kept = target.weights[: h + q + 1]
    nearest = kept + basis @ (basis[h] - kept @ basis)
    on_gain, on_phase = _by_band(accuracy, smoothness), _by_band(timeliness, residual)
    return Filter(_search(nearest, basis, target.weights, on_gain, on_phase), q)


def _shares(settings: Settings) -> tuple[float, float, float, float]:
    a, s, t = (settings.tuned(name) for name in ("accuracy", "smoothness", "timeliness"))
    if a + s + t > 1 + 1e-12:
        raise InputError(
            f"Accuracy ({a:.3g}), smoothness ({s:.3g}) and timeliness ({t:.3g}) are shares of one "
            "objective and add up to more than 1. Lower one of them."
        )
    if 1 - a - t < _LEAST_ON_SHORT_CYCLES - 1e-12:
        raise InputError(
            "Accuracy and timeliness look at long cycles alone, which lets the noise grow without "
            f"limit. Leave at least {_LEAST_ON_SHORT_CYCLES} to smoothness."
        )
    return a, s, t, max(1 - a - s - t, 0)


def _by_band(in_passband: float, beyond: float) -> Floats:
    """Each band's share times dω, for the trapezoidal rule on the frequencies from 0 to π."""
    step = 2 * np.pi / _POINTS
    intervals = np.where(np.arange(_POINTS // 2) < round(PASSBAND / step), in_passband, beyond)
    return np.convolve(intervals, [step / 2, step / 2])


def _search(
    start: Floats, basis: Floats, target: Floats, on_gain: Floats, on_phase: Floats
) -> Floats:
    # Imported here because it is slow to load, and nothing else needs it.
    from scipy.optimize import minimize

    # Both transforms begin at lag -h, and a delay that they share changes neither |V| nor Δ.
    w = np.fft.rfft(target, _POINTS)
    w_gain = np.abs(w)

    def allowed(change: Floats) -> Floats:
        return change - basis @ (change @ basis)

    def objective_and_gradient(change: Floats) -> tuple[float, Floats]:
        v = np.fft.rfft(start + allowed(change), _POINTS)
        v_gain = np.abs(v)
        # 2 |W||V| sin²(Δ/2) = |W||V| - Re(W V*).
        value = 2 * on_gain @ (w_gain - v_gain) ** 2
        value += 4 * on_phase @ (w_gain * v_gain - (w * v.conj()).real)
        # d|V| = V / |V|, and the inverse transform carries the slope in V back to the weights.
        aligned = v * (w_gain / np.maximum(v_gain, 1e-150))
        slope = 4 * on_gain * (v - aligned) + 4 * on_phase * (aligned - w)
        slope[[0, -1]] *= 2
        return float(value), allowed(np.fft.irfft(slope)[: len(start)] * _POINTS / 2)

    found = minimize(
        objective_and_gradient,
        np.zeros_like(start),
        jac=True,
        method="L-BFGS-B",
        options={"ftol": 1e-14, "gtol": 1e-8, "maxcor": 30, "maxiter": _MOST_STEPS},
    )
    if found.nit >= _MOST_STEPS:
        raise InputError(
            "These shares hardly tell one filter from another, so the search did not settle. "
            "Give more to smoothness and accuracy."
        )
    return start + allowed(found.x)


DFA = Family(
    name="DFA",
    title="Direct filter approach",
    summary="Comes nearest to the final trend, by your own blend of accuracy, calm and promptness.",
    build=_build,
    reads=("degree", "kernel"),
    tuning={
        "accuracy": Tuning(
            "Accuracy, a", "The share of the aim given to the size of long cycles.", 1, 1 / 3
        ),
        "smoothness": Tuning(
            "Smoothness, s", "The share of the aim given to damping short cycles.", 1, 1 / 3
        ),
        "timeliness": Tuning(
            "Timeliness, t", "The share of the aim given to a short delay.", 1, 1 / 3
        ),
    },
    default_degree=0,
    constrains_degree=True,
    shared_tuning=True,
    ranked=False,
)
