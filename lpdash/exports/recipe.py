"""Everything that it takes to get one result again: where the series is, and the settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lpdash.analysis import Analysis, analyze, sample
from lpdash.analysis.labels import Series

EXAMPLE_PREFIX = "example:"


@dataclass(frozen=True)
class Recipe:
    """`file` is a file's name, or "example:" and a key. `settings` are `analyze`'s keywords."""

    file: str
    series: str
    reading: Mapping[str, str] = field(default_factory=dict)
    start: str | None = None
    end: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    unit: str = ""
    credit: str = ""

    def analyze(self, y: Series) -> Analysis:
        return analyze(sample(y, self.start, self.end), **self.settings)
