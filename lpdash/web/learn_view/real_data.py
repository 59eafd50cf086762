"""Lesson 6: choosing a filter for a real series, in sample and out of sample."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from lpdash.analysis import Analysis, Index, LongGapError, analyze, rms
from lpdash.errors import InputError
from lpdash.examples import DEFAULT_EXAMPLE, Example, examples
from lpdash.figures import style, timeline
from lpdash.figures.evidence import bandwidth_figure, ratio_figure
from lpdash.figures.style import Json
from lpdash.figures.timeline import xy
from lpdash.formatting import fixed, listed, rounded
from lpdash.reading import AmbiguityError
from lpdash.web.address import Address, Parameter, one_of
from lpdash.web.controls import Choices, ControlState, Menu
from lpdash.web.form import RequestState
from lpdash.web.learn_view import charts
from lpdash.web.learn_view.lesson import Exercise, Lesson, LessonResult

FITTED = ("LC", "QL", "CQ")
_NAMES = {"paper": "The paper's rule", "auto": "Auto"}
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


class Standing(NamedTuple):
    """RMS revision over Musgrave's, on the same dates. Auto has no hindsight: NaN."""

    hindsight: float
    replayed: float


def typical_revisions(analysis: Analysis) -> dict[str, float]:
    """The root mean square of each family's revisions, in the series' own units."""
    final = analysis.frame["final"]
    return {f: rms((final - analysis.estimate(0, f)).dropna().to_numpy()) for f in FITTED}


def steepest_stretch(analysis: Analysis, length: int) -> Index:
    """The dates around the final trend's fastest move, where the families differ most."""
    final = analysis.frame["final"].dropna()
    length = min(length, len(final))
    middle = int(final.diff(length // 4).abs().fillna(0).argmax()) - length // 8
    first = min(max(middle - length // 2, 0), len(final) - length)
    return final.index[first : first + length]


def standings(analysis: Analysis) -> dict[str, Standing]:
    """For each family, for the paper's rule of taking the best of them, and for auto."""
    if analysis.backtest is None:
        raise InputError("This series is too short to replay. Choose a longer one.")
    replayed = analysis.backtest.scores["relative"]
    if replayed.isna().any():
        raise InputError("This series is never revised, so no filter can win. Choose another.")
    found = {
        key: Standing(analysis.score(analysis.filter(0, key)).relative, replayed[key])
        for key in (*FITTED, "paper")
    }
    return found | {"auto": Standing(math.nan, replayed["auto"])}


def _families_figure(analysis: Analysis, name: str, unit: str, narrow: bool) -> Json:
    """The paper's Figures 7, 9 and 11. It opens where the trend is steepest."""
    final = analysis.frame["final"]
    traces = [
        timeline.observed_trace(analysis.frame["observed"]),
        style.line(*xy(final), "Final trend", style.INK, 2.5),
    ]
    for place, family in enumerate(FITTED):
        estimates = analysis.estimate(0, family)
        dash = style.dash_style(place - 1) if place else "solid"
        look = (family, style.family_colour(family), 1.75, dash)
        dates, values = xy(estimates)
        traces.append(style.line(dates, values, *look, legendgroup=family))
        revisions = style.line(dates, final.to_numpy() - values, *look, legendgroup=family)
        traces.append(revisions | {"yaxis": "y2", "showlegend": False})
    shown = steepest_stretch(analysis, 20 if narrow else 32)
    view = timeline.along(shown, -0.5), timeline.along(shown, len(shown) - 0.5)
    titles = ["<b>Revisions</b>: the final trend less the estimate"]
    description = f"{name}: real-time estimates of LC, QL and CQ, and the final trend"
    return timeline.timeline_figure(analysis, traces, unit, titles, description, view)


def _standings_figure(standings: Mapping[str, Standing], name: str) -> Json:
    names = [_NAMES.get(key, key) for key in standings]
    hindsight, replayed = scores = np.array(list(standings.values())).T
    traces = [
        charts.bars(values, names, label, colour, orientation="h", hoverinfo="skip")
        | {"text": ["" if np.isnan(value) else fixed(value, 3) for value in values]}
        | charts.BAR_LABELS
        | {"textposition": "inside", "insidetextanchor": "start"}
        | {"textfont": {"color": ink}}
        for values, label, colour, ink in (
            (hindsight, "In sample", style.FAINT, style.INK),
            (replayed, "Out of sample", style.ACCENT, style.PAPER),
        )
    ]
    longest = max(1, np.nanmax(scores))
    panel = style.panel(
        1,
        "<b>Revisions</b>, with Musgrave's as 1",
        (0, 1, 0, 0.88),
        style.x_axis("Typical revision (shorter is better)", range=[0, 1.14 * longest]),
        style.axis(autorange="reversed", showgrid=False, ticklabelstandoff=6),
    )
    panel["annotations"][0]["yshift"] = 20
    benchmark = {"layer": "above", "line": {"color": style.INK, "width": 1.5, "dash": "4px,3px"}}
    label = charts.note(1, 1, 1, "Musgrave", yref="y domain", yanchor="bottom", colour=style.INK)
    return charts.figure(
        traces,
        [panel],
        f"{name}: revisions in sample and out of sample, against Musgrave's",
        shapes=[charts.rule(1, 1) | benchmark],
        annotations=[label],
        bargap=0.28,
        margin={"l": 112, "r": 16, "t": 30, "b": 46},
    )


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
    return _families_figure(analysis, example.title, example.unit, narrow), finding


def _replay(analysis: Analysis, example: Example, _narrow: bool) -> tuple[Json, str]:
    found = standings(analysis)
    hindsight, replayed = found["paper"]
    # The rule judges by the whole series, so another family may lead on the dates replayed.
    leader = min(FITTED, key=lambda family: found[family].hindsight)
    but = f", though {leader} does better" if found[leader].hindsight < hindsight - 0.0005 else ""
    finding = (
        f"Seeing the whole series, the paper's rule picks {analysis.paper_choice}. On these dates "
        f"it revises *{fixed(hindsight, 3)}* times as much as Musgrave's filter{but}. Picking "
        f"afresh at each date scores *{fixed(replayed, 3)}*, and Auto "
        f"*{fixed(found['auto'].replayed, 3)}*."
    )
    return _standings_figure(found, example.title), finding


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


def _outcome(state: RequestState) -> LessonResult:
    key, step = state.address["example"], _STEPS[state.address["step"]]
    example = examples()[key]
    try:
        reading = example.read()
        analysis = analyze(reading[reading.default], family="paper")
    except (AmbiguityError, LongGapError) as error:
        raise InputError(f"{error} This lesson has no control for that, but Series has.") from None
    settings = {"data": key, "preset": "paper", "rule": "cv", "family": "paper"}
    settings["compare"] = ",".join(FITTED)
    return LessonResult(*step.show(analysis, example, state.narrow), settings)


def _show_controls(address: Address) -> dict[str, ControlState]:
    titles = {key: example.title for key, example in examples().items()}
    credit = examples()[address["example"]].credit or "Series shows how this file was read."
    return {
        "step": ControlState(hint=_STEPS[address["step"]].hint),
        "example": ControlState(hint=credit, options=titles),
    }


LESSON = Lesson(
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
    controls=(
        Choices(
            "step", "Step", options={key: step.label for key, step in _STEPS.items()}, headed=True
        ),
        Menu("example", "Series", options={}),
    ),
    show_controls=_show_controls,
    outcome=_outcome,
    full_view="series",
    invitation="Open this in Series",
)
