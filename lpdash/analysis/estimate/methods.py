"""Every method that is replayed, declared once."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from lpdash.analysis.caching import Cache, cached_property
from lpdash.analysis.estimate.autoregression import LONG_MEMORY, SHORT_MEMORY
from lpdash.analysis.estimate.combination import Combination, best_so_far, weighted_by_revisions
from lpdash.analysis.estimate.estimators import Estimator, FixedFilter
from lpdash.analysis.estimate.fitted import FittedFilter, YearlyFit, YearsWeights
from lpdash.analysis.estimate.forecast_extension import ForecastExtension
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.estimate.ratios import BestRatio, Fit, LocalRatio
from lpdash.errors import InputError
from lpdash.filters import FAMILIES, Family, Filter, RatioLine, design, musgrave_ratio, ratio_line
from lpdash.filters.pasted import same_weights

BENCHMARK, CUSTOM = "musgrave", "custom"
FITTED, FITTED_CALM = FITTED_FILTERS = ("fitted", "fitted_calm")
FIXED_FILTERS = ("LC", "QL", "CQ", BENCHMARK, "DAF", "CN")
_PAPERS_FAMILIES = ("LC", "QL", "CQ", "DAF")
_AUTO_PRIORS = {
    "forecast": 0.55,
    "forecast_recent": 0.33,
    "LC": 0.03,
    "QL": 0.03,
    "CQ": 0.03,
    BENCHMARK: 0.03,
}
_FINAL_TREND = ("degree", "kernel")
_WITH_WINDOW = (*_FINAL_TREND, "window")


@dataclass(frozen=True)
class Method:
    """One way to estimate the trend at the end of a series: a value of `METHODS`.

    Attributes
    ----------
    title, summary : str
    uses : tuple of str
        The settings of `analyze` that it reads.
    own_target : bool
        Whether it converges to a final trend of its own.
    ranked : bool
        False if it is slow to design, and so is replayed only when it is chosen.

    Examples
    --------
    >>> METHODS["forecast"].title, METHODS["forecast"].uses
    ('Forecast extension', ('degree', 'kernel'))
    """

    title: str
    summary: str
    uses: tuple[str, ...]
    build: Callable[["EstimatorCache"], Estimator] = field(repr=False)
    own_target: bool = False
    ranked: bool = True


class Fits(dict[str, Fit]):
    """Takes a name in any case, as `family` does."""

    def __missing__(self, name: str) -> Fit:
        for key, fit in self.items():
            if key.lower() == str(name).lower():
                return fit
        raise KeyError(f"There is no fit for {name!r}. Choose from {', '.join(self)}.")


class EstimatorCache:
    """The methods on one series, each built when it is first needed."""

    def __init__(self, problem: RevisionProblem) -> None:
        self.problem = problem
        self.cache = Cache()
        self._built: dict[str, Estimator] = {}
        self._tried: dict[str, bool] = {}

    def __getitem__(self, key: str) -> Estimator:
        if key not in self._built:
            self._built[key] = METHODS[key].build(self)
        return self._built[key]

    def possible(self, keys: Iterable[str]) -> dict[str, Estimator]:
        """Those of `keys` that exist at these settings: a cubic cannot fit three points."""
        return {key: self[key] for key in keys if self._exists(key)}

    def _exists(self, key: str) -> bool:
        if key not in self._tried:
            try:
                self[key].filter(self.problem.n - 1, 0)
                self._tried[key] = True
            except InputError:
                self._tried[key] = False
        return self._tried[key]

    @cached_property
    def paper(self) -> Combination:
        return best_so_far(self.problem, self.possible(_PAPERS_FAMILIES))

    @cached_property
    def auto(self) -> Combination:
        return weighted_by_revisions(self.problem, self.possible(_AUTO_PRIORS), _AUTO_PRIORS)

    @cached_property
    def yearly_fit(self) -> YearlyFit:
        return YearlyFit(self[self.problem.baseline])

    @cached_property
    def fits(self) -> Fits:
        """The fixed filters in sample: ``MSRE = Σ revision² / (count − 1)``."""
        problem, fits = self.problem, Fits()
        for key, method in self.possible(FIXED_FILTERS).items():
            if isinstance(method, BestRatio):
                fits[key] = method.fit
                continue
            revisions = method.revision[problem.informative]
            ratio = musgrave_ratio(problem.h, problem.quarterly) if key == BENCHMARK else None
            fits[key] = Fit(ratio, float(revisions @ revisions) / max(len(revisions) - 1, 1))
        return fits

    @property
    def papers_winner(self) -> str:
        return next(iter(self.paper.shares(self.problem.n - 1)))

    @property
    def recommended(self) -> str:
        if self.problem.n > self.problem.first_blended:
            return "auto"
        return self.papers_winner if self.problem.target.is_polynomial else "forecast"


class Request(NamedTuple):
    """A key of METHODS, with the settings that apply to that method alone."""

    key: str
    ratio: float | None = None
    degree: int | None = None
    tuning: tuple[tuple[str, float], ...] = ()
    filters: tuple[Filter, ...] = ()
    kept: YearsWeights | None = None

    @property
    def differs_from_ranked(self) -> bool:
        """Whether a ranking of the methods at their defaults would lack this one."""
        return self != Request(self.key) or not METHODS[self.key].ranked

    def own_target(self, problem: RevisionProblem) -> bool:
        if not self.filters:
            return METHODS[self.key].own_target
        return not same_weights(self.filters[-1].weights, problem.symmetric.weights)

    def build(self, estimators: EstimatorCache) -> Estimator:
        if self.filters:
            return FixedFilter(estimators.problem, self.filters.__getitem__)
        if self.kept:
            return FittedFilter(estimators.yearly_fit, self.key == FITTED_CALM, self.kept)
        if self == Request(self.key):
            return estimators[self.key]
        return _of_family(
            estimators.problem, self.key, self.ratio, self.degree, **dict(self.tuning)
        )


def _of_family(
    problem: RevisionProblem,
    name: str,
    ratio: float | None = None,
    degree: int | None = None,
    **tuning: Any,
) -> Estimator:
    """A family's filters. A ratio that is needed and not given is refitted at each date."""
    family = FAMILIES[name]
    if "ratio" in family.uses and ratio is None:
        return BestRatio(problem, _lines(problem, name, **tuning))
    degree = degree if family.own_degree else problem.degree
    settings = _shape(problem) | tuning
    return FixedFilter(
        problem, partial(design, name, problem.h, degree=degree, ratio=ratio, **settings)
    )


def _shape(problem: RevisionProblem) -> dict[str, Any]:
    return {"kernel": problem.kernel, "window": problem.window, "target": problem.target}


def _lines(problem: RevisionProblem, name: str, **tuning: Any) -> Callable[[int], RatioLine]:
    settings = _shape(problem) | tuning
    return partial(ratio_line, name, problem.h, degree=problem.degree, **settings)


def _musgrave(estimators: EstimatorCache) -> Estimator:
    """On the final trend in use, Henderson's or not, so that the comparison is like for like."""
    problem = estimators.problem
    return _of_family(problem, "LC", musgrave_ratio(problem.h, problem.quarterly), window="fixed")


def _local(name: str, power: int, estimators: EstimatorCache) -> Estimator:
    return LocalRatio(estimators.problem, _lines(estimators.problem, name), power)


def _family_method(family: Family) -> Method:
    return Method(
        f"{family.title} ({family.name})",
        family.summary,
        family.uses,
        lambda estimators: _of_family(estimators.problem, family.name),
        family.own_target,
        family.ranked,
    )


class _Methods(dict[str, Method]):
    """The caller's own filters have a title too, but cannot be asked for by name."""

    def __missing__(self, key: str) -> Method:
        if key != CUSTOM:
            raise KeyError(key)
        return Method(
            "Your filter", "The weights that you gave, for every q.", (), _musgrave, ranked=False
        )


_DECLARED = {
    "auto": Method(
        "Auto",
        "Blends the other methods, giving most weight to those that have revised least so far.",
        _WITH_WINDOW,
        lambda estimators: estimators.auto,
    ),
    FITTED: Method(
        "Fitted filter",
        "Weights fitted to this series' past revisions. They hold for a year and can be published.",
        _FINAL_TREND,
        lambda estimators: FittedFilter(estimators.yearly_fit, calm=False),
    ),
    FITTED_CALM: Method(
        "Calm fitted filter",
        "The fitted filter, held to pass no more noise than the usual end filter does.",
        _FINAL_TREND,
        lambda estimators: FittedFilter(estimators.yearly_fit, calm=True),
    ),
    "forecast": Method(
        "Forecast extension",
        "Forecasts the missing observations from the series' long record, then smooths as usual.",
        _FINAL_TREND,
        lambda estimators: ForecastExtension(estimators.problem, LONG_MEMORY),
    ),
    "forecast_recent": Method(
        "Short-memory forecast",
        "Forecast extension that learns only from the last few dozen observations.",
        _FINAL_TREND,
        lambda estimators: ForecastExtension(estimators.problem, SHORT_MEMORY),
    ),
    "paper": Method(
        "The paper's rule",
        "Whichever of LC, QL, CQ and the direct fit has revised least, at its best ratio.",
        _WITH_WINDOW,
        lambda estimators: estimators.paper,
    ),
    BENCHMARK: Method("Musgrave's filter", FAMILIES["Musgrave"].summary, (), _musgrave),
    "local_LC": Method(
        "LC with a local ratio",
        "LC that grows more responsive while the trend is steep.",
        _WITH_WINDOW,
        partial(_local, "LC", 1),
    ),
    "local_QL": Method(
        "QL with a local ratio",
        "QL that grows more responsive while the trend is bending.",
        _WITH_WINDOW,
        partial(_local, "QL", 2),
    ),
    **{name: _family_method(f) for name, f in FAMILIES.items() if name.lower() != BENCHMARK},
}
METHODS: Mapping[str, Method] = _Methods(_DECLARED)
