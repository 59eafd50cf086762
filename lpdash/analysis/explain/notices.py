"""What an analyst should know before trusting a result."""

from collections.abc import Iterator

from lpdash.analysis.caching import cached
from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.evaluate.scoring import replay_start
from lpdash.analysis.explain.final_trend import about_the_final_trend
from lpdash.analysis.explain.phrases import final_trend, level_format
from lpdash.analysis.prepare import Prepared, effects
from lpdash.analysis.prepare.cycles_left import (
    about_a_cycle,
    about_a_restart,
    cycle_of_shocks,
    is_a_season,
    periods_in_a_year,
    strong_cycles,
)
from lpdash.analysis.prepare.labels import skipped_periods
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.seasonal import STL
from lpdash.analysis.replay.alignment import AlignedReleases
from lpdash.analysis.replay.preparing import Replay
from lpdash.filters.pasted import order_notice
from lpdash.formatting import counted, listed
from lpdash.periods import Frequency

_PRESET = "Preparing the series as an agency would, and not as in the paper,"
_OFTEN = 0.1
_SMALL_COUNT = 5


def notices(analysis: Findings) -> Iterator[str]:
    prepared, problem, excluded = analysis.prepared, analysis.problem, analysis.excluded
    if prepared.doubtful_zeros:
        yield prepared.doubtful_zeros.sentence
    if analysis.request.filters and (question := order_notice(analysis.request.filters)):
        yield question
    yield from _patterns_left(prepared, analysis.h if problem.target.is_polynomial else 0)
    yield from _stand_in(prepared, problem.replay)
    yield from _latest_extremes(analysis)
    yield from _about_the_data(prepared)
    yield from _about_the_bandwidth(analysis)
    yield from about_the_final_trend(analysis)
    if problem.replay.releases is not None:
        yield from _about_the_releases(problem.replay.releases)
    if problem.target.is_polynomial and replay_start(problem) is None:
        cause = "The series is too short to replay"
        if problem.replay.first_prepared > problem.warm_up:
            cause = "The replay covers too few dates to score"
        yield f"{cause} at h = {analysis.h}, so there is no ranking, and the scores are in sample."
    if excluded is not None and not excluded.any():
        yield "The period to leave out lies outside the sample, so it changes no score."
    if analysis.own_target:
        yield (
            f"Revisions are measured against {final_trend(problem, analysis.method)}, so a smaller "
            "figure does not make it better than the other methods."
        )
    if not problem.is_henderson and problem.baseline == "musgrave":
        yield f"Musgrave's filter here is LC at X-11's ratio, aimed at {final_trend(problem)}."
    # Where the gap is what matters, a recession belongs to it and is no shock.
    if not problem.target.declared.has_gap:
        yield from _shocks_left_in(prepared)
    yield from _below_zero(analysis)


def _patterns_left(prepared: Prepared, h: int) -> Iterator[str]:
    """A restart explains any other pattern, and a season that is named needs no second notice."""
    restart, cycles, year = _unmodelled(prepared)
    data, season = prepared.given, prepared.adjustment.season_left
    if restart:
        yield restart
        return
    if season:
        yield season
    # A longer cycle belongs to the trend.
    length = next((length for length in cycles if length <= 1.1 * max(2 * h + 1, year)), None)
    if length and not ((season or prepared.cycle_left) and is_a_season(data, length)):
        yield about_a_cycle(data, length)


@cached
def _unmodelled(prepared: Prepared) -> tuple[str | None, list[float], float]:
    """The warning of a restart, the lengths of the cycles left, and that of a year."""
    # The shocks are left in, since the peaks of a cycle may have been taken for them.
    cycles = strong_cycles(prepared.adjustment.data)
    if interval := cycle_of_shocks(prepared.shocks or prepared.shocks_left):
        cycles.append(interval)
    return about_a_restart(prepared.given), cycles, periods_in_a_year(prepared.given)


def _stand_in(prepared: Prepared, replay: Replay) -> Iterator[str]:
    """Where STL stood in today as well, today's notice says so."""
    if replay.stand_in and prepared.adjusted_by != STL:
        dates, reason = replay.stand_in
        yield (
            f"X-13 {reason}, so STL stood in for it at {counted(len(dates), 'date')} of the "
            f"replay, from {prepared.given.label(dates[0])}. That affects the band, the chances, "
            "the ranking and what a method learns."
        )


def _latest_extremes(analysis: Findings) -> Iterator[str]:
    prepared, given = analysis.prepared, analysis.prepared.given
    level = level_format(prepared.data)

    def extreme(position: int) -> str:
        return f"{given.label(position)} ({level(given.given.iloc[position])})"

    allowed_for = "." if analysis.band is None else ", and the band allows for both."
    too_early = f"it is too early to tell an outlier from a shift in level{allowed_for}"
    if shock := prepared.undecided:
        yield (
            f"{extreme(shock.position)} is an extreme value: {too_early} For now the trend keeps "
            "three quarters of it, as much as usually stays."
        )
    if left := [*filter(prepared.is_provisional, prepared.shocks_left)]:
        values = [*map(extreme, sorted({shock.position for shock in left}))]
        text = listed(values) + (" are extreme values" if values[1:] else " is an extreme value")
        is_still_away = any(part[-1] for part in effects(left, len(given.values)))
        text += f": {too_early}" if is_still_away else ", so far an outlier rather than a shift."
        yield f"{text} Check the data. {_way_out(analysis)} keeps it from bending the trend."


def _way_out(analysis: Findings) -> str:
    """In words that hold on the page, in Python and on the command line alike."""
    if analysis.prepared.preset == "agency" or analysis.problem.target.declared.has_gap:
        return "Setting shocks aside"
    return _PRESET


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
            f"earlier observations and left out of the scores.{_if_they_were_zero(data)}"
        )
    if skipped := skipped_periods(data.index, data.frequency):
        yield (
            f"The dates skip {counted(skipped, unit)}, and the observations are treated as "
            "consecutive. To have a gap filled, include its date with no value."
            f"{'' if gaps else _if_they_were_zero(data)}"
        )


def _if_they_were_zero(data: Observations) -> str:
    """A log of events or sales has no row for a period in which nothing happened."""
    values = data.given.dropna()
    are_small_counts = (values % 1 == 0).all() and values.min() <= _SMALL_COUNT
    if values.min() > 0 and (data.frequency is Frequency.DAILY or are_small_counts):
        return (
            f" If those {data.frequency.unit}s have no row because their count was zero, the "
            "trend is too high: give them a 0."
        )
    return ""


def _about_the_bandwidth(analysis: Findings) -> Iterator[str]:
    bandwidth, h = analysis.bandwidth, analysis.h
    if bandwidth.at_edge and len(tried := bandwidth.scores.index) > 1:
        if h == tried[0]:
            yield (
                f"Cross-validation chose h = {h}, the shortest filter that it tried, which "
                "hardly smooths. Try a larger h, or X-11's rule, as an agency would."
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


def _about_the_releases(aligned: AlignedReleases) -> Iterator[str]:
    if not aligned.exact:
        yield (
            f"The series differs a little from the latest release, {aligned.releases.names[-1]}. "
            "Today's trend uses the series, and the replay uses the releases."
        )
    if dropped := aligned.releases.dropped:
        yield (
            f"Only the last {len(aligned.releases.names):,} releases are replayed. The "
            f"{dropped:,} before them were left out, to stay within the limits."
        )
    used = aligned.used[aligned.first_released :]
    if (late := int((used[:-1] == used[1:]).sum())) > _OFTEN * len(used):
        yield (
            f"Releases are missing: {late:,} of {len(used):,} dates first appear together with a "
            "later one. They may have been revised by then, so the band may be too narrow."
        )


def _shocks_left_in(prepared: Prepared) -> Iterator[str]:
    """Only where nothing was said about shocks: whoever lists them has seen the rest."""
    if prepared.preset != "paper" or prepared.rules.sets_any_aside:
        return
    if shocks := [shock for shock in prepared.shocks_left if not prepared.is_provisional(shock)]:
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
