"""From the address and the series to everything that the Series view shows."""

from lpdash.analysis import LongGapError
from lpdash.errors import InputError
from lpdash.web.controls import encoded
from lpdash.web.series_view import answer, charts, downloads, evidence, settings
from lpdash.web.series_view.source import Source, load
from lpdash.web.series_view.study import study
from lpdash.web.view import Reply, Visit


def update(visit: Visit, reply: Reply) -> None:
    source = None
    reply.text("series-problem", "")
    reply.show("remedy", False)
    try:
        source = load(visit, reply)
        found = study(visit.address, source)
        settings.show(visit.address, source, found.analysis, reply)
        answer.show(visit.address, found, reply)
        charts.show(visit, found, reply)
        evidence.show(visit.address, found, reply)
        downloads.show(found, reply)
    except InputError as error:
        settings.show(visit.address, source, None, reply)
        _show_problem(error, source, reply)
    for id in ("answer", "series-results"):
        reply.show(id, reply.charts)


def _show_problem(error: InputError, source: Source | None, reply: Reply) -> None:
    reply.charts.clear()
    reply.text("headline", "No trend yet")
    reply.text("series-problem", str(error))
    reply.text("series-notices", "\n".join(source.recipe.notices if source else ()))
    if isinstance(error, LongGapError):
        label, changes = f"Start the sample at {error.start}", encoded({"start": error.start})
        reply.set("remedy", hidden=False, text=label, data_change=changes)
