"""What a lesson is, and the callback that takes its controls to its chart and its finding."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from dash import Output, dcc, html
from dash.development.base_component import Component

from lpdash.errors import InputError
from lpdash.exports import Download
from lpdash.figures.style import Json
from lpdash.filters import design
from lpdash.web import blocks
from lpdash.web.address import FORMAT_VERSION, Address, Parameter, link, switch
from lpdash.web.controls import Changes, Control, ControlState, as_changes
from lpdash.web.filter_spec import FILTER_PARAMETERS
from lpdash.web.form import Form, RequestState
from lpdash.web.settings import SHARED
from lpdash.web.view import Drawing, Results

# The lessons' final trend is Henderson's 13-term filter, the one that X-11 uses most.
H = 6
FINAL = design("DAF", H, H)
# The length of the business cycle in the lessons that make one up.
CYCLE_MONTHS = 36


class LessonResult(NamedTuple):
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
    """`slug` ends its address and begins the ids of its components."""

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
    controls: Sequence[Control]
    show_controls: Callable[[Address], Mapping[str, ControlState]]
    # InputError takes the place of the chart.
    outcome: Callable[[RequestState], LessonResult]
    # The setting that a click on the chart makes, from the point's `customdata`.
    set_by_click: str = ""
    full_view: str = ""
    invitation: str = "Open this filter in Filters"
    # The lesson's data as a file, if they cannot be had elsewhere.
    data_file: Callable[[RequestState], Download] | None = None

    @property
    def path(self) -> str:
        return f"learn/{self.slug}"

    @property
    def chart(self) -> blocks.Chart:
        return blocks.Chart(self.slug, "lesson-chart", "the lesson's chart")

    @cached_property
    def form(self) -> Form:
        parameters = {
            **self.parameters,
            "formulas": Parameter("Formulas", switch, False),
            "projector": Parameter("Projector", switch, False),
        }
        on_click = self._choose_clicked if self.set_by_click else None
        return Form(self.slug, self.controls, parameters, on_click=on_click)

    def _choose_clicked(self, _: RequestState, point: Mapping[str, Any]) -> Changes:
        value = point.get("customdata")
        return {} if value is None else {self.set_by_click: str(value)}

    @property
    def drawing(self) -> Drawing:
        """One callback draws the chart and writes the finding, as one computation gives both."""
        fold = {"view": self.slug, "button": "formulas"}
        outputs = {
            "chart": self.chart.figure,
            "finding": Output(f"{self.slug}-finding", "children"),
            "problem": Output(f"{self.slug}-problem", "children"),
            "full_view": Output(f"{self.slug}-full-view", "href"),
            "other_mode": Output(f"{self.slug}-projector", "href"),
            "formulas": Output(f"{self.slug}-formulas", "children"),
            "fold": Output(fold, "value"),
            "unfolded": Output(fold, "aria-expanded"),
        }
        return Drawing(self.draw_lesson, outputs)

    def draw_lesson(self, state: RequestState) -> Results:
        results = self._formulas(state.address["formulas"])
        results["other_mode"] = self._other_mode_link(state.address)
        try:
            figure, finding, settings = self.outcome(state)
        except InputError as error:
            return results | {"problem": str(error)}
        return results | {
            "chart": blocks.drawn(figure, f"lpdash-lesson-{self.slug}"),
            "finding": starred(finding, html.B),
            "full_view": self._full_view_link(state.address, settings),
        }

    def _formulas(self, unfolded: bool) -> dict[str, Any]:
        """They are sent only once unfolded, since the typesetter is a large download."""
        # Markdown displays a formula only when its $$ signs have lines to themselves.
        text = self.formulas.replace("$$", "\n$$\n")
        return {
            "formulas": dcc.Markdown(text, mathjax=True, className="typeset") if unfolded else None,
            "fold": as_changes({"formulas": None if unfolded else "1"}),
            "unfolded": str(unfolded).lower(),
        }

    def _other_mode_link(self, address: Address) -> str:
        """The same state on the projector, or back from it."""
        other = address.copy()
        other.set("projector", None if address["projector"] else "1")
        return link(self.path, other.query())

    def _full_view_link(self, address: Address, settings: Mapping[str, str]) -> str:
        """The lesson's state, and whichever of the visitor's own settings would not alter it."""
        kept = ["pins"] if self.full_view else [n for n in SHARED if n not in FILTER_PARAMETERS]
        own = dict(parse_qsl(address.query(kept)))
        return link(self.full_view, urlencode({"v": FORMAT_VERSION, **own, **settings}, safe=",:~"))


def starred(text: str, mark: Callable[[str], Component]) -> list[str | Component]:
    """The pieces of `text`, with those between stars inside `mark`."""
    return [mark(piece) if place % 2 else piece for place, piece in enumerate(text.split("*"))]
