"""The requests that the Many series view makes. Each brings all that it needs."""

import hashlib
import json
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any, TypeVar
from urllib.parse import unquote

from flask import Response, abort, request

from lpdash.analysis import Series
from lpdash.errors import InputError
from lpdash.examples import EXAMPLE_PREFIX, examples
from lpdash.exports.rows import SummaryRow
from lpdash.figures.encoding import to_json
from lpdash.many import ManyAnalysis, files
from lpdash.many.job import Job, Outcome, Replayed
from lpdash.many.panel import at_own_frequency, frequency_shown
from lpdash.many.result import scored_row
from lpdash.periods import Frequency
from lpdash.reading import Reading, read_bytes
from lpdash.recipe import Recipe
from lpdash.settings import Settings
from lpdash.web.form import well_formed
from lpdash.web.many_view import answer, carried
from lpdash.web.many_view.form import FORM, job_of
from lpdash.web.many_view.layout import MOST_SERIES
from lpdash.web.series_view.cache import MINUTES, ExpiringCache
from lpdash.web.uploads import checked_options, checked_text, open_upload, packed_upload

EXAMPLE = "indicators"
# A request takes no further series after this long, so that others get their turn.
_SECONDS_PER_REQUEST = 0.4
_MOST_VALUES = 2_000_000
_BYTES_PER_VALUE = 1200
_WRITERS = {"workbook": files.workbook, "report": files.report, "weights": files.weights_csv}

# Apart from the Series view's, so that a large file cannot push out other visitors' series.
_CACHE = ExpiringCache(128 * 2**20, 60 * MINUTES)
# The example is nobody's secret, so its results are kept for the next visitor, for a week.
_EXAMPLE_CACHE = ExpiringCache(32 * 2**20, 7 * 24 * 3600)

Json = dict[str, Any]
T = TypeVar("T")


def read_file() -> Response:
    """Every series of the file in the body, or with no X-Reading header, of the example."""
    if "X-Reading" not in request.headers:
        example = examples()[EXAMPLE]
        about = {"example": EXAMPLE, "title": example.title, "credit": example.credit}
        return _reply(_contents(example.read()) | about)
    with well_formed():
        asked = json.loads(unquote(request.headers["X-Reading"]))
        name, options = PurePath(asked["file"]).stem or "series", checked_options(asked["options"])
    try:
        return _reply(_contents(read_bytes(request.get_data(), fallback_name=name, **options)))
    except InputError as error:
        return _reply({"problem": str(error)})


def _contents(reading: Reading) -> Json:
    series, size = [], 0
    for name in reading.variables.values() or reading:
        y = at_own_frequency(reading[name])
        if (size := size + len(y)) > _MOST_VALUES:
            raise InputError(
                f"The file holds over {_MOST_VALUES:,} values, too many for this page. "
                "Use the command “lpdash choose”."
            )
        frequency = frequency_shown(y)
        series.append(packed_upload("", y, reading.notices(name), {}) | {"frequency": frequency})
    unread = [{"name": name, "problem": reason} for name, reason in reading.problems.items()]
    return {"series": series + unread}


def take_step(step: str) -> Response:
    if step not in (*_STEPS, "download"):
        abort(404)
    with well_formed():
        asked = dict(json.loads(request.get_data()))
        address, source = FORM.read(asked).address, _source(asked)
        parts = tuple(map(checked_text, asked["parts"][:MOST_SERIES]))
        frequency = address["frequency"] if asked["mixed"] else None
    try:
        job = replace(job_of(address, source), parts=parts, frequency=frequency)
        return _download(job, asked) if step == "download" else _reply(_STEPS[step](job, asked))
    except InputError as error:
        return _reply({"problem": str(error)})


def _reply(content: Json) -> Response:
    return Response(to_json(content), mimetype="application/json")


def _source(asked: Json) -> Recipe:
    if asked["file"] is None:
        return Recipe(EXAMPLE_PREFIX + EXAMPLE, "", credit=examples()[EXAMPLE].credit)
    file = checked_text(asked["file"])
    # Or a file's name could pass for an example's.
    file = f"./{file}" if file.startswith(EXAMPLE_PREFIX) else file
    return Recipe(file, "", checked_options(asked["options"]))


def _while_there_is_time(asked: Json) -> Iterator[Series]:
    """The first series always, and as many more as fit. The browser sends the rest again."""
    with well_formed():
        batch = list(asked["series"][:MOST_SERIES])
    deadline = time.monotonic() + _SECONDS_PER_REQUEST
    for kept in batch:
        upload = open_upload(kept)
        upload.series.attrs["notices"] = upload.notices
        yield upload.series
        if time.monotonic() > deadline:
            return


def _kept(job: Job, y: Series, settings: Settings | None, compute: Callable[[], T]) -> T:
    """Found by a digest of the data, so only a visitor who holds them can reach an entry."""
    digest = hashlib.sha256(y.to_numpy().tobytes() + y.index.to_numpy().tobytes()).digest()
    recipe = job.recipe
    asked = recipe.preparation, recipe.settings, job.h, job.window_length, settings
    key = digest, str(y.index.dtype), y.name, y.attrs["notices"], asked
    public = examples()[EXAMPLE].read()
    is_public = y.name in public and y.equals(public[str(y.name)])
    size = len(y) * (_BYTES_PER_VALUE if settings is None else 200)
    return (_EXAMPLE_CACHE if is_public else _CACHE).get(key, size, compute)


def _replayed(job: Job, y: Series) -> Replayed | str:
    return _kept(job, y, None, partial(job.replay, y))


def _outcome(job: Job, y: Series, settings: Settings) -> Outcome:
    replayed = _replayed(job, y)
    if isinstance(replayed, str):
        return Outcome(SummaryRow(str(y.name), problem=replayed))
    return job.outcome(settings, replayed.member)


def _replay(job: Job, asked: Json) -> Json:
    """For each series, its replay, or the reason that it has none."""
    found = (_replayed(job, y) for y in _while_there_is_time(asked))
    return {"done": [r if isinstance(r, str) else carried.pack_replay(r.replay) for r in found]}


def _rank(job: Job, asked: Json) -> Json:
    with well_formed():
        frequency = Frequency(asked["frequency"] or Frequency.UNDATED)
        if not 0 < len(asked["replays"]) <= MOST_SERIES:
            raise ValueError
        replays = {
            checked_text(name): checked_text(each)
            if isinstance(each, str)
            else carried.unpack_replay(each, job)
            for name, each in asked["replays"]
        }
    ranking = job.rank(replays, frequency)
    return {
        "ranking": carried.pack_ranking(ranking),
        "children": answer.show_ranking(job, ranking),
        "figure": answer.show_chart(ranking),
        "link": answer.series_link(job, ranking),
    }


def _summarise(job: Job, asked: Json) -> Json:
    """For each series, its row of the table, and its outcome for the downloads."""
    with well_formed():
        ranking = carried.unpack_ranking(asked["ranking"])
        settings = job.settings_for(ranking, ranking.best)
    done = []
    for y in _while_there_is_time(asked):
        outcome = _kept(job, y, settings, partial(_outcome, job, y, settings))
        row = answer.show_row(scored_row(outcome.row, ranking))
        done.append({"row": row, "outcome": carried.pack_outcome(outcome)})
    return {"done": done}


def _download(job: Job, asked: Json) -> Response:
    """`outcomes` has a pair for each series: its name, and its outcome or {"problem": reason}."""
    with well_formed():
        write = _WRITERS[asked["kind"]]
        outcomes = [
            Outcome(SummaryRow(checked_text(name), problem=checked_text(each["problem"])))
            if isinstance(each, Mapping)
            else carried.unpack_outcome(each)
            for name, each in asked["outcomes"][:MOST_SERIES]
        ]
        many = ManyAnalysis(job, carried.unpack_ranking(asked["ranking"]), outcomes)
    file = write(many)
    # Not as text/html, which the page would take for a login's.
    return Response(
        file.content, mimetype="application/octet-stream", headers={"X-File": file.name}
    )


_STEPS = {"replay": _replay, "rank": _rank, "summarise": _summarise}
