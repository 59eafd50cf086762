"""Cut and normalise: drop the weights on missing observations and rescale the rest."""

from lpdash.filters.filter import Filter
from lpdash.filters.local_polynomial import symmetric_filter
from lpdash.filters.settings import Family, Settings


def cut_and_normalise(symmetric: Filter, q: int) -> Filter:
    kept = symmetric.weights[: symmetric.past + q + 1]
    return Filter(kept / kept.sum(), q)


def _build(settings: Settings) -> Filter:
    symmetric = symmetric_filter(settings.h, settings.degree, settings.kernel)
    return cut_and_normalise(symmetric, settings.q)


CN = Family(
    name="CN",
    title="Cut and normalise",
    summary="Drops the weights on missing observations and rescales the rest. Smooth, but late.",
    build=_build,
    reads=("degree", "kernel"),
    in_paper=True,
)
