"""The recommendation in words, for the page, the command line, a notebook and the report alike."""

from typing import NamedTuple

from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.evaluate.recommendation import FEWEST_TO_CHOOSE_ON
from lpdash.analysis.evaluate.scoring import SHOCKS_MATTER
from lpdash.analysis.explain.phrases import (
    against_musgrave,
    baseline_name,
    less_or_more,
    method_name,
    reads_differently,
)
from lpdash.filters import ORDERS
from lpdash.formatting import rounded

# The baseline's lead over its nearest rival is a close call up to this ratio of their revisions.
_CLOSE = 1.05
# A further gain of this share of the baseline's revision is worth a sentence.
_MUCH_BETTER = 0.1


class Advice(NamedTuple):
    """`headline` names the filter, its gain and its price. `detail` says how sure that is."""

    headline: str
    detail: str

    def __str__(self) -> str:
        return " ".join(self)


def advice(analysis: Findings) -> Advice:
    is_baseline = analysis.to_publish == analysis.problem.baseline
    headline, detail = _keep_the_baseline(analysis) if is_baseline else _use_another(analysis)
    return Advice(headline, f"{detail} {_without_fixed_weights(analysis)}".strip())


def _use_another(analysis: Findings) -> Advice:
    found, baseline = analysis.recommendation, baseline_name(analysis.problem)
    gain = f"{less_or_more(found.relative)} revision than {baseline}"
    detail = f"It has about {round(10 * found.chance)} chances in 10 of staying ahead."
    detail += f" {_judged_on(analysis)}."
    overall = analysis.relative_on(analysis.scored, found.key)
    if abs(overall - found.relative) >= SHOCKS_MATTER or overall > 1:
        detail += f" Counting the shocks, it {against_musgrave(overall, baseline)}."
    return Advice(f"Use {_filter_name(analysis)}: {gain}, {_price(found.noise)}.", detail)


def _keep_the_baseline(analysis: Findings) -> Advice:
    found, target = analysis.recommendation, analysis.problem.target
    keep = f"Keep {method_name(found.key, target)}"
    if found.reason == "flat":
        return Advice(
            f"{keep}: this series is too flat to tell filters apart.",
            "Away from any shocks, the trend was hardly ever revised.",
        )
    if found.rival is None:
        return Advice(
            f"{keep}: this series is too short to choose another filter.",
            f"A choice needs {FEWEST_TO_CHOOSE_ON} revisions, after a stretch to learn from.",
        )
    relative = analysis.relative_on(analysis.scored_away_from_shocks, found.rival)
    call = "It is a close call" if relative <= _CLOSE else "The choice is clear"
    rival = f"{method_name(found.rival, target)} revised {less_or_more(relative)}"
    reason = "no fixed filter revised less on this series"
    if relative < 1 and reads_differently(relative, 1):
        reason = "no fixed filter can be expected to revise much less on this series"
        rival += ", too small a lead to be worth a change"
    return Advice(f"{keep}: {reason}.", f"{call}: {rival}. {_judged_on(analysis)}.")


def _without_fixed_weights(analysis: Findings) -> str:
    """Said only where fixed weights give up much, as they usually do on a long final trend."""
    found, opening = analysis.recommendation, "If you need no fixed weights,"
    if found.reason:
        is_likely = found.reason == "short" and analysis.problem.target.has_own_ends
        return f"{opening} forecast extension usually revises less." if is_likely else ""
    auto = analysis.relative_on(analysis.scored_away_from_shocks, "auto")
    if found.relative - auto < _MUCH_BETTER:
        return ""
    return f"{opening} auto did better still: {less_or_more(auto)}."


def _filter_name(analysis: Findings) -> str:
    key = analysis.to_publish
    if key in ORDERS and (ratio := analysis.fits[key].ratio) is not None:
        return f"the paper's {key} filter at δ²/σ² = {rounded(ratio, 2)}"
    names = {"DAF": "the direct fit (DAF)", "CN": "the usual weights, cut short (CN)"}
    return names.get(key) or method_name(key)


def _price(noise: float) -> str:
    if noise >= 2:
        return f"for {rounded(noise, 2)} times the noise"
    if not reads_differently(noise, 1):
        return "with no more noise"
    return f"{'for' if noise > 1 else 'and'} {less_or_more(noise)} noise"


def _judged_on(analysis: Findings) -> str:
    dates = analysis.prepared.data.index[analysis.scored]
    first, last = map(analysis.frequency.label, dates[[0, -1]])
    text = f"Judged out of sample from {first} to {last}"
    if analysis.scored_away_from_shocks is analysis.scored:
        return text
    return f"{text}, away from shocks, which revise every filter alike"
