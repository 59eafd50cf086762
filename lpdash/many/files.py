"""The result for many series as a workbook, a report, CSV or JSON."""

import math
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from lpdash.exports import reproduce
from lpdash.exports.files import Cell, Download, Rows, csv_file, file_stem, strict_json, xlsx_file
from lpdash.exports.recipe import Record, request_record
from lpdash.exports.report import render_page
from lpdash.exports.rows import Grid, SummaryRow, settings_rows, weights_rows, with_settings
from lpdash.exports.saving import saved_sheets
from lpdash.figures.tables import Table
from lpdash.formatting import fixed
from lpdash.many import wording
from lpdash.many.figure import gains_figure
from lpdash.many.job import Job
from lpdash.many.result import ManyAnalysis
from lpdash.settings import write_filters

# A worksheet has 16,384 columns, and the first holds the dates.
_MOST_COLUMNS = 16_383
_MOST_PRINTED_H = 11


def record(many: ManyAnalysis) -> Record:
    """The settings with which `lpdash trend --all` gives the same trends, and what was chosen."""
    job = many.job
    recipe = replace(job.recipe, settings=job.settings_for(many.scores, many.best))
    return request_record(recipe) | {"frequency": many.frequency.value, "recommended": many.best}


def command(job: Job) -> str:
    recipe = replace(job.recipe, settings=job.recipe.settings.but(h=job.h))
    words = [f"--frequency={job.frequency}"] if job.frequency else []
    words += [f"--filters={name}={write_filters(each)}" for name, each in job.own.items()]
    words += [f"--series={part}" for part in job.parts]
    shared = reproduce.command(recipe).removeprefix("lpdash trend ")
    return f"lpdash choose {shared} {shlex.join(words)}".strip()


def ranking_rows(many: ManyAnalysis) -> Grid:
    table = many.ranking.assign(recommended=many.ranking.index == many.best)
    return _rows(table, "filter")


def ranking_csv(many: ManyAnalysis) -> Download:
    return csv_file(_stem(many, "ranking"), with_settings(ranking_rows(many), record(many)))


def weights_csv(many: ManyAnalysis) -> Download:
    return csv_file(_stem(many, "weights"), _weights(many, many.best))


def workbook(many: ManyAnalysis) -> Download:
    remarks = [("answer", many.answer), ("scored", wording.scope(many.scores))]
    remarks += [*(("notice", notice) for notice in many.notices), ("command", command(many.job))]
    trends = many.trends.iloc[:, :_MOST_COLUMNS].rename(index=many.frequency.label)
    sheets: dict[str, Rows] = {
        "ranking": ranking_rows(many),
        "weights": _weights(many, many.best),
        "trends": _rows(trends, "date"),
        "summary": [list(SummaryRow._fields), *(row.cells() for row in many.rows)],
        "relative": _rows(many.relative, "series"),
        "all weights": list(_all_weights(many)),
        "settings": list(settings_rows(record(many), *remarks)),
        **saved_sheets(many.documents),
    }
    return xlsx_file(_stem(many, ""), sheets)


def result_json(many: ManyAnalysis) -> str:
    headings, *rows = ranking_rows(many)
    return strict_json(
        {
            "settings": record(many),
            "best": many.best,
            "answer": many.answer,
            "notices": many.notices,
            "ranking": [dict(zip(map(str, headings), row, strict=True)) for row in rows],
            "weights": [each.weights.tolist() for each in many.filters()],
            "results": [row._asdict() for row in many.rows],
            "saved": many.documents,
        }
    )


def report(many: ManyAnalysis) -> Download:
    content = render_page(
        "many.html",
        {"gains": gains_figure(many.scores)},
        many=many,
        recipe=many.job.recipe,
        best=wording.phrase(many.best),
        price=wording.price(many.scores),
        scope=wording.scope(many.scores),
        ranking=wording.ranking_table(many.scores),
        meanings={name: wording.meaning(many.scores, name) for name in many.ranking.index},
        weights=_weights_table(many),
        series=wording.series_table(many.rows),
        noted=wording.grouped_notices(many.rows),
        settings={name: value for name, value in record(many).items() if name != "filters"},
        command=command(many.job),
    )
    return Download(f"{_stem(many, 'report')}.html", "text/html", content)


def _stem(many: ManyAnalysis, kind: str) -> str:
    return file_stem("many", many.best, f"h{many.h}", kind)


def _rows(table: pd.DataFrame, corner: str) -> Grid:
    rows = zip(table.index, table.to_numpy(object).tolist(), strict=True)
    return [[corner, *table.columns], *([label, *row] for label, row in rows)]


def _weights(many: ManyAnalysis, name: str) -> Grid:
    return weights_rows({f"q={each.q}": each for each in many.filters(name)})


def _all_weights(many: ManyAnalysis) -> Iterator[Sequence[Cell]]:
    yield ["filter", "lag", *(f"q={q}" for q in range(many.h + 1))]
    for name in many.ranking.index:
        yield from ([name, *row] for row in _weights(many, name)[1:])


def _weights_table(many: ManyAnalysis) -> Table:
    """A longer filter's columns would not fit a page, so it shows the first few and the last."""
    grid = _weights(many, many.best)
    headings, *rows = (row[: _MOST_PRINTED_H + 1] + row[_MOST_PRINTED_H + 1 :][-1:] for row in grid)
    header = [("Lag", ""), *((str(each).replace("=", " = "), "") for each in headings[1:])]
    cells = {
        str(lag): [str(lag).replace("-", "−"), *(_weight(each) for each in weights)]
        for lag, *weights in rows
    }
    return Table(header, cells)


def _weight(cell: Cell) -> str:
    return fixed(cell, 4) if isinstance(cell, float) and math.isfinite(cell) else ""
