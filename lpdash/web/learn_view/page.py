"""The page around a lesson: its text, its stage, and the links to the other lessons."""

from collections.abc import Mapping, Sequence
from functools import partial
from urllib.parse import parse_qsl, urlencode

from dash import dcc, html
from dash.development.base_component import Component

from lpdash.errors import InputError
from lpdash.web import blocks
from lpdash.web.address import FORMAT_VERSION, Address, Parameter, link, switch
from lpdash.web.chosen import FILTER_PARAMETERS
from lpdash.web.controls import attributes, button, encoded
from lpdash.web.learn_view.lesson import Lesson
from lpdash.web.settings import SHARED
from lpdash.web.view import Reply, View, Visit

# The finding is a fixed run of plain and bold pieces, so that it keeps up with a drag.
_PIECES = 15


def lesson_view(course: Sequence[Lesson], lesson: Lesson) -> View:
    return View(
        path=lesson.path,
        title=f"Lesson {course.index(lesson) + 1}: {lesson.name}",
        layout=partial(_layout, course, lesson),
        update=partial(_update, course, lesson),
        parameters={**lesson.parameters, "formulas": Parameter("Formulas", switch, False)},
    )


def show_links(paths: Mapping[str, str], address: Address, reply: Reply) -> None:
    """Links within Learn keep the visitor's own filter and series for when they leave it."""
    query = address.query(SHARED)
    for id, path in paths.items():
        reply.set(id, href=link(path, query))


def lesson_paths(course: Sequence[Lesson]) -> dict[str, str]:
    return {f"to-{lesson.slug}": lesson.path for lesson in course}


def paragraph(text: str) -> Component:
    pieces = enumerate(text.split("*"))
    return html.P([html.Dfn(piece) if place % 2 else piece for place, piece in pieces])


def _neighbours(course: Sequence[Lesson], lesson: Lesson) -> dict[str, tuple[str, str]]:
    """By element id: the label and the path of the pages before and after."""
    pages = [
        ("All lessons", "learn"),
        *((each.name, each.path) for each in course),
        ("Your own series", "series"),
    ]
    place = course.index(lesson)
    return {"previous": pages[place], "next": pages[place + 2]}


def _layout(course: Sequence[Lesson], lesson: Lesson) -> Component:
    steps = [
        html.A(
            [html.B(number), html.Span(each.name)],
            id=f"to-{each.slug}",
            **attributes(aria_current="step" if each is lesson else "false"),
        )
        for number, each in enumerate(course, 1)
    ]
    reading = [html.H1(lesson.question), *map(paragraph, lesson.prose)]
    neighbours = _neighbours(course, lesson)
    onward = [
        html.A(f"← {neighbours['previous'][0]}", id="previous", className="button", rel="prev"),
        html.A(f"{neighbours['next'][0]} →", id="next", className="button primary", rel="next"),
    ]
    return html.Div(
        [
            html.Nav(steps, className="steps", **attributes(aria_label="Lessons")),
            html.Div(reading, className="reading"),
            _stage(lesson),
            html.Div(
                [
                    _exercises(lesson),
                    button("Formulas", id="formulas-button", look="fold", aria_controls="formulas"),
                    html.Div(id="formulas"),
                ],
                className="further",
            ),
            html.Nav(onward, className="onward", **attributes(aria_label="Previous and next")),
        ],
        className=f"lesson {lesson.slug}",
    )


def _stage(lesson: Lesson) -> Component:
    pieces = [(html.B if n % 2 else html.Span)(id=f"finding-{n}") for n in range(_PIECES)]
    caption = [
        html.P(pieces, id="finding", role="status"),
        html.A(lesson.invitation, id="full-view", className="button"),
    ]
    return html.Section(
        [
            html.Div(lesson.controls(), className="knobs"),
            blocks.problem("lesson-problem"),
            blocks.chart("lesson-chart", "the lesson's chart"),
            html.Div(caption, id="caption", className="caption"),
        ],
        className="card bench",
        **attributes(aria_label="Live chart and its controls"),
    )


def _exercises(lesson: Lesson) -> Component:
    # Each starts from the lesson's defaults, so that it shows what its text promises.
    afresh = dict.fromkeys(lesson.parameters)
    items = [
        html.Li(
            [
                html.Span(f"{text} ", id=f"exercise-{number}"),
                button(
                    "Show me",
                    afresh | dict(changes),
                    "inline",
                    aria_describedby=f"exercise-{number}",
                ),
            ]
        )
        for number, (text, changes) in enumerate(lesson.exercises, 1)
    ]
    return html.Section([html.H2("Something to try"), html.Ul(items)], className="exercises")


def _update(course: Sequence[Lesson], lesson: Lesson, visit: Visit, reply: Reply) -> None:
    address = visit.address
    neighbours = {id: path for id, (_, path) in _neighbours(course, lesson).items()}
    show_links(lesson_paths(course) | neighbours, address, reply)
    _show_formulas(lesson, address["formulas"], reply)
    problem = finding = ""
    try:
        figure, finding, settings = lesson.show(visit, reply)
        reply.chart("lesson-chart", figure, lesson.file_stem)
        reply.set("full-view", href=link(lesson.full_view, _query(lesson, address, settings)))
    except InputError as error:
        problem = str(error)
    reply.text("lesson-problem", problem)
    reply.show("caption", not problem)
    pieces = finding.split("*", _PIECES - 1)
    for place, piece in enumerate(pieces + [""] * (_PIECES - len(pieces))):
        reply.text(f"finding-{place}", piece)


def _show_formulas(lesson: Lesson, shown: bool, reply: Reply) -> None:
    """They are sent only once unfolded, since the typesetter is a large download."""
    # Markdown displays a formula only when its $$ signs have lines to themselves.
    text = lesson.formulas.replace("$$", "\n$$\n")
    reply.parts["formulas"] = dcc.Markdown(text, mathjax=True) if shown else None
    change = encoded({"formulas": None if shown else "1"})
    reply.set("formulas-button", data_change=change, aria_expanded=str(shown).lower())


def _query(lesson: Lesson, address: Address, settings: Mapping[str, str]) -> str:
    """The lesson's state, and whichever of the visitor's own settings would not alter it."""
    kept = ["pins"] if lesson.full_view else [n for n in SHARED if n not in FILTER_PARAMETERS]
    own = dict(parse_qsl(address.query(kept)))
    return urlencode({"v": FORMAT_VERSION, **settings, **own}, safe=",:~")
