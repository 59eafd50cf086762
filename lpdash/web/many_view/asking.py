"""From the page's request to the job: which file, which of its series, and which settings."""

import json
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from lpdash.errors import InputError
from lpdash.examples import EXAMPLE_PREFIX, examples
from lpdash.many import panel, running
from lpdash.many.copies import find_copies
from lpdash.many.job import Job
from lpdash.periods import Frequency
from lpdash.reading import Reading
from lpdash.recipe import Recipe
from lpdash.updating import read_export
from lpdash.web.address import Address
from lpdash.web.form import well_formed
from lpdash.web.many_view.form import ALL, FORM, job_of
from lpdash.web.packed_export import unpack
from lpdash.web.uploads import Asked, checked_options, checked_text

EXAMPLE = "indicators"
# The server's other visitors need their turn.
MOST_SERIES, _MOST_VALUES = 200, 2_000_000


@dataclass(frozen=True)
class Request:
    """`file` is None for the example. `previous` is the name and JSON of last month's export."""

    address: Address
    file: Asked | None
    content: bytes
    previous: tuple[str, bytes] | None

    @classmethod
    def parse(cls, body: bytes, preamble_length: str) -> "Request":
        """The body is a JSON preamble, and then the file."""
        with well_formed():
            length = int(preamble_length)
            asked: dict[str, Any] = dict(json.loads(body[:length]))
            address, file, previous = FORM.read(asked).address, None, None
            if asked.get("file") is not None:
                zeros = {"zeros": address["zeros"]} if address["zeros"] else {}
                options = checked_options(asked["options"]) | zeros
                file = Asked(checked_text(asked["file"]), None, options)
            if file and (export := asked.get("previous")):
                previous = checked_text(export["file"]), unpack(export["packed"])
        return cls(address, file, body[length:], previous)

    def read(self) -> Reading:
        return self.file.read(self.content) if self.file else examples()[EXAMPLE].read()

    def job(self) -> Job:
        """For every series. In an update the page's settings would override last month's."""
        address = self.address
        recipe = replace(self._source(), unit=address["unit"] or "")
        if self.previous is None:
            return replace(job_of(address, recipe), total=address["total"])
        name, export = self.previous
        return Job(
            replace(recipe, previous=name), None, read_export(export), total=address["total"]
        )

    def _source(self) -> Recipe:
        if self.file is None:
            return Recipe(EXAMPLE_PREFIX + EXAMPLE, "", credit=examples()[EXAMPLE].credit)
        name = self.file.file
        # Or a file's name could pass for an example's.
        name = f"./{name}" if name.startswith(EXAMPLE_PREFIX) else name
        return Recipe(name, "", self.file.options)


class Selection:
    """The `ticked` among a file's `names`. If they have several `frequencies`, one must be chosen.

    Until the visitor says otherwise, those are ticked that were last month; or in a first month,
    all but the raw and trend `copies` of adjusted series.
    """

    def __init__(self, request: Request, reading: Reading) -> None:
        self._address, self._job = request.address, request.job()
        tasks = running.paired(self._job, reading)
        self._data = running.data_of(tasks)
        self._usual = [task.recipe.series for task in tasks if not running.has_gone(task)]
        self.names = [*dict.fromkeys([*panel.every_name(reading), *self._usual])]
        chosen = _listed(self._address["series"], self.names)
        self.copies = {} if request.previous or chosen is not None else find_copies(self._data)
        self.ticked = [n for n in self._usual if n not in self.copies] if chosen is None else chosen
        data = {name: self._data[name] for name in self.ticked if name in self._data}
        self._frequency_of = {} if request.previous else panel.frequencies(data)
        counts = Counter(self._frequency_of.values())
        self.frequencies: dict[Frequency, int] = dict(counts) if len(counts) > 1 else {}

    def job(self) -> Job:
        names, wanted = self.ticked, self._address["frequency"]
        if self.frequencies:
            if wanted not in self.frequencies:
                raise InputError(
                    "The series have different frequencies, and one filter suits only one. Which?"
                )
            names = [name for name in names if self._frequency_of.get(name, wanted) == wanted]
        if not names:
            raise InputError("No series is ticked. Tick some in the list.")
        if len(names) > MOST_SERIES:
            raise InputError(
                f"{len(names):,} series are ticked, and this page takes {MOST_SERIES}. "
                "Search for fewer and tick those, or use the command “lpdash choose”."
            )
        if sum(len(self._data.get(name, ())) for name in names) > _MOST_VALUES:
            raise InputError(
                f"These series hold over {_MOST_VALUES:,} values, too many for this page. "
                "Tick fewer, or use the command “lpdash choose”."
            )
        return replace(self._job, parts=() if names == self._usual else tuple(names))


def _listed(text: str | None, names: list[str]) -> list[str] | None:
    """Those in a JSON list. None if there is no such list, or it is about another file."""
    if text == ALL:
        return names
    try:
        listed = {*json.loads(text or "")}
    except (ValueError, TypeError, RecursionError):
        return None
    found = [name for name in names if name in listed]
    return found if found or not listed else None
