"""The cascade linear filter of Dagum and Luati (2009), as Statistics Canada publishes it."""

from lpdash.filters.families.cut import cut_and_normalise
from lpdash.filters.filter import Filter
from lpdash.filters.settings import Family

_FROM_CENTRE = (0.224, 0.188, 0.136, 0.067, 0.031, -0.007, -0.027)
_SYMMETRIC = Filter(_FROM_CENTRE[:0:-1] + _FROM_CENTRE, q=6)

CLF = Family(
    name="CLF",
    title="Cascade filter",
    summary="Statistics Canada's 13 published weights, cut and rescaled at the ends.",
    build=lambda settings: cut_and_normalise(_SYMMETRIC, settings.q),
    only_h=6,
    own_target=True,
)
