"""A release as a workbook, a report, CSV or JSON, and the command that gives it again."""

import json
import math
import shlex
from collections.abc import Callable
from dataclasses import replace

from lpdash.exports import reproduce
from lpdash.exports.files import Cell, Download, Rows, csv_file, file_stem, strict_json, xlsx_file
from lpdash.exports.recipe import Record, request_record
from lpdash.exports.report import render_page
from lpdash.exports.rows import Grid, as_records, settings_rows, with_settings
from lpdash.exports.saving import saved_sheets
from lpdash.figures.tables import Table
from lpdash.formatting import fixed
from lpdash.many import sheets, tables, wording
from lpdash.many.figure import gains_figure, moves_figure
from lpdash.many.release import Release
from lpdash.many.result import ManyAnalysis
from lpdash.settings import write_filters

_MOST_PRINTED_H = 11
# For the report's list of settings.
_TOO_LONG = ("filters", "parts")


def record(release: Release) -> Record:
    """The file's settings and choices, which each month's export hands on to the next."""
    survey, frequency = release.survey, release.source.frequency
    choices = {
        "frequency": frequency and frequency.value,
        "recommended": release.best if isinstance(release, ManyAnalysis) else None,
        "use": release.use,
        "chosen_in": release.chosen_in,
        "total": survey.total,
        "parts": json.dumps(survey.parts) if survey.parts else None,
    }
    recipe = replace(release.job.recipe, settings=release.settings)
    return request_record(recipe) | {name: text for name, text in choices.items() if text}


def command(release: Release) -> str:
    job, recipe = release.job, release.job.recipe
    asked = [("frequency", job.frequency), *(("series", part) for part in job.parts)]
    if contest := job.contest:
        recipe = replace(recipe, settings=recipe.settings.but(ic=contest.ic))
        asked += [("filters", f"{name}={write_filters(own)}") for name, own in contest.own.items()]
        asked += [("use", None if contest.use == contest.ic_name else contest.use)]
    words = [f"--{flag}={text}" for flag, text in [*asked, ("total", job.total)] if text]
    shared = reproduce.command(recipe).removeprefix("lpdash trend ")
    start = f"lpdash choose {shared}" if contest else f"lpdash trend {shared} --all"
    return f"{start} {shlex.join(words)}".strip()


def main_rows(release: Release) -> Rows:
    """What the command prints: the ranking if there is one, or else a row for each series."""
    if isinstance(release, ManyAnalysis):
        return with_settings(sheets.ranking_rows(release), record(release))
    return with_settings(sheets.summary_rows(release), record(release))


def main_csv(release: Release) -> Download:
    return csv_file(_stem(release, "table"), main_rows(release))


def weights_csv(release: Release) -> Download:
    return csv_file(_stem(release, "weights"), sheets.filter_rows(release.shared_filters))


def workbook(release: Release) -> Download:
    remarks = [("answer", release.answer), *(("notice", each) for each in release.notices)]
    summary = {"summary": sheets.summary_rows(release)}
    book: dict[str, Rows] = {**summary}
    evidence: dict[str, Rows] = {}
    if isinstance(release, ManyAnalysis):
        remarks.append(("scored", wording.scope(release.scores)))
        book = {"ranking": sheets.ranking_rows(release)}
        evidence = {**summary, "relative": sheets.relative_rows(release)}
        evidence["all weights"] = sheets.all_weights_rows(release)
    book |= sheets.release_sheets(release)
    if release.shared_filters:
        book["weights"] = sheets.filter_rows(release.shared_filters)
    book |= evidence
    book["settings"] = settings_rows(record(release), *remarks, ("command", command(release)))
    book |= saved_sheets(release.documents, release.source.left_out)
    return xlsx_file(_stem(release, ""), book)


def result_json(release: Release) -> str:
    content = {"settings": record(release), "answer": release.answer, "notices": release.notices}
    results = [
        each.row._asdict() | (each.move._asdict() if release.job.previous else {})
        for each in release.by_move
    ]
    ranking = {}
    if isinstance(release, ManyAnalysis):
        ranking = {
            "best": release.best,
            "use": release.use,
            "ranking": as_records(sheets.ranking_rows(release)),
            "weights": [each.weights.tolist() for each in release.filters()],
        }
    for_next_month = {"saved": release.documents, "left_out": release.source.left_out}
    return strict_json({**content, **ranking, "results": results, **for_next_month})


def json_file(release: Release) -> Download:
    return Download(f"{_stem(release, '')}.json", "application/json", result_json(release).encode())


def report(release: Release) -> Download:
    figures, ranking = {}, None
    moved = [each for each in release.by_move if each.move.why]
    if isinstance(release, ManyAnalysis):
        scores = release.scores
        figures["gains"] = gains_figure(scores, release.use)
        ranking = {
            "scope": wording.scope(scores),
            "baseline": wording.phrase(scores.baseline, scores),
            "table": wording.ranking_table(scores),
            "meanings": {name: wording.meaning(scores, name) for name in scores.choices},
            "series": _revisions_table(release),
        }
    elif moved:
        figures["moves"] = moves_figure(moved)
    content = render_page(
        "many.html",
        figures,
        release=release,
        recipe=release.job.recipe,
        headings=tables.release_headings(release.analysed),
        entries={e.row.series: tables.release_entries(e, release.end) for e in release.analysed},
        moved=moved,
        ranking=ranking,
        used=wording.phrase(release.use) if release.use else "the filter",
        weights=release.shared_filters
        and _weights_table(sheets.filter_rows(release.shared_filters)),
        noted=tables.grouped_notices(release.rows),
        settings={name: value for name, value in record(release).items() if name not in _TOO_LONG},
        command=command(release),
    )
    return Download(f"{_stem(release, 'report')}.html", "text/html", content)


WRITERS: dict[str, Callable[[Release], Download]] = {
    ".csv": main_csv,
    ".xlsx": workbook,
    ".html": report,
    ".json": json_file,
}


def _stem(release: Release, kind: str) -> str:
    if isinstance(release, ManyAnalysis):
        return file_stem("many", release.use, f"h{release.h}", kind)
    return file_stem("many", "update", release.end, kind)


def _revisions_table(many: ManyAnalysis) -> Table:
    scores = many.relative[many.use].sort_values(ascending=False)
    header = [("Series", ""), ("Revision", f"Over {wording.baseline(many.scores)}")]
    return Table(header, {str(name): [str(name), fixed(each)] for name, each in scores.items()})


def _weights_table(grid: Grid) -> Table:
    """A longer filter's columns would not fit a page, so it shows the first few and the last."""
    headings, *rows = (row[: _MOST_PRINTED_H + 1] + row[_MOST_PRINTED_H + 1 :][-1:] for row in grid)
    header = [("Lag", ""), *((str(each).replace("=", " = "), "") for each in headings[1:])]
    cells = {
        str(lag): [str(lag).replace("-", "−"), *(_weight(each) for each in weights)]
        for lag, *weights in rows
    }
    return Table(header, cells)


def _weight(cell: Cell) -> str:
    return fixed(cell, 4) if isinstance(cell, float) and math.isfinite(cell) else ""
