"""The series to be analysed together: named, and of one frequency."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from lpdash.analysis import Series, sample
from lpdash.analysis.prepare.observations import MIN_OBSERVATIONS
from lpdash.errors import InputError, match_option
from lpdash.periods import Frequency, frequency_of
from lpdash.reading import AmbiguityError, Reading

ManySeries: TypeAlias = "Mapping[Any, Any] | pd.DataFrame"


class Panel(NamedTuple):
    """`names` lists all the series in order. Each is in `series`, or has a reason in `problems`."""

    names: list[str]
    series: dict[str, Series]
    problems: dict[str, str]
    frequency: Frequency


def gather(
    given: ManySeries, frequency: str | None = None, names: list[str] | None = None
) -> Panel:
    """All the series, or those in `names`. With several frequencies, `frequency` must pick one."""
    everything = _by_name(given)
    unread = dict(given.problems) if isinstance(given, Reading) else {}
    names = [*everything, *unread] if names is None else names
    series, problems = {}, {name: unread[name] for name in names if name in unread}
    for name in (name for name in names if name not in problems):
        try:
            series[name] = at_own_frequency(sample(everything[name])).rename(name)
        except InputError as error:
            problems[name] = str(error)
    found = {name: own for name, y in series.items() if (own := frequency_shown(y))}
    wanted = _one_frequency(Counter(found.values()), frequency)
    for name, own in found.items():
        if own is not wanted:
            problems[name] = f"It is {own.value}, and the {wanted.value} series were chosen."
            del series[name]
    return Panel(names, series, problems, wanted)


def names_matching(reading: Reading, parts: Sequence[str] | None) -> list[str] | None:
    """Each part is a series' whole name, or else picks every name that holds it. None is all."""
    if not parts:
        return None
    names = [*(reading.variables.values() or reading), *reading.problems]
    picked: set[str] = set()
    for part in parts:
        holding = [name for name in names if part.casefold() in name.casefold()]
        picked.update([part] if part in names else holding or [reading.pick(part)])
    return [name for name in names if name in picked]


def _by_name(given: ManySeries) -> dict[str, Any]:
    if not isinstance(given, Mapping | pd.DataFrame):
        raise InputError(
            "Give several series: a DataFrame with a column for each, a mapping from names to "
            "Series, or what read_all returns. For one series, use analyze."
        )
    if isinstance(given, Reading) and given.variables:
        # The other entries are earlier releases of the same few series.
        return {name: given[name] for name in given.variables.values()}
    items = [(str(name), y) for name, y in given.items()]
    if repeated := [
        name for name, count in Counter(name for name, _ in items).items() if count > 1
    ]:
        raise InputError(f"Two series are named “{repeated[0][:60]}”. Give each its own name.")
    if not items:
        raise InputError("There are no series to analyse. Give at least one.")
    return dict(items)


def frequency_shown(y: Series) -> Frequency | None:
    """None for a series that will be refused as too short, and so should raise no question."""
    return frequency_of(y.index) if y.count() >= MIN_OBSERVATIONS else None


def at_own_frequency(y: Series) -> Series:
    """A quarterly column of a monthly table is a quarterly series, not one full of gaps."""
    present = y.dropna()
    is_sparse = len(present) > 2 and present.index.is_monotonic_increasing
    own = frequency_of(present.index) if is_sparse else Frequency.UNDATED
    if own.per_year and 2 * own.per_year <= (frequency_of(y.index).per_year or 0):
        return present
    return y


def _one_frequency(counts: Counter[Frequency], asked: str | None) -> Frequency:
    if asked is not None:
        wanted = Frequency(match_option("frequency", asked, [each.value for each in Frequency]))
        if counts and wanted not in counts:
            held = " and ".join(each.value for each in counts)
            raise InputError(f"None of the series is {wanted.value}: they are {held}.")
        return wanted
    if len(counts) > 1:
        raise AmbiguityError(
            "The series have different frequencies, and one filter suits only one. "
            "Which should be analysed?",
            "frequency",
            {
                each.value: f"the {count:,} {each.value} series"
                for each, count in counts.most_common()
            },
        )
    return next(iter(counts), Frequency.UNDATED)
