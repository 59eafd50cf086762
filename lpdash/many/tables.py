"""The release table: each series' latest figures, as numbers and as text."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from lpdash.analysis.explain.phrases import chance
from lpdash.exports.rows import SummaryRow
from lpdash.figures.tables import Table
from lpdash.formatting import fixed, listed, rounded
from lpdash.updating import Outcome

MOVE_HEADINGS = [("Revised", "Last month's latest trend"), ("Move", "Over its usual change")]
DIRECTION = 3  # Its place among `release_entries`.
_NAMES_LISTED = 5
_MOST_PLACES = 8
_RECENT = 120
_LONG_NAME = 40


class Entry(NamedTuple):
    """One cell: its text, the number that it stands for, and any small print."""

    text: str
    value: float = math.nan
    note: str = ""

    def __str__(self) -> str:
        return f"{self.text} ({self.note})" if self.note else self.text


def latest_figures(outcome: Outcome) -> dict[str, str | float]:
    """The change is in the series' unit. So is the growth, unless it is in per cent under logs."""
    assert outcome.trend is not None
    row = outcome.row
    return {
        "date": row.end or "",
        "trend": row.trend,
        "change": row.trend - float(outcome.trend.iloc[-2]),
        "unit": outcome.recipe.unit,
        "growth": row.growth,
        "growth_lower": row.growth_lower,
        "growth_upper": row.growth_upper,
        "growth_unit": "%" if outcome.log else outcome.recipe.unit,
        "direction": row.direction or "",
        "rising": row.rising,
        "chance_of_peak": row.chance_of_peak,
        "chance_of_trough": row.chance_of_trough,
    }


def release_headings(outcomes: Sequence[Outcome]) -> list[tuple[str, str]]:
    first, *others = {each.provisional for each in outcomes}
    recent = "Chance of a recent one" if others else f"Chance in the last {first} periods"
    return [
        ("Trend", "Provisional"),
        ("Change", "On the period before"),
        ("Growth", "With its 90% range"),
        ("Direction", "Chance of rising"),
        ("Peak", recent),
        ("Trough", recent),
    ]


def release_entries(outcome: Outcome, end: str) -> list[Entry]:
    row, level = outcome.row, _level_format(outcome)
    change = float(latest_figures(outcome)["change"])
    figure = partial(fixed, places=2) if outcome.log else level
    span = f"{figure(row.growth_lower)} to {figure(row.growth_upper)}"
    about = filter(None, [outcome.recipe.unit, "" if row.end == end else f"in {row.end}"])
    return [
        Entry(level(row.trend), row.trend, ", ".join(about)),
        Entry(_signed(change, level), change),
        Entry(
            _signed(row.growth, figure) + ("%" if outcome.log else ""),
            row.growth,
            "" if math.isnan(row.growth_lower) else span,
        ),
        Entry(row.direction or "–", row.rising, _chance(row.rising)),
        *(Entry(_chance(each) or "–", each) for each in (row.chance_of_peak, row.chance_of_trough)),
    ]


def move_entries(outcome: Outcome) -> list[Entry]:
    move, level = outcome.move, _level_format(outcome)
    if move.why is None:
        return [Entry("–"), Entry("–")]
    return [
        Entry(level(move.updated), move.updated, f"was {level(move.previous)}"),
        Entry(_signed(move.relative_move, fixed), abs(move.relative_move)),
    ]


def release_table(outcomes: Sequence[Outcome], end: str) -> Table:
    rows = {
        each.row.series: [each.row.series, *map(str, release_entries(each, end))]
        for each in outcomes
    }
    return Table([("Series", ""), *release_headings(outcomes)], rows)


def grouped_notices(rows: Sequence[SummaryRow]) -> dict[str, str]:
    """Each notice once, with the series that it is about."""
    about: dict[str, list[str]] = {}
    for row in rows:
        for notice in row.notices:
            about.setdefault(notice, []).append(row.series)
    return {notice: some(names) for notice, names in about.items()}


def some(names: Sequence[str]) -> str:
    quoted = [f"“{name}”" for name in names[: _NAMES_LISTED + 1]]
    if len(names) > len(quoted):
        quoted[_NAMES_LISTED:] = [f"{len(names) - _NAMES_LISTED:,} more"]
    return listed(quoted)


def shared_start(names: Sequence[str]) -> str:
    """The whole words that long names all begin with, which a table need give only once."""
    if len(names) < 2 or max(map(len, names)) <= _LONG_NAME:
        return ""
    places = zip(*(name.split(" ")[:-1] for name in names), strict=False)
    return "".join(f"{words[0]} " for words in takewhile(lambda w: len({*w}) == 1, places))


def _level_format(outcome: Outcome) -> Callable[[float], str]:
    """To as many places as show the trend's usual change to two digits."""
    assert outcome.trend is not None
    usual = float(outcome.trend.tail(_RECENT).diff().abs().mean())
    places = 1 - math.floor(math.log10(usual)) if usual > 0 else math.inf
    if abs(places) > _MOST_PLACES:
        return partial(rounded, digits=6)
    return partial(fixed, places=max(int(places), 0))


def _signed(value: float, write: Callable[[float], str]) -> str:
    text = write(value)
    return f"+{text}" if value > 0 and text != write(0.0) else text


def _chance(probability: float) -> str:
    return "" if math.isnan(probability) else chance(probability)
