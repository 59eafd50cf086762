"""What an analyst should know before trusting a result."""

from collections.abc import Iterator

from lpdash.analysis.estimate.methods import METHODS
from lpdash.analysis.estimate.releases import Matched
from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.explain.phrases import final_trend, level_format
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.labels import Mask, skipped_periods
from lpdash.formatting import counted, listed

_PRESET = 'The "agency" preset'
_OFTEN = 0.1


def notices(analysis: Findings, excluded: Mask | None, matched: Matched | None) -> Iterator[str]:
    prepared, history = analysis.prepared, analysis.history
    yield from _latest_extremes(analysis)
    yield from _about_the_data(prepared)
    yield from _about_the_bandwidth(analysis)
    if matched is not None:
        yield from _about_the_releases(matched)
    if analysis.backtest is None:
        yield (
            f"The series is too short to replay at h = {analysis.h}, so there is no ranking, "
            "and the scores are in sample."
        )
    if excluded is not None and not excluded.any():
        yield "The period to leave out lies outside the sample, so it changes no score."
    if METHODS[analysis.method].own_target:
        yield (
            f"Revisions of {analysis.method} are measured against "
            f"{final_trend(history, analysis.method)}, so a smaller "
            "figure does not make it better than the other methods."
        )
    if not history.is_henderson:
        yield f"Musgrave here means LC at X-11's ratio, aimed at {final_trend(history)}."
    yield from _shocks_left_in(prepared)
    yield from _below_zero(analysis)


def _latest_extremes(analysis: Findings) -> Iterator[str]:
    prepared = analysis.prepared
    if not (extremes := prepared.undecided):
        return
    given, last = prepared.given, len(prepared.given.values) - 1
    places = sorted({shock.position for shock in extremes})
    level = level_format(prepared.data)
    values = [f"{given.label(at)} ({level(given.given.iloc[at])})" for at in places]
    text = f"{listed(values)} {'is an extreme value' if len(places) == 1 else 'are extreme values'}"
    if prepared.departure(extremes)[last]:
        text += ": it is too early to tell an outlier from a shift in level"
        text += ", and the band allows for both." if analysis.band is not None else "."
    else:
        text += ", so far an outlier rather than a shift in level."
    if set(extremes) <= set(prepared.shocks):
        treatment = "follows" if extremes[-1].kind == "shift" else "ignores"
        yield f"{text} For now the trend {treatment} {'it' if len(places) == 1 else 'the latest'}."
    else:
        yield f"{text} Check the data. {_PRESET} keeps such values from bending the trend."


def _about_the_data(prepared: Prepared) -> Iterator[str]:
    data, unit = prepared.given, prepared.given.frequency.unit
    if prepared.adjustment.notice:
        yield prepared.adjustment.notice
    elif cycle := prepared.cycle_left:
        way_out = "Turn seasonal adjustment on" if prepared.preset == "agency" else ""
        yield (
            f"This series looks seasonal: a pattern repeats every {cycle} {unit}s, and the trend "
            f"follows it. {way_out or _PRESET + ' takes the season out'}."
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


def _about_the_bandwidth(analysis: Findings) -> Iterator[str]:
    bandwidth, h = analysis.bandwidth, analysis.h
    if bandwidth.at_edge and len(tried := bandwidth.scores.index) > 1:
        if h == tried[0]:
            yield (
                f"Cross-validation chose h = {h}, the shortest filter that it tried, which "
                f"hardly smooths. {_PRESET} smooths at least as much as X-11 would."
            )
        else:
            yield (
                f"Cross-validation chose h = {h}, the longest filter that it tried. "
                "Try other values of h, or X-11's rule."
            )
    if rival := bandwidth.rival:
        yield (
            f"Cross-validation favours h = {h} because that leaves a rough stretch near "
            f"an end of the series unscored. On the same dates, h = {rival} does better."
        )


def _about_the_releases(matched: Matched) -> Iterator[str]:
    if not matched.exact:
        yield (
            f"The series differs a little from the latest release, {matched.releases.names[-1]}. "
            "Today's trend uses the series, and the replay uses the releases."
        )
    if dropped := matched.releases.dropped:
        yield (
            f"Only the last {len(matched.releases.names):,} releases are replayed. The "
            f"{dropped:,} before them were left out, to stay within the limits."
        )
    used = matched.used[matched.vintages.first_released :]
    if (late := int((used[:-1] == used[1:]).sum())) > _OFTEN * len(used):
        yield (
            f"Releases are missing: {late:,} of {len(used):,} dates first appear together with a "
            "later one. They may have been revised by then, so the band may be too narrow."
        )


def _shocks_left_in(prepared: Prepared) -> Iterator[str]:
    """Only where nothing was said about shocks: whoever lists them has seen the rest."""
    if prepared.preset != "paper" or prepared.listed != ():
        return
    if shocks := [shock for shock in prepared.shocks_left if shock not in prepared.undecided]:
        date = prepared.given.label(max(shocks, key=lambda shock: abs(shock.size)).position)
        if len(shocks) == 1:
            yield f"A shock in {date} bends the trend around it. {_PRESET} sets it aside."
        else:
            yield (
                f"{len(shocks):,} shocks bend the trend around them, the largest in {date}. "
                f"{_PRESET} sets them aside."
            )


def _below_zero(analysis: Findings) -> Iterator[str]:
    data, trend = analysis.prepared.data, analysis.frame["trend"]
    least = data.given.min()
    if least >= 0 and trend.min() < -1e3 * data.rounding:
        way_out = "Logs keep it positive" if least > 0 else "Read it as zero there"
        yield (
            f"The trend falls below zero, lowest in {data.label(int(trend.argmin()))}, although "
            f"the series never does: the filter has some negative weights. {way_out}."
        )
