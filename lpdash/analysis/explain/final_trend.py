"""What an analyst should know when the final trend is not the local polynomial."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lpdash.analysis.estimate.methods import EstimatorCache
from lpdash.analysis.estimate.trend import whole_trend
from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.evaluate.scoring import replay_start
from lpdash.analysis.replay.preparing import todays_data
from lpdash.filters import MAX_H, default_lam, hp_trend
from lpdash.formatting import counted, fixed, listed, rounded


def about_the_final_trend(analysis: Findings) -> Iterator[str]:
    target = analysis.problem.target
    if target.is_polynomial:
        return
    if analysis.frequency.per_year is None and target.lam == default_lam(None):
        yield (
            f"The series has no calendar, so λ is {rounded(target.lam)}, the usual value for "
            f"quarters. Set it to {default_lam(1):g} for years or {rounded(default_lam(12))} for "
            "months."
        )
    if analysis.h < (usual := target.declared.usual_h(target) or 0):
        yield _shortened(analysis, usual)
    if replay_start(analysis.problem) is None:
        yield _not_replayed(analysis)


def _shortened(analysis: Findings, usual: int) -> str:
    target, h = analysis.problem.target, analysis.h
    cause = f"h is {h}"
    if h == MAX_H:
        cause = f"h can be at most {MAX_H}"
    elif analysis.bandwidth.rule == "target":
        cause = f"The series is too short for more than h = {h}"
    text = f"{cause}, and {target.phrase} usually reads {usual:,} on each side."
    if not target.lam:
        return f"{text} A shorter filter separates the trend from the cycle less sharply."
    way_out = " Take monthly means first, or lower λ." if h == MAX_H else ""
    return (
        f"{text} With its own ends, that leaves a gap to HP on the whole sample of up to "
        f"{fixed(_gap_to_whole_sample(analysis))} of the cycle's standard deviation.{way_out}"
    )


def _gap_to_whole_sample(analysis: Findings) -> float:
    problem = replace(analysis.problem, replay=todays_data(analysis.prepared))
    data, own_ends = problem.data, EstimatorCache(problem)["DAF"]
    trend = whole_trend(own_ends, [own_ends.filter(problem.n - 1, q) for q in range(problem.h)])
    exact = hp_trend(data.values, problem.target.lam)
    gap = np.abs(problem.difference(trend - data.shifts, exact)).max()
    return float(gap / max(np.std(data.values - exact), problem.tolerance)) if gap else 0.0


def _not_replayed(analysis: Findings) -> str:
    problem, unit = analysis.problem, analysis.frequency.unit
    missing = ["no ranking", *(["no band"] if analysis.band is None else [])]
    text = f"The replay covers too few dates to score at h = {analysis.h}"
    if is_short := problem.n <= problem.first_blended:
        # An h that was cut to fit would grow with the series.
        h = problem.target.h if analysis.bandwidth.rule == "target" else None
        needed = counted(problem.shortest_to_replay(h or analysis.h), unit)
        text = f"The series is too short to replay: that takes {needed}, and it has {problem.n:,}"
    text += f". So there is {listed(missing)}, and the scores are in sample."
    if analysis.prepared.adjusted_by and not is_short:
        text += " A series that is adjusted already can be replayed from its start."
    if analysis.request.key == "auto" and analysis.method == "forecast":
        text += " The ends come from forecast extension, which needs no replay."
    return text
