"""DAF, CN and CLF: the symmetric filter's fit or weights, on the observations that exist."""

from lpdash.errors import InputError
from lpdash.filters.filter import Filter
from lpdash.filters.local_polynomial import intercept_filter
from lpdash.filters.settings import Family, Settings

# The cascade linear filter of Dagum and Luati (2009) as Statistics Canada publishes it, lags 0..6.
_CASCADE = (0.224, 0.188, 0.136, 0.067, 0.031, -0.007, -0.027)


def _direct(settings: Settings) -> Filter:
    if ends := settings.target.declared.ends:
        return ends(settings.target, settings.past, settings.q)
    return intercept_filter(settings.past, settings.q, settings.degree, settings.kernel)


def _cut_and_normalise(symmetric: Filter, q: int) -> Filter:
    """``v_j = w_j / sum_(k ≤ q) w_k``."""
    kept = symmetric.weights[: symmetric.past + q + 1]
    if abs(kept.sum()) < 1e-6:
        raise InputError(
            f"At q = {q} the weights left add up to 0, so CN cannot rescale them. Choose LC."
        )
    return Filter(kept / kept.sum(), q)


def _cut_target(settings: Settings) -> Filter:
    return _cut_and_normalise(settings.symmetric, settings.q)


def _cut_cascade(settings: Settings) -> Filter:
    return _cut_and_normalise(Filter(_CASCADE[:0:-1] + _CASCADE, q=6), settings.q)


DAF = Family(
    name="DAF",
    title="Direct fit",
    summary="Fits the same polynomial to the observations that exist. Unbiased, but noisy.",
    build=_direct,
    reads=("degree", "kernel", "window"),
    in_paper=True,
)

CN = Family(
    name="CN",
    title="Cut and normalise",
    summary="Drops the weights on missing observations and rescales the rest. Smooth, but late.",
    build=_cut_target,
    reads=("degree", "kernel"),
    in_paper=True,
    any_target=True,
)

CLF = Family(
    name="CLF",
    title="Cascade filter",
    summary="Statistics Canada's 13 published weights, cut and rescaled at the ends.",
    build=_cut_cascade,
    only_h=6,
    own_target=True,
)
