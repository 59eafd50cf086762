"""A release and its ranking as rows of cells, with the headings first."""

from collections.abc import Iterator, Sequence

import pandas as pd

from lpdash.exports.files import Cell, Provisional, Rows, one_line
from lpdash.exports.rows import Grid, SummaryRow, weights_rows
from lpdash.filters import Filter
from lpdash.many.release import Release, provisional_in, trends_of
from lpdash.many.result import ManyAnalysis
from lpdash.periods import Frequency, frequency_of
from lpdash.updating import Move, Outcome

# A worksheet has 16,384 columns, and two hold the dates and their status.
_MOST_SERIES = 16_382
_FINAL_PERIODS_SHOWN = 30
_NO_UNIT = "as in the data"


def ranking_rows(many: ManyAnalysis) -> Grid:
    names = many.ranking.index
    return _rows(
        many.ranking.assign(recommended=names == many.best, used=names == many.use), "filter"
    )


def relative_rows(many: ManyAnalysis) -> Grid:
    return _rows(many.relative, "series")


def summary_rows(release: Release) -> Grid:
    """A row for each series. In an update each has its move, and the largest comes first."""
    moves = Move._fields if release.job.previous else ()
    rows: Grid = [[*SummaryRow._fields, *moves]]
    return rows + [[*each.row.cells(), *each.move[: len(moves)]] for each in release.by_move]


def filter_rows(filters: Sequence[Filter]) -> Grid:
    return weights_rows({f"q={each.q}": each for each in filters})


def all_weights_rows(many: ManyAnalysis) -> Iterator[Sequence[Cell]]:
    yield ["filter", "lag", *(f"q={q}" for q in range(many.h + 1))]
    for name in many.ranking.index:
        yield from ([name, *row] for row in filter_rows(many.filters(name))[1:])


def release_sheets(release: Release) -> dict[str, Rows]:
    """The sheets with dates down come once for each frequency, the commonest first."""
    groups: dict[Frequency, list[Outcome]] = {}
    for outcome in release.analysed:
        assert outcome.trend is not None
        groups.setdefault(frequency_of(outcome.trend.index), []).append(outcome)
    sheets: dict[str, Rows] = {"latest": _rows(release.table, "series")}
    for place, frequency in enumerate(sorted(groups, key=lambda each: -len(groups[each]))):
        ending = f" {frequency}" if place else ""
        dated = _dated_sheets(groups[frequency][:_MOST_SERIES], frequency)
        sheets |= {name + ending: rows for name, rows in dated.items()}
    if total := release.total:
        label = frequency_of(total.direct.index).label
        columns = {"sum of the trends": total.trend, "direct trend": total.direct, "gap": total.gap}
        table = pd.DataFrame(columns | {"gap in the data": total.data_gap})
        sheets["total"] = _rows(table.rename(index=label), "date")
    return sheets


def _dated_sheets(outcomes: Sequence[Outcome], frequency: Frequency) -> dict[str, Rows]:
    """The latest trends and their changes, to publish; and all the trends, to compute with."""
    trends = trends_of(outcomes).rename(index=frequency.label)
    is_provisional = provisional_in(trends, outcomes)
    recent = _FINAL_PERIODS_SHOWN + max(each.provisional for each in outcomes)
    units = ["unit", "", *(each.recipe.unit or _NO_UNIT for each in outcomes)]

    def published(table: pd.DataFrame) -> Rows:
        (corner, *names), *rows = _marked(table.tail(recent), is_provisional.tail(recent))
        yield from ([corner, "status", *names], units)
        for date, *values in rows:
            is_final = not any(isinstance(each, Provisional) for each in values)
            yield [date, "final" if is_final else "provisional", *values]

    return {
        "release": published(trends),
        "release changes": published(trends.diff()),
        "trends": _marked(trends, is_provisional),
    }


def _marked(table: pd.DataFrame, is_provisional: pd.DataFrame) -> Grid:
    rows, values = _rows(table, "date"), table.to_numpy()
    for row, column in zip(*is_provisional.to_numpy().nonzero(), strict=True):
        rows[row + 1][column + 1] = Provisional(values[row, column])
    return rows


def _rows(table: pd.DataFrame, corner: str) -> Grid:
    def text(label: Cell) -> Cell:
        return one_line(label) if isinstance(label, str) else label

    rows = zip(table.index, table.to_numpy(object).tolist(), strict=True)
    return [[corner, *map(text, table.columns)], *([text(label), *row] for label, row in rows)]
