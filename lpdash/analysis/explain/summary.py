"""The answer in three short lines, and the preparation in one."""

import math
from typing import NamedTuple

import numpy as np

from lpdash.analysis.estimate.methods import BENCHMARK
from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.explain.phrases import (
    against_musgrave,
    baseline_name,
    chance,
    less_or_more,
    level_format,
    method_name,
    reads_differently,
    record_in_full,
)
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.shocks import SHIFT
from lpdash.formatting import counted, listed, rounded

RISING, FALLING, UNCLEAR = "Rising", "Falling", "No clear direction"
# A direction is named only at odds of three to one or better.
_CLEAR = 0.75
# A change of this share of the series' mean absolute change counts as none.
_NEGLIGIBLE = 0.01

_FIXED_FILTERS = {
    "LC": "one that damps the latest moves (LC{})",
    "QL": "one that follows the slope (QL{})",
    "CQ": "one that follows bends (CQ{})",
    "DAF": "the direct fit (DAF)",
    "CN": "the usual weights, cut short (CN)",
}
_FORECASTS = ("forecast", "forecast_recent")


class Summary(NamedTuple):
    """The answer of an analysis. It prints as three lines.

    Attributes
    ----------
    finding, fixed_filter, method : str
        What the series is doing, the best filter with fixed weights, and the best method.

    Examples
    --------
    >>> import lpdash
    >>> lpdash.analyze(lpdash.read_example("housing")).summary.fixed_filter[:18]
    'Best fixed filter:'
    """

    finding: str
    fixed_filter: str
    method: str

    def __str__(self) -> str:
        return "\n".join(self)


def summarise(analysis: Findings) -> Summary:
    return Summary(_finding(analysis), _fixed_filter(analysis), _method(analysis))


def preparation(prepared: Prepared, h: int) -> str:
    holidays = [name.title() for name in prepared.adjustment.holidays if name != "easter"]
    with_holidays = f", with {listed(holidays)}" if holidays else ""
    parts = [
        "in logs" if prepared.log else "",
        f"adjusted by {prepared.adjusted_by}{with_holidays}" if prepared.adjusted_by else "",
        counted(len(prepared.shocks), "shock") if prepared.shocks else "",
        "no shocks" if prepared.rules.search_from is not None and not prepared.shocks else "",
    ]
    line = " · ".join([*filter(None, parts)] or ["data as given"]) + f" · {2 * h + 1} terms"
    return line[0].upper() + line[1:]


def direction(rising: float) -> str:
    return RISING if rising >= _CLEAR else FALLING if rising <= 1 - _CLEAR else UNCLEAR


def even_odds(rising: float) -> str:
    """The chance of an unclear direction, never rounded to one that would be clear."""
    return chance(min(max(rising, 1.01 - _CLEAR), _CLEAR - 0.01))


def is_flat(analysis: Findings) -> bool:
    """Whether the trend and the last few observations have all but stood still."""
    adjusted, trend = analysis.prepared.adjustment.data, analysis.trend.to_numpy()
    values = adjusted.in_units(adjusted.values)
    negligible = _NEGLIGIBLE * np.abs(np.diff(values)).mean()
    is_still = np.ptp(values[-3:]) <= negligible and abs(trend[-1] - trend[-2]) <= 10 * negligible
    return bool(is_still or not analysis.growth.iloc[-1])


def pace(analysis: Findings) -> str:
    """The size of the trend's latest change, such as "0.21% a month"."""
    size = rounded(abs(float(analysis.growth.iloc[-1])), 2)
    return f"{size}{'%' if analysis.log else ''} a {analysis.frequency.unit}"


def dominance(analysis: Findings) -> str:
    unit, span = analysis.frequency.unit, analysis.mcd
    name = f"{unit}s for cyclical dominance"
    if span is None:
        longest = counted(analysis.longest_span, unit)
        return f"Even over {longest}, a change in this series is more noise than trend."
    if span == 1:
        return f"Even one {unit}'s change is more trend than noise ({name}: 1)."
    return f"It takes {span} {unit}s for a change to be more trend than noise ({name})."


def _finding(analysis: Findings) -> str:
    shown, rising = level_format(analysis.prepared.data), analysis.rising
    if extreme := analysis.newest_extreme:
        return (
            f"The value for {extreme.date} is extreme. The trend is at "
            f"{shown(extreme.if_it_passes)} if it passes, and {shown(extreme.if_it_lasts)} if it "
            "lasts."
        )
    trend, last = analysis.trend, len(analysis.trend) - 1
    level = (
        f"The trend is at {shown(trend.iloc[-1])} in {analysis.frequency.label(trend.index[-1])}"
    )
    if any(each.position == last and each.kind == SHIFT.name for each in analysis.prepared.shocks):
        return f"{level}, after a shift in level from {shown(trend.iloc[-2])}."
    if is_flat(analysis):
        return f"{level}, and flat."
    if math.isnan(rising):
        return f"{level}; there are too few past movements to tell its direction."
    if direction(rising) == UNCLEAR:
        return f"{level}, with no clear direction ({even_odds(rising)} chance that it is rising)."
    odds = chance(max(rising, 1 - rising))
    return f"{level} and {direction(rising).lower()} ({odds} chance), by {pace(analysis)}."


def _fixed_filter(analysis: Findings) -> str:
    key, backtest = analysis.best_fixed, analysis.backtest
    if key == BENCHMARK:
        return "Best fixed filter: Musgrave's. No other beats it by more than chance."
    ratio = analysis.fits[key].ratio
    at_ratio = "" if ratio is None else f" at δ²/σ² = {rounded(ratio, 2)}"
    lead = f"Best fixed filter: {_FIXED_FILTERS[key].format(at_ratio)}"
    if backtest is None:
        return f"{lead}, judged in sample."
    overall = backtest.scores["relative"][key]
    text = against_musgrave(overall, "Musgrave's")
    if backtest.shocks_decide and backtest.away_from_shocks:
        calm = backtest.away_from_shocks.scores["relative"][key]
        text += (
            f" ({less_or_more(calm)} away from shocks)" if reads_differently(overall, calm) else ""
        )
    return f"{lead}, which {text}."


def _method(analysis: Findings) -> str:
    backtest, blend = analysis.backtest, _blend(analysis)
    if backtest is None:
        if analysis.recommended != "auto":
            return "Best method: that filter, as the series is too short to learn from."
        return f"Best method as a rule: {blend}. The series is too short to test it."
    key = backtest.best_method
    # One forecast beating a blend of forecasts is detail for the verdict, not another answer.
    if key != "auto" and not (key in _FORECASTS and _mostly_forecasts(analysis)):
        best = "that filter" if key == analysis.best_fixed else method_name(key)
        scores = backtest.scores["rms"]
        lead = against_musgrave(scores[key] / scores["auto"], "the automatic blend")
        return f"Best method: {best}, which {lead}."
    comparison = analysis.compare("auto")
    if math.isnan(comparison.relative):
        return "No method is best, as nothing was ever revised."
    baseline = baseline_name(comparison, "that filter")
    record = record_in_full(analysis, "auto", baseline)
    if backtest.beats("auto", comparison.baseline):
        return f"Best method: {blend}, which {record}."
    return f"No method is clearly best: the default, {blend}, {record}."


def _mostly_forecasts(analysis: Findings) -> bool:
    return sum(analysis.blend.get(key, 0) for key in _FORECASTS) >= 0.5


def _blend(analysis: Findings) -> str:
    """What auto does today, in the main."""
    if not _mostly_forecasts(analysis):
        return "blending the filters by their past revisions"
    return f"forecasting {counted(analysis.h, analysis.frequency.unit)} ahead before smoothing"
