"""The series that the page is about: an example, or the visitor's upload."""

import hashlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from flask import g, has_request_context

from lpdash.analysis import Series
from lpdash.examples import DEFAULT_EXAMPLE, EXAMPLE_PREFIX, examples
from lpdash.periods import Frequency, frequency_of
from lpdash.recipe import Recipe, with_zeros
from lpdash.web.form import UPLOAD, RequestState
from lpdash.web.series_view.cache import CACHE
from lpdash.web.uploads import listed_series, open_upload, packed_releases, variable_of

_PACKED_BYTES = 2**21


@dataclass(frozen=True)
class Source:
    """`recipe` says where the series is from, and holds no settings yet."""

    key: str
    title: str
    series: Series
    recipe: Recipe
    releases: str
    variable: str
    # An example's other series and its first cells. The browser holds an upload's.
    names: Sequence[str] = ()
    preview: list[list[str]] | None = None

    @cached_property
    def frequency(self) -> Frequency:
        return frequency_of(self.series.index)

    @cached_property
    def digest(self) -> bytes:
        """Of the name, the dates, the values and the releases."""
        index, values = self.series.index.to_numpy(), self.series.to_numpy()
        heading = repr((self.series.name, str(index.dtype), len(index))).encode()
        parts = heading, index.tobytes(), values.tobytes(), self.releases.encode()
        return hashlib.sha256(b"".join(parts)).digest()


def load(state: RequestState) -> Source:
    """An example stands in for an upload that the tab does not hold. A request loads it once."""
    address = state.address
    key = id(state.upload), address["data"], address["column"], address["zeros"]
    loaded: dict[Hashable, Source] = g.setdefault("sources", {}) if has_request_context() else {}
    if key not in loaded:
        loaded[key] = _with_zeros(_load(state), address["zeros"])
    return loaded[key]


def _load(state: RequestState) -> Source:
    key = state.address["data"]
    if key != UPLOAD or not state.upload:
        return _example(key, state.address["column"]) if key in examples() else _example()
    upload = open_upload(state.upload)
    name = str(upload.series.name)
    # Or a file's name could pass for an example's.
    file = f"./{upload.file}" if upload.file.startswith(EXAMPLE_PREFIX) else upload.file
    recipe = Recipe(file, name, upload.options, unit=upload.unit, notices=upload.notices)
    return Source(UPLOAD, name, upload.series, recipe, upload.releases, upload.variable)


def _with_zeros(source: Source, zeros: str | None) -> Source:
    """As the reader's option `zeros` would have read it, though the file itself is gone."""
    if not (zeros := zeros or source.recipe.reading.get("zeros")):
        return source
    series, recipe = with_zeros(source.series, source.recipe, zeros)
    return replace(source, series=series, recipe=recipe)


def _example(key: str = DEFAULT_EXAMPLE, column: str | None = None) -> Source:
    example = examples()[key]
    reading = example.read()
    name = reading.pick(column)
    # A teacher's file is reproduced from a copy of it, as an upload is.
    file = EXAMPLE_PREFIX + key if example.credit else example.path.name
    identity = example.path, example.path.stat().st_mtime_ns, name
    releases, notices = (
        CACHE.get(identity, _PACKED_BYTES, lambda: packed_releases(reading, name))
        if reading.variables
        else ("", reading.notices(name))
    )
    series = reading[name]
    unit = example.unit or series.attrs.get("unit", "")
    recipe = Recipe(file, name, unit=unit, credit=example.credit, notices=notices)
    names = listed_series(reading)
    title = example.title if example.credit and len(names) == 1 else name
    variable = variable_of(reading, name)
    return Source(key, title, series, recipe, releases, variable, names, reading.preview(name))
