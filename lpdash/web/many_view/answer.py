"""A release and its ranking, as the Many series view shows them."""

import json
import math
from collections.abc import Collection, Iterator
from typing import Any
from urllib.parse import urlencode

from dash import html

from lpdash.analysis.estimate.methods import FITTED_FILTERS
from lpdash.exports.files import file_stem
from lpdash.formatting import fixed
from lpdash.many import ManyAnalysis, Release, files, tables, wording
from lpdash.many.figure import gains_figure, moves_figure
from lpdash.many.ranking import BUILT_IN, YOURS
from lpdash.many.release import has_turned
from lpdash.many.tables import Entry
from lpdash.settings import Settings, write_filters
from lpdash.updating import NOT_RELEASED, NOT_SAVED, Outcome
from lpdash.web import blocks
from lpdash.web.address import FORMAT_VERSION, MAX_QUERY, link
from lpdash.web.many_view.asking import EXAMPLE
from lpdash.web.many_view.form import SETTINGS
from lpdash.web.many_view.layout import CHART
from lpdash.web.many_view.source import Updates, edit_button


def mode(release: Release) -> str:
    """The release table comes first, unless the visitor is still choosing a filter."""
    contest = release.job.contest
    return "choosing" if contest and not contest.use else "publishing"


def show(release: Release, shown_already: Collection[str]) -> Updates:
    """`shown_already` are notices that no row need repeat."""
    if isinstance(release, ManyAnalysis):
        own, more = _ranking(release), _explore(release)
        columns = [("Revision", f"Over {wording.baseline(release.scores)}")]
        outcomes = release.outcomes if release.contest.use else _worst_first(release)
        order = f"By {wording.phrase(release.use, release.scores)}"
        order += "." if release.contest.use else ", the most revised series first."
    else:
        own, more = _moves(release), _afresh(release)
        columns, outcomes = tables.MOVE_HEADINGS, release.by_move
        order = "The largest move first. A direction that changed is marked."
    # Faults come first, where they cannot be missed.
    outcomes = sorted(outcomes, key=lambda each: not each.row.problem)
    rows = [_row(release, each, shown_already) for each in outcomes]
    children = {
        "many-answer": release.answer,
        "many-price": html.P([release.detail, " ", more]),
        "many-warnings": [*map(html.P, release.notices), *_offers(release)],
        "many-rows-title": f"The release for {release.end}",
        "many-rows-note": f"{order} A name opens that series.",
        "many-command": files.command(release),
    }
    start = tables.shared_start([each.row.series for each in outcomes])
    table = {
        "columns": [*tables.release_headings(release.analysed), *columns],
        "rows": rows,
        "start": start,
    }
    return [
        *((id, {"children": each}) for id, each in children.items()),
        ("many-rows", table),
        *own,
    ]


def _ranking(many: ManyAnalysis) -> Updates:
    ranking, table = many.scores, wording.ranking_table(many.scores)
    rows: list[list[blocks.Cell]] = [
        [(title, wording.meaning(ranking, name)), *cells]
        for name, (title, *cells) in table.rows.items()
    ]
    marked = [*table.rows].index(many.use), None
    chart = blocks.drawn(gains_figure(ranking, many.use), file_stem("many", f"h{many.h}", "gains"))
    return [
        ("many-scope", {"children": wording.scope(ranking)}),
        (
            "many-ranking",
            {"children": blocks.table("Fixed filters, best first", table.header, rows, marked)},
        ),
        (CHART.id("figure"), {"data": chart}),
    ]


def _moves(release: Release) -> Updates:
    moved = [each for each in release.by_move if each.move.why]
    chart = (
        blocks.drawn(moves_figure(moved), file_stem("many", release.end, "moves"))
        if moved
        else None
    )
    return [(CHART.id("figure"), {"data": chart})]


def _explore(many: ManyAnalysis) -> Any:
    weights = many.settings.only("h", "family", "ratio", "ic", "target")
    weights = weights.but(lam=many.scores.target.lam or None)
    if (ratio := many.scores.choices[many.use].ratio) is not None and weights.ic is None:
        # Filters knows Musgrave's monthly ratio only, and it is LC at whichever ratio.
        weights = weights.but(family=many.use if weights.ratio is not None else "LC", ratio=ratio)
    href, label = _link("", weights), f"See {wording.phrase(many.use, many.scores)} in Filters"
    return href and html.A(label, "many-explore", href=href)


def _afresh(release: Release) -> Any:
    """The new ranking starts from the release's series, total, settings and filter."""
    names = [each.row.series for each in release.outcomes if each.row.problem != NOT_RELEASED]
    settings, use = release.settings, release.use
    # These three come first, since a change to each clears some of the others.
    changes: dict[str, str | None] = {"preset": "paper", "target": None, "use": None}
    changes |= settings.only(*SETTINGS).texts()
    if not isinstance(settings.h, int):
        changes["h"] = None
    if isinstance(settings.family, tuple) and use not in FITTED_FILTERS:
        del changes["use"]  # Their name can be used only once the weights are there.
        changes |= {"own": write_filters(settings.family), "use": YOURS}
    elif use in BUILT_IN:
        changes["use"] = use
    changes |= {"series": json.dumps(names), "total": release.survey.total}
    unit, *other_units = {each.recipe.unit for each in release.analysed}
    changes["unit"] = None if other_units else unit
    return edit_button("Rank the filters afresh", changes, "inline", data_many_afresh="")


def _offers(release: Release) -> Iterator[Any]:
    """One click for each question that the notices ask."""
    survey, buttons = release.survey, []
    if release.with_doubtful_zeros:
        buttons.append(edit_button("Treat the zeros as missing", {"zeros": "missing"}))
        buttons.append(edit_button("Keep the zeros", {"zeros": "keep"}))
    if survey.sums and survey.total is None:
        buttons.append(edit_button("Name it as the total", {"total": survey.sums[0]}))
    if buttons:
        yield html.Div(buttons, className="actions")


def _worst_first(many: ManyAnalysis) -> list[Outcome]:
    scores = many.relative[many.use]
    return sorted(many.outcomes, key=lambda each: -scores.get(each.row.series, 0))


def _row(release: Release, outcome: Outcome, shown_already: Collection[str]) -> dict[str, Any]:
    row = outcome.row
    if row.problem:
        return {"name": row.series, "problem": row.problem}
    cells = [*map(_cell, tables.release_entries(outcome, release.end))]
    if isinstance(release, ManyAnalysis):
        relative = row.relative_revision
        cells.append(_cell(Entry(fixed(relative), relative)) | {"marked": round(relative, 2) > 1})
    else:
        cells += map(_cell, tables.move_entries(outcome))
        cells[tables.DIRECTION]["marked"] = has_turned(outcome)
    return {
        "name": row.series,
        "href": _series_link(outcome),
        "cells": cells,
        "why": outcome.move.why,
        "notices": [notice for notice in row.notices if notice not in shown_already],
        "isTotal": release.total is not None and release.total.name == row.series,
    }


def _cell(entry: Entry) -> dict[str, Any]:
    return entry._asdict() | {"value": entry.value if math.isfinite(entry.value) else None}


def _series_link(outcome: Outcome) -> str | None:
    """To the Series view, with all that gave this row."""
    recipe = outcome.recipe
    settings = recipe.settings.but(h=outcome.row.h, preset=recipe.settings.preset or "paper")
    is_update = recipe.previous and NOT_SAVED not in recipe.notices
    return _link(
        "series",
        settings.but(family=None) if settings.family == "auto" else settings,
        data=EXAMPLE if recipe.is_example else "upload",
        column=recipe.series if recipe.is_example else None,
        start=recipe.start,
        end=recipe.end,
        zeros=recipe.reading.get("zeros"),
        previous="1" if is_update else None,
    )


def _link(path: str, settings: Settings, **more: str | None) -> str | None:
    """None for weights that no address can hold."""
    given = {name: text for name, text in more.items() if text}
    query = urlencode({"v": FORMAT_VERSION, **settings.texts(), **given})
    return link(path, query) if len(query) <= MAX_QUERY else None
