"""Where a series comes from: a user's file, or an example."""

import pandas as pd

from lpdash.examples import DEFAULT_EXAMPLE, Example, examples
from lpdash.filters.settings import choice
from lpdash.reading import read_series

EXAMPLE_PREFIX = "example:"


def example_in(source: str) -> Example | None:
    """The example that a source such as "example:housing" names; None for a user's file."""
    if not source.startswith(EXAMPLE_PREFIX):
        return None
    return _example(source.removeprefix(EXAMPLE_PREFIX))


def read_example(
    key: str = DEFAULT_EXAMPLE, name: str | None = None, **options: str | None
) -> "pd.Series[float]":
    """One of the page's examples: "housing", "production", "unemployment" or "gdp".

    "class:FILE" is a file in the folder that LPDASH_EXAMPLES names. The other arguments are
    those of `read_series`.

    >>> read_example("gdp").name
    'Real GDP'
    """
    return read_series(_example(key).path, name, **options)


def _example(key: str) -> Example:
    known = examples()
    return known[key if key in known else choice("example", key, known)]
