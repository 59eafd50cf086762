"""The series that a visit is about: an example, or the visitor's upload."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lpdash.analysis import Series
from lpdash.errors import InputError
from lpdash.examples import DEFAULT_EXAMPLE, examples
from lpdash.exports import EXAMPLE_PREFIX, Recipe
from lpdash.web.form import UPLOAD, Visit
from lpdash.web.series_view.cache import CACHE
from lpdash.web.uploads import listed_series, open_upload, packed_releases

_PACKED_BYTES = 2**21


@dataclass(frozen=True)
class Source:
    """`recipe` says where the series is from, and holds no settings yet."""

    key: str
    title: str
    series: Series
    recipe: Recipe
    releases: str
    # An example's other series and its first cells. The browser holds an upload's.
    names: Sequence[str] = ()
    preview: list[list[str]] | None = None

    @cached_property
    def digest(self) -> bytes:
        """Of the name, the dates, the values and the releases."""
        index, values = self.series.index.to_numpy(), self.series.to_numpy()
        heading = repr((self.series.name, str(index.dtype), len(index))).encode()
        parts = heading, index.tobytes(), values.tobytes(), self.releases.encode()
        return hashlib.sha256(b"".join(parts)).digest()


def load(visit: Visit) -> Source:
    address = visit.address
    if address["data"] not in (None, UPLOAD, *examples()):
        visit.notices.append(f"There is no example named “{address['data'][:40]}” on this server.")
        address.set("data", None)
    # Naming the series in the address is what lets Back return from an upload to the example.
    address.set("data", address["data"] or (UPLOAD if visit.upload else DEFAULT_EXAMPLE))
    if address["data"] != UPLOAD:
        return _example(address["data"], visit)
    if not visit.upload:
        visit.notices.append(
            "These settings are for an uploaded series, which this tab does not hold: a link never "
            "carries uploaded data. An example stands in until you choose the file again."
        )
        return _example(DEFAULT_EXAMPLE, visit)
    upload = open_upload(visit.upload)
    name = str(upload.series.name)
    # Or a file's name could pass for an example's.
    file = "./" * upload.file.startswith(EXAMPLE_PREFIX) + upload.file
    recipe = Recipe(file, name, upload.options, notices=upload.notices)
    return Source(UPLOAD, name, upload.series, recipe, upload.releases)


def _example(key: str, visit: Visit) -> Source:
    example = examples()[key]
    reading = example.read()
    try:
        name = reading.pick(visit.address["column"])
    except InputError as error:
        visit.refusals["column"] = str(error)
        visit.address.set("column", None)
        name = reading.default
    # A teacher's file is reproduced from a copy of it, as an upload is.
    file = EXAMPLE_PREFIX + key if example.credit else example.path.name
    identity = example.path, example.path.stat().st_mtime_ns, name
    releases, notices = (
        CACHE.get(identity, _PACKED_BYTES, lambda: packed_releases(reading, name))
        if reading.variables
        else ("", reading.notices(name))
    )
    recipe = Recipe(file, name, unit=example.unit, credit=example.credit, notices=notices)
    title, names = example.title if example.credit else name, listed_series(reading)
    return Source(key, title, reading[name], recipe, releases, names, reading.preview(name))
