"""Lesson 2: a filter changes only the height and the timing of a wave."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import (
    Filter,
    Floats,
    design,
)
from lpdash.formatting import fixed
from lpdash.web.address import Address, Parameter, one_of, real
from lpdash.web.controls import Choices, ControlState, Knob, on_stops
from lpdash.web.form import RequestState
from lpdash.web.learn_view import charts
from lpdash.web.learn_view.lesson import Exercise, H, Lesson, LessonResult

_LONGEST = 60
_PERIODS = [*(half / 2 for half in range(4, 24)), *range(12, 24), *range(24, _LONGEST + 1, 6)]
# Less than this cannot be seen in a chart, so there is no sense in asking how late it is.
_FAINTEST_GAIN = 0.05
_FORMULAS = r"""
A wave that repeats every $P$ months has the *frequency* $\omega = 2\pi/P$. A filter with the
weights $v_j$ answers it with one complex number, its *frequency response*:

$$H(\omega) = \sum_j v_j \, e^{i\omega j}.$$

The gain is its size, $G = |H|$, and the phase is its angle, $\phi = \arg H$:

$$\sum_j v_j \cos \omega(t+j) = G \cos(\omega t + \phi).$$

So the wave comes out $-\phi/\omega$ months late. With symmetric weights the imaginary parts cancel
in pairs and $H$ is real: there is no delay, though a negative $H$ turns the wave over.
"""


class _Smoother(NamedTuple):
    label: str
    name: str
    hint: str
    family: str
    q: int
    colour: str


_FILTERS = {
    "two-sided": _Smoother(
        "Two-sided",
        "Henderson's filter",
        f"Henderson's: {H} months back and {H} ahead.",
        "DAF",
        H,
        style.ACCENT,
    ),
    "one-sided": _Smoother(
        "One-sided",
        "Musgrave's filter",
        f"Musgrave's: this month and the {H} before it.",
        "Musgrave",
        0,
        style.family_colour("Musgrave"),
    ),
}


@dataclass(frozen=True)
class Wave:
    """``cos(2πt / period)``, which has a crest at t = 0."""

    filter: Filter
    period: float

    @property
    def omega(self) -> float:
        return 2 * np.pi / self.period

    def sent(self, times: Floats) -> Floats:
        return np.cos(self.omega * times)

    def received(self, times: Floats) -> Floats:
        """The weights at work on the wave itself, with no appeal to gain or phase."""
        return self.sent(times[:, None] + self.filter.lags) @ self.filter.weights

    @property
    def gain(self) -> float:
        return float(self.filter.gain(self.omega))

    @property
    def delay(self) -> float | None:
        """None for a wave that is all but removed, or turned over by a symmetric filter."""
        delay = float(self.filter.delay(self.omega))
        return delay if self.gain >= _FAINTEST_GAIN and np.isfinite(delay) else None


def _figure(wave: Wave, name: str, colour: str, narrow: bool) -> Json:
    reach = 7 if narrow else 12
    times, months = np.linspace(-reach, reach, 40 * reach + 1), np.arange(-reach, reach + 1.0)
    traces = [
        style.line(times, wave.sent(times), "Wave in", style.FAINT, 2, hoverinfo="skip"),
        style.line(times, wave.received(times), "Wave out", colour, 3, hoverinfo="skip"),
        style.points(months, wave.sent(months), "Monthly values", style.FAINT, 6)
        | charts.unlisted(1, "In: %{y:.3f}"),
        *charts.response_traces(wave.filter, colour, 2),
        charts.dot(wave.omega, wave.gain, "Gain", colour, **charts.unlisted(2, "%{y:.3f}")),
    ]
    shapes, notes = [charts.rule(1, 0), charts.rule(2, wave.omega), charts.rule(3, wave.omega)], []
    if (delay := wave.delay) is not None:
        traces += [
            charts.dot(wave.omega, delay, "Delay", colour, **charts.unlisted(3, "%{y:.3f}")),
            charts.dot(delay, wave.gain, "Crest", colour, **charts.unlisted(1)),
        ]
        text = f"height {fixed(wave.gain)}, delay {fixed(delay)}"
        notes.append(charts.note(1, delay, 1.42, text, colour=style.INK, bgcolor=style.PAPER))
        shapes.append(charts.rule(1, delay))
    lower = (0, 0.33)
    boxes = [(0, 1, 0.53, 0.935), (0, 0.455, *lower), (0.545, 1, *lower)]
    if narrow:
        boxes = charts.stacked(2.4, 1.7, 1.7)
    reference = "" if wave.filter.is_symmetric else " (grey: two-sided)"
    described = [
        (
            "<b>The wave</b>, before and after the filter",
            style.x_axis("Months from the crest", range=[-reach, reach], dtick=2),
            style.axis("Height", range=[-1.25, 1.6], dtick=1),
        ),
        (
            f"<b>Gain</b>: how much is kept{reference}",
            charts.cycle_axis(),
            style.axis("Gain", range=[0, 1.25], dtick=0.5),
        ),
        (
            "<b>Phase</b>: how late it comes out",
            charts.cycle_axis(),
            style.axis("Delay in months", range=[-0.2, 1.3], dtick=0.5),
        ),
    ]
    return charts.figure(
        traces,
        charts.panels(described, boxes),
        f"A {wave.period:g}-month wave through {name}, with its gain and delay",
        shapes=shapes,
        annotations=notes,
    )


def _timing(wave: Wave) -> str:
    """The rest of the finding, from the wave's height on."""
    if wave.delay is None:
        fate = ": it is all but wiped out" if wave.gain < _FAINTEST_GAIN else ", and upside down"
        return f"{fate}. So it has no delay to mark, and only the gain curve has a dot."
    when = "exactly on time" if abs(wave.delay) < 1e-9 else f"*{fixed(wave.delay)}* months late"
    return f", {when}. The dots on the two lower curves mark this wave among all the others."


def _outcome(state: RequestState) -> LessonResult:
    period, smoother = state.address["period"], _FILTERS[state.address["filter"]]
    wave = Wave(design(smoother.family, H, smoother.q), period)
    finding = (
        f"The {period:g}-month wave comes out of {smoother.name} with *{wave.gain:.0%}* of its "
        f"height{_timing(wave)}"
    )
    settings = {"family": smoother.family, "h": str(H), "q": str(smoother.q)}
    return LessonResult(
        _figure(wave, smoother.name, smoother.colour, state.narrow), finding, settings
    )


def _show_controls(address: Address) -> dict[str, ControlState]:
    return {
        "period": on_stops(address["period"], _PERIODS, spoken=f"{address['period']:g} months"),
        "filter": ControlState(hint=_FILTERS[address["filter"]].hint),
    }


LESSON = Lesson(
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
        "filter will do, one that reads the past alone, such as Musgrave's, which many "
        "agencies use.",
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
    controls=(
        Knob("period", "Cycle length", "From one crest to the next."),
        Choices(
            "filter",
            "Filter",
            options={key: each.label for key, each in _FILTERS.items()},
            headed=True,
        ),
    ),
    show_controls=_show_controls,
    outcome=_outcome,
)
