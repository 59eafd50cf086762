"""How far the last h estimates may still move, judged by the revisions of the past."""

import numpy as np

from lpdash.analysis.estimators import Estimator
from lpdash.analysis.history import fading_mean, quotient
from lpdash.filters import Floats

COVERAGE = 0.9
_FEWEST_REVISIONS = 19
_DATES_CONSULTED = 1000
_TURBULENCE_MEMORY = 0.9
_CALM_MEMORY = 0.99


def half_widths(method: Estimator) -> Floats | None:
    """For q from 0 to h - 1; None with too few revisions.

    Each past revision is measured against the volatility at its date, and the quantile of those
    is scaled to today's, so that the band widens in rough times and narrows in calm ones.
    """
    history = method.history
    dates = slice(max(history.warm_up, history.n - history.h - _DATES_CONSULTED), history.n)
    if history.revised[dates].sum() < _FEWEST_REVISIONS:
        return None
    volatility = _volatility(history.values)[dates]
    revisions = method.revisions(dates, method.estimates(dates, range(history.h)))
    sizes = np.where(np.isnan(revisions), np.nan, quotient(np.abs(revisions), volatility[:, None]))
    # This plotting position covers a new revision with the stated chance in a small sample too.
    return np.asarray(np.nanquantile(sizes, COVERAGE, axis=0, method="weibull") * volatility[-1])


def _volatility(values: Floats) -> Floats:
    # A little of the slope counts too, since some filters lag even a straight line.
    jolts = np.abs(np.diff(values, 2)) + 0.1 * np.abs(np.diff(values)[1:])
    blended = 2 * fading_mean(jolts, _TURBULENCE_MEMORY) + fading_mean(jolts, _CALM_MEMORY)
    return np.append([0.0, 0.0], blended)
