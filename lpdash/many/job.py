"""What is asked of many series, and the two steps that are taken for each of them."""

import pickle
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lpdash.analysis import Comparison, Series
from lpdash.errors import InputError, whole_number
from lpdash.exports.rows import SummaryRow, summary_row
from lpdash.exports.saving import saved_document
from lpdash.filters import ORDERS, Filter, check_filters
from lpdash.many.ranking import BUILT_IN, FITTED, MUSGRAVE, Ranking, rank
from lpdash.many.windows import SeriesWindows, window_length, windows_of
from lpdash.periods import Frequency
from lpdash.recipe import Recipe
from lpdash.settings import Settings

DEFAULT_H = 6
# The pooled cross products grow with the cube of h.
LEAST_H, MOST_H = 2, 30
# The settings of `analyze` that make sense for every series of a file alike.
SHARED_SETTINGS = ("preset", "log", "seasonal", "holidays", "shocks", "exclude")


class Member(NamedTuple):
    """A series between the two steps, with the reader's notices.

    Pickled, a `Prepared` keeps what was slow to compute and drops what is large. These bytes never
    leave the program's own processes.
    """

    name: str
    notices: tuple[str, ...]
    prepared: bytes


class Replayed(NamedTuple):
    replay: SeriesWindows
    member: Member


class SeriesTrend(NamedTuple):
    """One series under the recommended filter. `document` is what next month's update reads."""

    row: SummaryRow
    trend: "Series | None" = None
    document: dict[str, Any] | None = None


@dataclass(frozen=True, eq=False)
class Job:
    """`recipe` serves every series, and names none. `own` holds the user's filters by name.

    `parts` and `frequency` record how the series were picked from the file.
    """

    recipe: Recipe
    h: int = DEFAULT_H
    own: Mapping[str, tuple[Filter, ...]] = field(default_factory=dict)
    parts: tuple[str, ...] = ()
    frequency: str | None = None

    @classmethod
    def of(
        cls, recipe: Recipe, h: object, own: Mapping[str, Iterable[Filter]] | None = None
    ) -> "Job":
        """Checked, so that a wrong setting is refused once and not for every series.

        With `h` None, it is that of the user's filters, or else 6.
        """
        if not isinstance(own, Mapping | None):
            raise InputError('Give each filter of your own a name: filters={"ours": [f0, ...]}.')
        checked = {str(name): check_filters(each) for name, each in (own or {}).items()}
        if h is None:
            h = next((len(each) - 1 for each in checked.values()), DEFAULT_H)
        h = whole_number("For many series, h", h, LEAST_H, MOST_H)
        for name, filters in checked.items():
            if name.lower() in (each.lower() for each in BUILT_IN) or not name.strip():
                raise InputError(f"Your filter cannot be named “{name}”. Give it another name.")
            if len(filters) != h + 1:
                raise InputError(
                    f"The filter “{name[:60]}” is for h = {len(filters) - 1}, and h is {h}. "
                    f"Set h to {len(filters) - 1}, or give weights for q = 0 to {h}."
                )
        Settings.parse(recipe.settings.texts())
        return cls(recipe, h, checked)

    @property
    def window_length(self) -> int:
        lengths = (len(each.weights) for filters in self.own.values() for each in filters)
        return window_length(self.h, max(lengths, default=0))

    def replay(self, y: Series) -> Replayed | str:
        """The first step. A series that cannot be analysed gives the reason."""
        try:
            settings = self.recipe.settings.but(h=self.h, family=MUSGRAVE)
            analysis = replace(self.recipe, settings=settings).analyze(y)
            replay = windows_of(analysis, self.window_length)
        except InputError as error:
            return str(error)
        notices = tuple(y.attrs.get("notices", ()))
        return Replayed(replay, Member(str(y.name), notices, pickle.dumps(analysis.prepared)))

    def rank(self, replays: Mapping[str, SeriesWindows | str], frequency: Frequency) -> Ranking:
        usable = {name: each for name, each in replays.items() if isinstance(each, SeriesWindows)}
        if not usable:
            name, reason = next(iter(replays.items()))
            raise InputError(f"No series could be analysed. The first, {name}: {reason}")
        return rank(usable, self.h, frequency, self.own)

    def settings_for(self, ranking: Ranking, name: str) -> Settings:
        """Those that make `analyze` use today's weights of one row of the ranking."""
        filters, ratio = ranking.choices[name]
        return self.recipe.settings.but(
            h=self.h,
            family=filters if name == FITTED or name in self.own else name,
            ratio=ratio if name in ORDERS else None,
        )

    def outcome(self, settings: Settings, member: Member) -> SeriesTrend:
        """The second step, with the settings of the recommended filter."""
        recipe = replace(self.recipe, series=member.name, settings=settings, notices=member.notices)
        try:
            analysis = recipe.analyze(pickle.loads(member.prepared))
            own = Comparison(MUSGRAVE, False, analysis.relative_revision.value, False)
            row, document = summary_row(analysis, recipe, own), saved_document(analysis, recipe)
            return SeriesTrend(row, analysis.frame["trend"], document)
        except InputError as error:
            return SeriesTrend(SummaryRow(member.name, problem=str(error)))
