"""Every method that is replayed, declared once."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from lpdash.analysis.estimate.autoregression import LONG_MEMORY, SHORT_MEMORY
from lpdash.analysis.estimate.combination import Combination, best_so_far, weighted_by_record
from lpdash.analysis.estimate.estimators import Estimator, FixedFilter
from lpdash.analysis.estimate.forecast_extension import ForecastExtension
from lpdash.analysis.estimate.history import History
from lpdash.analysis.estimate.ratios import BestRatio, Fit, LocalRatio
from lpdash.analysis.lazy import cached_property
from lpdash.errors import InputError
from lpdash.filters import FAMILIES, Family, RatioLine, design, musgrave_ratio, ratio_line

BENCHMARK = "musgrave"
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
    build: Callable[["Replays"], Estimator] = field(repr=False)
    own_target: bool = False
    ranked: bool = True


class Fits(dict[str, Fit]):
    """Takes a name in any case, as `family` does."""

    def __missing__(self, name: str) -> Fit:
        for key, fit in self.items():
            if key.lower() == str(name).lower():
                return fit
        raise KeyError(f"There is no fit for {name!r}. Choose from {', '.join(self)}.")


class Replays:
    """The methods on one series, each built when it is first needed."""

    def __init__(self, history: History) -> None:
        self.history = history
        self._built: dict[str, Estimator] = {}

    def __getitem__(self, key: str) -> Estimator:
        if key not in self._built:
            self._built[key] = METHODS[key].build(self)
        return self._built[key]

    def possible(self, keys: Iterable[str]) -> dict[str, Estimator]:
        """Those of `keys` that exist at these settings: a cubic cannot fit three points."""
        found = {}
        for key in keys:
            try:
                self[key].filter(self.history.n - 1, 0)
            except InputError:
                continue
            found[key] = self[key]
        return found

    @cached_property
    def paper(self) -> Combination:
        return best_so_far(self.history, self.possible(_PAPERS_FAMILIES))

    @cached_property
    def auto(self) -> Combination:
        return weighted_by_record(self.history, self.possible(_AUTO_PRIORS), _AUTO_PRIORS)

    @cached_property
    def fits(self) -> Fits:
        """The fixed filters in sample: ``MSRE = Σ revision² / (count − 1)``."""
        history, fits = self.history, Fits()
        for key, method in self.possible(FIXED_FILTERS).items():
            if isinstance(method, BestRatio):
                fits[key] = method.fit
                continue
            revisions = method.revision[history.revised]
            ratio = musgrave_ratio(history.h, history.quarterly) if key == BENCHMARK else None
            fits[key] = Fit(ratio, float(revisions @ revisions) / (len(revisions) - 1))
        return fits

    @property
    def papers_winner(self) -> str:
        return next(iter(self.paper.shares(self.history.n - 1)))

    @property
    def recommended(self) -> str:
        return "auto" if self.history.n > self.history.warm_up else self.papers_winner


def of_family(
    history: History,
    name: str,
    ratio: float | None = None,
    degree: int | None = None,
    **tuning: Any,
) -> Estimator:
    """A family's filters. A ratio that is needed and not given is refitted at each date."""
    family = FAMILIES[name]
    if "ratio" in family.uses and ratio is None:
        return BestRatio(history, _lines(history, name, **tuning))
    degree = degree if family.own_degree else history.degree
    settings = {"kernel": history.kernel, "window": history.window, **tuning}
    return FixedFilter(
        history, partial(design, name, history.h, degree=degree, ratio=ratio, **settings)
    )


def _lines(history: History, name: str, **tuning: Any) -> Callable[[int], RatioLine]:
    settings = {"kernel": history.kernel, "window": history.window, **tuning}
    return partial(ratio_line, name, history.h, degree=history.degree, **settings)


def _musgrave(replays: Replays) -> Estimator:
    """On the final trend in use, Henderson's or not, so that the comparison is like for like."""
    history = replays.history
    h, ratio = history.h, musgrave_ratio(history.h, history.quarterly)
    return FixedFilter(
        history, partial(design, "LC", h, degree=history.degree, ratio=ratio, kernel=history.kernel)
    )


def _local(name: str, power: int, replays: Replays) -> Estimator:
    return LocalRatio(replays.history, _lines(replays.history, name), power)


def _family_method(family: Family) -> Method:
    return Method(
        f"{family.title} ({family.name})",
        family.summary,
        family.uses,
        lambda replays: of_family(replays.history, family.name),
        family.own_target,
        family.ranked,
    )


METHODS: Mapping[str, Method] = {
    "auto": Method(
        "Auto",
        "Blends the other methods, giving most weight to those that have revised least so far.",
        _WITH_WINDOW,
        lambda replays: replays.auto,
    ),
    "forecast": Method(
        "Forecast extension",
        "Forecasts the missing observations from the series' long record, then smooths as usual.",
        _FINAL_TREND,
        lambda replays: ForecastExtension(replays.history, LONG_MEMORY),
    ),
    "forecast_recent": Method(
        "Short-memory forecast",
        "Forecast extension that learns only from the last few dozen observations.",
        _FINAL_TREND,
        lambda replays: ForecastExtension(replays.history, SHORT_MEMORY),
    ),
    "paper": Method(
        "The paper's rule",
        "Whichever of LC, QL, CQ and the direct fit has revised least, at its best ratio.",
        _WITH_WINDOW,
        lambda replays: replays.paper,
    ),
    BENCHMARK: Method("Musgrave (X-11)", FAMILIES["Musgrave"].summary, (), _musgrave),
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
