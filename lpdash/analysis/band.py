"""How far the last estimates may still move, and which way they point, judged by past revisions."""

from statistics import NormalDist

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lpdash.analysis.estimators import Estimator
from lpdash.analysis.history import fading_mean, quotient
from lpdash.filters import Floats

COVERAGE = 0.9
_FEWEST_REVISIONS = 19
_FEWEST_FOR_DIRECTION = 8
_DATES_CONSULTED = 1000
_DATES_AT_ONCE = 1000
_TURBULENCE_MEMORY = 0.9
_CALM_MEMORY = 0.99


def half_widths(method: Estimator, with_shocks: Floats) -> Floats | None:
    """For q from 0 to h - 1; None with too few revisions.

    Each past revision is measured against the volatility at its date, and the quantile of those
    is scaled to today's, so that the band widens in rough times and narrows in calm ones.
    `with_shocks` is the series before any shock was set aside.
    """
    history = method.history
    dates = slice(max(history.warm_up, history.n - history.h - _DATES_CONSULTED), history.n)
    if history.revised[dates].sum() < _FEWEST_REVISIONS:
        return None
    volatility = _volatility(history.values)[dates]
    revisions = method.revisions(dates, method.estimates(dates, range(history.h)))
    sizes = np.where(np.isnan(revisions), np.nan, quotient(np.abs(revisions), volatility[:, None]))
    # This plotting position covers a new revision with the stated chance in a small sample too.
    widths = np.nanquantile(sizes, COVERAGE, axis=0, method="weibull") * volatility[-1]
    # A series that has nearly always stood still has no revisions to go by, yet it can move.
    fallback = _walk_widths(method, with_shocks[-_DATES_CONSULTED:])
    return np.where(widths > 1e-6 * fallback, widths, fallback)


def _walk_widths(method: Estimator, values: Floats) -> Floats:
    """For a random walk with these steps: z · σ · √Σ W_k², W_k the weight from k periods on."""
    h = method.history.h
    beyond = np.cumsum(method.target.weights[:h]) ** 2
    z = NormalDist().inv_cdf((1 + COVERAGE) / 2)
    return np.asarray(z * np.diff(values).std() * np.sqrt(np.cumsum(beyond))[::-1])


def extreme_offsets(weights: Floats, departure: Floats, *, smoothed: bool) -> Floats:
    """What a recent extreme adds to the last h final values: a row if it passes, one if it lasts.

    `departure` is what it adds to the observations. Unless `smoothed`, it is set aside as a shock.
    """
    h = len(weights) // 2
    if smoothed:
        futures = [
            np.append(departure[-2 * h :], np.full(h, level)) for level in (0, departure[-1])
        ]
        return np.array([np.correlate(future, weights) for future in futures])
    still_away = np.logical_and.accumulate(departure[::-1] != 0)[::-1]
    return np.array([np.zeros(h), (departure * still_away)[-h:]])


def chance_of_rising(method: Estimator, start: int) -> Floats:
    """For each date from `start` on, P(final trend rises into that date), from what was known.

    With d the trend's latest change and r the m known revisions of that change, each over the
    volatility at its date, and taking r to be symmetric:

        P = 1/2 + sign(d) / 2 · #{|r| < |d|} / (m + 1)
    """
    history = method.history
    h, n = history.h, history.n
    dates = slice(max(start - h - _DATES_CONSULTED, 0), n)
    latest = method.vintages(dates, 2) if h < 2 else method.estimates(dates, [0, 1])
    change = latest[:, 0] - latest[:, 1]
    # A steep trend is revised by more, and must not make a flat one look less sure than it is.
    volatility = _volatility(history.values)[dates] + 2 * np.abs(change)
    revision = np.abs(np.diff(method.final, prepend=np.nan)[dates] - change)
    usable = history.revised[dates] & np.isfinite(revision)
    sizes = np.where(usable, quotient(revision, volatility), np.nan)
    # Row t holds the revisions up to t − h, which are those known at t.
    padded = np.append(np.full(h + _DATES_CONSULTED - 1, np.nan), sizes[:-h])
    known = sliding_window_view(padded, _DATES_CONSULTED)[start - dates.start :]
    change = (change + np.diff(history.data.shifts, prepend=0)[dates])[start - dates.start :]
    change[np.abs(change) <= history.data.rounding] = 0
    margin = np.abs(change) / np.maximum(volatility[start - dates.start :], 1e-200)
    chances = np.empty(len(change))
    for first in range(0, len(change), _DATES_AT_ONCE):
        part = slice(first, first + _DATES_AT_ONCE)
        count = np.isfinite(known[part]).sum(axis=1)
        share = (known[part] < margin[part, None]).sum(axis=1) / (count + 1)
        chances[part] = np.where(count < _FEWEST_FOR_DIRECTION, np.nan, share)
    return np.asarray(0.5 + 0.5 * np.sign(change) * chances)


def _volatility(values: Floats) -> Floats:
    # A little of the slope counts too, since some filters lag even a straight line.
    jolts = np.abs(np.diff(values, 2)) + 0.1 * np.abs(np.diff(values)[1:])
    blended = 2 * fading_mean(jolts, _TURBULENCE_MEMORY) + fading_mean(jolts, _CALM_MEMORY)
    return np.append([0.0, 0.0], blended)
