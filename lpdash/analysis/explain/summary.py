"""The answer in three short lines, and the preparation in one."""

import math
from typing import NamedTuple

from lpdash.analysis.estimate.methods import BENCHMARK
from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.explain.phrases import (
    against_musgrave,
    chance,
    level_format,
    method_name,
    record,
)
from lpdash.analysis.prepare import Prepared
from lpdash.formatting import counted, rounded

RISING, FALLING, UNCLEAR = "Rising", "Falling", "No clear direction"
# A direction is named only at odds of three to one or better.
_CLEAR = 0.75

_FIXED_FILTERS = {
    "LC": "one that damps the latest moves (LC)",
    "QL": "one that follows the slope (QL)",
    "CQ": "one that follows bends (CQ)",
    "DAF": "the direct fit (DAF)",
    "CN": "the usual weights, cut short (CN)",
    BENCHMARK: "Musgrave's",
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
    parts = [
        "in logs" * prepared.log,
        f"adjusted by {prepared.adjusted_by}" if prepared.adjusted_by else "",
        counted(len(prepared.shocks), "shock") if prepared.shocks else "",
        "no shocks" if prepared.listed is None and not prepared.shocks else "",
    ]
    line = " · ".join([*filter(None, parts)] or ["data as given"]) + f" · {2 * h + 1} terms"
    return line[0].upper() + line[1:]


def direction(rising: float) -> str:
    return RISING if rising >= _CLEAR else FALLING if rising <= 1 - _CLEAR else UNCLEAR


def pace(analysis: Findings) -> str:
    """The size of the trend's latest change, such as "0.21% a month"."""
    size = rounded(abs(float(analysis.growth.iloc[-1])), 2)
    return f"{size}{'%' * analysis.log} a {analysis.frequency.unit}"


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
    trend, rising = analysis.frame["trend"], analysis.rising
    date = analysis.frequency.label(trend.index[-1])
    level = f"The trend is at {level_format(analysis.prepared.data)(trend.iloc[-1])} in {date}"
    if math.isnan(rising):
        return f"{level}; the series is too short to tell its direction."
    if direction(rising) == UNCLEAR:
        return f"{level}, with no clear direction ({chance(rising)} chance that it is rising)."
    odds = chance(max(rising, 1 - rising))
    return f"{level} and {direction(rising).lower()} ({odds} chance), by {pace(analysis)}."


def _fixed_filter(analysis: Findings) -> str:
    key = analysis.best_fixed
    lead = f"Best fixed filter: {_FIXED_FILTERS[key]}"
    if analysis.backtest is None:
        return f"{lead}, judged in sample."
    if not analysis.is_x11_length:
        return f"{lead}."
    if key == BENCHMARK:
        return f"{lead}, as in X-11."
    return f"{lead}, which {record(analysis.compare(key), 'X-11')}."


def _method(analysis: Findings) -> str:
    if analysis.backtest is None:
        if analysis.recommended != "auto":
            return "Best method: that filter, as the series is too short to learn from."
        return f"Best method as a rule: {_blend(analysis)}. The series is too short to test it."
    key, blend = analysis.backtest.best_method, _blend(analysis)
    # One forecast beating a blend of forecasts is detail for the verdict, not another answer.
    if key != "auto" and not (key in _FORECASTS and _mostly_forecasts(analysis)):
        best = "that filter" if key == analysis.best_fixed else method_name(key)
        scores = analysis.backtest.scores["rms"]
        lead = against_musgrave(scores[key] / scores["auto"], "the automatic blend")
        return f"Best method: {best}, which {lead}."
    comparison = analysis.compare("auto")
    baseline = "X-11" if comparison.is_x11 else "that filter"
    if math.isnan(comparison.relative):
        return "No method is best, as nothing was ever revised."
    if comparison.tied or comparison.relative > 1:
        return f"No method is clearly best: the default, {blend}, {record(comparison, baseline)}."
    return f"Best method: {blend}, which {record(comparison, baseline)}."


def _mostly_forecasts(analysis: Findings) -> bool:
    return sum(analysis.blend.get(key, 0) for key in _FORECASTS) >= 0.5


def _blend(analysis: Findings) -> str:
    """What auto does today, in the main."""
    if not _mostly_forecasts(analysis):
        return "blending the filters by their record"
    return f"forecasting {counted(analysis.h, analysis.frequency.unit)} ahead before smoothing"
