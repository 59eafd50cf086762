"""Results as rows of text, for the page and the report."""

import math
from typing import NamedTuple

import pandas as pd

from lpdash.analysis import METHODS, Analysis, Backtest
from lpdash.filters import FAMILIES
from lpdash.formatting import fixed, rounded

_LATEST_PERIODS = 6


class Table(NamedTuple):
    """`header` pairs each heading with its meaning; `rows` are by method or by date."""

    header: list[tuple[str, str]]
    rows: dict[str, list[str]]


def short_name(method: str) -> str:
    """A method's name where room is tight."""
    return next(
        (name for name in FAMILIES if name.lower() == method.lower()), METHODS[method].title
    )


def ranking_table(backtest: Backtest) -> Table:
    logs, smallest = ", in logs" * backtest.log, backtest.ranking["rms"].min()
    header = [
        ("Method", ""),
        ("Against Musgrave", "RMS revision over Musgrave's"),
        ("RMS revision", f"Typical size of a revision{logs}"),
        ("Bias", "Mean revision, up or down"),
        ("Turn delay", "Periods until a turn shows for good"),
        ("False alarms", "Turns signalled that never came"),
    ]
    rows = {
        str(key): [
            METHODS[str(key)].title + ", own final trend" * bool(row["own_target"]),
            "–" if row["own_target"] else fixed(row["relative"]),
            *(_like(row[column], smallest) for column in ("rms", "bias")),
            fixed(row["turn_delay"], 1),
            f"{row['false_alarms']:,.0f}",
        ]
        for key, row in backtest.ranking.iterrows()
    }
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
        ("MSRE", "Mean square revision error" + ", in logs" * analysis.log),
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
        text = kind.capitalize() + ", provisional" * provisional
        rows[f"{kind}:{date}"] = [date, text, analysis.format_level(size)]
    return Table(header, rows)
