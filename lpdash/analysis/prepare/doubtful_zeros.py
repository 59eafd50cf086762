"""Zeros that may stand for missing values: where they are, and the question to put to the user."""

from typing import NamedTuple

import numpy as np

from lpdash.analysis.prepare.observations import Observations
from lpdash.formatting import listed
from lpdash.zeros import doubtful_zeros


class DoubtfulZeros(NamedTuple):
    """`at_end` says that the newest value is one of them, so that today's trend is in doubt."""

    positions: tuple[int, ...]
    at_end: bool
    doubt: str

    @property
    def sentence(self) -> str:
        """The doubt, with the way out for those who have no button to press."""
        return f'{self.doubt} To settle it, set zeros to "missing" or "keep".'


def find_doubtful_zeros(data: Observations) -> DoubtfulZeros | None:
    is_doubtful = doubtful_zeros(data.given.to_numpy())
    if not is_doubtful.any():
        return None
    dates = listed(data.label_runs(is_doubtful))
    if is_doubtful.sum() == 1:
        doubt = f"The value for {dates} is exactly 0, unlike the rest. It may be a missing value."
    else:
        doubt = (
            f"The values for {dates} are exactly 0, unlike the rest. They may be missing values."
        )
    return DoubtfulZeros(tuple(np.flatnonzero(is_doubtful).tolist()), bool(is_doubtful[-1]), doubt)
