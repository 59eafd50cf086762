"""The one request that the Many series view makes. It brings all that it needs."""

import base64
from collections.abc import Iterator
from functools import cache, partial
from importlib.resources import files as package_files
from typing import Any

from flask import Response, request

from lpdash.errors import InputError
from lpdash.many import Release, files
from lpdash.many.running import run
from lpdash.web.many_view import answer, source
from lpdash.web.many_view.asking import Request, Selection
from lpdash.web.many_view.streaming import Send, streamed
from lpdash.web.many_view.workers import ServerWorkers

_WRITERS = {"workbook": files.workbook, "report": files.report, "weights": files.weights_csv}
# A workbook holds each series' weights for every q. Past this many, it takes too long to write.
_MOST_WEIGHTS = 600_000


def run_file() -> Response:
    asked = Request.parse(request.get_data(), request.headers.get("X-Preamble", ""))
    return streamed(partial(_answer, asked))


def _answer(asked: Request, send: Send) -> None:
    """`set` holds properties of the page's components, and `mode` comes with the results."""

    def progress(step: str, done: int, total: int) -> None:
        send(
            {
                "progress": {
                    "label": f"{step}: {done} of {total} series",
                    "value": done,
                    "max": total,
                }
            }
        )

    try:
        reading = asked.read()
        selection = Selection(asked, reading)
        send({"set": source.show(asked, reading, selection)})
        with ServerWorkers(is_example=asked.file is None) as workers:
            release = run(selection.job(), reading, workers, progress)
            send(
                {
                    "set": answer.show(release, source.shared_notices(reading)),
                    "mode": answer.mode(release),
                }
            )
    except InputError as error:
        send({"problem": str(error)})
        return
    # A later request for one might reach another server process, and have to run everything again.
    for download in _downloads(release):
        send({"download": download})


def _downloads(release: Release) -> Iterator[dict[str, Any]]:
    for kind, write in _WRITERS.items():
        try:
            _check(kind, release)
            file = write(release)
        except InputError as error:
            yield {"kind": kind, "problem": str(error)}
        else:
            # The browser puts its own copy of Plotly, which is most of a report, between these.
            pieces = [base64.b64encode(each).decode() for each in file.content.split(_plotly())]
            yield {"kind": kind, "name": file.name, "pieces": pieces}


def _check(kind: str, release: Release) -> None:
    if kind == "weights" and not release.shared_filters:
        raise InputError("Each series has weights of its own. The workbook holds them all.")
    filters = (each for document in release.documents for each in document["filters"])
    if kind == "workbook" and sum(len(each["weights"]) for each in filters) > _MOST_WEIGHTS:
        raise InputError(
            "This workbook is too large for the page. Tick fewer series, or use the command under "
            "“Reproduce this result”."
        )


@cache
def _plotly() -> bytes:
    return package_files("plotly").joinpath("package_data/plotly.min.js").read_bytes()
