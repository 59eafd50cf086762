"""Whether a series plainly repeats with the calendar, which these filters cannot handle."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from lpdash.analysis.observations import Observations
from lpdash.periods import Frequency

_CYCLES = {
    Frequency.HALF_YEARLY: (2,),
    Frequency.QUARTERLY: (4,),
    Frequency.MONTHLY: (12,),
    Frequency.WEEKLY: (52,),
    Frequency.DAILY: (7, 365),
    Frequency.UNDATED: (4, 12),
}
_FEWEST_CYCLES, _MOST_CYCLES = 3, 12
_PLAIN_SHARE = 0.5
_CHANCE = 0.001


def seasonal_cycle(data: Observations) -> int | None:
    """The length of a cycle that is plain in the latest years, if there is one."""
    return next((n for n in _CYCLES.get(data.frequency, ()) if _repeats(data, n)), None)


def _repeats(data: Observations, length: int) -> bool:
    """Kruskal and Wallis's test on the detrended series. Ranks keep outliers from deciding."""
    recent = pd.Series(data.values[-(_MOST_CYCLES + 1) * length :])
    detrended = (recent - recent.rolling(length, center=True).mean()).dropna()
    if len(detrended) < _FEWEST_CYCLES * length or detrended.std() <= data.rounding:
        return False
    ranks = detrended.rank()
    explained = ranks.groupby(np.arange(len(ranks)) % length).transform("mean").var() / ranks.var()
    return bool(
        explained > _PLAIN_SHARE and chdtrc(length - 1, (len(ranks) - 1) * explained) < _CHANCE
    )
