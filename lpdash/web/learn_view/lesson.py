"""What a lesson is, and the ways in which it answers a visit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dash import html
from dash.development.base_component import Component

from lpdash.exports.files import file_stem
from lpdash.figures.style import Json
from lpdash.filters import MAX_DEGREE
from lpdash.web import controls
from lpdash.web.address import Address, Parameter, whole
from lpdash.web.filter_controls import shape_of
from lpdash.web.view import Reply, Visit


class Outcome(NamedTuple):
    """What a lesson shows at its current settings."""

    figure: Json
    # A sentence or two on what the chart shows, with the computed figures *between stars*.
    finding: str
    # The settings that open the same state in the full view.
    settings: Mapping[str, str]


class Exercise(NamedTuple):
    """Something to try, and the settings that its "Show me" button makes."""

    text: str
    changes: Mapping[str, str]


@dataclass(frozen=True)
class Lesson:
    slug: str
    name: str
    question: str
    teaser: str
    # Paragraphs, with each term *between stars* where it is explained.
    prose: Sequence[str]
    exercises: Sequence[Exercise]
    # Markdown with TeX. Each formula is short enough for a phone.
    formulas: str
    parameters: Mapping[str, Parameter]
    controls: Callable[[], list[Component]]
    # Sets the controls and computes the rest. InputError takes the place of the chart.
    show: Callable[[Visit, Reply], Outcome]
    full_view: str = ""
    invitation: str = "Open this filter in Filters"

    @property
    def path(self) -> str:
        return f"learn/{self.slug}"

    @property
    def file_stem(self) -> str:
        return file_stem("lesson", self.slug)


CURVE = Parameter("The degree", whole(0, MAX_DEGREE), 3)


def curve_slider() -> Component:
    return controls.slider("curve", "Degree of the curve", typed=False)


def show_curve(address: Address, reply: Reply) -> None:
    degree = address["curve"]
    spoken = f"{degree}: {shape_of(degree)}"
    hint = "The higher the degree, the more it can bend."
    controls.show_slider(reply, "curve", degree, range(MAX_DEGREE + 1), spoken=spoken, hint=hint)


def choice_row(name: str, label: str, choices: Mapping[str, str]) -> Component:
    """Radio buttons with a heading and a hint, to stand beside a slider."""
    children = [
        html.P(label, className="row-label"),
        controls.segments(name, label, choices),
        html.P(id=f"{name}-hint", className="hint"),
    ]
    return html.Div(children, className="field")
