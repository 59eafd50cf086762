"""The season of a monthly or quarterly series by X-13, with the model reviewed once a year.

That is an agency's practice. Today's adjustment and the replay both follow it, so they agree.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lpdash.analysis.prepare import x13
from lpdash.analysis.prepare.labels import Index
from lpdash.analysis.prepare.moving_holidays import (
    EASTER,
    Days,
    HolidaySetting,
    evident_holidays,
    holiday_tests,
    month_edges,
)
from lpdash.analysis.prepare.seasonality import restarts, robust_spread
from lpdash.analysis.prepare.splicing import OVERLAP_YEARS, spliced
from lpdash.filters import Floats

# One model seldom fits a longer span, and its search for outliers would take many seconds.
MODEL_YEARS = 20
# This bounds the time that a very long series takes.
MOST_YEARS = 120
# The model of a shorter series changes with each value, so it is reviewed at each.
_SETTLED_YEARS = 4
# How many periods before a review an outlier may yet turn out to be of another kind.
_UNSETTLED = 3
# How often the pieces of the distant past are cut anew.
_RECUT_YEARS = 10
# In standard deviations.
_CLIP = 3


def first_month(index: Index, per_year: int) -> int:
    """When the first period begins, as 12 * year + month, with January 0."""
    label = index[0]
    if isinstance(label, pd.Period):
        label = label.asfreq("M", "start")
        return int(12 * label.year + label.month - 1)
    month = int(12 * label.year + label.month - 1)
    if per_year == 12:
        return month
    # A quarter may be dated by its last day, by its last month ("Mar 2020"), or by its middle.
    if label.day > 20 or label.month % 3 == 0:
        return month - 2
    return month - 1 if label.day > 10 else month


def whole_span(index: Index, values: Floats, per_year: int, multiplicative: bool) -> x13.Span:
    start, months_late = divmod(first_month(index, per_year), 12 // per_year)
    return x13.Span(values, start, per_year, multiplicative, months_late)


def _with_holidays(span: x13.Span, setting: HolidaySetting) -> x13.Span:
    """Under "auto", X-13 tests for Easter itself, and the others need strong evidence."""
    if setting == "auto":
        # A running total's changes are largest early in the year, and would pass for a holiday.
        if restarts(np.exp(span.values) if span.multiplicative else span.values, span.per_year):
            return span
        return replace(span, holidays=evident_holidays(span.values, _edges(span), span.per_year))
    listed = setting or ()
    others = tuple(name for name in listed if name != EASTER)
    return replace(span, easter=EASTER in listed, holidays=others)


def _edges(span: x13.Span) -> Days:
    return month_edges(span.first_month, len(span.values), span.per_year)


def holiday_p_value(span: x13.Span, names: Collection[str]) -> float:
    """That of the clearest of these holidays, on the data that the model is chosen on.

    It is for a series with no season. The changes are clipped, so that no single value can decide.
    """
    review = _review(latest_piece(span))
    changes = np.diff(review.values, prepend=review.values[0])
    changes -= np.median(changes)
    limit = _CLIP * robust_spread(changes)
    tests = holiday_tests(
        changes.clip(-limit, limit).cumsum(), _edges(review), span.per_year, names
    )
    return next((p_value for _, p_value in tests), 1.0)


def _review(piece: x13.Span) -> x13.Span:
    return _cut(piece, piece.start, review_end(piece))


def latest_piece(span: x13.Span) -> x13.Span:
    """The current year and the 20 before it, or all of a span that is hardly longer."""
    start = ((span.end - 1) // span.per_year - MODEL_YEARS) * span.per_year
    return span if start - span.start <= 2 * span.per_year else _cut(span, start, span.end)


def review_end(span: x13.Span) -> int:
    """The end of the data that the model is chosen on: just after the year's first period."""
    end = (span.end - 1) // span.per_year * span.per_year + 1
    return end if end - span.start >= _SETTLED_YEARS * span.per_year else span.end


def latest_fits(
    spans: Sequence[x13.Span], holidays: HolidaySetting, searches: x13.Searches
) -> list[x13.Fit]:
    """The latest piece of successive samples that have one `review_end`.

    The search for a model runs on the data up to there. Longer samples keep that model, estimate
    the regression again, and search only their newest values for outliers.
    """
    pieces = [latest_piece(span) for span in spans]
    first = pieces[0]
    review = _with_holidays(_review(first), holidays)
    fit = searches.fit(review)
    fits = [fit] if first.end == review.end else []
    later = pieces[len(fits) :]
    reruns = x13.rerun(later, fit.model, review.end - _UNSETTLED)
    for piece, rerun in zip(later, reruns, strict=True):
        fits.append(rerun or x13.search(_with_holidays(piece, holidays)))
    return fits


def earlier_tables(
    span: x13.Span, holidays: HolidaySetting, latest: x13.Model, searches: x13.Searches
) -> Floats:
    """D11 and D12, side by side, from the first date until well into the latest piece.

    Each piece of 20 to 30 years has its own model and outliers. One run on the whole series would
    find no outlier before the span of its model.
    """
    tables = np.empty((0, 2))
    for piece in _earlier_pieces(span):
        if holidays == "auto":
            given = replace(piece, holidays=latest.supplied)
        else:
            given = _with_holidays(piece, holidays)
        tables = spliced(tables, searches.fit(given).tables, piece.end - span.start, span.per_year)
    return tables


def _earlier_pieces(span: x13.Span) -> list[x13.Span]:
    """They begin and end at fixed years, so that a new value does not revise the distant past."""
    last, overlap = latest_piece(span).start, OVERLAP_YEARS * span.per_year
    if last == span.start:
        return []
    step, recut = MODEL_YEARS * span.per_year, _RECUT_YEARS * span.per_year
    end = math.ceil((last + overlap) / recut) * recut
    inner = [date for date in range(0, end - overlap, step) if date > span.start + overlap]
    ends = [*(date + overlap for date in inner), end]
    return [_cut(span, *bounds) for bounds in zip([span.start, *inner], ends, strict=True)]


def _cut(span: x13.Span, start: int, end: int) -> x13.Span:
    return replace(span, values=span.values[start - span.start : end - span.start], start=start)
