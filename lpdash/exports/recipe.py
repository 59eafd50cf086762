"""Where a series is and how it is analysed, and the record of that which every download holds."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from lpdash import __version__
from lpdash.analysis import (
    METHODS,
    Analysis,
    Prepared,
    Releases,
    Series,
    analyze,
    prepare_series,
    sample,
)
from lpdash.examples import EXAMPLE_PREFIX
from lpdash.exports.files import Cell, file_stem
from lpdash.filters import FAMILIES

Settings = dict[str, str | float]

FORMAT_VERSION = 1
_H_RULES = {
    "cv": "cross-validation",
    "x11": "X-11's rule",
    "auto": "the longer of cross-validation and X-11's rule",
    "given": "the user",
}
# Those that may run X-13. Shocks are quick to find again.
_PREPARING = ("preset", "log", "seasonal")


@dataclass(frozen=True)
class Recipe:
    """`file` is a file's name, or "example:" and a key. `settings` are `analyze`'s keywords.

    `notices` are the reader's, which a download repeats. `vintages` says that the file's releases
    are replayed, and `noise_band` that the table and the chart show that band.
    """

    file: str
    series: str
    reading: Mapping[str, str] = field(default_factory=dict)
    start: str | None = None
    end: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    unit: str = ""
    credit: str = ""
    notices: tuple[str, ...] = ()
    vintages: bool = False
    noise_band: bool = False

    def prepare(self, y: Series) -> Prepared:
        """The sample of `y`, prepared. It serves any recipe with the same `preparation`."""
        settings = {name: self.settings[name] for name in _PREPARING if name in self.settings}
        return prepare_series(sample(y, self.start, self.end), **settings)

    @property
    def preparation(self) -> Hashable:
        return self.start, self.end, *map(self.settings.get, _PREPARING)

    def analyze(
        self, y: "Series | Prepared", vintages: pd.DataFrame | Releases | None = None
    ) -> Analysis:
        rest = {name: value for name, value in self.settings.items() if name not in _PREPARING}
        return analyze(y if isinstance(y, Prepared) else self.prepare(y), vintages=vintages, **rest)

    @property
    def is_example(self) -> bool:
        return self.file.startswith(EXAMPLE_PREFIX)

    @property
    def excluded(self) -> str:
        """The period left out of the scores as `--exclude` takes it: 2020 or 2020-03..2021-06."""
        given = self.settings.get("exclude")
        ends = given if isinstance(given, tuple | list) else (given, given)
        first, last = ("" if end is None else str(end).strip() for end in ends)
        return first if first == last else f"{first}..{last}"

    @property
    def shocks(self) -> str:
        """The setting as `--shocks` takes it: auto, none, or shift:2020-03,outlier:2020-04."""
        given = self.settings.get("shocks")
        if given is None or isinstance(given, str):
            return given or ""
        return "auto" if given is True else _written(given or [])


def record(analysis: Analysis, recipe: Recipe) -> Settings:
    """What was analysed and how. A setting that does not apply is left out."""
    start, end = span(analysis)
    return _of_source(
        recipe,
        frequency=analysis.frequency.value,
        start=start,
        end=end,
        log=analysis.log,
        **_preparation(analysis),
        h=analysis.h,
        h_chosen_by=_H_RULES[analysis.bandwidth.rule],
        method=analysis.method,
        ratio=analysis.ratio,
        **_method_settings(analysis.method, recipe),
        final_trend=analysis.target,
        exclude=recipe.excluded,
        vintages=analysis.releases.summary if analysis.releases else None,
        error_units="natural logs" if analysis.log else "the series' own",
    )


def request_record(recipe: Recipe) -> Settings:
    """What was asked for, where each of many series gets choices of its own."""
    asked = {**recipe.settings, "exclude": recipe.excluded, "shocks": recipe.shocks}
    asked["vintages"] = recipe.vintages or None
    return _of_source(recipe, start=recipe.start, end=recipe.end, **asked)


def span(analysis: Analysis) -> tuple[str, str]:
    index, label = analysis.frame.index, analysis.frequency.label
    return label(index[0]), label(index[-1])


def all_notices(analysis: Analysis, recipe: Recipe) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*recipe.notices, *analysis.notices]))


def stem(analysis: Analysis, recipe: Recipe, kind: str = "") -> str:
    return file_stem(recipe.series, analysis.method, f"h{analysis.h}", kind)


def _of_source(recipe: Recipe, **settings: Cell) -> Settings:
    entries: dict[str, Cell] = {
        "lpdash": __version__,
        "format": FORMAT_VERSION,
        "source": recipe.file,
        "credit": recipe.credit,
        **dict(sorted(recipe.reading.items())),
        "series": recipe.series,
        "unit": recipe.unit,
        **settings,
    }
    return {key: value for key, value in entries.items() if value is not None and value != ""}


def _method_settings(method: str, recipe: Recipe) -> Settings:
    """Those that the method uses, defaults included, since a default may change."""
    # The methods that are no family share the direct filter's defaults.
    family = FAMILIES.get(method, FAMILIES["DAF"])
    defaults = {"degree": family.default_degree, "kernel": "henderson", "window": "fixed"}
    defaults |= family.complete_tuning(recipe.settings)
    return {
        name: recipe.settings.get(name, default)
        for name, default in defaults.items()
        if name in METHODS[method].uses or name in recipe.settings
    }


def _preparation(analysis: Analysis) -> dict[str, Cell]:
    prepared = analysis.prepared
    if prepared.is_as_given and prepared.preset == "paper":
        return {}
    return {
        "preset": prepared.preset,
        "adjusted_by": prepared.adjusted_by or "none",
        "shocks": _written(analysis.shock_list),
    }


def _written(shocks: Iterable[tuple[str, object]]) -> str:
    return ",".join(f"{kind}:{date}" for kind, date in shocks) or "none"
