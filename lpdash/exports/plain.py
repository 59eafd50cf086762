"""A series' result as JSON that any parser takes."""

import json
import math
from collections.abc import Mapping
from typing import Any

from lpdash.analysis import Analysis
from lpdash.exports.recipe import Recipe
from lpdash.exports.record import record
from lpdash.exports.results import Grid, ranking_rows, table_rows
from lpdash.exports.summary import summary


def result_json(analysis: Analysis, recipe: Recipe) -> str:
    result = summary(analysis, recipe)._asdict()
    del result["problem"]
    filters = map(analysis.filter, range(analysis.h + 1))
    result |= {
        "verdict": analysis.verdict,
        "settings": record(analysis, recipe),
        "fits": {key: {"ratio": fit.ratio, "msre": fit.msre} for key, fit in analysis.fits.items()},
        "ranking": _records(ranking_rows(analysis)),
        "filters": [
            {"q": f.q, "weights": f.weights.tolist(), "constant": f.constant} for f in filters
        ],
        "table": _records(table_rows(analysis)),
    }
    return strict_json(result)


def strict_json(value: object) -> str:
    """JSON has no NaN or infinity, so these become null and "inf"."""
    return json.dumps(_finite(value), indent=2, allow_nan=False) + "\n"


def _finite(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    return list(map(_finite, value)) if isinstance(value, list | tuple) else value


def _records(table: Grid) -> list[dict[Any, Any]]:
    headings, *rows = table
    return [dict(zip(headings, row, strict=True)) for row in rows]
