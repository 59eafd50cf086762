"""Lesson 5: a contest between the filters, on a series whose true trend is known."""

from collections.abc import Sequence

from dash.development.base_component import Component

from lpdash.figures.lessons.laboratory import laboratory_figure
from lpdash.formatting import counted, fixed
from lpdash.lessons import CYCLE_MONTHS, H
from lpdash.lessons.laboratory import YEARS, Experiment, turning_months
from lpdash.web import controls
from lpdash.web.address import Parameter, as_text, real, whole
from lpdash.web.learn_view.lesson import Exercise, Lesson, Outcome
from lpdash.web.view import Reply, Visit

# By setting: its label, its hint and the stops of its slider.
_SLIDERS: dict[str, tuple[str, str, Sequence[float]]] = {
    "slope": ("Slope", "The rise each month.", [step / 10 for step in range(-20, 21)]),
    "cycle": ("Cycle", "How high its crests are.", range(21)),
    "noise": ("Noise", "Its typical size, σ.", [step / 10 for step in range(1, 51)]),
    "seed": ("Seed", "Each draws new noise.", range(1, 51)),
}
_FORMULAS = rf"""
With slope $b$, cycle $A$ and noise $\sigma$, the true trend and the observations are

$$\mu_t = b\,t + A \sin\frac{{2\pi t}}{{{CYCLE_MONTHS}}},$$

$$y_t = \mu_t + \sigma \varepsilon_t,$$

where the $\varepsilon_t$ are independent standard normal draws, fixed by the seed. The error of the
real-time estimates $m_{{t|t}}$ over $n$ months is

$$\sqrt{{\frac{{1}}{{n}} \sum_t \bigl(m_{{t|t}} - \mu_t\bigr)^2}}.$$

LC, QL and CQ each take the ratio that revises least on this series, so none of them sees $\mu_t$.
The months to call a turn are averaged over the turns that were called before the next one came.
"""


def _controls() -> list[Component]:
    return [controls.slider(name, label, hint) for name, (label, hint, _) in _SLIDERS.items()]


def _show(visit: Visit, reply: Reply) -> Outcome:
    values = {name: visit.address[name] for name in _SLIDERS}
    for name, (_, _, stops) in _SLIDERS.items():
        controls.show_slider(reply, name, values[name], stops)
    experiment = Experiment(**values)
    winner, turns = experiment.winner, len(turning_months(experiment.truth))
    calls = winner.calls
    alarms = counted(len(calls.false_alarms), "false alarm")
    timing = f"The true trend never turns, yet it raises {alarms}."
    if turns:
        wait = f", on average *{fixed(calls.wait, 1)}* months late" if calls.months.size else ""
        timing = f"It calls {len(calls.months)} of the {turns} turns{wait}, with {alarms}."
    finding = f"*{winner.family}* wins, with an error of *{fixed(winner.error)}*. {timing}"
    settings = {"family": winner.family, "h": str(H)}
    if winner.ratio is not None:
        settings["ratio"] = as_text(float(f"{winner.ratio:.6g}"))
    return Outcome(laboratory_figure(experiment, visit.narrow), finding, settings)


LABORATORY = Lesson(
    slug="laboratory",
    name="The laboratory",
    question="Which filter wins when we know the truth?",
    teaser="Invent an economy, and see who spots its turning points.",
    prose=(
        f"Real data never reveal their true trend, so here you invent one: a slope plus a "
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
    ),
    formulas=_FORMULAS,
    parameters={
        "slope": Parameter("The slope", real(-2, 2), 0.1),
        "cycle": Parameter("The cycle", real(0, 20), 10.0),
        "noise": Parameter("The noise", real(0.1, 5), 1.0),
        "seed": Parameter("The seed", whole(1, 9999), 1),
    },
    controls=_controls,
    show=_show,
    invitation="Open the winner in Filters",
)
