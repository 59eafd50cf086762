"""From a caller's settings, checked, to a cached filter."""

import math
from collections.abc import Mapping
from functools import lru_cache, partial
from inspect import signature

from lpdash.errors import InputError, match_option, number, refuse_unknown, whole_number
from lpdash.filters.families import FAMILIES
from lpdash.filters.families.minimum_revision import (
    LC,
    ORDERS,
    RatioLine,
    default_ratio,
    line,
    ratio_from_ic,
)
from lpdash.filters.families.truncated import DAF
from lpdash.filters.filter import Filter
from lpdash.filters.local_polynomial import KERNELS
from lpdash.filters.settings import MAX_DEGREE, MAX_H, WINDOWS, Family, Settings
from lpdash.filters.targets import FinalTrend, TargetLike, final_trend

TUNINGS = tuple(dict.fromkeys(name for family in FAMILIES.values() for name in family.tuning))


class _Default(int):
    """A number that the caller did not give, and so can be told from the same number given."""


USUAL_H = _Default(6)


def design(
    family: str,
    h: int | None = USUAL_H,
    q: int = 0,
    degree: int | None = None,
    ratio: float | None = None,
    kernel: str = "henderson",
    *,
    window: str = "fixed",
    ic: float | None = None,
    target: TargetLike = None,
    lam: float | None = None,
    per_year: int | None = None,
    **tuning: float | None,
) -> Filter:
    """The filter that estimates the trend at t from the observations up to t + q.

    Parameters
    ----------
    family : str
        How the missing future observations are made up for. Case does not matter.

        - "LC", "QL", "CQ": the least expected revision, passing a level, a line or a parabola.
        - "Musgrave": X-11's end filter, which is LC at a ratio that the length fixes.
        - "DAF": the local polynomial, fitted to the observations that exist; or the target's
          own ends, which for HP are the usual one-sided filter.
        - "CN": the symmetric weights, cut and normalised.
        - "DFA": the least blend of errors in gain and in phase against Henderson's filter.
        - "FST": the least blend of noise, roughness and delay.
        - "RKHS": Dagum and Bianconcini's reproducing kernel.
        - "CLF": Statistics Canada's cascade filter, only at h = 6.
    h : int, optional
        The observations that the final trend reads on each side, from 1 to 200. Left out, it is
        the target's own, or else 6.
    q : int
        The future observations at hand, from 0 (real time) to `h` (the symmetric filter).
    degree : int, optional
        Of the local polynomial, from 0 to 6; 3 if left out. For FST and DFA it is that of the
        polynomials which pass unchanged: 2 and 0 if left out, and for DFA at most 3.
    ratio : float, optional
        δ²/σ² for LC, QL and CQ, from 0 (calm) to ``math.inf`` (responsive). If left out, it is
        Musgrave's for LC and about halfway along the family for QL and CQ.
    kernel : str
        "henderson", "uniform", "triangular", "epanechnikov", "biweight", "triweight", "tricube",
        "gaussian" or "trapezoidal".
    window : {"fixed", "nearest"}
        "nearest" keeps 2h + 1 observations at every `q`, for DAF, LC, QL and CQ.
    ic : float, optional
        For LC or Musgrave, X-11's I/C ratio R in place of `ratio`: the filter is LC at 4 / (πR²).
    target : str or Filter, optional
        The symmetric filter that gives the final trend: "polynomial" (the default), "hp",
        "spencer", "yearly", "baxter_king", or symmetric weights that add up to 1. LC, QL, CQ,
        Musgrave and CN suit any target.
    lam : float, optional
        Hodrick and Prescott's λ, from 1 to 1e12. Left out, it follows `per_year`.
    per_year : int, optional
        The periods in a year. Left out, λ is 1,600, "yearly" takes a year to be 2h periods, and
        "baxter_king" takes h to be three years.
    **tuning : float
        For LC, QL and CQ, ``timeliness`` is a penalty on delay, from 0 (the default) to 1e6.
        For FST, ``smoothness`` (0.5) and ``timeliness`` (0) are shares of the objective, and the
        rest goes to noise. For DFA, ``accuracy``, ``smoothness`` and ``timeliness`` are shares;
        those left out divide what remains equally.

    Returns
    -------
    Filter
        Its weights run from the oldest observation to the newest.

    Raises
    ------
    InputError
        If a keyword is unknown or the settings have no solution. A valid `degree`, `ratio`,
        `kernel` or `window` that the family has no use for is ignored, so that one set of
        arguments can go to every family. A family or setting that does not suit the target is
        refused.

    References
    ----------
    Proietti and Luati (2008), "Real time estimation in local polynomial regression, with
    application to trend-cycle analysis", Annals of Applied Statistics, doi:10.1214/08-AOAS195.
    docs/method.md has each family's formula and source.

    Examples
    --------
    >>> design("Musgrave", h=6).weights.round(3)
    array([-0.092, -0.058,  0.012,  0.12 ,  0.244,  0.353,  0.421])

    The latest observation counts for more as the ratio grows:

    >>> [round(design("QL", h=6, ratio=ratio).leverage, 3) for ratio in (0, 0.016, float("inf"))]
    [0.465, 0.622, 0.739]
    """
    declared = family_named(family)
    trend = final_trend(target, lam, per_year)
    settings = _checked(declared, trend, h, q, degree, ratio, kernel, window, tuning)
    if ic is not None:
        ratio = ratio_for_ic(declared.name, ic, ratio)
        declared = LC
        settings = settings._replace(ratio=ratio, tuning=settings.tuning or LC.default_tuning)
    return _build(declared, settings)


_KEYWORDS = [*(name for name in signature(design).parameters if name != "tuning"), *TUNINGS]


def why_unsuited(method: str, trend: FinalTrend) -> str | None:
    """Why a family cannot aim at this final trend; None if it can, as any other method can."""
    family = FAMILIES.get(method)
    if trend.is_polynomial or family is None or family.any_target:
        return None
    if family is DAF:
        reason = f"DAF is the final trend's own end filter, and {trend.declared.phrase} has none."
        return None if trend.has_own_ends else reason
    aim = "a final trend of its own" if family.own_target else "a local polynomial"
    return f"{family.name} aims at {aim}, not at {trend.declared.phrase}."


def refuse_unsuited(method: str, trend: FinalTrend) -> None:
    if reason := why_unsuited(method, trend):
        suited = ", ".join(name for name in FAMILIES if not why_unsuited(name, trend))
        raise InputError(f"{reason} Choose from {suited}, or leave the target out.")


def ratio_for_ic(method: str, ic: object, ratio: object = None) -> float:
    """The ratio at which LC is `method` with this I/C ratio. `ratio` is what came with it."""
    if ratio is not None:
        raise InputError("The ratio δ²/σ² and the I/C ratio set the same thing. Give one of them.")
    takers = [name for name, family in FAMILIES.items() if family.takes_ic]
    if method.lower() not in map(str.lower, takers):
        raise InputError(
            f"An I/C ratio sets {' or '.join(takers)}, and the method is {method}. "
            "Choose one of those families, or leave the I/C ratio out."
        )
    return ratio_from_ic(number("The I/C ratio", ic, math.inf))


def ratio_line(
    family: str,
    h: int | None = USUAL_H,
    q: int = 0,
    degree: int | None = None,
    kernel: str = "henderson",
    *,
    window: str = "fixed",
    target: TargetLike = None,
    lam: float | None = None,
    per_year: int | None = None,
    **tuning: float | None,
) -> RatioLine:
    """All the filters of LC, QL or CQ, from ratio 0 to ∞.

    Parameters
    ----------
    family : {"LC", "QL", "CQ"}
    h, q, degree, kernel, window, target, lam, per_year, **tuning
        As in `design`.

    Returns
    -------
    RatioLine

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195, equation 8.

    Examples
    --------
    >>> round(ratio_line("QL", h=6).at(0.016).leverage, 3)
    0.622
    """
    declared = FAMILIES[match_option("family with a ratio named", family, ORDERS)]
    trend = final_trend(target, lam, per_year)
    return line(
        declared.name, _checked(declared, trend, h, q, degree, None, kernel, window, tuning)
    )


def family_named(name: str) -> Family:
    """The entry of `FAMILIES` with this name, whatever its case."""
    known = isinstance(name, str) and name in FAMILIES
    return FAMILIES[name if known else match_option("filter family", name, FAMILIES)]


# Room for every family at each q of each h up to 30, which is what a class asks for.
@lru_cache(maxsize=8192)
def _build(family: Family, settings: Settings) -> Filter:
    return family.build(settings).with_settings(partial(_as_arguments, family.name, settings))


def _as_arguments(name: str, settings: Settings) -> dict[str, object]:
    values = settings._asdict() | dict(settings.tuning)
    if settings.ratio is None and name in ORDERS:
        values["ratio"] = default_ratio(name, settings.h)
    used = [key for key in FAMILIES[name].uses if not settings.target.why_not_set(key)]
    own = {key: values[key] for key in ("h", "q", *used)}
    return {"family": name, **own, **settings.target.arguments}


def _checked(
    family: Family,
    trend: FinalTrend,
    h: object,
    q: object,
    degree: object,
    ratio: object,
    kernel: object,
    window: object,
    tuning: Mapping[str, object],
) -> Settings:
    refuse_unsuited(family.name, trend)
    h = trend.checked_h((trend.h or USUAL_H) if h is None or h is USUAL_H else h)
    if family.only_h not in (None, h):
        raise InputError(f"{family.name} exists only at h = {family.only_h}. Set h to that.")
    q = whole_number("q", q, 0, MAX_H)
    if q > h:
        raise InputError(f"q = {q} is above h = {h}, where the trend is final. Lower q or raise h.")
    degree = whole_number(
        "The degree", family.default_degree if degree is None else degree, 0, MAX_DEGREE
    )
    ratio = None if ratio is None else number("The ratio δ²/σ²", ratio, math.inf)
    kernel = match_option("kernel", kernel, KERNELS)
    window = match_option("window", window, WINDOWS)
    trend.refuse_unused(degree, kernel)
    return Settings(
        h,
        q,
        degree if "degree" in family.reads else family.default_degree,
        ratio if "ratio" in family.reads else None,
        kernel if "kernel" in family.reads else "henderson",
        window if "window" in family.reads else "fixed",
        _checked_tuning(family, tuning) if tuning else family.default_tuning,
        trend,
    )


def _checked_tuning(family: Family, given: Mapping[str, object]) -> tuple[tuple[str, float], ...]:
    refuse_unknown(given, _KEYWORDS)
    values = {}
    for name, value in given.items():
        if name in family.tuning and value is not None:
            values[name] = number(name.capitalize(), value, family.tuning[name].most)
        # Another family's setting may be passed if it is off, but not the ratio to `ratio_line`.
        elif name not in TUNINGS or value not in (None, 0):
            raise InputError(f"{family.name} has no setting named {name} here. Leave it out.")
    return tuple(family.complete_tuning(values).items())
