"""Lesson 2: a filter changes only the height and the timing of a wave."""

from typing import NamedTuple

from dash.development.base_component import Component

from lpdash.figures import style
from lpdash.figures.lessons.waves import wave_figure
from lpdash.filters import design
from lpdash.formatting import fixed
from lpdash.lessons import H
from lpdash.lessons.waves import Wave
from lpdash.web import controls
from lpdash.web.address import Parameter, one_of, real
from lpdash.web.learn_view.lesson import Exercise, Lesson, Outcome, choice_row
from lpdash.web.view import Reply, Visit


class _Choice(NamedTuple):
    label: str
    name: str
    hint: str
    family: str
    q: int
    colour: str


_FILTERS = {
    "two-sided": _Choice(
        "Two-sided",
        "Henderson's filter",
        f"Henderson's: {H} months back and {H} ahead.",
        "DAF",
        H,
        style.ACCENT,
    ),
    "one-sided": _Choice(
        "One-sided",
        "Musgrave's filter",
        f"Musgrave's: this month and the {H} before it.",
        "Musgrave",
        0,
        style.family_colour("Musgrave"),
    ),
}
_LONGEST = 60
_PERIODS = [*(half / 2 for half in range(4, 24)), *range(12, 24), *range(24, _LONGEST + 1, 6)]
_FORMULAS = r"""
A wave that repeats every $P$ months has the *frequency* $\omega = 2\pi/P$. A filter with the
weights $v_j$ answers it with one complex number, its *frequency response*:

$$H(\omega) = \sum_j v_j \, e^{i\omega j}.$$

The gain is its size, $G = |H|$, and the phase is its angle, $\phi = \arg H$:

$$\sum_j v_j \cos \omega(t+j) = G \cos(\omega t + \phi).$$

So the wave comes out $-\phi/\omega$ months late. With symmetric weights the imaginary parts cancel
in pairs and $H$ is real: there is no delay, though a negative $H$ turns the wave over.
"""


def _controls() -> list[Component]:
    labels = {key: choice.label for key, choice in _FILTERS.items()}
    return [
        controls.slider("period", "Cycle length", "From one crest to the next.", typed=False),
        choice_row("filter", "Filter", labels),
    ]


def _show(visit: Visit, reply: Reply) -> Outcome:
    period, choice = visit.address["period"], _FILTERS[visit.address["filter"]]
    controls.show_slider(reply, "period", period, _PERIODS, spoken=f"{period:g} months")
    reply.text("filter-hint", choice.hint)
    wave = Wave(design(choice.family, H, choice.q), period)
    if wave.delay is None:
        timing = "it is all but wiped out"
    elif wave.filter.is_symmetric:
        timing = "exactly on time"
    else:
        timing = f"*{fixed(wave.delay)}* months late"
    finding = (
        f"The {period:g}-month wave comes out of {choice.name} with *{wave.gain:.0%}* of its "
        f"height{':' if wave.delay is None else ','} {timing}. The dots on the lower curves mark "
        "this wave; the curves give the answer for every other."
    )
    settings = {"family": choice.family, "h": str(H), "q": str(choice.q)}
    return Outcome(wave_figure(wave, choice.name, choice.colour, visit.narrow), finding, settings)


GAIN_AND_PHASE = Lesson(
    slug="gain-and-phase",
    name="Gain and phase",
    question="What does a filter do to a cycle?",
    teaser="Send a wave through, and see it shrink and lag.",
    prose=(
        "Any series is a mix of waves: long ones make the trend, and short ones the noise. A "
        "filter can do just two things to a wave. It multiplies its height by the *gain*, and "
        "it shifts it in time by the *phase*, shown here as a delay in months.",
        "A good trend filter keeps long waves (gain 1), removes short ones (gain 0) and delays "
        "nothing. A *two-sided* filter comes close. But for the latest month only a *one-sided* "
        "filter will do, one that reads the past alone, such as Musgrave's in the agencies' "
        "X-11 program.",
    ),
    exercises=(
        Exercise(
            "Find a wave that comes out taller than it went in. The filter overshoots.",
            {"period": "13"},
        ),
        Exercise(
            "Send a 4-month wave through each filter. Which lets this noise into the trend?",
            {"period": "4", "filter": "two-sided"},
        ),
    ),
    formulas=_FORMULAS,
    parameters={
        "period": Parameter("The cycle length", real(2, _LONGEST), 6.0),
        "filter": Parameter("Filter", one_of(_FILTERS), "one-sided"),
    },
    controls=_controls,
    show=_show,
)
