"""LC, QL and CQ as one dial, and the revision error to expect at each point on it."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from lpdash.filters import Filter, Floats, RatioLine, musgrave_ratio, ratio_line
from lpdash.filters.criteria import revision_parts
from lpdash.filters.families.minimum_revision import ORDERS
from lpdash.filters.filter import read_only
from lpdash.lessons import CYCLE_MONTHS, FINAL, H

PATH = tuple(ORDERS)
POSITIONS = read_only(np.arange(50 * len(PATH) + 1) / 50)


class Error(NamedTuple):
    """The two parts of the mean square revision, in units of the noise variance."""

    variance: float
    squared_bias: float


@dataclass(frozen=True)
class Dial:
    """From 0 to 1 is LC, on to 2 is QL and on to 3 is CQ, each from ratio 0 to ∞."""

    position: float

    @property
    def family(self) -> str:
        return PATH[min(int(self.position), len(PATH) - 1)]

    @property
    def ratio(self) -> float:
        return self._line.ratio(self.position - PATH.index(self.family))

    @property
    def filter(self) -> Filter:
        return self._line.at(self.ratio)

    @property
    def _line(self) -> RatioLine:
        return ratio_line(self.family, H)

    def error(self, swing: float) -> Error:
        """On a cycle whose amplitude is `swing` times the noise's standard deviation."""
        filter, omega = self.filter, 2 * np.pi / CYCLE_MONTHS
        variance, _ = revision_parts(filter, FINAL, 0, 0)
        missed = float(np.abs(filter.response(omega) - FINAL.response(omega)))
        # A sine's square averages one half over its cycle.
        return Error(variance, (swing * missed) ** 2 / 2)


def musgrave_position() -> float:
    return ratio_line("LC", H).share(musgrave_ratio(H))


def errors(swing: float) -> Floats:
    """A row for each of POSITIONS: the variance and the squared bias."""
    return np.asarray(_errors_at_unit_swing() * [1, swing**2])


def best(swing: float) -> Dial:
    return Dial(float(POSITIONS[errors(swing).sum(axis=1).argmin()]))


@cache
def _errors_at_unit_swing() -> Floats:
    return read_only([Dial(position).error(1) for position in POSITIONS.tolist()])
