"""Where a series is and how it is analysed: enough to give the same result again."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from lpdash.analysis import Analysis, Prepared, Releases, Series, analyze, prepare_series, sample
from lpdash.examples import EXAMPLE_PREFIX
from lpdash.formatting import counted
from lpdash.settings import Settings

# The settings that may run X-13. Shocks are quick to find again.
_PREPARING = ("preset", "log", "seasonal", "holidays")


@dataclass(frozen=True)
class Recipe:
    """`file` is a file's name, or "example:" and a key. `reading` holds the reader's options.

    `settings` may be given as any mapping of `analyze`'s keywords. `notices` are the reader's,
    which a download repeats. `vintages` says that the file's releases are replayed, and
    `noise_band` that the table and the chart show that band. `previous` names last month's
    export, if the analysis is an update of one.
    """

    file: str
    series: str
    reading: Mapping[str, str] = field(default_factory=dict)
    start: str | None = None
    end: str | None = None
    settings: Settings = field(default_factory=Settings)
    unit: str = ""
    credit: str = ""
    notices: tuple[str, ...] = ()
    vintages: bool = False
    noise_band: bool = False
    previous: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "settings", Settings.of(self.settings))

    def prepare(self, y: Series) -> Prepared:
        """The sample of `y`, prepared. It serves any recipe with the same `preparation`."""
        return prepare_series(sample(y, self.start, self.end), **self.settings.only(*_PREPARING))

    @property
    def preparation(self) -> Hashable:
        return self.start, self.end, self.settings.only(*_PREPARING)

    def analyze(
        self,
        y: "Series | Prepared",
        vintages: pd.DataFrame | Releases | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> Analysis:
        rest = self.settings.but(**dict.fromkeys(_PREPARING))
        prepared = y if isinstance(y, Prepared) else self.prepare(y)
        return analyze(prepared, vintages=vintages, progress=progress, **rest)

    @property
    def is_example(self) -> bool:
        return self.file.startswith(EXAMPLE_PREFIX)

    @property
    def excluded(self) -> str:
        """The period left out of the scores as `--exclude` takes it: 2020 or 2020-03..2021-06."""
        return self.settings.only("exclude").texts().get("exclude", "")

    @property
    def shocks(self) -> str:
        """The setting as `--shocks` takes it: auto, none, or shift:2020-03,outlier:2020-04."""
        return self.settings.only("shocks").texts().get("shocks", "")


def with_zeros(y: Series, recipe: Recipe, zeros: str) -> tuple[Series, Recipe]:
    """A series that is read already and its recipe, as the reader's option `zeros` gives them."""
    y, notices = y.copy(), recipe.notices
    if zeros == "missing" and y.any() and (count := int((y == 0).sum())):
        notices = (f"Treated as missing: {counted(count, 'exact zero')}.", *notices)
        y = y.mask(y == 0)
        y = y.loc[y.first_valid_index() : y.last_valid_index()]
    y.attrs["zeros"] = zeros
    return y, replace(recipe, reading={**recipe.reading, "zeros": zeros}, notices=notices)
