"""Frames for a slider's drag, computed in advance.

Waiting for the server at each step would paint about six times a second. So a held slider asks
for the view's results at its stops, and assets/prefetch.js draws them. Its release is an ordinary
edit. A view may draw a frame more plainly than a settled result: see `RequestState.held`.
"""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypedDict

from dash import Dash, Input, Output, State

from lpdash.figures.style import Json
from lpdash.web.form import NARROW, Draft, RequestState, StoredSettings, well_formed
from lpdash.web.view import View, browser

# A batch of frames ends after this long, so that other visitors get a turn. The first is short,
# so that the chart soon moves.
_FIRST_SECONDS, _BATCH_SECONDS = 0.1, 0.3
_MOST_WANTED = 100


class Wanted(TypedDict):
    drag: int
    slider: str
    # The place and the text of each stop, the most urgent first.
    stops: list[tuple[int, str]]
    first: bool


class Frame(TypedDict):
    place: int
    # By the name of each chart that follows a drag.
    figures: dict[str, Json | None]
    # By id: those of the view's other live results.
    children: dict[str, Any]
    # What the held slider's own field shows.
    field: dict[str, str]


def add_prefetch(app: Dash, view: View) -> None:
    inputs = {
        "wanted": view.store(Input, "wanted"),
        "settings": view.store(State, "settings"),
        "narrow": State(NARROW, "data"),
    }

    @app.callback(
        view.store(Output, "frames"), inputs=inputs | view.upload, prevent_initial_call=True
    )
    def drag_frames(
        wanted: Wanted, settings: StoredSettings, narrow: Any, upload: Any = None
    ) -> dict[str, Any]:
        start = view.form.read(settings, narrow, upload)
        with well_formed():
            seconds = _FIRST_SECONDS if wanted["first"] else _BATCH_SECONDS
            drag, name = wanted["drag"], view.form.control(wanted["slider"]).name
            stops = [(int(place), str(text)) for place, text in wanted["stops"][:_MOST_WANTED]]
        deadline, frames = time.monotonic() + seconds, []
        for place, text in stops:
            draft = Draft(start.address.copy(), start.narrow, upload)
            view.form.apply(draft, [(name, text)])
            frames.append(_frame(view, replace(draft.state, held=name), name, place))
            if time.monotonic() > deadline:
                break
        for chart in frames[0]["figures"] if frames else ():
            _drop_repeats([figure for frame in frames if (figure := frame["figures"][chart])])
        return {"drag": drag, "frames": frames}

    frames = view.store(Input, "frames")
    app.clientside_callback(browser("keepFrames"), frames, prevent_initial_call=True)


def _frame(view: View, state: RequestState, name: str, place: int) -> Frame:
    figures, children = {}, {}
    for drawing in view.drawings:
        if {"chart", *view.live}.isdisjoint(drawing.outputs):
            continue
        for key, value in drawing(state).items():
            id = drawing.outputs[key].component_id
            if isinstance(id, dict) and id.get("part") == "figure":
                figures[id["chart"]] = value
            elif key in view.live:
                children[str(id)] = value
    shown = view.show_controls(state)[name]
    field = {
        "text": shown.text or "",
        "spoken": shown.spoken or shown.text or "",
        "hint": view.form.control(name).hint if shown.hint is None else shown.hint,
    }
    return Frame(place=place, figures=figures, children=children, field=field)


def _drop_repeats(figures: list[Json]) -> None:
    """Leaves in each later trace and layout only what differs from the first figure's."""

    def changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> Json:
        return {key: new.get(key) for key in {**old, **new} if old.get(key) != new.get(key)}

    for figure in figures[1:]:
        first = dict(enumerate(figures[0]["data"]))
        figure["data"] = [changes(first.get(at, {}), t) for at, t in enumerate(figure["data"])]
        figure["layout"] = changes(figures[0]["layout"], figure["layout"])
