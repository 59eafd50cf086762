"""The series that a visit is about: an example, or the visitor's upload."""

import json
from dataclasses import dataclass

from lpdash.analysis.labels import Series
from lpdash.errors import InputError
from lpdash.examples import DEFAULT_EXAMPLE, examples
from lpdash.exports.recipe import Recipe
from lpdash.exports.sources import EXAMPLE_PREFIX
from lpdash.reading import describe
from lpdash.web.uploads import contents, open_upload
from lpdash.web.view import Reply, Visit

UPLOAD = "upload"


@dataclass(frozen=True)
class Source:
    """`recipe` says where the series is from, and holds no settings yet."""

    title: str
    series: Series
    recipe: Recipe


def load(visit: Visit, reply: Reply) -> Source:
    """Find the series, and show in `reply` which it is and what was read."""
    address, listed = visit.address, examples()
    if address["data"] not in (None, UPLOAD, *listed):
        reply.notices.append(f"There is no example named “{address['data'][:40]}” on this server.")
        address.set("data", None)
    # Naming the series in the address is what lets Back return from an upload to the example.
    address.set("data", address["data"] or (UPLOAD if visit.upload else DEFAULT_EXAMPLE))
    reply.set("picker", data_contents=None)
    reply.text("read-line", "")
    reply.text("credit", "")
    if address["data"] == UPLOAD and visit.upload:
        upload = open_upload(visit.upload)
        name = str(upload.series.name)
        # Or a file's name could pass for an example's.
        file = "./" * upload.file.startswith(EXAMPLE_PREFIX) + upload.file
        recipe = Recipe(file, name, upload.options, notices=upload.notices)
        source = Source(name, upload.series, recipe)
        reply.set("picker", data_contents=UPLOAD)
    else:
        source = _example(visit, reply)
    reply.text("read-line", f"{describe(source.series.rename(source.title))}.")
    return source


def _example(visit: Visit, reply: Reply) -> Source:
    key = visit.address["data"]
    if key == UPLOAD:
        key = reply.values["data"] = DEFAULT_EXAMPLE
        reply.notices.append(
            "These settings are for an uploaded series, which this tab does not hold: a link never "
            "carries uploaded data. An example stands in until you choose the file again."
        )
    example = examples()[key]
    reading = example.read()
    try:
        name = reading.pick(visit.address["column"])
    except InputError as error:
        reply.refusals["column"] = str(error)
        visit.address.set("column", None)
        name = reading.default
    reply.set("picker", data_contents=json.dumps(contents(reading, name)))
    reply.text("credit", example.credit and f"Source: {example.credit}.")
    # A teacher's file is reproduced from a copy of it, as an upload is.
    file = EXAMPLE_PREFIX + key if example.credit else example.path.name
    recipe = Recipe(
        file, name, unit=example.unit, credit=example.credit, notices=reading.notices(name)
    )
    title = example.title if example.credit else name
    return Source(title, reading[name], recipe)
