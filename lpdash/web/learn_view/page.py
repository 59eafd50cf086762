"""The page around a lesson: its text, its bench, and the links to the other lessons."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from lpdash.web import blocks
from lpdash.web.address import link
from lpdash.web.controls import attributes, change_button
from lpdash.web.form import RequestState
from lpdash.web.learn_view.lesson import Lesson, starred
from lpdash.web.settings import SHARED
from lpdash.web.view import View


def lesson_view(course: Sequence[Lesson], lesson: Lesson) -> View:
    title = f"Lesson {course.index(lesson) + 1}: {lesson.name}"
    layout = partial(_layout, course, lesson)
    return View(
        lesson.path,
        title,
        lesson.form,
        layout,
        lambda state: lesson.show_controls(state.address),
        drawings=[lesson.drawing],
        chart=lesson.chart,
        live=("finding",),
        downloads={"data": lesson.data_file} if lesson.data_file else {},
    )


def onward_link(state: RequestState, path: str, label: Any, **more: Any) -> Component:
    """Links keep the visitor's own filter and series, and between lessons the projector too."""
    kept = [*SHARED, "projector"] if path.startswith("learn/") else SHARED
    return html.A(label, href=link(path, state.address.query(kept)), **attributes(**more))


def paragraph(text: str) -> Component:
    return html.P(starred(text, html.Dfn))


def _layout(course: Sequence[Lesson], lesson: Lesson, state: RequestState) -> Component:
    steps = [
        onward_link(
            state,
            each.path,
            [html.B(number), html.Span(each.name)],
            id=f"to-{each.slug}",
            aria_current="step" if each is lesson else "false",
        )
        for number, each in enumerate(course, 1)
    ]
    reading = [html.H1(lesson.question), *map(paragraph, lesson.prose)]
    formulas = lesson.form.id("formulas")
    on_projector = state.address["projector"]
    mode = "Leave projector" if on_projector else "Projector"
    tools = [
        change_button(lesson.slug, "formulas", "Formulas", {}, "fold", aria_controls=formulas),
        html.A(mode, id=lesson.form.id("projector"), className="button quiet mode"),
    ]
    if lesson.data_file:
        tools.insert(1, blocks.download_button(lesson.slug, "data", "Series CSV", look="quiet"))
    further = [
        _exercises(lesson),
        html.Div(tools, className="lesson-tools"),
        blocks.box(None, formulas, "formulas"),
    ]
    return html.Div(
        [
            html.Nav(steps, className="steps", **attributes(aria_label="Lessons")),
            html.Div(reading, className="reading"),
            _bench(lesson),
            html.Div(further, className="further"),
            _neighbours(course, lesson, state),
        ],
        className=f"lesson {lesson.slug}{' projector' if on_projector else ''}",
    )


def _bench(lesson: Lesson) -> Component:
    form = lesson.form
    knobs = [form[control.name] for control in form.controls]
    caption = [
        html.P(id=form.id("finding"), className="finding", role="status", disable_n_clicks=True),
        html.A(lesson.invitation, id=form.id("full-view"), className="button"),
    ]
    return html.Section(
        [
            html.Div(knobs, className="knobs dock" if form.sliders else "knobs"),
            blocks.problem(form.id("problem")),
            lesson.chart.layout(),
            html.Div(caption, className="caption"),
        ],
        className="card bench",
        **attributes(aria_label="Live chart and its controls"),
    )


def _exercises(lesson: Lesson) -> Component:
    # Each starts from the lesson's defaults, so that it shows what its text promises.
    afresh = dict.fromkeys(lesson.parameters)
    items = []
    for number, (text, changes) in enumerate(lesson.exercises, 1):
        id, made = f"exercise-{number}", afresh | dict(changes)
        show_me = change_button(lesson.slug, id, "Show me", made, "inline", aria_describedby=id)
        items.append(html.Li([html.Span(f"{text} ", id=id), show_me]))
    return html.Section([html.H2("Something to try"), html.Ul(items)], className="exercises")


def _neighbours(course: Sequence[Lesson], lesson: Lesson, state: RequestState) -> Component:
    paths = ["learn", *(each.path for each in course), "series"]
    names = ["All lessons", *(each.name for each in course), "Your own series"]
    before = course.index(lesson)
    after = before + 2
    links = [
        onward_link(
            state,
            paths[before],
            f"← {names[before]}",
            id="previous",
            className="button",
            rel="prev",
        ),
        onward_link(
            state,
            paths[after],
            f"{names[after]} →",
            id="next",
            className="button primary",
            rel="next",
        ),
    ]
    return html.Nav(links, className="onward", **attributes(aria_label="Previous and next"))
