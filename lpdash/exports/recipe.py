"""Everything that it takes to get one result again: where the series is, and the settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lpdash.analysis import Analysis, analyze, sample
from lpdash.analysis.labels import Series
from lpdash.exports.sources import EXAMPLE_PREFIX


@dataclass(frozen=True)
class Recipe:
    """`file` is a file's name, or "example:" and a key. `settings` are `analyze`'s keywords.

    `notices` are the reader's, which a download repeats.
    """

    file: str
    series: str
    reading: Mapping[str, str] = field(default_factory=dict)
    start: str | None = None
    end: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    unit: str = ""
    credit: str = ""
    notices: tuple[str, ...] = ()

    def analyze(self, y: Series) -> Analysis:
        return analyze(sample(y, self.start, self.end), **self.settings)

    @property
    def is_example(self) -> bool:
        return self.file.startswith(EXAMPLE_PREFIX)

    @property
    def excluded(self) -> str:
        """The period left out of the scores as `--exclude` takes it: 2020 or 2020-03..2021-06."""
        given = self.settings.get("exclude")
        ends = given if isinstance(given, tuple | list) else (given, given)
        first, last = ("" if end is None else str(end).strip() for end in ends)
        return first if first == last else f"{first}..{last}"
