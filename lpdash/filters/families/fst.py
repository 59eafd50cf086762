"""Fidelity, smoothness and timeliness (Grun-Rehomme, Guggemos and Ladiray 2018).

Over the weights v on lags -h..q, with Δ³ the third difference and b the edge of the passband:

    minimise    (1 - β - γ) Σ v_j²  +  β Σ (Δ³v_j)²  +  γ ∫₀^b (Σ v_j sin jω)² dω
    subject to  Σ v_j p(j) = p(0)   for every polynomial p up to the chosen degree
"""

import numpy as np
from numpy.polynomial.legendre import legvander

from lpdash.errors import InputError
from lpdash.filters.filter import Filter
from lpdash.filters.local_polynomial import require_points
from lpdash.filters.penalties import penalised_steps, penalty_root
from lpdash.filters.settings import Family, Settings, Tuning


def _build(settings: Settings) -> Filter:
    h, q = settings.h, settings.q
    smoothness, timeliness = settings.tuned("smoothness"), settings.tuned("timeliness")
    if smoothness + timeliness > 1 + 1e-12:
        raise InputError(
            f"Smoothness ({smoothness:g}) and timeliness ({timeliness:g}) are shares of one "
            "objective and add up to more than 1. Lower one of them."
        )
    if timeliness > 1 - 1e-9:
        raise InputError(
            "Timeliness alone does not settle the weights, since many filters have no delay. "
            "Lower it to 0.999 or less."
        )
    require_points(h + q + 1, settings.degree)
    fidelity = 1 - smoothness - timeliness
    root = penalty_root(h, h, fidelity if fidelity > 1e-15 else 0.0, smoothness, timeliness)
    # One constraint for each Legendre polynomial; row h holds their values at lag 0.
    basis = legvander(np.linspace(-1, 1, h + q + 1), settings.degree).astype(np.float64)
    _, steps, _ = penalised_steps(root, np.zeros(h + q + 1), basis, basis[h])
    weights = steps.sum(axis=1)
    return Filter((weights + weights[::-1]) / 2 if q == h else weights, q)


FST = Family(
    name="FST",
    title="Fidelity, smoothness, timeliness",
    summary="Minimises your own blend of noise, roughness and delay.",
    build=_build,
    reads=("degree",),
    tuning={
        "smoothness": Tuning(
            "Smoothness, β", "The share of the aim given to a smooth trend.", 1, 0.5
        ),
        "timeliness": Tuning("Timeliness, γ", "The share of the aim given to a short delay.", 1),
    },
    default_degree=2,
    own_target=True,
)
