"""What every view has: a layout, a first showing, an address, and sliders that can be dragged.

Waiting for the server at each step of a drag would paint about six times a second. So a held
slider asks for the frames of its stops in advance, the browser draws them (assets/drag.js), and
its release goes through the view's ordinary callback.
"""

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.development.base_component import Component

from lpdash.figures.encoding import to_json
from lpdash.web.form import UPLOAD, Form, Page, Visit, well_formed

# A batch of frames ends after this long, so that other visitors get a turn. The first is short,
# so that the chart soon moves.
_FIRST_SECONDS, _BATCH_SECONDS = 0.1, 0.3
_MOST_WANTED = 100


@dataclass(frozen=True)
class View:
    path: str
    title: str
    form: Form
    layout: Callable[[Visit], Component]
    show: Callable[[Visit], Page]
    add_callbacks: Callable[[Dash], None]
    reads_upload: bool = False

    def opened(self, visit: Visit) -> Component:
        """The layout with its first results in place, which saves a round trip."""
        visit.memory |= {"path": self.path, "title": f"{self.title} · lpdash"}
        values = self.form.reply(visit, self.show(visit))
        layout = self.form.around(self.layout(visit))
        components = dict(_by_id(layout))
        for name, output in self.form.outputs.items():
            component = components[to_json(output.component_id)]
            if values[name] is no_update:
                continue
            if isinstance(component, dict):
                component["props"][output.component_property] = values[name]
            else:
                setattr(component, output.component_property, values[name])
        return layout

    def register(self, app: Dash) -> None:
        form = self.form
        self.add_callbacks(app)
        # Without an Output, Dash would not run it when the view opens.
        shown = Output(form.id("view"), "hidden")
        app.clientside_callback(browser("showAddress"), shown, Input(form.id("memory"), "data"))
        if not form.sliders:
            return
        frames = Input(form.id("frames"), "data")
        app.clientside_callback(browser("keepFrames"), frames, prevent_initial_call=True)
        upload = {"upload": State(UPLOAD, "data")} if self.reads_upload else {}
        app.callback(
            Output(form.id("frames"), "data"),
            inputs={"wanted": Input(form.id("wanted"), "data"), "controls": form.states, **upload},
            prevent_initial_call=True,
        )(self.drag_frames)

    def drag_frames(
        self, wanted: Mapping[str, Any], controls: Mapping[str, Any], upload: Any = None
    ) -> dict[str, Any]:
        """What `show` gives at some stops of one slider, the most urgent first."""
        start = self.form.read(controls, upload)
        with well_formed():
            deadline = time.monotonic() + (
                _FIRST_SECONDS if wanted.get("first") else _BATCH_SECONDS
            )
            name, stops = wanted["slider"], start.memory["stops"][wanted["slider"]]
            slider, places = self.form.control(name), wanted["places"][:_MOST_WANTED]
            texts = {place: str(slider.read("", place, stops)) for place in places}
        frames: list[dict[str, Any]] = []
        for place, text in texts.items():
            visit = replace(start, address=start.address.copy(), notices=[], refusals={}, held=name)
            self.form.apply(visit, [(name, text)])
            frames.append({"place": place, **self._frame(name, self.show(visit))})
            if time.monotonic() > deadline:
                break
        _drop_repeats([frame["figure"] for frame in frames if frame["figure"]])
        return {"drag": wanted.get("drag"), "frames": frames}

    def _frame(self, name: str, page: Page) -> dict[str, Any]:
        form, shown = self.form, page.controls[name]
        chart, *readouts = form.live
        children = {form.results[key].component_id: page.results.get(key) for key in readouts}
        if shown.hint is not None:
            children[form.id(f"{name}-hint")] = shown.hint
        return {
            "figure": page.results.get(chart),
            "children": children,
            "text": shown.text,
            "spoken": shown.spoken or shown.text,
        }


def browser(function: str) -> ClientsideFunction:
    """A clientside callback, by its name in assets/."""
    return ClientsideFunction("lpdash", function)


def _drop_repeats(figures: list[dict[str, Any]]) -> None:
    """Leaves in each later trace and layout only what differs from the first figure's."""

    def changes(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
        return {key: new.get(key) for key in old | new if old.get(key) != new.get(key)}

    for figure in figures[1:]:
        first = dict(enumerate(figures[0]["data"]))
        figure["data"] = [changes(first.get(at, {}), t) for at, t in enumerate(figure["data"])]
        figure["layout"] = changes(figures[0]["layout"], figure["layout"])


def _by_id(node: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(node, list):
        for child in node:
            yield from _by_id(child)
    elif isinstance(node, dict):
        yield to_json(node["props"]["id"]), node
    elif isinstance(node, Component):
        yield to_json(getattr(node, "id", None)), node
        yield from _by_id(getattr(node, "children", None))
