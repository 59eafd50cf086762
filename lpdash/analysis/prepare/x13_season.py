"""The season of a monthly or quarterly series by X-13: today's, and as it was at earlier dates."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from lpdash.analysis.prepare import x13
from lpdash.analysis.prepare.labels import Index
from lpdash.analysis.prepare.moving_holidays import (
    EASTER,
    HolidaySetting,
    evident_holidays,
    month_edges,
)
from lpdash.analysis.prepare.splicing import OVERLAP_YEARS, spliced
from lpdash.filters import Floats

# One model seldom fits a longer span, and its search for outliers would take many seconds.
MODEL_YEARS = 20
# This bounds the time that a very long series takes.
MOST_YEARS = 120
# How many periods before the last search an outlier may yet turn out to be of another kind.
_UNSETTLED = 3
# How often the replay searches a long span's older years for outliers again.
_REVIEW_YEARS = 6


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


def with_holidays(span: x13.Span, setting: HolidaySetting) -> x13.Span:
    """Under "auto", X-13 tests for Easter itself, and the others need strong evidence."""
    if setting == "auto":
        piece = latest_piece(span)
        edges = month_edges(piece.first_month, len(piece.values), piece.per_year)
        return replace(span, holidays=evident_holidays(piece.values, edges, piece.per_year))
    listed = setting or ()
    others = tuple(name for name in listed if name != EASTER)
    return replace(span, easter=EASTER in listed, holidays=others)


def latest_piece(span: x13.Span) -> x13.Span:
    """The current year and the 20 before it, or all of a span that is hardly longer."""
    start = ((span.end - 1) // span.per_year - MODEL_YEARS) * span.per_year
    return span if start - span.start <= 2 * span.per_year else _cut(span, start, span.end)


def search_in_pieces(span: x13.Span) -> x13.Fit:
    """Each piece of about 20 years has its own model and outliers. The model given is the latest.

    One run on the whole series would find no outlier before the span of its model.
    """
    latest = x13.search(latest_piece(span))
    tables = np.empty((0, 2))
    for piece in _earlier_pieces(span):
        fit = x13.search(piece)
        tables = spliced(tables, np.column_stack(fit[:2]), piece.end - span.start, span.per_year)
    tables = spliced(tables, np.column_stack(latest[:2]), len(span.values), span.per_year)
    return x13.Fit(tables[:, 0], tables[:, 1], latest.model)


def latest_seasons(
    spans: Sequence[x13.Span], holidays: HolidaySetting, earlier: x13.Model | None
) -> tuple[list[Floats | None], x13.Model]:
    """The season in the latest piece of each of a year's samples, as an agency would update it.

    The search for a model runs on the first alone. The others keep that model, estimate the
    regression again, and search only their newest values for outliers.
    """
    first, *others = pieces = [latest_piece(span) for span in spans]
    first = with_holidays(first, holidays)
    fit = None
    # Each outlier found costs an estimation, so a long span that has several starts from those.
    is_costly = earlier and earlier.outliers[1:] and len(first.values) > 10 * first.per_year
    if is_costly and first.end // first.per_year % _REVIEW_YEARS:
        with suppress(x13.ModelError):
            fit = x13.search(first, earlier, quickly=True)
    fit = fit or x13.search(first, quickly=True)
    tables = [fit.adjusted, *x13.rerun(others, fit.model, first.end - _UNSETTLED)]
    seasons = [
        None if table is None else piece.values - table
        for piece, table in zip(pieces, tables, strict=True)
    ]
    return seasons, fit.model


def earlier_season(span: x13.Span, model: x13.Model) -> Floats:
    """The season before the latest piece, by the latest model and with no search."""
    pieces, season = _earlier_pieces(span), np.empty(0)
    for piece, table in zip(pieces, x13.rerun(pieces, model, None), strict=True):
        if table is None:
            raise x13.ModelError("could not fit its model to the earlier years")
        season = spliced(season, piece.values - table, piece.end - span.start, span.per_year)
    return season


def _earlier_pieces(span: x13.Span) -> list[x13.Span]:
    """They change at fixed years, so that a new value does not revise the distant past."""
    last, overlap = latest_piece(span).start, OVERLAP_YEARS * span.per_year
    if last == span.start:
        return []
    step = MODEL_YEARS * span.per_year
    inner = [date for date in range(0, last - overlap, step) if date > span.start + overlap]
    return [
        _cut(span, start, following + overlap)
        for start, following in zip([span.start, *inner], [*inner, last], strict=True)
    ]


def _cut(span: x13.Span, start: int, end: int) -> x13.Span:
    return replace(span, values=span.values[start - span.start : end - span.start], start=start)
