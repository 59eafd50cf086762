"""The opening page of Learn: the problem, a picture of it, and the lessons' questions."""

from collections.abc import Sequence
from functools import partial

from dash import html
from dash.development.base_component import Component

from lpdash.exports.files import file_stem
from lpdash.figures.lessons.housing import problem_figure
from lpdash.web import blocks
from lpdash.web.controls import attributes
from lpdash.web.learn_view.lesson import Lesson
from lpdash.web.learn_view.page import lesson_paths, paragraph, show_links
from lpdash.web.view import Reply, View, Visit

_PROBLEM = (
    "The *trend* of a series is its path with the noise taken out, and to find it for one month "
    "we average the months on both sides.",
    "For the latest month, the one everybody asks about, half of those have not happened yet: "
    "so the first estimate is a guess, and it is *revised* as they arrive.",
)
_SOURCE = (
    "The lessons follow Proietti and Luati (2008), “Real time estimation in local polynomial "
    "regression, with application to trend-cycle analysis”, Annals of Applied Statistics. "
    "You need not have read it."
)


def opening_view(course: Sequence[Lesson]) -> View:
    return View("learn", "Learn", partial(_layout, course), partial(_update, course))


def _layout(course: Sequence[Lesson]) -> Component:
    words = [
        html.H1("Where is the trend today?"),
        *map(paragraph, _PROBLEM),
        html.A("Start the first lesson →", id="begin", className="button primary"),
    ]
    picture = [
        blocks.chart("problem", "the trend and its revisions"),
        html.P(
            "Each thread ends at what was then the latest month. Its distance from the final trend "
            "is the revision. Data: US Census Bureau.",
            className="stage-note",
        ),
    ]
    cards = [
        html.A(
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
            html.Nav(cards, className="questions", **attributes(aria_label="Lessons")),
            html.P(_SOURCE, className="hint source"),
        ],
        className="opening",
    )


def _update(course: Sequence[Lesson], visit: Visit, reply: Reply) -> None:
    show_links(lesson_paths(course) | {"begin": course[0].path}, visit.address, reply)
    reply.chart("problem", problem_figure(visit.narrow), file_stem("revisions"))
