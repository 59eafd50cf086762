"""Every target: the symmetric filter that gives the final trend. A new one needs an entry here."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from lpdash.errors import InputError, match_option, number, whole_number
from lpdash.filters import hodrick_prescott as hp
from lpdash.filters.filter import MAX_H, Filter, Floats
from lpdash.filters.local_polynomial import symmetric_filter
from lpdash.formatting import rounded

POLYNOMIAL, OWN_WEIGHTS = "polynomial", "custom"
_SPENCER = (-3, -6, -5, 3, 21, 46, 67, 74, 67, 46, 21, 3, -5, -6, -3)
# Baxter and King advise three years on each side, and count cycles over eight years as trend.
_BAXTER_KING_YEARS, _BAXTER_KING_CYCLE = 3, 8
# Published weights are rounded, often to three places.
_ROUNDING = 0.0025


@dataclass(frozen=True, eq=False)
class Target:
    """A kind of final trend: a value of `TARGETS`.

    Attributes
    ----------
    name, title, summary : str
        Its key in `TARGETS`, its name in a menu, and a sentence on what it is.
    phrase : str
        Its name in the middle of a sentence.
    weights : callable or None
        From a `FinalTrend` and h to the symmetric weights; None for the local polynomial.
    usual_h : callable
        From a `FinalTrend` to its h; None if the caller or the series chooses.
    h_is_fixed : bool
        Whether it exists only at that h.
    ends : callable or None
        From a `FinalTrend`, the past observations and q to an end filter of its own.
    reads : tuple of str
        Which of degree, kernel and lam shape it.
    least_per_year : int
        If it is measured in years, the fewest periods in a year that it needs; else 0.
    has_gap : bool
        Whether it is used for the series' gap from the trend. A recession is then the thing to be
        measured, so shocks are left in by default.

    Examples
    --------
    >>> TARGETS["hp"].title, TARGETS["hp"].reads
    ('Hodrick-Prescott', ('lam',))
    """

    name: str
    title: str
    summary: str = field(repr=False)
    phrase: str = field(repr=False)
    weights: Callable[["FinalTrend", int], Floats] | None = field(default=None, repr=False)
    usual_h: Callable[["FinalTrend"], int | None] = field(default=lambda _: None, repr=False)
    h_is_fixed: bool = False
    ends: Callable[["FinalTrend", int, int], Filter] | None = field(default=None, repr=False)
    reads: tuple[str, ...] = ()
    least_per_year: int = 0
    has_gap: bool = False

    def why_not_for(self, per_year: int | None) -> str | None:
        """Why it does not suit a series with so many periods a year; None stands for no dates."""
        if (per_year or 0) >= self.least_per_year:
            return None
        lack = "has one value a year" if per_year else "has no dates to say how long a year is"
        return f"{_opening(self.phrase)} is measured in years, and this series {lack}."


class FinalTrend(NamedTuple):
    """A target with its settings, as `final_trend` checks them. `design` takes one as `target`.

    Examples
    --------
    >>> monthly = final_trend("hp", per_year=12)
    >>> monthly.lam, monthly.h, monthly.has_own_ends
    (129600.0, 144, True)
    """

    name: str = POLYNOMIAL
    lam: float = 0.0
    per_year: int = 0
    weights: tuple[float, ...] = ()

    @property
    def declared(self) -> Target:
        return TARGETS[self.name]

    @property
    def is_polynomial(self) -> bool:
        return self.name == POLYNOMIAL

    @property
    def has_own_ends(self) -> bool:
        """If so, DAF is those ends, and is the baseline in place of Musgrave's filter."""
        return self.declared.ends is not None

    @property
    def h(self) -> int | None:
        """The h that it takes unless one is given; None if it has no length of its own."""
        h = self.declared.usual_h(self)
        return h and min(h, MAX_H)

    @property
    def only_h(self) -> int | None:
        return self.h if self.declared.h_is_fixed else None

    @property
    def phrase(self) -> str:
        """Such as "the Hodrick-Prescott trend (λ = 1,600)"."""
        return self.declared.phrase + (f" (λ = {rounded(self.lam)})" if self.lam else "")

    @property
    def arguments(self) -> dict[str, object]:
        """The keywords of `design` that give it; none for the local polynomial."""
        if self.is_polynomial:
            return {}
        target = Filter(self.weights, len(self.weights) // 2) if self.weights else self.name
        given = {"target": target, "lam": self.lam, "per_year": self.per_year}
        return {name: value for name, value in given.items() if value}

    def symmetric(self, h: int, degree: int = 3, kernel: str = "henderson") -> Filter:
        return _symmetric(self, h, degree, kernel)

    def checked_h(self, h: object) -> int:
        h = whole_number("h", h, 1, MAX_H)
        if self.only_h not in (None, h):
            raise InputError(f"{self.why_not_set('h')} Leave h out.")
        return h

    def why_not_set(self, setting: str) -> str | None:
        """Why "h", its "rule", "degree", "kernel" or "lam" cannot be set; None if it can."""
        subject = _opening(self.declared.phrase)
        if setting in ("h", "rule") and self.only_h:
            return f"{subject} has {2 * self.only_h + 1} terms, so h is {self.only_h}."
        if setting == "rule" and not self.is_polynomial:
            return f"{subject} has a length of its own, so no rule chooses h."
        if setting in self.declared.reads:
            return None
        if setting in ("degree", "kernel"):
            return f"{subject} is no local polynomial, so it has no {setting}."
        return "Only the Hodrick-Prescott trend has a λ." if setting == "lam" else None

    def refuse_unused(self, degree: object, kernel: object) -> None:
        """The local cubic's own values may be passed, so that one call can serve every target."""
        for setting, is_given in (
            ("degree", degree not in (None, 3)),
            ("kernel", kernel != "henderson"),
        ):
            if is_given and (reason := self.why_not_set(setting)):
                raise InputError(f"{reason} Leave the {setting} out.")


TargetLike: TypeAlias = str | Filter | Sequence[float] | Floats | FinalTrend | None
LOCAL_POLYNOMIAL = FinalTrend()


def final_trend(
    target: TargetLike = None, lam: float | None = None, per_year: int | None = None
) -> FinalTrend:
    """The final trend that `design` and `analyze` take these arguments for.

    Parameters
    ----------
    target : str, Filter or array_like, optional
        A key of `TARGETS`, or symmetric weights that add up to 1.
    lam : float, optional
        Hodrick and Prescott's λ. Left out, it follows `per_year`.
    per_year : int, optional
        The periods in a year.

    Returns
    -------
    FinalTrend

    Examples
    --------
    >>> final_trend("yearly", per_year=4).symmetric(2).weights
    array([0.125, 0.25 , 0.25 , 0.25 , 0.125])
    """
    if isinstance(target, FinalTrend):
        trend = target
    elif target is None or isinstance(target, str):
        name = POLYNOMIAL if target is None else match_option("final trend", target, TARGETS)
        trend = _named(TARGETS[name], per_year)
    else:
        trend = FinalTrend(OWN_WEIGHTS, weights=_checked_weights(target))
    if lam is None:
        return trend
    if reason := trend.why_not_set("lam"):
        raise InputError(f"{reason} Choose the target hp, or leave λ out.")
    return trend._replace(lam=number("λ", lam, hp.MOST_LAM, least=hp.LEAST_LAM))


def _named(target: Target, per_year: int | None) -> FinalTrend:
    if per_year is not None:
        per_year = whole_number("The periods in a year", per_year, 1, 366)
        if reason := target.why_not_for(per_year):
            raise InputError(f"{reason} Choose another final trend.")
    lam = hp.default_lam(per_year) if "lam" in target.reads else 0.0
    return FinalTrend(target.name, lam, per_year if per_year and target.least_per_year else 0)


def _checked_weights(given: Filter | Sequence[float] | Floats) -> tuple[float, ...]:
    """Made exactly symmetric with a sum of 1, if no more than rounding keeps them from it."""
    weights = (given if isinstance(given, Filter) else Filter(given, 0)).weights
    h, total = len(weights) // 2, float(weights.sum())
    if len(weights) % 2 == 0 or not 1 <= h <= MAX_H:
        raise InputError(
            "A final trend is symmetric, so it needs an odd number of weights, from 3 to "
            f"{2 * MAX_H + 1}, with today's in the middle. These are {len(weights)}."
        )
    if isinstance(given, Filter) and (given.q != h or given.constant):
        raise InputError(
            "A final trend is symmetric, with as many future as past weights and no constant. "
            f"Give Filter(weights, {h})."
        )
    if not math.isfinite(total):
        raise InputError("One of the final trend's weights is not a finite number.")
    if (gaps := np.abs(weights - weights[::-1])[h:]).max() > 1e-9:
        lag = int(gaps.argmax())
        raise InputError(
            f"A final trend's weights must be symmetric, but that at lag −{lag} is "
            f"{rounded(weights[h - lag], 9)} and that at +{lag} is {rounded(weights[h + lag], 9)}."
        )
    if abs(total - 1) > _ROUNDING:
        raise InputError(
            f"A final trend's weights must sum to 1, and these add up to {rounded(total, 4)}. "
            "Divide each by that sum, or look for one that is mistyped."
        )
    # Weights that are exact already keep every digit, so that checking twice changes nothing.
    scale = 2 * total if abs(total - 1) > 1e-12 else 2
    return tuple(((weights + weights[::-1]) / scale).tolist())


@lru_cache(maxsize=1024)
def _symmetric(trend: FinalTrend, h: int, degree: int, kernel: str) -> Filter:
    weights = trend.declared.weights
    return Filter(weights(trend, h), h) if weights else symmetric_filter(h, degree, kernel)


def _opening(phrase: str) -> str:
    return phrase[0].upper() + phrase[1:]


def _yearly_average(trend: FinalTrend, h: int) -> Floats:
    """With an even number of periods in the year, the two ends share one period's weight."""
    per_year = trend.per_year or 2 * h
    weights = np.ones(2 * h + 1)
    weights[[0, -1]] = 1 if per_year % 2 else 0.5
    return weights / per_year


def _baxter_king(trend: FinalTrend, h: int) -> Floats:
    """The ideal low-pass ``sin(jω) / (jπ)``, cut at h, plus the constant that makes the sum 1."""
    cycle = _BAXTER_KING_CYCLE * (trend.per_year or h / _BAXTER_KING_YEARS)
    ideal = 2 / cycle * np.sinc(2 / cycle * np.arange(-h, h + 1))
    return np.asarray(ideal + (1 - ideal.sum()) / len(ideal))


class _Targets(dict[str, Target]):
    """A caller's own weights are a target too, but cannot be asked for by name."""

    def __missing__(self, name: str) -> Target:
        return {OWN_WEIGHTS: _OWN}[name]


_OWN = Target(
    OWN_WEIGHTS,
    "Your own weights",
    "Any symmetric weights that add up to 1.",
    "your symmetric filter",
    weights=lambda trend, _: np.array(trend.weights),
    usual_h=lambda trend: len(trend.weights) // 2,
    h_is_fixed=True,
)
_DECLARED = (
    Target(
        POLYNOMIAL,
        "Local polynomial",
        "A polynomial fitted around each date. Henderson's filter is the usual one.",
        "the local polynomial",
        reads=("degree", "kernel"),
    ),
    Target(
        "hp",
        "Hodrick-Prescott",
        "The economists' trend: as close to the data as a penalty λ on its bends allows.",
        "the Hodrick-Prescott trend",
        weights=lambda trend, h: hp.hp_filter(h, h, trend.lam).weights,
        usual_h=lambda trend: hp.reach(trend.lam),
        ends=lambda trend, past, q: hp.hp_filter(past, q, trend.lam),
        reads=("lam",),
        has_gap=True,
    ),
    Target(
        "spencer",
        "Spencer's 15 terms",
        "The actuaries' moving average of 1904, which keeps a cubic exactly.",
        "Spencer's moving average",
        weights=lambda *_: np.array(_SPENCER) / sum(_SPENCER),
        usual_h=lambda _: len(_SPENCER) // 2,
        h_is_fixed=True,
    ),
    Target(
        "yearly",
        "Centred yearly average",
        "The mean of one year around each date (2×12 or 2×4), which removes a steady season.",
        "the centred yearly average",
        weights=_yearly_average,
        usual_h=lambda trend: trend.per_year // 2 or None,
        h_is_fixed=True,
        least_per_year=2,
    ),
    Target(
        "baxter_king",
        "Baxter-King low-pass",
        "Keeps the cycles that last longer than eight years, and removes the rest.",
        "Baxter and King's low-pass",
        weights=_baxter_king,
        usual_h=lambda trend: _BAXTER_KING_YEARS * (trend.per_year or 4),
        least_per_year=1,
    ),
)
TARGETS: Mapping[str, Target] = _Targets({target.name: target for target in _DECLARED})
