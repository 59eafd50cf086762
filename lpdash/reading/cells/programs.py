"""Text in the layouts of statistical programs: TRAMO's and X-11's input, R's and Python's lists."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid
from lpdash.reading.limits import MAX_CELLS, MAX_ROWS, check, check_tables
from lpdash.reading.words import MONTH_NAMES

_MISSING = -99999
_NUMBER = re.compile(r"[-+]?(?:\d{1,30}[.,]?\d{0,30}|\.\d{1,30})(?:[eEdD][-+]?\d\d?)?", re.ASCII)
# The count of values, the first year and period, and the periods in a year.
_TRAMO_HEADER = re.compile(
    r"\s*(\d{1,6})[\s,]+([12]\d{3})[\s,]+(\d\d?)[\s,]+(12|[12346])\s*", re.ASCII
)
# One year of a series, in Fortran's terms: a for its name, i for the year, f for the values and
# x for spaces. X-13ARIMA-SEATS calls these formats 1l, 2l, 2l2, 1r, 2r, cs and cs2.
_X11_MONTHLY = ["a6 i2 12f6", "a6 i2 6f12 / x8 6f12", "a8 i4 6f11 / x12 6f11", "12f6 i2 a6"]
_X11_MONTHLY += ["6f12 / 6f12 i2 a6", "a8 i2 x10 12f16", "a8 i4 x12 12f16"]
_X11_QUARTERLY = ("a6 i2 4f18", "a6 i2 4f12", "4f18 i2 a6", "4f12 x24 i2 a6")
_YEAR_AT_AN_END = re.compile(r"^\s*\S*\s*\d\d\s|\d\d\s*[A-Za-z]\w*\s*$")
_LINES_TRIED = 6
_NUMBERED_LINE = re.compile(r" *\[\d+\] +(?=[-\dN])")
_OPENING = re.compile(r"\s*(?:c\(|(?:np\.)?array\(\[|\[)(?=\s*-?[\d.]+(?:e[-+]?\d+)?[,\s])")
_LINES_ABOVE = 6


def read_program_text(text: str) -> dict[str, Grid]:
    """A grid for each series of a TRAMO or X-11 file; none for any other text."""
    start = [line for line in text[:3000].split("\n") if line.strip()][:_LINES_TRIED]
    is_spaced = not re.search("[,;\t|]", "".join(start))
    layouts = [x for x in (*_X11_MONTHLY, *_X11_QUARTERLY) if is_spaced and _fits(start, x)]
    if not (layouts or _is_tramo(start)):
        if is_spaced:
            _refuse_other_x11(start)
        return {}
    check(text.count("\n"), MAX_ROWS, "rows")
    lines = text.split("\n")
    grids: dict[str, Grid] = {}
    for name, grid in _x11(lines, layouts[0]) if layouts else _tramo(lines):
        grids[f"{name} {len(grids) + 1}" if name in grids else name] = grid
        check_tables([grid.codes.size for grid in grids.values()])
    return grids


def _value(text: str) -> float | str:
    if not _NUMBER.fullmatch(text):
        return text
    value = float(text.lower().replace("d", "e").replace(",", "."))
    return "" if value == _MISSING else value


def _is_tramo(start: list[str]) -> bool:
    """A title, a header such as "144 1949 1 12", then values that do not repeat its year."""
    headers = [_TRAMO_HEADER.fullmatch(line) for line in start]
    if len(start) < 3 or sum(map(bool, headers)) != 1 or not (header := headers[0] or headers[1]):
        return False
    below = start[headers.index(header) + 1].replace(", ", " ").split()
    is_table = len(below) == 4 and below[1] in [str(int(header[2]) + n) for n in (-1, 0, 1)]
    return 1 <= int(header[3]) <= int(header[4]) and not is_table


def _tramo(lines: list[str]) -> Iterator[tuple[str, Grid]]:
    at, title = 0, ""
    while at < len(lines):
        line, at = lines[at], at + 1
        if not (header := _TRAMO_HEADER.fullmatch(line)):
            title = line.strip(" \t'\"") or title
            continue
        count, year, period, per_year = map(int, header.groups())
        values: list[float | str] = []
        number = at
        while at < len(lines):
            words = lines[at].replace(",", " ").split(maxsplit=MAX_ROWS)
            is_next = len(values) >= count and _TRAMO_HEADER.fullmatch(lines[at])
            if is_next or not all(map(_NUMBER.fullmatch, words)):
                break
            values += map(_value, words)
            at += 1
            check(len(values), MAX_ROWS, "values")
        if len(values) != count:
            raise InputError(
                f"The TRAMO header in line {number} announces {count:,} values, but "
                f"{len(values):,} follow it. Correct the header or the values."
            )
        months = (12 * year + (period - 1 + n) * (12 // per_year) for n in range(count))
        dates = (f"{month // 12}-{month % 12 + 1:02}-01" for month in months)
        yield title, Grid.of([("date", title), *zip(dates, values, strict=True)])
        title = ""


@cache
def _x11_pattern(layout: str) -> tuple[re.Pattern[str], ...]:
    """A pattern for each line of one year."""

    def field(code: str) -> str:
        count, kind, width = re.split("([aifx])", code)
        forms = {"a": "(?P<name>.{%s})", "i": r"(?P<year>[ \d]{%s})", "f": "(.{%s})", "x": ".{%s}"}
        return forms[kind] % width * int(count or 1)

    return tuple(re.compile("".join(map(field, line.split())) + " *") for line in layout.split("/"))


def _x11_years(lines: list[str], layout: str) -> Iterator[tuple[str, str, list[str]] | None]:
    """The name, year and values of each year in turn, or None for one that breaks the layout."""
    patterns = _x11_pattern(layout)
    for at in range(0, len(lines), len(patterns)):
        fields: dict[str, str] = {}
        values: list[str] = []
        for pattern, line in zip(patterns, lines[at : at + len(patterns)], strict=False):
            if not (found := pattern.fullmatch(line.ljust(240))):
                fields = {}
                break
            fields |= found.groupdict()
            named = pattern.groupindex.values()
            values += [text for n, text in enumerate(found.groups(), start=1) if n not in named]
        # Fortran puts each number at the right edge of its field.
        is_valid = all(text.isspace() or _NUMBER.fullmatch(text.lstrip()) for text in values)
        year = fields.get("year", "").strip()
        is_valid = is_valid and year.isdecimal() and len(year) != 3
        yield (fields["name"].strip(), year, [*map(str.strip, values)]) if is_valid else None


def _fits(start: list[str], layout: str) -> bool:
    years = list(_x11_years(start[:4], layout))
    if len(years) < 2 or not years[0] or not years[1]:
        return False
    (name, year, values), (next_name, next_year, _) = years[0], years[1]
    is_next = (int(next_year) - int(year)) % 100 == 1
    # The 20 of 2001 must not be taken for a name.
    return name == next_name and is_next and bool(values[-1]) and not name.isdecimal()


def _x11(lines: list[str], layout: str) -> Iterable[tuple[str, Grid]]:
    per_year = 12 if layout in _X11_MONTHLY else 4
    labels = MONTH_NAMES if per_year == 12 else ["Q1", "Q2", "Q3", "Q4"]
    numbers = [number for number, line in enumerate(lines, start=1) if line.strip()]
    check(len(numbers) * 2 * per_year, MAX_CELLS, "cells")
    series: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for at, found in enumerate(_x11_years([lines[n - 1] for n in numbers], layout)):
        if found is None:
            number = numbers[at * len(_x11_pattern(layout))]
            raise InputError(f"The year from line {number} breaks X-11's layout. Correct it.")
        name, year, values = found
        series[name] += zip((f"{label} {year:0>2}" for label in labels), values, strict=False)
    for name, cells in series.items():
        notices = []
        if not any("." in text for _, text in cells):
            notices.append("X-11's layout may leave out the decimal point. None was put in.")
        rows = [(date, _value(text)) for date, text in cells]
        used = [at for at, (_, value) in enumerate(rows) if value] or [0, len(rows)]
        if any(value == 0 for _, value in rows[: used[0]] + rows[used[-1] + 1 :]):
            notices.append("Zeros that fill out the first or last year were left out, as in X-11.")
        yield name, Grid.of([("date", name), *rows[used[0] : used[-1] + 1]]).noting(*notices)


def _refuse_other_x11(start: list[str]) -> None:
    """Six values and a year, then six more: as columns they would make six false series."""
    rows = [line.split() for line in start[:4]]
    if [*map(len, rows)] not in ([7, 6, 7, 6], [8, 6, 8, 6], [6, 7, 6, 7], [6, 8, 6, 8]):
        return
    are_numbers = all(len([*filter(_NUMBER.fullmatch, row)]) >= 5 for row in rows)
    if are_numbers and len([*filter(_YEAR_AT_AN_END.search, start)]) > 1:
        raise InputError(
            "The file has two lines a year, like X-11's fixed-width layout, but not its widths. "
            "Give a date and a value on each line."
        )


def items_of(lines: list[str]) -> list[str]:
    """The items of a list as R or Python prints it, whose line breaks mean nothing."""
    if opening := _OPENING.match(lines[0]):
        body = " ".join(lines)[opening.end() :].rstrip()
        body = body.rstrip(")]") if body.endswith((")", "]")) else ""
    elif any(line.lstrip().startswith("[1] ") for line in lines[:_LINES_ABOVE]):
        content = [line for line in lines if line.strip()]
        starts = list(map(_NUMBERED_LINE.match, content))
        if not all(starts[_LINES_ABOVE:] or starts[-1:]):
            return []
        body = " ".join(start.string[start.end() :] for start in starts if start)
    else:
        return []
    items = (body.replace(",", " ") if opening else body).split(maxsplit=MAX_ROWS)
    check(len(items), MAX_ROWS, "values")
    return items
