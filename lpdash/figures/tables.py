"""Results as rows of text, for the page and the report."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from lpdash.analysis import METHODS, Analysis, Backtest
from lpdash.filters import FAMILIES
from lpdash.formatting import fixed, rounded

_LATEST_PERIODS = 6
GIVEN_RATIO = "given"


class Table(NamedTuple):
    """`header` pairs each heading with its meaning; `rows` are by method or by date."""

    header: list[tuple[str, str]]
    rows: dict[str, list[str]]


def short_name(method: str) -> str:
    """A method's name where room is tight."""
    return next(
        (name for name in FAMILIES if name.lower() == method.lower()), METHODS[method].title
    )


def ranking_table(backtest: Backtest, analysis: Analysis | None = None) -> Table:
    """With `analysis`, a ratio that was given gets a row of its own, with the key "given"."""
    smallest = backtest.ranking["rms"].min()
    calm = backtest.away_from_shocks if backtest.shocks_decide else None
    header = [
        ("Method", ""),
        ("Against Musgrave", "RMS revision over Musgrave's"),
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
        dates = calm.scored if calm else analysis.scored
        rows[GIVEN_RATIO] = cells(title, given, analysis.relative_on(dates))
    for key, row in backtest.ranking.to_dict("index").items():
        away = calm.scores["relative"][str(key)] if calm else math.nan
        rows[str(key)] = cells(METHODS[str(key)].title, row, away)
    return Table(header, rows)


def split_ranking(analysis: Analysis) -> tuple[Table, Table, str]:
    """The rows that matter, the rest, and the key of the row in use. It needs a backtest."""
    assert analysis.backtest is not None
    header, rows = ranking_table(analysis.backtest, analysis)
    in_use = GIVEN_RATIO if GIVEN_RATIO in rows else analysis.method
    main = {key: row for key, row in rows.items() if key in (*analysis.backtest.main_rows, in_use)}
    rest = {key: row for key, row in rows.items() if key not in main}
    return Table(header, main), Table(header, rest), in_use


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
        rows[key] = [METHODS[key].title, *figures]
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
