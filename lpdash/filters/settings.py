"""What a filter is made from, and how a family of filters declares itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from lpdash.filters.filter import MAX_H as MAX_H
from lpdash.filters.filter import Filter
from lpdash.filters.targets import LOCAL_POLYNOMIAL, FinalTrend

MAX_DEGREE = 6
WINDOWS = ("fixed", "nearest")


class Settings(NamedTuple):
    """Checked settings. Those that the family does not use hold their defaults."""

    h: int
    q: int
    degree: int = 3
    ratio: float | None = None
    kernel: str = "henderson"
    window: str = "fixed"
    tuning: tuple[tuple[str, float], ...] = ()
    target: FinalTrend = LOCAL_POLYNOMIAL

    @property
    def symmetric(self) -> Filter:
        return self.target.symmetric(self.h, self.degree, self.kernel)

    @property
    def past(self) -> int:
        """A nearest-neighbour window makes up for each missing future point with an older one."""
        return 2 * self.h - self.q if self.window == "nearest" else self.h

    def tuned(self, name: str) -> float:
        return dict(self.tuning).get(name, 0.0)


@dataclass(frozen=True)
class Tuning:
    """A family's own number, from 0 to `most`. It becomes a keyword, a flag and a slider."""

    label: str
    hint: str
    most: float
    default: float = 0.0


@dataclass(frozen=True, eq=False)
class Family:
    """All that the controls, the command line and the ranking need to know about a family.

    Attributes
    ----------
    name, title, summary : str
        Its key in `FAMILIES`, its name in words, and a sentence on what it does.
    build : callable
        From checked `Settings` to a `Filter`.
    reads : tuple of str
        Which of degree, ratio, kernel and window it reads.
    tuning : mapping of str to Tuning
        Its own settings, by keyword.
    default_degree : int
        The degree when none is given.
    only_h : int or None
        The one h at which it exists, if there is only one.
    in_paper : bool
        Whether Proietti and Luati (2008) treat it.
    own_target : bool
        Whether it ends on a symmetric filter of its own, not on the local polynomial one.
    constrains_degree : bool
        Whether its degree is that of the polynomials it passes, not that of the local fit.
    shared_tuning : bool
        Whether its tunings are shares of 1, so that those left out divide what remains.
    ranked : bool
        Whether every backtest replays it. One that is slow to design is replayed when chosen.
    takes_ic : bool
        Whether its ratio may be given as an I/C ratio.
    any_target : bool
        Whether it derives its ends from `Settings.symmetric`, whatever the target.

    Examples
    --------
    >>> from lpdash.filters import FAMILIES
    >>> FAMILIES["FST"].uses
    ('degree', 'smoothness', 'timeliness')
    """

    name: str
    title: str
    summary: str = field(repr=False)
    build: Callable[[Settings], Filter] = field(repr=False)
    reads: tuple[str, ...] = ()
    tuning: Mapping[str, Tuning] = field(default_factory=dict, repr=False)
    default_degree: int = 3
    only_h: int | None = None
    in_paper: bool = False
    own_target: bool = False
    constrains_degree: bool = False
    shared_tuning: bool = False
    ranked: bool = True
    takes_ic: bool = False
    any_target: bool = False

    @property
    def uses(self) -> tuple[str, ...]:
        """The names of all the settings that change its weights, besides h and q."""
        return (*self.reads, *self.tuning)

    @property
    def own_degree(self) -> bool:
        """Whether its degree constrains its own weights, and not the final trend's fit."""
        return self.own_target or self.constrains_degree

    @cached_property
    def default_tuning(self) -> tuple[tuple[str, float], ...]:
        """As `Settings` holds it."""
        return tuple(self.complete_tuning({}).items())

    def complete_tuning(self, given: Mapping[str, float | None]) -> dict[str, float]:
        """A value for each of its tunings, from those among `given` that it has."""
        known = {name: value for name in self.tuning if (value := given.get(name)) is not None}
        if self.shared_tuning and 0 < len(known) < len(self.tuning):
            rest = max(1 - sum(known.values()), 0) / (len(self.tuning) - len(known))
            return {name: known.get(name, round(rest, 15)) for name in self.tuning}
        return {name: known.get(name, tuning.default) for name, tuning in self.tuning.items()}
