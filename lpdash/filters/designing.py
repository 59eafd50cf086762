"""From a caller's settings, checked, to a cached filter."""

import math
from collections.abc import Mapping
from functools import lru_cache

from lpdash.errors import InputError
from lpdash.filters.families import FAMILIES
from lpdash.filters.families.minimum_revision import ORDERS, RatioLine, line
from lpdash.filters.filter import Filter
from lpdash.filters.kernels import KERNELS
from lpdash.filters.settings import (
    MAX_DEGREE,
    MAX_H,
    WINDOWS,
    Family,
    Settings,
    choice,
    number,
    whole_number,
)


def design(
    family: str,
    h: int = 6,
    q: int = 0,
    degree: int | None = None,
    ratio: float | None = None,
    kernel: str = "henderson",
    *,
    window: str = "fixed",
    **tuning: float | None,
) -> Filter:
    """The filter that estimates the trend at t from observations up to t + q.

    `family` is LC, QL, CQ, DAF, Musgrave, CN, FST, RKHS or CLF. The final trend reads `h`
    observations on each side, so ``q == h`` gives the symmetric filter. `degree` is that of the
    local polynomial (3; for FST, 2). `ratio` is δ²/σ², from 0 to ``math.inf``; left out, it is
    Musgrave's for LC and about halfway along the family for QL and CQ. ``window="nearest"``
    keeps 2h + 1 observations at every q. A family ignores those of `degree`, `ratio`, `kernel`
    and `window` that it does not read. `tuning` is ``timeliness=`` for LC, QL, CQ and FST, and
    ``smoothness=`` for FST.

    >>> design("Musgrave", h=6).weights.round(3)
    array([-0.092, -0.058,  0.012,  0.12 ,  0.244,  0.353,  0.421])
    """
    declared = family_named(family)
    return _build(declared, _checked(declared, h, q, degree, ratio, kernel, window, tuning))


def ratio_line(
    family: str,
    h: int = 6,
    q: int = 0,
    degree: int | None = None,
    kernel: str = "henderson",
    *,
    window: str = "fixed",
    **tuning: float | None,
) -> RatioLine:
    """All the filters of LC, QL or CQ, from ratio 0 to ∞."""
    declared = FAMILIES[choice("family with a ratio named", family, ORDERS)]
    return line(declared.name, _checked(declared, h, q, degree, None, kernel, window, tuning))


def family_named(name: str) -> Family:
    known = isinstance(name, str) and name in FAMILIES
    return FAMILIES[name if known else choice("filter family", name, FAMILIES)]


@lru_cache(maxsize=2048)
def _build(family: Family, settings: Settings) -> Filter:
    return family.build(settings)


def _checked(
    family: Family,
    h: object,
    q: object,
    degree: object,
    ratio: object,
    kernel: object,
    window: object,
    tuning: Mapping[str, object],
) -> Settings:
    h = whole_number("h", h, 1, MAX_H)
    if family.only_h not in (None, h):
        raise InputError(f"{family.name} exists only at h = {family.only_h}. Set h to that.")
    q = whole_number("q", q, 0, MAX_H)
    if q > h:
        raise InputError(f"q = {q} is above h = {h}, where the trend is final. Lower q or raise h.")
    degree = whole_number(
        "The degree", family.default_degree if degree is None else degree, 0, MAX_DEGREE
    )
    ratio = None if ratio is None else number("The ratio δ²/σ²", ratio, math.inf)
    kernel = choice("kernel", kernel, KERNELS)
    window = choice("window", window, WINDOWS)
    return Settings(
        h,
        q,
        degree if "degree" in family.reads else family.default_degree,
        ratio if "ratio" in family.reads else None,
        kernel if "kernel" in family.reads else "henderson",
        window if "window" in family.reads else "fixed",
        _checked_tuning(family, tuning),
    )


def _checked_tuning(family: Family, given: Mapping[str, object]) -> tuple[tuple[str, float], ...]:
    values = {name: tuning.default for name, tuning in family.tuning.items()}
    for name, value in given.items():
        if value is None:
            continue
        if name in values:
            values[name] = number(name.capitalize(), value, family.tuning[name].most)
        elif value != 0:
            raise InputError(f"{family.name} has no setting named {name}. Leave it out.")
    return tuple(values.items())
