"""The requests that the Many series view makes. Each brings all that it needs."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from urllib.parse import unquote

from flask import Response, abort, request

from lpdash.errors import InputError
from lpdash.examples import EXAMPLE_PREFIX, examples
from lpdash.exports.files import Download
from lpdash.figures.encoding import to_json
from lpdash.many.job import Job
from lpdash.many.panel import at_own_frequency, frequency_shown
from lpdash.reading import Reading, read_bytes
from lpdash.recipe import Recipe
from lpdash.web.form import well_formed
from lpdash.web.many_view import last_month, steps
from lpdash.web.many_view.batches import EXAMPLE, MOST_SERIES, Json
from lpdash.web.many_view.form import FORM, job_of
from lpdash.web.uploads import checked_options, checked_text, packed_upload

_MOST_VALUES = 2_000_000
_STEPS: dict[str, Callable[[Job, Json], Json | Download]] = {
    "replay": steps.replay,
    "rank": steps.rank,
    "summarise": steps.summarise,
    "download": steps.download,
    "update": last_month.update,
    "download-update": last_month.download,
}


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
    series: list[Json] = []
    size = 0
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
    # A notice on every series is about the file, and is shown once.
    first, *others = [each["notices"] for each in series] or [()]
    shared = [notice for notice in first if all(notice in each for each in others)]
    return {"series": series + unread, "notices": shared}


def take_step(step: str) -> Response:
    if step not in _STEPS:
        abort(404)
    with well_formed():
        asked = dict(json.loads(request.get_data()))
        address, source = FORM.read(asked).address, _source(asked)
        parts = tuple(map(checked_text, asked["parts"][:MOST_SERIES]))
        frequency = address["frequency"] if asked["mixed"] else None
    try:
        job = replace(job_of(address, source), parts=parts, frequency=frequency)
        result = _STEPS[step](job, asked)
    except InputError as error:
        return _reply({"problem": str(error)})
    if isinstance(result, Download):
        # Not as text/html, which the page would take for a login's.
        headers = {"X-File": result.name}
        return Response(result.content, mimetype="application/octet-stream", headers=headers)
    return _reply(result)


def _reply(content: Json) -> Response:
    return Response(to_json(content), mimetype="application/json")


def _source(asked: Json) -> Recipe:
    if asked["file"] is None:
        return Recipe(EXAMPLE_PREFIX + EXAMPLE, "", credit=examples()[EXAMPLE].credit)
    file = checked_text(asked["file"])
    # Or a file's name could pass for an example's.
    file = f"./{file}" if file.startswith(EXAMPLE_PREFIX) else file
    return Recipe(file, "", checked_options(asked["options"]))
