"""The Series view's result as files, and as code that gives it again."""

from collections.abc import Callable

from lpdash.analysis import Analysis
from lpdash.exports import Download
from lpdash.exports.recipe import Recipe
from lpdash.exports.report import report
from lpdash.exports.reproduce import command, snippet
from lpdash.exports.results import table_csv, weights_csv, workbook
from lpdash.web.series_view.source import load
from lpdash.web.series_view.study import Study, study
from lpdash.web.view import Reply, Visit


def show(found: Study, reply: Reply) -> None:
    reply.text("downloads-note", "Each file has every observation, and records these settings.")
    reply.text("snippet", snippet(found.recipe))
    reply.text("command", command(found.recipe))


def _from_visit(export: Callable[[Analysis, Recipe], Download]) -> Callable[[Visit], Download]:
    def download(visit: Visit) -> Download:
        found = study(visit.address, load(visit, Reply()))
        return export(found.analysis, found.recipe)

    return download


_EXPORTS = {"table": table_csv, "weights": weights_csv, "workbook": workbook, "report": report}
DOWNLOADS = {kind: _from_visit(export) for kind, export in _EXPORTS.items()}
