"""Results as rows of cells, with the headings first."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis import METHODS, Analysis, Comparison
from lpdash.exports.files import LONGEST_CELL, Cell, one_line
from lpdash.exports.recipe import Record, all_notices, span
from lpdash.filters import CRITERIA, Filter, Floats
from lpdash.recipe import Recipe

Grid = list[list[Cell]]
# The name of a row that holds the rest of a setting too long for one cell.
CONTINUED = "(continued)"


class SummaryRow(NamedTuple):
    """One row on a series. The trend, growth, chances and cycle are those of its last period."""

    series: str
    start: str | None = None
    end: str | None = None
    observations: int | None = None
    h: int | None = None
    method: str | None = None
    ratio: float | None = None
    trend: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    growth: float = math.nan
    relative_revision: float = math.nan
    out_of_sample: bool | None = None
    paper_choice: str | None = None
    rising: float = math.nan
    direction: str | None = None
    baseline: str | None = None
    relative_to_baseline: float = math.nan
    preparation: str | None = None
    notices: tuple[str, ...] = ()
    problem: str | None = None
    # Later columns come last, so that a program which counts columns finds the older ones.
    growth_lower: float = math.nan
    growth_upper: float = math.nan
    chance_of_peak: float = math.nan
    chance_of_trough: float = math.nan
    cycle: float = math.nan

    def cells(self) -> list[Cell]:
        texts = (" ".join(each) if isinstance(each, tuple) else each for each in self)
        return [one_line(each) if isinstance(each, str) else each for each in texts]


def summary_row(
    analysis: Analysis, recipe: Recipe, comparison: Comparison | None = None
) -> SummaryRow:
    """A given `comparison` spares replaying every method to find the fair baseline."""
    frame, band, comparison = analysis.frame, analysis.band, comparison or analysis.compare()
    start, end = span(analysis)
    lower, upper = (math.nan, math.nan) if band is None else band.iloc[-1].tolist()
    growth, chances = analysis.latest_growth(), analysis.chance_of_turn
    return SummaryRow(
        series=recipe.series,
        start=start,
        end=end,
        observations=int(frame["observed"].count()),
        h=analysis.h,
        method=analysis.method,
        ratio=analysis.ratio,
        trend=float(frame["trend"].iloc[-1]),
        lower=lower,
        upper=upper,
        growth=float(analysis.growth.iloc[-1]),
        relative_revision=analysis.relative_revision.value,
        out_of_sample=analysis.relative_revision.out_of_sample,
        paper_choice=analysis.paper_choice,
        rising=analysis.rising,
        direction=analysis.direction,
        baseline=comparison.baseline,
        relative_to_baseline=comparison.relative,
        preparation=analysis.preparation,
        notices=all_notices(analysis, recipe),
        growth_lower=growth.lower,
        growth_upper=growth.upper,
        chance_of_peak=chances["peak"],
        chance_of_trough=chances["trough"],
        cycle=float(analysis.cycle.iloc[-1]),
    )


def _table(analysis: Analysis, noise_band: bool) -> pd.DataFrame:
    """The analysis' frame with its band in the last h rows, its growth, and any shocks' sizes."""
    band = pd.DataFrame(columns=["lower", "upper"]) if analysis.band is None else analysis.band
    frame = analysis.frame.join(band.astype(float)).assign(growth=analysis.growth)
    for kind, shocks in analysis.shocks.groupby("kind"):
        frame[str(kind)] = shocks["size"]
    if noise_band and analysis.noise_band is not None:
        frame = frame.join(analysis.noise_band.add_prefix("noise_"))
    if analysis.update_report:
        frame = frame.join(analysis.changes.drop(columns="trend"))
    limits = analysis.growth_over().drop(columns="growth").add_prefix("growth_")
    return frame.assign(**_filter_input(analysis)).join(limits).assign(cycle=analysis.cycle)


def _filter_input(analysis: Analysis) -> dict[str, Floats]:
    """What the weights apply to, and what is then added back; nothing if that is `observed`."""
    data = analysis.prepared.data
    columns = {"filter_input": data.values} | (
        {"level_shift": data.shifts} if data.shifts.any() else {}
    )
    return {} if np.array_equal(data.values, data.given) else columns


def table_rows(analysis: Analysis, noise_band: bool = False) -> Grid:
    """The headings, then a row for each period."""
    return _dated_rows(analysis, _table(analysis, noise_band))


def input_rows(analysis: Analysis, count: int | None) -> Grid:
    """The columns of the table that an update reads, for the last `count` periods or all."""
    frame = analysis.frame.filter(["observed", "trend", "adjusted"])
    frame = frame.assign(**_filter_input(analysis))
    return _dated_rows(analysis, frame.tail(count or len(frame)))


def change_rows(analysis: Analysis) -> Grid:
    return _dated_rows(analysis, analysis.changes)


def _dated_rows(analysis: Analysis, frame: pd.DataFrame) -> Grid:
    is_dated = isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex)
    periods = map(analysis.frequency.label, frame.index) if is_dated else frame.index.tolist()
    rows: Grid = [["date" if is_dated else "period", *frame.columns]]
    return rows + [[at, *row] for at, row in zip(periods, frame.to_numpy().tolist(), strict=True)]


def as_records(table: Grid) -> list[dict[Any, Any]]:
    headings, *rows = table
    return [dict(zip(headings, row, strict=True)) for row in rows]


def filter_records(analysis: Analysis) -> list[dict[str, Any]]:
    filters = map(analysis.filter, range(analysis.h + 1))
    return [{"q": f.q, "weights": f.weights.tolist(), "constant": f.constant} for f in filters]


def ranking_rows(analysis: Analysis) -> Grid:
    """The headings, then a row for each method; none on a series too short to replay."""
    columns = ["rms", "relative", "bias", "turn_delay", "false_alarms", "own_target"]
    rows: Grid = [["method", "title", *columns]]
    if analysis.backtest is not None:
        for key, *scores in analysis.backtest.ranking[columns].itertuples(name=None):
            rows.append([key, METHODS[key].title, *scores])
    return rows


def shock_rows(analysis: Analysis) -> Grid:
    figures = zip(
        analysis.shocks["size"].tolist(), analysis.shocks["provisional"].tolist(), strict=True
    )
    pairs = zip(analysis.shock_list, figures, strict=True)
    rows: Grid = [["date", "kind", "size", "provisional"]]
    return rows + [[date, kind, *rest] for (kind, date), rest in pairs]


def weights_rows(filters: Mapping[str, Filter]) -> Grid:
    """A row for each lag, oldest first, and a column for each filter."""
    columns = [
        dict(zip(f.lags.tolist(), f.weights.tolist(), strict=True)) for f in filters.values()
    ]
    rows: Grid = [["lag", *filters]]
    rows += [
        [lag, *(column.get(lag) for column in columns)] for lag in sorted(set().union(*columns))
    ]
    if any(each.constant for each in filters.values()):
        rows.append(["constant", *(each.constant for each in filters.values())])
    return rows


def criteria_rows(measured: Mapping[str, Mapping[str, float]]) -> Grid:
    """A row for each criterion, and a column for each filter."""
    rows: Grid = [["criterion", *measured, "meaning"]]
    for name, criterion in CRITERIA.items():
        rows.append([name, *(values[name] for values in measured.values()), criterion.meaning])
    return rows


def settings_rows(settings: Record, *remarks: tuple[str, str | float]) -> Iterator[list[Cell]]:
    yield ["setting", "value"]
    for key, value in [*settings.items(), *remarks]:
        if not isinstance(value, str):
            yield [key, value]
            continue
        text = one_line(value)
        for start in range(0, len(text) or 1, LONGEST_CELL):
            yield [CONTINUED if start else key, text[start : start + LONGEST_CELL]]


def with_settings(grid: Grid, settings: Record) -> Iterator[Sequence[Cell]]:
    """A last column with a setting on each row; the last row of a short table takes the rest.

    Comment lines above the headings would trip a plain `pandas.read_csv`.
    """
    headings, *rows = grid
    notes = [one_line(f"{key}: {value}") for key, value in settings.items()]
    notes[len(rows) - 1 :] = [" | ".join(notes[len(rows) - 1 :])]
    yield [*headings, "settings"]
    for place, row in enumerate(rows):
        yield [*row, notes[place] if place < len(notes) else None]
