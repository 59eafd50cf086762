"""From bytes to named series: run the stages on each sheet, then name what they found."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import islice

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells import read_grids
from lpdash.reading.cells.grid import Floats, Grid
from lpdash.reading.dates.spacing import BY_MONTHS, Regular
from lpdash.reading.dates.timeline import date_of
from lpdash.reading.limits import MAX_CELLS, MAX_SERIES, LimitError, check
from lpdash.reading.options import AmbiguityError, Overrides
from lpdash.reading.result import Entry, Reading
from lpdash.reading.tables.extraction import Found
from lpdash.reading.tables.headings import join, label
from lpdash.reading.tables.joining import with_sheets_joined
from lpdash.reading.tables.layout import NO_NUMBERS
from lpdash.reading.tables.sheets import is_contents, series_of_sheet
from lpdash.reading.thresholds import FEWEST_OBSERVATIONS, MOST, NEARLY_ALL
from lpdash.reading.vintages import ReleaseTable, vintages_in

_Sheets = dict[str, list[Found]]
_Named = dict[str, tuple[str, Found]]  # Each series with the name that its frequencies share.


def read(data: bytes, fallback_name: str, overrides: Overrides) -> Reading:
    fallback = label(fallback_name) or "series"
    grids = read_grids(data, overrides)
    grids = {sheet: grid for sheet, grid in grids.items() if not is_contents(grid)} or grids
    # Numbers near the largest float overflow harmlessly in the tests for dates and codes.
    with np.errstate(over="ignore", invalid="ignore"):
        apart = _read_sheets(grids, overrides)
        joined = with_sheets_joined(apart)
    sheets = _with_data(joined)
    variables, brief = _variables(sheets, _named(sheets, fallback), overrides)
    # The names with each kind of caption added in turn. Earlier releases gave the shorter ones.
    kinds = [n for n in (1, 2) if any(one.captions[n - 1] for _, one in brief.values())]
    *shorter, named = [brief, *(_named(sheets, fallback, n) for n in kinds if not variables)]
    problems = {
        name: f"Cannot read {words.quote(name, 80)}. {found.outcome}"
        for name, (_, found) in named.items()
        if isinstance(found.outcome, InputError)
    }
    if not (entries := _entries(named)):
        raise InputError(next(iter(problems.values()), NO_NUMBERS))
    latest = [vintages.names[-1] for vintages in variables.values()]
    default = max(latest or entries, key=lambda name: _rank(named[name][1]))
    refused = [name for name in problems if named[name][1].size > 1 and not latest]
    is_first_refused = refused[:1] == [next(iter(named))]
    if refused and _share_of_median(entries[default].values) >= (MOST if is_first_refused else 1):
        default = refused[0]  # Asking for the default then gives the reason, not a column of zeros.
    elif is_first_refused:
        # The user may well expect the first series, and must not take the default for it.
        notices = (*entries[default].notices, problems[refused[0]])
        entries[default] = replace(entries[default], notices=notices)
    # Programs may ask by earlier names: without the captions, or with a series for each sheet.
    renamed = (pair for names in shorter for pair in zip(names, named, strict=True))
    former = {old: entries[new] for old, new in renamed if new in entries}
    is_joined = sum(map(len, apart.values())) > sum(map(len, joined.values()))
    if is_joined or any(one.former is not None for _, one in named.values()):
        former = _entries(_named(_with_data(apart), fallback, former=True)) | former
    return Reading(entries, problems, default, variables, former, overrides.zeros)


def _entries(named: _Named) -> dict[str, Entry]:
    return {
        name: Entry(
            name, stem, one.outcome.values, one.outcome.days, one.notices, one.preview, one.unit
        )
        for name, (stem, one) in named.items()
        if isinstance(one.outcome, Regular)
    }


def _variables(
    sheets: _Sheets, named: _Named, overrides: Overrides
) -> tuple[dict[str, ReleaseTable], _Named]:
    """The tables of vintages by name, and the series with each release as its table has it."""
    names, variables, releases = iter(named), {}, {}
    for sheet, found in sheets.items():
        series = dict(zip(islice(names, len(found)), found, strict=True))
        for vintages in vintages_in(series, overrides.date_order):
            is_needless = len(sheets) == 1 or sheet.lower() == vintages.variable.lower()
            variable = join(["" if is_needless else label(sheet), vintages.variable])
            variables[variable or named[vintages.names[-1]][0]] = vintages
            for column, name in enumerate(vintages.names):
                release = replace(series[name], outcome=vintages.release(column))
                releases[name] = named[name][0], release.noting(*vintages.notices)
    return variables, named | releases


def _read_sheets(grids: dict[str, Grid], overrides: Overrides) -> _Sheets:
    sheets: _Sheets = {}
    failures: dict[str, InputError] = {}
    series = periods = 0

    def count(one: Found) -> Found:
        nonlocal series, periods
        check(series := series + 1, MAX_SERIES, "series")
        periods += len(one.outcome.values) if isinstance(one.outcome, Regular) else 0
        check(periods, MAX_CELLS, "periods in all its series, counting gaps")
        return one

    for sheet, grid in grids.items():
        try:
            found = series_of_sheet(grid, sheet, overrides, count)
        except (LimitError, AmbiguityError):
            raise
        except InputError as error:
            failures[sheet] = error
            found = [Found(f"Sheet {label(sheet)}", "", error, int(grid.is_number.sum()))]
        sheets[sheet] = [replace(one, notices=grid.notices + one.notices) for one in found]
    if failures and not any(sheets[sheet] for sheet in sheets if sheet not in failures):
        raise failures[max(failures, key=lambda sheet: sheets[sheet][0].size)]
    return sheets


def _with_data(sheets: _Sheets) -> _Sheets:
    """Without sheets of notes, whose few dates and numbers make no series."""

    def is_data(one: Found) -> bool:
        days = one.outcome.days if isinstance(one.outcome, Regular) else None
        return one.size >= FEWEST_OBSERVATIONS or (days is not None and one.size > len(days) / 2)

    return {sheet: found for sheet, found in sheets.items() if any(map(is_data, found))} or sheets


def _named(sheets: _Sheets, fallback: str, captions: int = 0, former: bool = False) -> _Named:
    """A unique name for each series, with its sheet, its frequency or a number if need be."""
    series = [
        (sheet, one.former if former and one.former is not None else one.name, one)
        for sheet, found in sheets.items()
        for one in found
    ]
    needs_sheet = len({item[:2] for item in series}) > len({name for _, name, _ in series})
    stems, frequencies = [], defaultdict(set)
    for sheet, name, one in series:
        name = join([label(sheet) if needs_sheet else "", name])
        stems.append((join([name, *one.captions[:captions]]) or fallback, one))
        frequencies[stems[-1][0]].add(_frequency_name(one))
    named: _Named = {}
    uses: Counter[str] = Counter()
    for stem, one in stems:
        name = base = f"{stem} ({_frequency_name(one)})" if len(frequencies[stem]) > 1 else stem
        while name in named:
            uses[base] += 1
            name = f"{base} ({uses[base] + 1})"
        named[name] = (stem if name == base else name, one)
    return named


def _frequency_name(found: Found) -> str:
    if isinstance(found.outcome, Regular):
        return found.outcome.frequency
    return BY_MONTHS.get(found.span, "other dates")


def _share_of_median(values: Floats) -> float:
    """1 for a constant series, and 0 for one that is too short to judge."""
    values = np.sort(values[~np.isnan(values)])
    return (values == values[len(values) // 2]).mean() if len(values) >= FEWEST_OBSERVATIONS else 0


def _is_time_code(series: Regular) -> bool:
    """Whether the values are the dates again: 202053, 2022001212, 31012020, or a count of time."""
    is_given = ~np.isnan(series.values)
    values = series.values[is_given]
    if series.days is None or values.min() < 1 or (values % 1).any():
        return False
    days = series.days[is_given]
    year = date_of(days)[0]
    leading = values // 10 ** (np.floor(np.log10(values)) - 3)
    # A week or a fiscal year may be numbered by the year next to its date's.
    has_year = any((abs(part - year) <= 1).all() for part in (leading, values % 10_000))
    if has_year and values.min() >= 10_000:
        return True
    steps = np.diff(values)
    per_day = steps / np.diff(days)
    is_count = (steps == 1).all() or any((per_day == n).all() for n in (1, 86_400, 86_400_000))
    return len(values) >= FEWEST_OBSERVATIONS and bool(is_count)


def _rank(found: Found) -> tuple[bool | int, ...]:
    """What makes a series a good default, most important first. Ties go by the file's order."""
    series, heading = found.outcome, found.heading
    assert isinstance(series, Regular)
    values = series.values[~np.isnan(series.values)]
    is_dummy = bool(((values == values.min()) | (values == values.max())).all()) and len(values) > 2
    is_bookkeeping = words.BOOKKEEPING.make_up(heading) or words.TIME.make_up(heading)
    is_bookkeeping |= _is_time_code(series)
    return (
        series.days is not None,
        not is_bookkeeping and not words.FLAG.within(heading),
        not is_dummy,
        len(values) >= FEWEST_OBSERVATIONS,
        series.frequency.per_year or 0,
        words.VALUE.make_up(heading),
        words.count_totals(found.name),
        len(values) >= NEARLY_ALL * len(series.values),
    )
