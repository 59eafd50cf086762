"""What today's trend is doing, and how sure that is, in words."""

import math
from statistics import NormalDist

import numpy as np

from lpdash.analysis.evaluate.cycle import wrong_signs
from lpdash.analysis.evaluate.longer_trends import opposing_length
from lpdash.analysis.evaluate.outlook import Outlook
from lpdash.analysis.evaluate.possible_trends import are_turns_unproven
from lpdash.analysis.evaluate.turning_points import TURN_REACH
from lpdash.analysis.evaluate.uncertainty import NORMAL_QUANTILE
from lpdash.analysis.explain.phrases import chance, level_format
from lpdash.analysis.prepare.shocks import SHIFT
from lpdash.formatting import counted, fixed, listed, rounded

RISING, FALLING, UNCLEAR = "Rising", "Falling", "No clear direction"
TOO_FEW = "Too few past revisions to tell"
# A direction is named only at odds of three to one or better.
_CLEAR = 0.75
# A change of this share of the series' mean absolute change counts as none.
_NEGLIGIBLE = 0.01
_MOST_PLACES = 6
# A chance this far above the one that the range of growth implies is doubted.
_DISCORD = 0.15


def direction(rising: float) -> str:
    return RISING if rising >= _CLEAR else FALLING if rising <= 1 - _CLEAR else UNCLEAR


def even_odds(rising: float) -> str:
    """The chance of an unclear direction, never rounded to one that would be clear."""
    return chance(min(max(rising, 1.01 - _CLEAR), _CLEAR - 0.01))


def is_flat(analysis: Outlook) -> bool:
    """Whether the trend and the last few observations have all but stood still."""
    adjusted, trend = analysis.prepared.adjustment.data, analysis.trend.to_numpy()
    values = adjusted.in_units(adjusted.values)
    negligible = _NEGLIGIBLE * np.abs(np.diff(values)).mean()
    is_still = np.ptp(values[-3:]) <= negligible and abs(trend[-1] - trend[-2]) <= 10 * negligible
    return bool(is_still or not analysis.growth.iloc[-1])


def pace(analysis: Outlook) -> str:
    """The size of the trend's latest change, such as "0.21% a month"."""
    size = rounded(abs(float(analysis.growth.iloc[-1])), 2)
    return f"{size}{'%' if analysis.log else ''} a {analysis.frequency.unit}"


def signed(value: float, log: bool, precision: float) -> str:
    """A growth or a gap, such as "+0.21%", to the places that give `precision` two digits."""
    places = 1 - math.floor(math.log10(precision)) if 0 < precision < math.inf else math.inf
    text = fixed(value, max(int(places), 0)) if places <= _MOST_PLACES else rounded(value, 2)
    sign = "+" if value > 0 and text.strip("0.") else ""
    return f"{sign}{text}{'%' if log else ''}"


def signed_range(lower: float, upper: float, log: bool) -> str:
    return " to ".join(signed(limit, log, upper - lower) for limit in (lower, upper))


def band_condition(analysis: Outlook) -> str:
    on_releases = analysis.problem.replay.releases is not None
    return "data revisions included" if on_releases else "if the data are not revised"


def withheld(analysis: Outlook) -> str:
    """Why there is no chance of a turn, and perhaps no range for growth; empty if there is."""
    if analysis.ends_in_doubtful_zeros:
        return "The last zeros may be missing values"
    if analysis.prepared.ends_closed:
        return "The series ends in a closure"
    if analysis.prepared.undecided:
        return "The newest value is extreme"
    if not math.isnan(analysis.chance_of_turn["peak"]):
        return ""
    if not math.isnan(analysis.latest_growth().lower):
        if analysis.h < TURN_REACH:
            return "At h = 1 a turn is final when it shows"
        if are_turns_unproven(analysis.problem):
            return "This chance proved unreliable on real quarterly releases"
    return TOO_FEW


def finding(analysis: Outlook) -> str:
    shown, trend = level_format(analysis.prepared.data), analysis.trend
    date = analysis.frequency.label(trend.index[-1])
    if analysis.ends_in_doubtful_zeros:
        return (
            "The series ends in zeros that may be missing values, so no direction is given. "
            f"If they are real, the trend is at {shown(trend.iloc[-1])} in {date}."
        )
    if analysis.prepared.ends_closed:
        return f"The series has fallen to 0 and is still there in {date}, so no direction is given."
    if extreme := analysis.newest_extreme:
        return (
            f"The value for {extreme.date} is extreme. The trend is at "
            f"{shown(extreme.if_it_passes)} if it passes, and {shown(extreme.if_it_lasts)} if it "
            "lasts."
        )
    level, last = f"The trend is at {shown(trend.iloc[-1])} in {date}", len(trend) - 1
    if analysis.problem.target.declared.has_gap:
        return f"{level}, and {_gap(analysis)}."
    if any(each.position == last and each.kind == SHIFT.name for each in analysis.prepared.shocks):
        return f"{level}, after a shift in level from {shown(trend.iloc[-2])}."
    if is_flat(analysis):
        return f"{level}, and flat."
    if math.isnan(rising := analysis.rising):
        return f"{level}; there are too few past movements to tell its direction."
    if direction(rising) == UNCLEAR:
        return f"{level}, with no clear direction ({even_odds(rising)} chance that it is rising)."
    odds = chance(max(rising, 1 - rising))
    call = f"{direction(rising).lower()} ({odds} chance), by {_pace_with_range(analysis)}"
    doubts = caveat(analysis)
    return f"{level} and {call}{f', but {doubts}' if doubts else ''}."


def caveat(analysis: Outlook) -> str:
    """A clause if the direction has just flipped, or a longer trend or the range is against it."""
    if (call := direction(analysis.rising)) == UNCLEAR:
        return ""
    sign, opposite = (1, FALLING) if call == RISING else (-1, RISING)
    doubts = []
    if direction(analysis.rising_before) == opposite:
        doubts.append(f"a {analysis.frequency.unit} ago it was {opposite.lower()}")
    if terms := opposing_length(analysis.prepared, analysis.problem, sign):
        doubts.append(f"the longer {terms}-term trend points {'down' if sign > 0 else 'up'}")
    if _is_surer_than_its_range(analysis):
        doubts.append("so wide a range puts that chance in doubt")
    return listed(doubts)


def _is_surer_than_its_range(analysis: Outlook) -> bool:
    """`rising` makes no allowance for a surprise, so after one it can be too sure."""
    growth, lower, upper = analysis.latest_growth()
    if not lower < 0 < upper:
        return False
    spread = (upper - lower) / 2 / NORMAL_QUANTILE
    implied = NormalDist().cdf(abs(growth) / spread)
    return max(analysis.rising, 1 - analysis.rising) - implied > _DISCORD


def last_turn(analysis: Outlook) -> tuple[str, str] | None:
    """The kind and date of the last notable turn that is older than any given a chance."""
    turns, index = analysis.turning_points, analysis.trend.index
    recent = 0 if withheld(analysis) else analysis.h + 1
    is_older = index.get_indexer(turns.index) < len(index) - recent
    found = np.flatnonzero(turns["notable"].to_numpy() & is_older)
    if not found.size:
        return None
    return turns["kind"].iloc[found[-1]], analysis.frequency.label(turns.index[found[-1]])


def new_turn(analysis: Outlook) -> tuple[str, str, float] | None:
    """The kind, likeliest date and chance of a turn that may have just passed.

    Of two that are both more likely than not, it is the later. One at odds of three to one against
    is left out.
    """
    turns = analysis.possible_turns
    kind = max(turns, key=lambda kind: (min(turns[kind].chance, 0.5), -turns[kind].age))
    if not turns[kind].chance > 1 - _CLEAR:
        return None
    date = analysis.frequency.label(analysis.trend.index[-1 - turns[kind].age])
    return kind, date, turns[kind].chance


def turn_sentence(analysis: Outlook) -> str:
    last = last_turn(analysis)
    past = (
        "The last notable turn was a {} in {}".format(*last) if last else "No notable turn so far"
    )
    if reason := withheld(analysis):
        return f"{past}; no chance of a new one is given ({reason.lower()})."
    if (new := new_turn(analysis)) is None:
        # A turn needs two periods after it, so the chances say nothing of a later one.
        has_just_bent = np.prod(analysis.growth.to_numpy()[-2:]) < 0
        rest = "it is too early to tell a new one" if has_just_bent else "a new one is unlikely"
        return f"{past}; {rest}."
    kind, date, probability = new
    verdict = "likely" if probability >= _CLEAR else "possible"
    which = "another" if last and last[0] == kind else f"a {kind}"
    return f"{past}; {which} around {date} is {verdict} ({chance(probability)} chance)."


def cycle_sentence(analysis: Outlook) -> str:
    wrong = wrong_signs(analysis.cycles)
    if wrong.empty:
        return "No date has both a real-time and a final cycle yet."
    dates = counted(len(wrong), "date")
    return f"In real time the cycle had the wrong sign at {wrong.mean():.0%} of {dates}."


def _pace_with_range(analysis: Outlook) -> str:
    growth, lower, upper = analysis.latest_growth()
    if math.isnan(lower):
        return pace(analysis)
    size = signed(abs(growth), analysis.log, min(upper - lower, 10 * abs(growth))).removeprefix("+")
    return f"{size} a {analysis.frequency.unit} (range {signed_range(lower, upper, analysis.log)})"


def _gap(analysis: Outlook) -> str:
    gap, unit = float(analysis.cycle.iloc[-1]), "%" if analysis.log else ""
    side = f"{rounded(abs(gap), 2)}{unit} {'above' if gap > 0 else 'below'}" if gap else "on"
    if (band := analysis.cycle_band) is None:
        return f"the series is {side} it"
    lower, upper = band.iloc[-1]
    limits = signed_range(lower, upper, analysis.log).replace(" to ", " and ")
    return f"the series is {side} it, a gap that may end up between {limits}"
