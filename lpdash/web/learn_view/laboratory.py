"""Lesson 5: a contest between the filters, on a series whose true trend is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lpdash.analysis import analyze
from lpdash.exports import Download, csv_file
from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import (
    Filter,
    Floats,
    design,
)
from lpdash.formatting import counted, fixed, listed
from lpdash.web.address import Address, Parameter, as_text, real, whole
from lpdash.web.controls import ControlState, Slider, on_stops
from lpdash.web.form import RequestState
from lpdash.web.learn_view import charts
from lpdash.web.learn_view.lesson import CYCLE_MONTHS, Exercise, H, Lesson, LessonResult

# A whole number of cycles, so that the series does not end on a turn.
YEARS = 60
# From the calmest to the most responsive. The earlier one takes a tie, such as LC(∞) = QL(0).
CONTESTANTS = ("Musgrave", "LC", "QL", "CQ", "DAF")
# By setting: its label, its hint and the stops of its slider.
_SLIDERS: dict[str, tuple[str, str, Sequence[float]]] = {
    "slope": ("Slope", "The monthly rise.", [step / 10 for step in range(-20, 21)]),
    "cycle": ("Cycle", "Its crests' height.", range(21)),
    "noise": ("Noise", "Its typical size, σ.", [step / 10 for step in range(1, 51)]),
    "correlation": ("Correlation", "Of successive noise.", [step / 10 for step in range(-9, 10)]),
    "seed": ("Seed", "Draws new noise.", range(1, 51)),
}
_FORMULAS = rf"""
With slope $b$, cycle $A$ and noise $\sigma$, the true trend and the observations are

$$\mu_t = b\,t + A \sin\frac{{2\pi t}}{{{CYCLE_MONTHS}}},$$

$$y_t = \mu_t + \sigma \varepsilon_t,$$

$$\varepsilon_t = \rho \, \varepsilon_{{t-1}} + \sqrt{{1 - \rho^2}} \, u_t,$$

where $\rho$ is the correlation and the $u_t$ are independent standard normal draws, fixed by the
seed. The error of the real-time estimates $m_{{t|t}}$ over $n$ months is

$$\sqrt{{\frac{{1}}{{n}} \sum_t \bigl(m_{{t|t}} - \mu_t\bigr)^2}}.$$

LC, QL and CQ each take the ratio that revises least on this series, so none of them sees $\mu_t$.
A turn counts as called only by a new call, made after it and no later than the next turn. A false
alarm that is still standing when the turn comes earns nothing.
"""

Months = NDArray[np.intp]


class Calls(NamedTuple):
    """The months in which true turns were called, how long each took, and the wrong calls."""

    months: Months
    waits: Months
    false_alarms: Months

    @property
    def wait(self) -> float:
        return float(self.waits.mean()) if self.waits.size else math.nan


class Entry(NamedTuple):
    family: str
    ratio: float | None
    filter: Filter
    real_time: Floats
    error: float
    calls: Calls


def turning_months(truth: Floats) -> Months:
    """The peaks and troughs themselves."""
    rising = np.diff(truth) > 0
    return np.flatnonzero(rising[1:] != rising[:-1]) + 1


def calls(estimates: Floats, truth: Floats) -> Calls:
    """An estimate calls a turn once it has moved the other way for two months running."""
    moves = np.sign(np.diff(estimates, prepend=estimates[0]))
    confirmed = np.append(False, moves[1:] == moves[:-1]) & (moves != 0)
    # The direction of the latest confirmed move; 0 until there is one.
    believed = moves[np.maximum.accumulate(np.where(confirmed, np.arange(len(moves)), 0))]
    actual = np.sign(np.diff(truth, prepend=truth[0]))
    changed = np.append(False, believed[1:] * believed[:-1] < 0)

    turns = turning_months(truth)
    # Only a change of mind calls a turn: a false alarm that happens to come true does not.
    right_calls = np.append(np.flatnonzero(changed & (believed == actual)), len(truth))
    first_call = right_calls[np.searchsorted(right_calls, turns + 1)]
    in_time = first_call <= np.append(turns[1:], len(truth) - 1)
    false_alarms = np.flatnonzero(changed & (believed != actual))
    return Calls(first_call[in_time], (first_call - turns)[in_time], false_alarms)


@dataclass(frozen=True)
class Experiment:
    """A line plus a cycle plus noise. Month 0 is the first that the filters can estimate."""

    slope: float
    cycle: float
    noise: float
    seed: int
    correlation: float = 0.0

    @property
    def truth(self) -> Floats:
        return self.simulated[0][H:]

    @property
    def observed(self) -> Floats:
        return self.simulated[1][H:]

    @cached_property
    def entries(self) -> list[Entry]:
        """Each ratio is the one that revises least, as in the paper: none has seen the truth."""
        series = self.simulated[1]
        fits, entries = analyze(series, h=H, family="paper").fits, []
        for family in CONTESTANTS:
            ratio = fits[family].ratio if family in fits else None
            filter = design(family, H, ratio=ratio)
            estimates = filter.apply(series)[H:]
            error = math.sqrt(np.mean((estimates - self.truth) ** 2))
            entries.append(
                Entry(family, ratio, filter, estimates, error, calls(estimates, self.truth))
            )
        return entries

    @property
    def winner(self) -> Entry:
        return min(self.entries, key=lambda entry: round(entry.error, 9))

    @cached_property
    def simulated(self) -> tuple[Floats, Floats]:
        """The true trend and the observations, from month −H."""
        months = np.arange(-H, 12 * YEARS)
        truth = self.slope * months + self.cycle * np.sin(2 * np.pi * months / CYCLE_MONTHS)
        # NumPy promises never to change RandomState's numbers, so a link keeps its series.
        draws = np.random.RandomState(self.seed).standard_normal(len(months))
        # An autoregression of order 1, whose variance is 1 from the first month on.
        rho, scale = self.correlation, math.sqrt(1 - self.correlation**2)
        noise = accumulate(draws.tolist(), lambda last, draw: rho * last + scale * draw)
        return truth, truth + self.noise * np.fromiter(noise, np.float64)


def _figure(experiment: Experiment, narrow: bool) -> Json:
    shown = 12 * (3 if narrow else 6) + 1
    winner, entries, x = experiment.winner, experiment.entries, np.arange(shown)
    colour, hover = style.family_colour(winner.family), {"hovertemplate": "Month %{x}: %{y:.2f}"}
    called, turns = winner.calls.months, turning_months(experiment.truth)
    alarms = winner.calls.false_alarms
    called, alarms = called[called < shown], alarms[alarms < shown]
    ring = style.points(called, winner.real_time[called], "Turn called", colour, 14, "circle-open")
    ring["marker"]["line"] = {"width": 2}
    traces = [
        style.points(x, experiment.observed[:shown], "Observed", style.FAINT, 5, **hover),
        style.line(x, experiment.truth[:shown], "True trend", style.INK, 1.5, **hover),
        style.line(x, winner.real_time[:shown], "Winner", colour, 2.5, **hover),
        ring | hover,
        style.points(alarms, winner.real_time[alarms], "False alarm", style.INK, 9, "x", **hover),
    ]
    lower = (0, 0.27)
    boxes = [(0, 1, 0.465, 0.935), (0.02, 0.27, *lower), (0.385, 0.635, *lower), (0.75, 1, *lower)]
    if narrow:
        boxes = charts.stacked(2.7, 1.4, 1.4, 1.4)
        boxes[1:] = [(0.05, *box[1:]) for box in boxes[1:]]
    described = [
        (
            f"<b>{winner.family}</b> in real time: the first {shown // 12} of {YEARS} years",
            style.x_axis("Month (dotted: true turns)", range=[-0.5, shown - 0.5], dtick=12),
            style.axis("Value", zeroline=False),
        )
    ]
    scores: list[tuple[str, list[float], int]] = [
        ("<b>Error</b> from the true trend", [entry.error for entry in entries], 3),
        ("<b>Months</b> to call a turn", [entry.calls.wait for entry in entries], 1),
        ("<b>False alarms</b>", [len(entry.calls.false_alarms) for entry in entries], 0),
    ]
    colours = [style.family_colour(name) for name in CONTESTANTS]
    for panel, (title, values, places) in enumerate(scores, 2):
        by_name = dict(zip(CONTESTANTS, values, strict=True))
        trace, axes = charts.scoreboard(by_name, colours, winner.family, places)
        traces.append(trace | charts.unlisted(panel) | {"name": title})
        described.append((title, *axes))
    return charts.figure(
        traces,
        charts.panels(described, boxes),
        f"Real-time filters on a simulated series: {winner.family} is nearest the true trend",
        shapes=[charts.rule(1, month) for month in turns[turns < shown].tolist()],
        margin={"l": 58, "r": 16, "t": 30, "b": 10},
    )


def _finding(experiment: Experiment) -> str:
    winner, turns = experiment.winner, len(turning_months(experiment.truth))
    error, calls = fixed(winner.error, 3), winner.calls
    level = [e.family for e in experiment.entries if e is not winner and fixed(e.error, 3) == error]
    verdict = f"ties with {listed(level)}" if level else "wins"
    count = len(calls.false_alarms)
    alarms = counted(count, "false alarm") if count else "no false alarm"
    record = f"In {YEARS} years it raises {alarms}, on a trend that never turns."
    if turns:
        wait = f", on average *{fixed(calls.wait, 1)}* months late" if calls.months.size else ""
        record = (
            f"In {YEARS} years it calls {len(calls.months)} of the {turns} turns{wait}, "
            f"with {alarms}."
        )
    return f"*{winner.family}* {verdict}, with an error of *{error}*. {record}"


def _experiment(state: RequestState) -> Experiment:
    return Experiment(**{name: state.address[name] for name in _SLIDERS})


def _data_file(state: RequestState) -> Download:
    """Month 0 is dated January 1960, so that Series reads it as monthly. H more come before it."""
    truth, observed = _experiment(state).simulated
    dates = (np.datetime64("1960-01") + np.arange(-H, 12 * YEARS)).astype(str).tolist()
    rows = zip(dates, observed.tolist(), truth.tolist(), strict=True)
    settings = "-".join(f"{name}{as_text(state.address[name])}" for name in _SLIDERS)
    return csv_file(f"lpdash-laboratory-{settings}", [("date", "observed", "true_trend"), *rows])


def _outcome(state: RequestState) -> LessonResult:
    experiment = _experiment(state)
    winner = experiment.winner
    settings = {"family": winner.family, "h": str(H)}
    if winner.ratio is not None:
        settings["ratio"] = as_text(float(f"{winner.ratio:.6g}"))
    return LessonResult(_figure(experiment, state.narrow), _finding(experiment), settings)


def _show_controls(address: Address) -> dict[str, ControlState]:
    return {name: on_stops(address[name], stops) for name, (_, _, stops) in _SLIDERS.items()}


LESSON = Lesson(
    slug="laboratory",
    name="The laboratory",
    question="Which filter wins when we know the truth?",
    teaser="Invent an economy, and see who spots its turning points.",
    prose=(
        "Real data never reveal their true trend, so here you invent one: a slope plus a "
        f"{CYCLE_MONTHS}-month cycle, hidden in random noise. The filters of the last three "
        f"lessons then estimate it in real time for {YEARS} years. The winner has the least "
        "*error*, its typical distance from the truth.",
        "People also want to know when the trend turns. A filter *calls a turn* once its "
        "estimate has moved the other way for two months running. If the true trend is not "
        "going that way, the call is a *false alarm*.",
    ),
    exercises=(
        Exercise("Turn the noise up to 4. Does the winner get calmer or quicker?", {"noise": "4"}),
        Exercise(
            "Make the cycle strong and the noise faint, until CQ wins. Does it win on every seed?",
            {"cycle": "20", "noise": "0.4"},
        ),
        Exercise(
            "Give the noise a correlation of 0.8. Can any filter still average it away?",
            {"correlation": "0.8"},
        ),
    ),
    formulas=_FORMULAS,
    parameters={
        "slope": Parameter("The slope", real(-2, 2), 0.1),
        "cycle": Parameter("The cycle", real(0, 20), 10.0),
        "noise": Parameter("The noise", real(0.1, 5), 1.0),
        "correlation": Parameter("The correlation", real(-0.9, 0.9), 0.0),
        "seed": Parameter("The seed", whole(1, 9999), 1),
    },
    controls=[Slider(name, label, hint) for name, (label, hint, _) in _SLIDERS.items()],
    show_controls=_show_controls,
    outcome=_outcome,
    invitation="Open the winner in Filters",
    data_file=_data_file,
)
