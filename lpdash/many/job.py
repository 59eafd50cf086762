"""What is asked of a whole file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from lpdash.errors import InputError, match_option, whole_number
from lpdash.filters import MAX_H, Filter, check_filters, final_trend
from lpdash.formatting import rounded
from lpdash.many.ranking import BUILT_IN, IC_PREFIX, MUSGRAVE
from lpdash.recipe import Recipe
from lpdash.settings import Settings
from lpdash.updating import Export
from lpdash.updating.steps import overridden

DEFAULT_H = 6
# For the local polynomial. The pooled cross products grow with the cube of h.
LEAST_H, MOST_H = 2, 30


@dataclass(frozen=True, eq=False)
class Contest:
    """The user's part in a ranking: filters by name, an I/C ratio for LC, and the row to `use`."""

    own: Mapping[str, tuple[Filter, ...]] = field(default_factory=dict)
    ic: float | None = None
    use: str | None = None

    @property
    def ic_name(self) -> str | None:
        return None if self.ic is None else IC_PREFIX + rounded(self.ic)

    @property
    def names(self) -> list[str]:
        return [*BUILT_IN, *self.own, *filter(None, [self.ic_name])]


@dataclass(frozen=True, eq=False)
class Job:
    """`recipe` serves every series, and names none.

    With a `contest`, filters are ranked and one is used for all the series. With `previous`, each
    series keeps last month's choices. With neither, each is analysed by the recipe alone.
    `parts` and `frequency` pick the series, and `total` names the one that is their sum.
    """

    recipe: Recipe
    contest: Contest | None = None
    previous: Export | None = None
    parts: tuple[str, ...] = ()
    frequency: str | None = None
    total: str | None = None

    @classmethod
    def choosing(
        cls,
        recipe: Recipe,
        own: Mapping[str, Iterable[Filter]] | None = None,
        use: str | None = None,
    ) -> "Job":
        """Checked, so that a wrong setting is refused once and not for every series."""
        if not isinstance(own, Mapping | None):
            raise InputError('Give each filter of your own a name: filters={"ours": [f0, ...]}.')
        checked = {str(name): check_filters(each) for name, each in (own or {}).items()}
        h = _checked_h(recipe.settings, checked)
        ic = Settings.parse(recipe.settings.but(h=h).texts()).ic
        contest = Contest(checked, ic)
        contest = replace(contest, use=_row_named(use, contest))
        return cls(replace(recipe, settings=recipe.settings.but(h=h, ic=None)), contest)

    @property
    def last_month(self) -> Mapping[str, str]:
        """The record of last month's file; empty if there is none."""
        is_whole_file = self.previous is not None and "series" not in self.previous.record
        return self.previous.record if self.previous and is_whole_file else {}

    @property
    def settings(self) -> Settings:
        """Those of the file as a whole: last month's, with any that are given in their place."""
        given = self.recipe.settings
        return overridden(self.previous.settings, given) if self.previous else given


def _checked_h(settings: Settings, own: Mapping[str, tuple[Filter, ...]]) -> int | None:
    """As given, or else that of the user's filters, or else 6. None leaves it to the target."""
    target = final_trend(settings.target, settings.lam)
    h: object = settings.h
    if h is None:
        usual = DEFAULT_H if target.is_polynomial else None
        h = next((len(each) - 1 for each in own.values()), usual)
    if h is None:
        return None
    h = whole_number("For many series, h", h, LEAST_H, MOST_H if target.is_polynomial else MAX_H)
    for name, filters in own.items():
        if name.lower() in (each.lower() for each in BUILT_IN) or not name.strip():
            raise InputError(f"Your filter cannot be named “{name}”. Give it another name.")
        if len(filters) != h + 1:
            raise InputError(
                f"The filter “{name[:60]}” is for h = {len(filters) - 1}, and h is {h}. "
                f"Set h to {len(filters) - 1}, or give weights for q = 0 to {h}."
            )
    return h


def _row_named(use: str | None, contest: Contest) -> str | None:
    """An I/C ratio is LC's or Musgrave's, and is used unless another row is named."""
    if use is not None and use not in contest.names:
        use = match_option("filter", use, contest.names)
    return contest.ic_name if contest.ic_name and use in (None, "LC", MUSGRAVE) else use
