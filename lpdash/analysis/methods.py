"""Every method that is replayed, declared once."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial

from lpdash.analysis.autoregression import Model
from lpdash.analysis.changes import Changes, split_changes
from lpdash.analysis.choosing import by_record, papers_rule
from lpdash.analysis.estimators import Blend, Estimator, Fixed
from lpdash.analysis.forecasting import LONG_MEMORY, SHORT_MEMORY, Extension
from lpdash.analysis.history import History
from lpdash.analysis.lazy import cached_property
from lpdash.analysis.ratios import Local, Refitted
from lpdash.errors import InputError
from lpdash.filters import FAMILIES, Family, Filter, RatioLine, design, musgrave_ratio, ratio_line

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
    """`uses` names the settings it reads; `own_target` marks a final trend of its own.

    One that is not `ranked` is slow to design, and is replayed only when it is chosen.
    """

    title: str
    summary: str
    uses: tuple[str, ...]
    build: Callable[["Replays"], Estimator] = field(repr=False)
    own_target: bool = False
    ranked: bool = True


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
    def changes(self) -> Changes:
        return split_changes(self.history.values)

    @cached_property
    def paper(self) -> Blend:
        return papers_rule(self.history, self.possible(_PAPERS_FAMILIES))

    @cached_property
    def auto(self) -> Blend:
        return by_record(self.history, self.possible(_AUTO_PRIORS), _AUTO_PRIORS)


def of_family(
    history: History,
    name: str,
    ratio: float | None = None,
    degree: int | None = None,
    **tuning: float | None,
) -> Estimator:
    """A family's filters. A ratio that is needed and not given is refitted at each date."""
    family = FAMILIES[name]
    if "ratio" in family.uses and ratio is None:
        return Refitted(history, partial(_line, history, name, tuning))

    def filter_for(q: int) -> Filter:
        own_degree = degree if family.own_degree else history.degree
        return design(
            name, history.h, q, own_degree, ratio, history.kernel, window=history.window, **tuning
        )

    return Fixed(history, filter_for)


def _line(history: History, name: str, tuning: Mapping[str, float | None], q: int) -> RatioLine:
    return ratio_line(
        name, history.h, q, history.degree, history.kernel, window=history.window, **tuning
    )


def _musgrave(replays: Replays) -> Estimator:
    """On the final trend in use, Henderson's or not, so that the comparison is like for like."""
    history = replays.history
    ratio = musgrave_ratio(history.h, history.quarterly)
    return Fixed(
        history, lambda q: design("LC", history.h, q, history.degree, ratio, history.kernel)
    )


def _extension(model: Model, replays: Replays) -> Estimator:
    return Extension(replays.history, replays.changes, model)


def _local(name: str, power: int, replays: Replays) -> Estimator:
    return Local(replays.history, partial(_line, replays.history, name, {}), power)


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
        partial(_extension, LONG_MEMORY),
    ),
    "forecast_recent": Method(
        "Short-memory forecast",
        "Forecast extension that learns only from the last few dozen observations.",
        _FINAL_TREND,
        partial(_extension, SHORT_MEMORY),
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
