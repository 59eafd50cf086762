"""The part of an export that next month's update reads, for one series or for many."""

from collections.abc import Mapping, Sequence
from typing import Any

from lpdash.analysis import Analysis
from lpdash.errors import InputError
from lpdash.exports.files import Rows, one_line
from lpdash.exports.recipe import record
from lpdash.exports.rows import (
    Grid,
    as_records,
    filter_records,
    input_rows,
    shock_rows,
    weights_rows,
)
from lpdash.filters import Filter
from lpdash.recipe import Recipe

SHEET_PREFIX = "series "
LEFT_OUT = "left out"
# Enough to recognise a new base, and for a forecast's weights.
_RECENT = 120
MOST_SAVED_CELLS = 10_000_000
_SHEET_ROWS = 2**20 - 1
# For an h that is still to be chosen: X-11's longest. A forecast's weights reach further back.
_LIKELY_H, _FORECAST_LAGS = 11, 25
_COLUMNS = ("date", "period", "observed", "trend", "adjusted", "filter_input", "level_shift")


def saved_document(analysis: Analysis, recipe: Recipe, *, whole: bool = False) -> dict[str, Any]:
    """Those keys of the JSON export. Unless `whole`, the table has only the latest periods."""
    count = None if whole else _recent(analysis.h)
    return {
        "settings": record(analysis, recipe),
        "direction": analysis.direction,
        "table": as_records(input_rows(analysis, count)),
        "filters": filter_records(analysis),
        "shocks": as_records(shock_rows(analysis)),
    }


def latest_part(document: Mapping[str, Any]) -> dict[str, Any]:
    """What `saved_document` would have kept of a whole export."""
    rows = document["table"][-_recent(len(document["filters"])) :]
    table = [{name: row[name] for name in _COLUMNS if name in row} for row in rows]
    others = ("settings", "direction", "filters", "shocks", "growth", "summary_only")
    return {name: document[name] for name in others if name in document} | {"table": table}


def _recent(h: int) -> int:
    return max(_RECENT, 6 * h)


def check_room(count: int, h: object) -> None:
    """Refuse a workbook of `count` series that would be too large to read next month."""
    h = h if isinstance(h, int) and h else _LIKELY_H
    rows = _recent(h)
    cells = rows * len(_COLUMNS) + (2 * h + _FORECAST_LAGS) * (h + 3)
    if count > (most := min(MOST_SAVED_CELLS // cells, _SHEET_ROWS // rows)):
        raise InputError(
            f"A workbook can carry about {most:,} such series over to next month, and these are "
            f"{count:,}. Use --json, which has no limit, or take fewer with --series."
        )


def saved_sheets(
    documents: Sequence[dict[str, Any]], left_out: Sequence[str] = ()
) -> dict[str, Rows]:
    """The sheets of one series' workbook, stacked, with the series' name in a first column."""
    parts: dict[str, list[dict[Any, Any]]] = {
        "table": [],
        "weights": [],
        "shocks": [],
        "settings": [],
    }
    for document in documents:
        filters = {
            f"q={each['q']}": Filter(each["weights"], each["q"], each["constant"])
            for each in document["filters"]
        }
        settings = document["settings"] | {"direction": document["direction"]}
        rows = document | {
            "weights": as_records(weights_rows(filters)),
            "settings": [{"setting": key, "value": value} for key, value in settings.items()],
        }
        for name, part in parts.items():
            part += [{"series": settings["series"]} | row for row in rows[name]]
    parts[LEFT_OUT] = [{"series": name} for name in left_out]
    return {SHEET_PREFIX + name: _as_grid(part) for name, part in parts.items() if part}


def _as_grid(records: list[dict[Any, Any]]) -> Grid:
    headings = list(dict.fromkeys(key for each in records for key in each))
    rows = [[each.get(key) for key in headings] for each in records]
    return [headings, *([one_line(c) if isinstance(c, str) else c for c in row] for row in rows)]
