"""The opening page of Learn: the problem, a picture of it, and the lessons' questions."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np
from dash import html
from dash.development.base_component import Component

from lpdash.analysis import Series, analyze
from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.web import blocks
from lpdash.web.controls import attributes
from lpdash.web.form import Form, RequestState
from lpdash.web.learn_view import charts, housing
from lpdash.web.learn_view.lesson import H, Lesson
from lpdash.web.learn_view.page import onward_link, paragraph
from lpdash.web.view import Results, View, draws

_PROBLEM = (
    "The *trend* of a series is its path with the noise taken out, and to find it for one month "
    "we average the months on both sides.",
    "For the latest month, the one everybody asks about, half of those have not happened yet: "
    "so the first estimate is a guess, and it is *revised* as they arrive.",
)
_SOURCE = (
    "Lessons 1 to 6 follow Proietti and Luati (2008), “Real time estimation in local polynomial "
    "regression, with application to trend-cycle analysis”, Annals of Applied Statistics. "
    "You need not have read it."
)
# X-11's longest filter, of 23 terms, whose revisions are large enough to see at a glance.
_LONG_H = 11

_CHART = blocks.Chart("learn", "problem", "the trend and its revisions")


def opening_view(course: Sequence[Lesson]) -> View:
    layout = partial(_layout, course)
    return View("learn", "Learn", Form("learn", ()), layout, lambda _: {}, [draw_opening], _CHART)


@draws(chart=_CHART.figure)
def draw_opening(state: RequestState) -> Results:
    return {"chart": blocks.drawn(_figure(state.narrow), "lpdash-revisions")}


def _layout(course: Sequence[Lesson], state: RequestState) -> Component:
    words = [
        html.H1("Where is the trend today?"),
        *map(paragraph, _PROBLEM),
        onward_link(
            state,
            course[0].path,
            "Start the first lesson →",
            id="begin",
            className="button primary",
        ),
    ]
    picture = [
        _CHART.layout(),
        html.P(
            "Each thread ends at what was then the latest month. Its distance from the final trend "
            "is the revision. Data: US Census Bureau.",
            className="stage-note",
        ),
    ]
    cards = [
        onward_link(
            state,
            lesson.path,
            [html.B(number), html.H2(lesson.question), html.P(lesson.teaser)],
            id=f"to-{lesson.slug}",
            className="card",
        )
        for number, lesson in enumerate(course, 1)
    ]
    return html.Div(
        [
            html.Div(words, className="reading"),
            html.Div(picture, className="card"),
            html.Nav(
                [*cards, html.P(_SOURCE, className="hint")],
                className="questions",
                **attributes(aria_label="Lessons"),
            ),
        ],
        className="opening",
    )


@cache
def _vintages() -> tuple[Series, list[Series]]:
    """The final trend, and the provisional end of the trend as it stood in each month."""
    analysis = analyze(housing.whole_series(), h=_LONG_H, family="Musgrave")
    months = housing.excerpt().index[: housing.PEAK_MONTH + 2 * H + 2]
    positions = housing.whole_series().index.get_indexer(months[H:])
    ends = [analysis.vintage(position).iloc[-H - 1 :] for position in positions.tolist()]
    return analysis.frame["final"][months], ends


def _figure(narrow: bool) -> Json:
    final, ends = _vintages()
    x, warm = charts.years(final.index), style.ordered_colour(1, style.MOST_ORDERED)
    tails_x = np.concatenate([[*charts.years(end.index), np.nan] for end in ends])
    tails_y = np.concatenate([[*end, np.nan] for end in ends])
    tips = style.points(x[H:], [end.iloc[-1] for end in ends], "First estimate", warm, 5)
    traces = [
        housing.observed_trace(),
        style.line(tails_x, tails_y, "Trend as it looked then", warm, 1.5, hoverinfo="skip"),
        tips | charts.by_month(final.index[H:]) | {"showlegend": False},
        style.line(
            x, final.to_numpy(), "Final trend", style.INK, 2.5, **charts.by_month(final.index)
        ),
    ]
    box = (0, 1, 0, 0.9 if narrow else 0.92)
    title = "<b>US housing starts</b>: new homes begun"
    return charts.figure(
        traces,
        [style.panel(1, title, box, charts.year_axis(x), housing.starts_axis(1620, 2320))],
        "US housing starts: each month's estimate of the trend, and the final trend",
        margin={"l": 58, "r": 16, "t": 30, "b": 30},
    )
