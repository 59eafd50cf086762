"""Join the pieces of one series: its blocks, its sheets, or the columns of its twelve months."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from lpdash.errors import InputError
from lpdash.periods import Frequency
from lpdash.reading import words
from lpdash.reading.cells.grid import Floats
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.spacing import Calendar, Regular
from lpdash.reading.dates.timeline import date_of, first_days
from lpdash.reading.options import AmbiguityError, advice
from lpdash.reading.tables.extraction import Found

_CLEARLY_SMALLER = 0.7  # As a ratio of mean steps.


def with_sheets_joined(sheets: dict[str, list[Found]]) -> dict[str, list[Found]]:
    """Join series across sheets whose names differ only in numbers, such as "2019" and "2020"."""
    families = defaultdict(list)
    for sheet in sheets:
        families[re.sub(r"[\W\d_]+", "", sheet.lower())].append(sheet)
    joined = dict(sheets)
    for family in families.values():
        parts = with_namesakes_joined([sheets[sheet] for sheet in family], "sheets")
        joined.update(zip(family, parts, strict=True))
    return joined


def with_namesakes_joined(parts: list[list[Found]], kind: str) -> list[list[Found]]:
    """Join the pieces that share a name and no dates. The whole replaces its first piece."""
    if len(parts) < 2:
        return parts
    namesakes = defaultdict(list)
    for number, part in enumerate(parts):
        uses: Counter[tuple[str, int]] = Counter()
        for one in part:
            if one.published:
                uses[one.name, one.span] += 1
                namesakes[one.name, one.span, uses[one.name, one.span]].append((number, one))
    repeated = {(name, span) for name, span, use in namesakes if use > 1}
    wholes: dict[int, Found | None] = {}
    for (name, span, _), group in namesakes.items():
        pieces = [one for _, one in group]
        if len(pieces) > 1 and (name, span) not in repeated and (whole := _joined(pieces, kind)):
            wholes |= dict.fromkeys(map(id, pieces)) | {id(pieces[0]): whole}
    return [[kept for one in part if (kept := wholes.get(id(one), one))] for part in parts]


def _joined(pieces: list[Found], kind: str) -> Found | None:
    read = [piece.outcome for piece in pieces if isinstance(piece.outcome, Regular)]
    frequencies = {one.frequency for one in read if len(one.values) > 3}
    if pieces[0].span == Span.DAY and len(frequencies) > 1:
        return None
    try:
        # A piece with a single value, as the newest sheet may have, is not a series on its own.
        parts = [piece.published() for piece in pieces if piece.published]
        days, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        days, values = days[~np.isnan(values)], values[~np.isnan(values)]
        # A sheet may begin with the last period of the one before.
        if len(np.unique(days)) < (0.85 if kind == "sheets" else 1) * len(days) or len(days) < 2:
            return None
        whole = Calendar(days).arrange(values, pieces[0].span)
    except InputError:
        return None
    covered = max(sum(len(one.values) for one in read), len(days))
    if len(whole.values) > (2 if kind == "sheets" else 1) * covered + len(pieces):
        return None  # Far apart in time, they are more likely two series.
    # Each piece's notices cite its own cells. Keep the first of those that begin alike.
    kinds = {notice[:25]: notice for piece in pieces[::-1] for notice in piece.notices[::-1]}
    notices = (
        *reversed(kinds.values()),
        f"The series was put together from {len(pieces)} {kind} of the file.",
    )
    first = replace(pieces[0], notices=notices, published=lambda: (days, values))
    return replace(first, outcome=whole, size=int(np.isfinite(whole.values).sum()))


def with_labels_as_periods(found: list[Found], choice: str | None) -> list[Found]:
    """Twelve annual series may be the months of one, under names that the reader does not know.

    As they may also be twelve countries, it asks only if the values are as smooth as one series.
    """
    annual = [
        one
        for one in found
        if isinstance(one.outcome, Regular)
        and one.outcome.frequency is Frequency.ANNUAL
        and not words.TOTAL.make_up(one.name)
        and (choice or not re.search(r"\d{3}|\d\d[MQ]", one.name))  # Codes, or releases.
    ]
    count = 12 if len(annual) in (12, 13) else 4
    if choice == "series" or len(annual) not in (count, count + 1):
        return found
    first_year, values = _by_year(annual)
    # A 13th or 5th series may be the year's total, at either end.
    starts = [n for n in range(len(annual) - count + 1) if _is_smooth(values[:, n : n + count])]
    are_quarters = [words.QUARTER.within(one.name) and len(one.name) > 2 for one in annual]
    start = int(are_quarters[-1] and len(annual) == 5) if count == 4 else min(starts, default=0)
    members, values = annual[start : start + count], values[:, start : start + count]
    unit = "months" if count == 12 else "quarters"
    labels = f"{words.quote(members[0].name)} to {words.quote(members[-1].name)}"
    if choice == "periods":
        present = np.flatnonzero(np.isfinite(values.ravel()))
        days = first_days((first_year - 1970) * 12 + present * (12 // count))
        whole = Calendar(days).arrange(values.ravel()[present], 12 // count)
        notices = (*members[0].notices, f"{labels} were read as the {unit} of each year.")
        one = Found("", "", whole, len(present), 12 // count, notices, members[0].preview)
        return [one, *(other for other in found if all(other is not m for m in members))]
    if starts if count == 12 else sum(are_quarters) == 4:
        choices = {"periods": f"the {unit} of one series", "series": f"{count} annual series"}
        raise AmbiguityError(f"What are the labels {labels}?", "labels", choices)
    # Four series are common, so the notice needs a sign that they are quarters, such as 1 to 4.
    are_counted = [re.findall(r"\d+", one.name)[-1:] for one in members] == [[n] for n in "1234"]
    if len(annual) == 12 or (len(annual) == 4 and (starts or are_counted)):
        notice = f"If {labels} are {unit}, {advice('labels', 'periods')}."
        return [one.noting(notice) if any(one is a for a in annual) else one for one in found]
    return found


def _by_year(annual: list[Found]) -> tuple[int, Floats]:
    """The first year, and a table of years by series."""
    series = [one.outcome for one in annual if isinstance(one.outcome, Regular)]
    years = [date_of(one.days)[0] for one in series if one.days is not None]
    first, last = min(int(found[0]) for found in years), max(int(found[-1]) for found in years)
    values = np.full((last - first + 1, len(series)), np.nan)
    for column, (one, found) in enumerate(zip(series, years, strict=True)):
        values[found - first, column] = one.values
    return first, values


def _is_smooth(values: Floats) -> bool:
    """Whether the step from December to January is as small as those within a year.

    In one series both are smaller than the change over a year. If seasonality hides this, yearly
    differences show it. For twelve similar countries, the step to the next row is a whole year's.
    """
    for table in (values, np.diff(values, axis=0)):
        steps = np.diff(table, axis=1), table[1:, 0] - table[:-1, -1], np.diff(table, axis=0)
        sizes = [np.abs(step[np.isfinite(step)]) for step in steps]
        if len(sizes[1]) >= 2 and len(sizes[0]) and len(sizes[2]):
            along, onward, down = (size.mean() for size in sizes)
            if max(along, onward) < _CLEARLY_SMALLER * down and onward < (along + down) / 2:
                return True
    return False
