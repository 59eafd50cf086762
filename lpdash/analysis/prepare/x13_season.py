"""The season of a monthly or quarterly series by X-13: today's, and as it was at earlier dates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lpdash.analysis.prepare import x13
from lpdash.analysis.prepare.labels import Index
from lpdash.filters import Floats

# One model seldom fits a longer span, and its search for outliers would take many seconds.
MODEL_YEARS = 20
# X-11's seasonal filters reach about half this far.
OVERLAP_YEARS = 6
# This bounds the time that a very long series takes.
MOST_YEARS = 120
# How many periods before the last search an outlier may yet turn out to be of another kind.
_UNSETTLED = 3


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


def whole_span(
    index: Index, values: Floats, per_year: int, multiplicative: bool, easter: bool | None
) -> x13.Span:
    start, months_late = divmod(first_month(index, per_year), 12 // per_year)
    # X-13 counts the days of calendar quarters, and any other quarter holds all of Easter or none.
    return x13.Span(
        values,
        start,
        per_year,
        multiplicative,
        trading_days=not months_late,
        easter=False if months_late else easter,
        holidays=np.empty((len(values) + per_year, 0)),
    )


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


def spliced(earlier: Floats, later: Floats, length: int, per_year: int) -> Floats:
    """`length` rows that begin as `earlier` and end as `later`, fading from one to the other."""
    first = length - len(later)
    if not first:
        return later
    overlap = min(len(earlier) - first, len(later), OVERLAP_YEARS * per_year)
    weights = np.linspace(0, 1, overlap + 2)[1:-1]
    blend = (1 - weights) * earlier[first : first + overlap].T + weights * later[:overlap].T
    return np.concatenate([earlier[:first], blend.T, later[overlap:]])


class Replay:
    """Adjusts the latest piece of successive samples as an agency does.

    The full search runs once a year. In between the model is kept, its regression is estimated
    again, and only the newest values are searched for outliers.
    """

    def __init__(self) -> None:
        self._model = x13.Model()
        self._searched: tuple[object, ...] | None = None
        self._searched_until = 0

    def latest_seasons(self, spans: Sequence[x13.Span]) -> list[Floats | None]:
        """The spans end in one year, and have the same form of season and the same regressors."""
        pieces = [latest_piece(span) for span in spans]
        fit = x13.search(pieces[0])
        self._model = fit.model
        tables: list[Floats | None] = [fit.adjusted]
        if pieces[1:]:
            tables += x13.rerun(pieces[1:], fit.model, pieces[0].end - _UNSETTLED)
        return [
            None if table is None else piece.values - table
            for piece, table in zip(pieces, tables, strict=True)
        ]

    def earlier_season(self, span: x13.Span) -> Floats | None:
        """The season before the latest piece, by the latest model and with no search."""
        pieces, season = _earlier_pieces(span), np.empty(0)
        for piece, table in zip(pieces, x13.rerun(pieces, self._model, None), strict=True):
            if table is None:
                return None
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
    first, stop = start - span.start, end - span.start
    holidays = span.holidays[first : stop + span.per_year]
    return replace(span, values=span.values[first:stop], start=start, holidays=holidays)
