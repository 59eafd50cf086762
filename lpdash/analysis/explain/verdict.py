"""The evidence behind the summary: the replay, today's blend, and what the tests can tell."""

from functools import partial

import numpy as np

from lpdash.analysis.evaluate.backtest import Backtest
from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.evaluate.scoring import NOTABLE_LEAD
from lpdash.analysis.explain.phrases import against_musgrave, less_or_more, method_name
from lpdash.filters import FinalTrend
from lpdash.formatting import counted, listed

_RIVALS_NAMED = 2


def verdict(analysis: Findings) -> str:
    backtest = analysis.backtest
    if backtest is None:
        return _unreplayed_verdict(analysis)
    first, last = map(analysis.frequency.label, backtest.dates[[0, -1]])
    comparison, target = analysis.compare("auto"), analysis.problem.target
    baseline = method_name(comparison.baseline, target)
    if comparison.baseline != backtest.baseline:
        baseline = f"the best of the standard filters, {baseline}"
    record = against_musgrave(comparison.relative, baseline)
    if comparison.tied and abs(comparison.relative - 1) >= NOTABLE_LEAD:
        record += ", a gap that may be chance"
    replayed = "Replayed on the real releases" if backtest.on_releases else "Replayed"
    sentences = [
        f"{replayed} from {first} to {last}, auto {record}.",
        _composition(analysis),
        _standing(backtest, analysis.blend, comparison.baseline, target),
        _away_from_shocks(analysis, backtest),
        _false_turns(analysis, backtest),
        _length(analysis),
        _limits_of_the_replay(analysis),
    ]
    return " ".join(filter(None, sentences))


def about_the_replay(analysis: Findings) -> str:
    """What the real-time estimates knew, and which dates have one."""
    prepared, replay = analysis.prepared, analysis.problem.replay
    data = "the data as first published" if replay.releases else "the data up to it"
    steps = [
        *(["the season"] if prepared.adjusted_by else []),
        *(["shocks"] if prepared.rules.sets_any_aside else []),
    ]
    found = f", with {listed(steps)} estimated from those data alone" if steps else ""
    limits = _limits_of_the_replay(analysis)
    return f"Each date's real-time estimate uses {data}{found}. {limits}".strip()


def _limits_of_the_replay(analysis: Findings) -> str:
    prepared, replay, text = analysis.prepared, analysis.problem.replay, ""
    todays = [
        *(["h"] if analysis.bandwidth.rule not in ("given", "target") else []),
        *(["the choice of logs"] if prepared.preset == "agency" else []),
        *(["the list of shocks"] if prepared.rules.listed else []),
        *(["the ratio"] if analysis.is_in_sample else []),
    ]
    if todays:
        text += (
            f" Only {listed(todays)} {'were' if todays[1:] else 'was'} chosen on the whole sample."
        )
    if replay.first_prepared > replay.first_released:
        first = prepared.given.label(replay.first_prepared)
        text += f" The replay begins in {first}, so no earlier date has a real-time estimate."
    return text.strip()


def _away_from_shocks(analysis: Findings, backtest: Backtest) -> str:
    if not backtest.shocks_decide or (calm := backtest.away_from_shocks) is None:
        return ""
    comparison = analysis.compare("auto", near_shocks=False)
    near = counted(len(backtest.dates) - len(calm.dates), "date")
    certainty = "may be chance" if comparison.tied else "is more than chance"
    record = against_musgrave(
        comparison.relative, method_name(comparison.baseline, analysis.problem.target)
    )
    return f"Without the {near} near a shock, auto {record}, which {certainty}."


def _false_turns(analysis: Findings, backtest: Backtest) -> str:
    """The other price of the recommendation."""
    key, name = analysis.to_publish, partial(method_name, target=analysis.problem.target)
    if key == backtest.baseline:
        return ""
    own, usual = (backtest.turns_of(each).false_alarms for each in (key, backtest.baseline))
    return (
        f"In the replay, {name(key)} signalled {counted(own, 'false turn')}, and "
        f"{name(backtest.baseline)} {usual:,}."
    )


def _unreplayed_verdict(analysis: Findings) -> str:
    if analysis.recommended == "forecast":
        return (
            "This series is too short to replay, so forecast extension is the default, on how it "
            "does on other series."
        )
    if analysis.recommended == "auto":
        return (
            "Auto is the default on how it does on other series, since this one is too short to "
            f"score it in a replay. {_composition(analysis)}"
        )
    return (
        f"This series is too short to replay, so the paper's choice, {analysis.paper_choice}, is "
        "used. It was chosen and scored on the same data, which flatters it."
    )


def _length(analysis: Findings) -> str:
    h = analysis.bandwidth.x11 if analysis.problem.target.is_polynomial else None
    if h is None or h == analysis.h:
        return ""
    return f"X-11 would use {2 * h + 1} terms here, not {2 * analysis.h + 1}."


def _composition(analysis: Findings) -> str:
    shares = analysis.blend
    if len(shares) == 1:
        return f"Today auto is all {method_name(next(iter(shares)))}."
    # Rounding the running total makes the parts add up to 100.
    percents = np.diff(np.rint(100 * np.cumsum([0, *shares.values()])))
    parts = [
        f"{percent:.0f}% {method_name(key)}" for key, percent in zip(shares, percents, strict=True)
    ]
    return f"Today auto is {listed(parts)}."


def _standing(
    backtest: Backtest, blend: dict[str, float], baseline: str, target: FinalTrend
) -> str:
    errors, name = backtest.scores["rms"], partial(method_name, target=target)
    best = errors.index[0]
    lead = 1 - errors[best] / errors["auto"] if errors["auto"] else 0
    if lead >= NOTABLE_LEAD:
        beaten = f"On this series {name(best)} revised {less_or_more(1 - lead)} than auto"
        if backtest.beats(best, "auto"):
            return f"{beaten}, which is more than chance."
        return f"{beaten}, but a statistical test cannot tell the two apart."
    rivals = [
        key for key in errors.index if key != "auto" and not backtest.scores["own_target"][key]
    ]
    close = [key for key in rivals if not backtest.differ("auto", key)]
    if close == list(blend) and len(close) == 1 and baseline not in close:
        return "No other method comes within chance of it."
    if not close:
        if best == "auto":
            return "Its lead over every other method is more than chance."
        return f"On this series {name(best)} was ahead of it, by less than 1%."
    # A tie with the baseline qualifies the headline, so it is always named.
    close.sort(key=lambda key: key != baseline)
    names = [name(key) for key in close[:_RIVALS_NAMED]]
    if others := len(close) - len(names):
        names.append(counted(others, "other method"))
    if baseline not in close and errors["auto"] < errors[baseline]:
        return (
            f"Its lead over {name(baseline)} is more than chance, but a statistical test "
            f"cannot tell it apart from {listed(names)}."
        )
    return f"A statistical test cannot tell it apart from {listed(names)}."
