"""Lesson 6: choosing a filter for a real series, in sample and out of sample."""

from collections.abc import Callable
from typing import NamedTuple

from dash.development.base_component import Component

from lpdash.analysis import Analysis, analyze
from lpdash.examples import DEFAULT_EXAMPLE, Example, examples
from lpdash.figures.evidence import bandwidth_figure, ratio_figure
from lpdash.figures.lessons.real_data import families_figure, standings_figure
from lpdash.figures.style import Json
from lpdash.formatting import fixed, listed, rounded
from lpdash.lessons.real_data import FITTED, standings, typical_revisions
from lpdash.web import controls
from lpdash.web.address import Parameter, one_of
from lpdash.web.learn_view.lesson import Exercise, Lesson, Outcome, choice_row
from lpdash.web.view import Reply, Visit

_FORMULAS = r"""
Leaving $y_t$ out of its own fit needs no refitting. Cross-validation takes the $h$ that minimises
the mean of

$$\Bigl(\frac{y_t - m_t}{1 - w_0}\Bigr)^2,$$

where $m_t$ is the final trend and $w_0$ its leverage. With real-time estimates $m_{t|t}$ and $n$
observations, the *mean square revision error* is

$$\text{MSRE} = \frac{\sum_t (m_t - m_{t|t})^2}{n - 2h - 1}.$$

Its square root is the typical revision. Let $a$ be the revisions of a family at ratio 0, and
$a + b$ those at ratio $\infty$. The best share $\lambda$ of lesson 4, kept between 0 and 1, is

$$\lambda = -\frac{a \cdot b}{b \cdot b}.$$

In sample, $a$ and $b$ cover the whole series. Out of sample they stop at $t - h$, the last date
whose revision is known at $t$. Both use the one $h$ that was chosen on the whole series.
"""


def _length(analysis: Analysis, _example: Example, _narrow: bool) -> tuple[Json, str]:
    finding = (
        f"The guesses are best at *h = {analysis.h}*, a window of *{2 * analysis.h + 1}* "
        f"{analysis.frequency.unit}s. A shorter one follows the noise; a longer one misses the "
        "bends."
    )
    if analysis.bandwidth.at_edge:
        finding = f"The guesses are best at *h = {analysis.h}*, on the edge of the range tried."
    return bandwidth_figure(analysis), finding


def _ratio(analysis: Analysis, _example: Example, _narrow: bool) -> tuple[Json, str]:
    name, fits = analysis.paper_choice, analysis.fits
    ratio = fits[name].ratio
    at = "" if ratio is None else f", at δ²/σ² = *{rounded(ratio, 2)}*"
    finding = (
        f"*{name}* dips lowest{at}. Its mean square revision error (MSRE) is "
        f"*{rounded(fits[name].msre)}*, against *{rounded(fits['musgrave'].msre)}* for Musgrave's."
    )
    return ratio_figure(analysis), finding


def _real_time(analysis: Analysis, example: Example, narrow: bool) -> tuple[Json, str]:
    sizes = [f"*{rounded(size)}* for {name}" for name, size in typical_revisions(analysis).items()]
    finding = (
        f"Over the whole series, the typical revision is {listed(sizes)}. The chart opens where "
        "the trend is steepest."
    )
    return families_figure(analysis, example.title, example.unit, narrow), finding


def _replay(analysis: Analysis, example: Example, _narrow: bool) -> tuple[Json, str]:
    found = standings(analysis)
    hindsight, replayed = found["paper"]
    finding = (
        f"Picked with hindsight, the best filter revises *{fixed(hindsight, 3)}* times as "
        f"much as Musgrave's. Picked afresh at each date, *{fixed(replayed, 3)}* times. Auto "
        f"scores *{fixed(found['auto'].replayed, 3)}*."
    )
    return standings_figure(found, example.title), finding


class _Step(NamedTuple):
    label: str
    hint: str
    show: Callable[[Analysis, Example, bool], tuple[Json, str]]


_STEPS = {
    "window": _Step("1 Window", "How well does each h guess a hidden observation?", _length),
    "ratio": _Step("2 Ratio", "How much would each filter have been revised?", _ratio),
    "result": _Step("3 Result", "Each family in real time, at its best ratio.", _real_time),
    "replay": _Step("4 Replay", "The same later dates, with hindsight and without.", _replay),
}


def _controls() -> list[Component]:
    titles = {key: example.title for key, example in examples().items()}
    return [
        choice_row("step", "Step", {key: step.label for key, step in _STEPS.items()}),
        controls.select("example", "Series", titles),
    ]


def _show(visit: Visit, reply: Reply) -> Outcome:
    key, step = visit.address["example"], _STEPS[visit.address["step"]]
    example = examples()[key]
    reply.text("step-hint", step.hint)
    reply.text("example-hint", example.credit)
    reading = example.read()
    analysis = analyze(reading[reading.default], family="paper")
    reply.notices += [*reading.notices(reading.default), *analysis.notices]
    settings = {"data": key, "family": "paper", "compare": ",".join(FITTED)}
    return Outcome(*step.show(analysis, example, visit.narrow), settings)


REAL_DATA = Lesson(
    slug="real-data",
    name="Real data",
    question="How do we choose a filter for real data?",
    teaser="Let a series choose, then take hindsight away.",
    prose=(
        "Let the series decide. First its window, of *h* periods on each side: *cross-validation* "
        "hides each observation in turn, and asks which h guesses it best from its neighbours. "
        "Then take the family and ratio that would have been revised least.",
        "That score is *in sample*: the choice saw the data it is judged on. *Out of sample*, we "
        "replay history and choose from what was known at each date. *Auto*, which lpdash "
        "recommends, blends filters and forecasts by their record so far.",
    ),
    exercises=(
        Exercise(
            "Replay housing starts. How much of the lead over Musgrave's was hindsight?",
            {"step": "replay"},
        ),
        Exercise(
            "Switch to industrial production, which is less noisy. Does the lead survive?",
            {"example": "production", "step": "replay"},
        ),
    ),
    formulas=_FORMULAS,
    parameters={
        # A teacher's files may come and go while the server runs, so the list is read each time.
        "example": Parameter(
            "Example", lambda label, text: one_of(examples())(label, text), DEFAULT_EXAMPLE
        ),
        "step": Parameter("Step", one_of(_STEPS), "window"),
    },
    controls=_controls,
    show=_show,
    full_view="series",
    invitation="Open this in Series",
)
