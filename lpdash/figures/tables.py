"""Results as rows of text, for the page and the report."""

import math
from collections.abc import Container, Mapping
from typing import Any, NamedTuple

import pandas as pd

from lpdash.analysis import METHODS, Analysis, Backtest
from lpdash.analysis.explain.phrases import method_title
from lpdash.filters import FAMILIES
from lpdash.filters.targets import LOCAL_POLYNOMIAL, FinalTrend
from lpdash.formatting import fixed, rounded

_LATEST_PERIODS = 6
GIVEN_RATIO = "given"


class Table(NamedTuple):
    """`header` pairs each heading with its meaning; `rows` are by method or by date."""

    header: list[tuple[str, str]]
    rows: dict[str, list[str]]


def short_name(method: str, target: FinalTrend = LOCAL_POLYNOMIAL) -> str:
    """A method's name where room is tight."""
    title = method_title(method, target)
    if title != METHODS[method].title:
        return title
    return next((name for name in FAMILIES if name.lower() == method.lower()), title)


def ranking_table(backtest: Backtest, analysis: Analysis | None = None) -> Table:
    """With `analysis`, a ratio that was given gets a row of its own, with the key "given"."""
    return _ranking(backtest, backtest.scores.index, analysis)


def main_ranking(analysis: Analysis) -> tuple[Table, str]:
    """The rows that matter, and the key of the row in use. It needs a backtest."""
    assert analysis.backtest is not None
    table = _ranking(analysis.backtest, _main_keys(analysis), analysis)
    return table, GIVEN_RATIO if GIVEN_RATIO in table.rows else analysis.method


def other_ranking(analysis: Analysis) -> Table:
    """The rows that `main_ranking` leaves out."""
    assert analysis.backtest is not None
    return _ranking(analysis.backtest, {*analysis.backtest.scores.index} - _main_keys(analysis))


def _main_keys(analysis: Analysis) -> set[str]:
    assert analysis.backtest is not None
    in_use = [analysis.method] if analysis.request.ratio is None else []
    return {*analysis.backtest.main_rows, analysis.to_publish, *in_use}


def _ranking(backtest: Backtest, keys: Container[str], analysis: Analysis | None = None) -> Table:
    smallest, calm = backtest.scores["rms"].min(), backtest.away_from_shocks
    baseline = short_name(backtest.baseline, backtest.target)
    header = [
        ("Method", ""),
        (f"Against {baseline}", "RMS revision, as a ratio"),
        *([("Away from shocks", "The same, without the dates near one")] if calm else []),
        ("RMS revision", "Typical size of a revision" + (", in logs" if backtest.log else "")),
        ("Bias", "Mean revision, up or down"),
        ("Turn delay", "Periods until a turn shows for good"),
        ("False alarms", "Turns signalled that never came"),
    ]

    def cells(title: str, row: Mapping[Any, Any], away: float) -> list[str]:
        ratios = [row["relative"], away] if calm else [row["relative"]]
        return [
            f"{title}, own final trend" if row.get("own_target") else title,
            *("–" if row.get("own_target") else fixed(ratio) for ratio in ratios),
            *(_like(row[column], smallest) for column in ("rms", "bias")),
            fixed(row["turn_delay"], 1),
            f"{row['false_alarms']:,.0f}",
        ]

    rows = {}
    if analysis and analysis.request.ratio is not None and (given := analysis.ranking_row):
        title = f"{analysis.method} at your ratio, {rounded(analysis.request.ratio)}"
        away = analysis.relative_on(analysis.scored_away_from_shocks)
        rows[GIVEN_RATIO] = cells(title, given, away)
    for key in (key for key in backtest.scores.index if key in keys):
        delay, false_alarms = backtest.turns_of(key)
        row = {**backtest.scores.loc[key], "turn_delay": delay, "false_alarms": false_alarms}
        away = calm.scores["relative"][key] if calm else math.nan
        rows[key] = cells(method_title(key, backtest.target), row, away)
    return Table(header, rows)


def _like(value: float, smallest: float) -> str:
    """To the decimal places that give `smallest` three digits, so that a column lines up."""
    if not 1e-7 < smallest < 1e15:
        return rounded(value)
    return fixed(value, max(2 - math.floor(math.log10(smallest)), 0))


def fits_table(analysis: Analysis) -> Table:
    header = [
        ("Filter", ""),
        ("δ²/σ²", "Signal to noise, fitted"),
        ("δ/σ", "Its square root"),
        ("MSRE", "Mean square revision error" + (", in logs" if analysis.log else "")),
    ]
    rows = {}
    for key, fit in analysis.fits.items():
        ratio = math.nan if fit.ratio is None else fit.ratio
        figures = [rounded(ratio), rounded(math.sqrt(ratio)), rounded(fit.msre, 4)]
        rows[key] = [method_title(key, analysis.problem.target), *figures]
    return Table(header, rows)


def latest_table(analysis: Analysis) -> Table:
    """The last few periods."""
    last, shown = analysis.frame.tail(_LATEST_PERIODS), analysis.format_level
    limits = pd.DataFrame(columns=["lower", "upper"]) if analysis.band is None else analysis.band
    limits = limits.reindex(last.index).astype(float)
    columns = {
        ("Observed", ""): last["observed"],
        ("Adjusted", "For the season"): last.get("adjusted"),
        ("Trend", "Best estimate now"): last["trend"],
        ("Lower", "90% band"): limits["lower"],
        ("Upper", "90% band"): limits["upper"],
    }
    texts = {key: [*map(shown, values)] for key, values in columns.items() if values is not None}
    growth = map(fixed if analysis.log else shown, analysis.growth.tail(_LATEST_PERIODS))
    texts["Growth", "Per cent" if analysis.log else "Change in the trend"] = list(growth)
    rows = zip(map(analysis.frequency.label, last.index), *texts.values(), strict=True)
    return Table([("Period", ""), *texts], {row[0]: list(row) for row in rows})


def shocks_table(analysis: Analysis) -> Table:
    header = [("Period", ""), ("Kind", ""), ("Size", "In the series' units")]
    rows = {}
    for (kind, date), (_, size, provisional) in zip(
        analysis.shock_list, analysis.shocks.to_numpy(), strict=True
    ):
        text = kind.capitalize() + (", provisional" if provisional else "")
        rows[f"{kind}:{date}"] = [date, text, analysis.format_level(size)]
    return Table(header, rows)
