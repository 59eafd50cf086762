"""The direct asymmetric filter: the same local fit on whatever observations there are."""

from lpdash.filters.filter import Filter
from lpdash.filters.local_polynomial import intercept_filter
from lpdash.filters.settings import Family, Settings


def _build(settings: Settings) -> Filter:
    return intercept_filter(settings.past, settings.q, settings.degree, settings.kernel)


DAF = Family(
    name="DAF",
    title="Direct fit",
    summary="Fits the same polynomial to the observations that exist. Unbiased, but noisy.",
    build=_build,
    reads=("degree", "kernel", "window"),
    in_paper=True,
)
