"""What a filter is made from, and how a family of filters declares itself."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import NamedTuple

from lpdash.errors import InputError
from lpdash.filters.filter import Filter

MAX_H = 200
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
    """All that the controls, the command line and the ranking need to know about a family."""

    name: str
    title: str
    summary: str
    build: Callable[[Settings], Filter]
    # Which of degree, ratio, kernel and window it reads.
    reads: tuple[str, ...] = ()
    tuning: Mapping[str, Tuning] = field(default_factory=dict)
    default_degree: int = 3
    only_h: int | None = None
    in_paper: bool = False
    # True when it converges to a symmetric filter of its own, not to the local polynomial one.
    own_target: bool = False

    @property
    def uses(self) -> tuple[str, ...]:
        return (*self.reads, *self.tuning)


def whole_number(name: str, value: object, least: int, most: int) -> int:
    if type(value) is int and least <= value <= most:
        return value
    if _within(value, least, most) and isinstance(value, Real) and float(value).is_integer():
        return int(float(value))
    raise InputError(f"{name} must be a whole number from {least} to {most}, not {_shown(value)}.")


def number(name: str, value: object, most: float) -> float:
    if _within(value, 0, most) and isinstance(value, Real):
        return float(value)
    limit = f"{most:g}".replace("inf", "∞")
    raise InputError(f"{name} must be a number from 0 to {limit}, not {_shown(value)}.")


def choice(name: str, value: object, choices: Iterable[str]) -> str:
    """The one of `choices` that `value` names, whatever its case."""
    for candidate in choices:
        if isinstance(value, str) and candidate.lower() == value.strip().lower():
            return candidate
    raise InputError(f"There is no {name} {_shown(value)}. Choose from {', '.join(choices)}.")


def _within(value: object, least: float, most: float) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    try:
        return least <= float(value) <= most
    except OverflowError:
        return False


def _shown(value: object) -> str:
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 40 else f"{text[:39]}…"
