"""The answer in three short lines, and the preparation in one."""

import math
from typing import NamedTuple

from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.explain.advice import advice
from lpdash.analysis.explain.finding import finding
from lpdash.analysis.explain.phrases import against_musgrave, baseline_name, method_name
from lpdash.analysis.prepare import Prepared
from lpdash.formatting import counted, listed

_FORECASTS = ("forecast", "forecast_recent")


class Summary(NamedTuple):
    """The answer of an analysis. It prints as three lines.

    Attributes
    ----------
    finding, fixed_filter, method : str
        What the series is doing, which filter to publish, and how the default method does.

    Examples
    --------
    >>> import lpdash
    >>> lpdash.analyze(lpdash.read_example("housing")).summary.fixed_filter[:4]
    'Use '
    """

    finding: str
    fixed_filter: str
    method: str

    def __str__(self) -> str:
        return "\n".join(self)


def summarise(analysis: Findings) -> Summary:
    return Summary(finding(analysis), str(advice(analysis)), _default_method(analysis))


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


def dominance(analysis: Findings) -> str:
    unit, span = analysis.frequency.unit, analysis.mcd
    name = f"{unit}s for cyclical dominance"
    if span is None:
        longest = counted(analysis.longest_span, unit)
        return f"Even over {longest}, a change in this series is more noise than trend."
    if span == 1:
        return f"Even one {unit}'s change is more trend than noise ({name}: 1)."
    return f"It takes {span} {unit}s for a change to be more trend than noise ({name})."


def _default_method(analysis: Findings) -> str:
    """Auto's record is on the recommendation's dates, so that the two can be compared."""
    if analysis.recommended != "auto":
        name = method_name(analysis.recommended, analysis.problem.target)
        return f"The default method is {name}, as the series is too short to learn from."
    blend = "blends the filters by their past revisions"
    if sum(analysis.blend.get(key, 0) for key in _FORECASTS) >= 0.5:
        blend = f"forecasts {counted(analysis.h, analysis.frequency.unit)} ahead before smoothing"
    text = f"Auto, the default method, {blend}, so it has no fixed weights."
    relative = analysis.relative_on(analysis.scored_away_from_shocks, "auto")
    if analysis.backtest is None or math.isnan(relative):
        return text
    is_whole = analysis.scored_away_from_shocks is analysis.scored
    record = against_musgrave(relative, baseline_name(analysis.problem))
    return f"{text} {'It' if is_whole else 'Away from shocks it'} {record}."
