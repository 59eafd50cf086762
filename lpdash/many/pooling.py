"""Filters learnt from the revisions of all the series together, anew each year.

With z the values that a filter reads followed by the final trend, all less the newest value, the
revision of weights v that add up to 1 is z·(−v, 1). So its sum of squares needs only Σ z z′, which
adds up over dates and over series. Each series is first scaled by its own mean square revision
under Musgrave's filter, so that none counts for more because of its units.
"""

from collections.abc import Sequence

import numpy as np

from lpdash.filters import Filter, Floats, default_ratio, design, ratio_line
from lpdash.many.windows import Integers, SeriesWindows

# A series joins the pool once this many of its revisions are known.
_FEWEST_REVISIONS = 12
# With fewer pooled revisions than this for each weight, the fitted filter is Musgrave's.
_REVISIONS_PER_WEIGHT = 5


class Pool:
    """What could be learnt at the start of each of `years`, and in a last row, today."""

    def __init__(self, replays: Sequence[SeriesWindows], musgrave: Sequence[Filter]) -> None:
        self._musgrave, self._h = musgrave, len(musgrave) - 1
        self.years: Integers = np.unique(np.concatenate([each.years for each in replays]))
        size, rows = 2 * self._h + 1, len(self.years) + 1
        self._products = np.zeros((rows, self._h, size, size))
        self._counts = np.zeros(rows)
        for replay in replays:
            self._add(replay)

    def _add(self, replay: SeriesWindows) -> None:
        h = self._h
        dates = np.flatnonzero(replay.usable[:-h])
        # By q and date: the row at which the estimate is made.
        qs = np.arange(h)[:, None]
        made = dates + qs
        windows = replay.windows[made, -2 * h :]
        final = replay.final(self._musgrave[h])[dates] - replay.shifts[made, qs]
        z = np.concatenate([windows, final[..., None]], axis=2) - windows[..., -1:]
        z[~replay.usable[made]] = 0
        # The revision for t is known at t + h, and is first used in the year after that.
        known = np.maximum(dates + h, replay.first_known)
        first_used = np.searchsorted(self.years, replay.years[known]) + 1
        products = np.zeros_like(self._products)
        rows, starts = np.unique(first_used, return_index=True)
        for row, part in zip(rows, np.split(z, starts[1:], axis=1), strict=False):
            products[row] = part.transpose(0, 2, 1) @ part
        products = products.cumsum(axis=0)
        counts = np.bincount(first_used, minlength=len(products)).cumsum()
        contrast = self._contrast(self._musgrave[0])
        mean_square = products[:, 0] @ contrast @ contrast / np.maximum(counts, 1)
        joins = (counts >= _FEWEST_REVISIONS) & (mean_square > (1e3 * replay.rounding) ** 2)
        self._products[joins] += products[joins] / mean_square[joins, None, None, None]
        self._counts[joins] += counts[joins]

    def _contrast(self, filter: Filter) -> Floats:
        """(−v, 1), whose product with z is the filter's revision."""
        return np.append(np.pad(-filter.weights, (2 * self._h - len(filter.weights), 0)), 1)

    def ratios(self, family: str) -> list[float]:
        """The δ²/σ² at which LC, QL or CQ revised least in real time.

        With a the revisions at ratio 0 and b their change up to ∞, λ = −a·b / b·b, within 0 to 1.
        """
        line = ratio_line(family, self._h, 0)
        a = self._contrast(line.low)
        b = self._contrast(line.high) - a
        crossed, squared = self._products[:, 0] @ a @ b, self._products[:, 0] @ b @ b
        return [
            line.ratio(-ab / bb) if bb > 0 else default_ratio(family, self._h)
            for ab, bb in zip(crossed.tolist(), squared.tolist(), strict=True)
        ]

    def fitted(self) -> list[list[Filter]]:
        """For each q, the weights on lags −h to q that add up to 1 and revised least."""
        return [
            [*(self._least_squares(row, q) for q in range(self._h)), self._musgrave[-1]]
            for row in range(len(self._products))
        ]

    def _least_squares(self, row: int, q: int) -> Filter:
        start = self._musgrave[q]
        if self._counts[row] < _REVISIONS_PER_WEIGHT * len(start.weights):
            return start
        # The newest value's weight is whatever makes the sum 1. Solving for the step from
        # Musgrave's weights keeps them in any direction that the data leave open.
        products, free = self._products[row, q], slice(self._h - q - 1, -2)
        step = np.linalg.lstsq(products[free, free], products[free] @ self._contrast(start), 1e-10)[
            0
        ]
        return Filter(start.weights + np.append(step, -step.sum()), q)


def every_q(family: str, h: int, ratio: float | None = None) -> list[Filter]:
    return [design(family, h, q, ratio=ratio) for q in range(h + 1)]
