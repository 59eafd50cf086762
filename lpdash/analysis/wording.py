"""The sentences that the page, the command line and the report share."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from lpdash.analysis.backtesting import Backtest
from lpdash.analysis.history import History
from lpdash.analysis.labels import Mask, skipped_periods
from lpdash.analysis.methods import BENCHMARK, METHODS
from lpdash.analysis.seasonality import seasonal_cycle
from lpdash.formatting import counted, listed

if TYPE_CHECKING:
    from lpdash.analysis.result import Analysis

_RIVALS_NAMED = 2
# Auto counts as beaten when another method's RMS revision is at least this much lower.
_NOTABLE_LEAD = 0.01


def final_trend(history: History, own_family: str | None = None) -> str:
    terms = f"{2 * history.h + 1}-term"
    if own_family:
        return f"{own_family}'s own {terms} symmetric filter"
    if _is_henderson(history):
        return f"the {terms} Henderson trend"
    return f"the {terms} trend of degree {history.degree} with the {history.kernel} kernel"


def _is_henderson(history: History) -> bool:
    return history.kernel == "henderson" and history.degree in (2, 3)


def verdict(analysis: "Analysis") -> str:
    backtest = analysis.backtest
    if backtest is None:
        return _unreplayed_verdict(analysis)
    first, last = map(analysis.frequency.label, backtest.dates[[0, -1]])
    hindsight = (
        ""
        if analysis.bandwidth.rule == "given"
        else f" (h = {analysis.h} was chosen on the whole sample)"
    )
    record = against_musgrave(backtest.scores["relative"]["auto"])
    return (
        f"Auto is recommended: replayed from {first} to {last}, it {record}{hindsight}. "
        f"{_composition(analysis)} {_standing(backtest, analysis.blend)}"
    )


def _unreplayed_verdict(analysis: "Analysis") -> str:
    if analysis.recommended == "auto":
        return (
            "Auto is recommended on its general record, since this series is too short to score "
            f"it in a replay. {_composition(analysis)}"
        )
    fit, benchmark = analysis.fits[analysis.paper_choice], analysis.fits[BENCHMARK]
    record = against_musgrave(math.sqrt(fit.msre / benchmark.msre) if benchmark.msre else math.nan)
    return (
        f"This series is too short to replay, so the paper's choice, {analysis.paper_choice}, is "
        f"recommended. It {record} on the data that it was fitted to, which flatters it."
    )


def against_musgrave(relative: float, musgrave: str = "X-11's Musgrave filter") -> str:
    if math.isnan(relative):
        return f"cannot be compared with {musgrave}, which was never revised"
    percent = round(100 * abs(relative - 1))
    if not percent:
        return f"revised as much as {musgrave}"
    change = _less(relative) if relative < 1 else f"{percent:,}% more"
    return f"revised {change} than {musgrave}"


def _less(relative: float) -> str:
    return "over 99% less" if relative < 0.01 else f"{1 - relative:.0%} less"


def _composition(analysis: "Analysis") -> str:
    shares = analysis.blend
    if len(shares) == 1:
        return f"Today it is all {_name(*shares)}."
    # Rounding the running total makes the parts add up to 100.
    percents = np.diff(np.rint(100 * np.cumsum([0, *shares.values()])))
    parts = [f"{percent:.0f}% {_name(key)}" for key, percent in zip(shares, percents, strict=True)]
    return f"Today it is {listed(parts)}."


def _standing(backtest: Backtest, blend: dict[str, float]) -> str:
    errors = backtest.scores["rms"]
    best = errors.index[0]
    lead = 1 - errors[best] / errors["auto"] if errors["auto"] else 0
    if lead >= _NOTABLE_LEAD:
        beaten = f"On this series {_name(best)} revised {_less(1 - lead)} than auto"
        if backtest.differ(best, "auto"):
            return f"{beaten}, which is more than chance, so consider choosing it."
        return f"{beaten}, but a statistical test cannot tell the two apart."
    rivals = [key for key in errors.index if key != "auto" and not METHODS[key].own_target]
    close = [key for key in rivals if not backtest.differ("auto", key)]
    if close == list(blend) and len(close) == 1 and BENCHMARK not in close:
        return "No other method comes within chance of it."
    if not close:
        if best == "auto":
            return "Its lead over every other method is more than chance."
        return f"On this series {_name(best)} was ahead of it, by less than 1%."
    # A tie with Musgrave qualifies the headline, so it is always named.
    close.sort(key=lambda key: key != BENCHMARK)
    names = [_name(key) for key in close[:_RIVALS_NAMED]]
    if others := len(close) - len(names):
        names.append(counted(others, "other method"))
    if BENCHMARK not in close and errors["auto"] < errors[BENCHMARK]:
        return (
            "Its lead over Musgrave is more than chance, but a statistical test cannot tell it "
            f"apart from {listed(names)}."
        )
    return f"A statistical test cannot tell it apart from {listed(names)}."


def notices(analysis: "Analysis", history: History, excluded: Mask | None) -> Iterator[str]:
    yield from _about_the_data(history)
    if analysis.bandwidth.at_edge and len(tried := analysis.bandwidth.scores.index) > 1:
        edge = "shortest" if analysis.h == tried[0] else "longest"
        yield (
            f"Cross-validation chose h = {analysis.h}, the {edge} filter that it tried. "
            "Try other values of h, or X-11's rule."
        )
    if rival := analysis.bandwidth.rival:
        yield (
            f"Cross-validation favours h = {analysis.h} because that leaves a rough stretch near "
            f"an end of the series unscored. On the same dates, h = {rival} does better."
        )
    if analysis.backtest is None:
        yield (
            f"The series is too short to replay at h = {analysis.h}, so there is no ranking, "
            "and the scores are in sample."
        )
    if excluded is not None and not excluded.any():
        yield "The period to leave out lies outside the sample, so it changes no score."
    if METHODS[analysis.method].own_target:
        yield (
            f"Revisions of {analysis.method} are measured against {analysis.target}, so a "
            "smaller figure does not make it better than the other methods."
        )
    if not _is_henderson(history):
        yield f"Musgrave here means LC at X-11's ratio, aimed at {final_trend(history)}."


def _about_the_data(history: History) -> Iterator[str]:
    data, unit = history.data, history.data.frequency.unit
    if cycle := seasonal_cycle(data):
        yield (
            f"This series looks seasonal: a pattern repeats every {cycle} {unit}s. These filters "
            "assume seasonally adjusted data, so use the adjusted series if there is one."
        )
    if gaps := int((~data.observed).sum()):
        yield (
            f"{counted(gaps, 'missing value')} {'was' if gaps == 1 else 'were'} filled from "
            "earlier observations and left out of the scores."
        )
    if skipped := skipped_periods(data.index, data.frequency):
        yield (
            f"The dates skip {counted(skipped, unit)}, and the observations are treated as "
            "consecutive. To have a gap filled, include its date with no value."
        )


def _name(key: str) -> str:
    """A method's name in the middle of a sentence."""
    title = METHODS[key].title
    if key == BENCHMARK:
        return "Musgrave"
    if key.isupper():
        return key
    return title if title[:2].isupper() else title[0].lower() + title[1:]
