"""A series' result as CSV files and as a workbook."""

from collections.abc import Iterator, Sequence

import pandas as pd

from lpdash.analysis import METHODS, Analysis
from lpdash.exports.files import Cell, Download, Rows, csv_file, one_line, xlsx_file
from lpdash.exports.recipe import Recipe
from lpdash.exports.record import Settings, all_notices, record, stem
from lpdash.exports.weights import weights_rows

Grid = list[list[Cell]]


def table_csv(analysis: Analysis, recipe: Recipe) -> Download:
    rows = with_settings(table_rows(analysis), record(analysis, recipe))
    return csv_file(stem(analysis, recipe), rows)


def weights_csv(analysis: Analysis, recipe: Recipe) -> Download:
    rows = with_settings(_weights_rows(analysis), record(analysis, recipe))
    return csv_file(stem(analysis, recipe, "weights"), rows)


def workbook(analysis: Analysis, recipe: Recipe) -> Download:
    notices = [("notice", notice) for notice in all_notices(analysis, recipe)]
    sheets: dict[str, Rows] = {
        "table": table_rows(analysis),
        "weights": _weights_rows(analysis),
        "ranking": ranking_rows(analysis),
        "settings": settings_rows(
            record(analysis, recipe), ("verdict", analysis.verdict), *notices
        ),
    }
    return xlsx_file(stem(analysis, recipe), sheets)


def table(analysis: Analysis) -> pd.DataFrame:
    """The analysis' frame with its band, which fills only the last h rows, and its growth."""
    band = pd.DataFrame(columns=["lower", "upper"]) if analysis.band is None else analysis.band
    return analysis.frame.join(band.astype(float)).assign(growth=analysis.growth)


def table_rows(analysis: Analysis) -> Grid:
    """The headings, then a row for each period."""
    frame = table(analysis)
    is_dated = isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex)
    periods = map(analysis.frequency.label, frame.index) if is_dated else frame.index.tolist()
    rows: Grid = [["date" if is_dated else "period", *frame.columns]]
    return rows + [[at, *row] for at, row in zip(periods, frame.to_numpy().tolist(), strict=True)]


def ranking_rows(analysis: Analysis) -> Grid:
    """The headings, then a row for each method; none on a series too short to replay."""
    columns = ["rms", "relative", "bias", "turn_delay", "false_alarms", "own_target"]
    rows: Grid = [["method", "title", *columns]]
    if analysis.backtest is not None:
        for key, *scores in analysis.backtest.ranking[columns].itertuples(name=None):
            rows.append([key, METHODS[key].title, *scores])
    return rows


def _weights_rows(analysis: Analysis) -> Grid:
    return weights_rows({f"q={q}": analysis.filter(q) for q in range(analysis.h + 1)})


def settings_rows(settings: Settings, *remarks: tuple[str, str]) -> Iterator[list[Cell]]:
    yield ["setting", "value"]
    for key, value in [*settings.items(), *remarks]:
        yield [key, one_line(value) if isinstance(value, str) else value]


def with_settings(grid: Grid, settings: Settings) -> Iterator[Sequence[Cell]]:
    """A last column with a setting on each row; the last row of a short table takes the rest.

    Comment lines above the headings would trip a plain `pandas.read_csv`.
    """
    headings, *rows = grid
    notes = [one_line(f"{key}: {value}") for key, value in settings.items()]
    notes[len(rows) - 1 :] = [" | ".join(notes[len(rows) - 1 :])]
    yield [*headings, "settings"]
    for place, row in enumerate(rows):
        yield [*row, notes[place] if place < len(notes) else None]
