"""A ranking and its series, as the Many series view shows them."""

import math
from typing import Any
from urllib.parse import urlencode

from dash import html

from lpdash.exports.files import file_stem
from lpdash.exports.rows import SummaryRow
from lpdash.formatting import fixed, rounded
from lpdash.many import files, wording
from lpdash.many.figure import gains_figure
from lpdash.many.job import Job
from lpdash.many.ranking import Ranking
from lpdash.settings import Settings
from lpdash.web import blocks
from lpdash.web.address import FORMAT_VERSION, link

COLUMNS = wording.SERIES_COLUMNS[1:]


def show_ranking(job: Job, ranking: Ranking) -> dict[str, Any]:
    """The children of each component, by its id."""
    table, best = wording.ranking_table(ranking), ranking.best
    rows: list[list[blocks.Cell]] = [
        [(title, wording.meaning(ranking, name)), *cells]
        for name, (title, *cells) in table.rows.items()
    ]
    weights = job.settings_for(ranking, best).only("h", "family", "ratio")
    if ranking.choices[best].ratio is not None and weights.ratio is None:
        # Filters knows Musgrave's monthly ratio only, and it is LC at whichever ratio.
        weights = weights.but(family="LC", ratio=ranking.choices[best].ratio)
    explore = html.A("See its weights, gain and phase", "many-explore", href=_link("", weights))
    return {
        "many-answer": wording.answer(ranking),
        "many-price": html.P([wording.price(ranking), " ", explore]),
        "many-warnings": "\n".join(wording.notices(ranking)),
        "many-scope": wording.scope(ranking),
        "many-ranking": blocks.table(
            "Fixed filters, best first", table.header, rows, ([*table.rows].index(best), None)
        ),
        "many-rows-note": f"By {wording.phrase(best)}, worst first. A name opens that series.",
        "many-command": files.command(job),
    }


def show_chart(ranking: Ranking) -> dict[str, Any]:
    return blocks.drawn(gains_figure(ranking), file_stem("many", f"h{ranking.h}", "gains"))


def series_link(job: Job, ranking: Ranking) -> str:
    """To the Series view with the recommended filter. The browser adds which series it is."""
    sample = {"start": job.recipe.start, "end": job.recipe.end}
    return _link("series", job.settings_for(ranking, ranking.best), **sample)


def cell(text: str, value: float | str | None, look: str = "") -> list[Any]:
    """Its text, the value that it sorts by, and its CSS class."""
    return [text, None if isinstance(value, float) and not math.isfinite(value) else value, look]


def show_row(row: SummaryRow) -> dict[str, Any]:
    relative = row.relative_revision
    cells = [
        cell(fixed(relative), relative, "worse" if round(relative, 2) > 1 else ""),
        cell(row.end or "", row.end),
        cell(rounded(row.trend, 4), row.trend),
        cell(row.direction or "–", row.rising),
    ]
    return {"name": row.series, "cells": cells, "notices": row.notices, "problem": row.problem}


def _link(path: str, settings: Settings, **more: str | None) -> str:
    given = {name: text for name, text in more.items() if text}
    return link(path, urlencode({"v": FORMAT_VERSION, **settings.texts(), **given}))
