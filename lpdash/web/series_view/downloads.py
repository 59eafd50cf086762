"""The Series view's result as files, and as code that gives it again."""

from collections.abc import Callable

from lpdash.analysis import Analysis
from lpdash.errors import InputError
from lpdash.exports import Download
from lpdash.exports.recipe import Recipe
from lpdash.exports.report import report
from lpdash.exports.reproduce import command, snippet
from lpdash.exports.results import table_csv, weights_csv, workbook
from lpdash.web.series_view.source import load
from lpdash.web.series_view.study import Study, study
from lpdash.web.view import Reply, Visit

# A workbook is built in memory, where each row takes about 2 kB.
_MOST_WORKBOOK_ROWS = 100_000


def show(found: Study, reply: Reply) -> None:
    reply.text("downloads-note", "Each file has every observation, and records these settings.")
    where = f"Run these in a folder that holds your data as {found.recipe.file}."
    reply.text("reproduce-note", "" if found.recipe.is_example else where)
    reply.text("snippet", snippet(found.recipe))
    reply.text("command", command(found.recipe))


def _from_visit(export: Callable[[Analysis, Recipe], Download]) -> Callable[[Visit], Download]:
    def download(visit: Visit) -> Download:
        found = study(visit.address, load(visit, Reply()))
        return export(found.analysis, found.recipe)

    return download


def _workbook(analysis: Analysis, recipe: Recipe) -> Download:
    if len(analysis.frame) > _MOST_WORKBOOK_ROWS:
        raise InputError(
            f"A workbook from this page holds at most {_MOST_WORKBOOK_ROWS:,} observations. "
            "Download the CSV files, or add --output result.xlsx to the command."
        )
    return workbook(analysis, recipe)


_EXPORTS = {"table": table_csv, "weights": weights_csv, "workbook": _workbook, "report": report}
DOWNLOADS = {kind: _from_visit(export) for kind, export in _EXPORTS.items()}
