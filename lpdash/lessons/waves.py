"""A wave of one cycle length, sent through a filter."""

from dataclasses import dataclass

import numpy as np

from lpdash.filters import Filter, Floats

# Less than this cannot be seen in a chart, so there is no sense in asking how late it is.
_FAINTEST_GAIN = 0.05


@dataclass(frozen=True)
class Wave:
    """``cos(2πt / period)``, which has a crest at t = 0."""

    filter: Filter
    period: float

    @property
    def omega(self) -> float:
        return 2 * np.pi / self.period

    def sent(self, times: Floats) -> Floats:
        return np.cos(self.omega * times)

    def received(self, times: Floats) -> Floats:
        """The weights at work on the wave itself, with no appeal to gain or phase."""
        return self.sent(times[:, None] + self.filter.lags) @ self.filter.weights

    @property
    def gain(self) -> float:
        return float(self.filter.gain(self.omega))

    @property
    def delay(self) -> float | None:
        """None for a wave that is all but removed, or turned over by a symmetric filter."""
        delay = float(self.filter.delay(self.omega))
        return delay if self.gain >= _FAINTEST_GAIN and np.isfinite(delay) else None
