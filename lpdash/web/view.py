"""A view, and the callbacks that every view has.

    controls --recordEdit--> edits --update_settings--> settings (mirrored in the address)
    settings --draw_view--> the controls' values, hints and limits, and every result

Names in camel case run in the browser. All that follow the settings are pure functions of them.
"""

import base64
import secrets
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict

from dash import (
    ALL,
    ClientsideFunction,
    Dash,
    Input,
    Output,
    State,
    dcc,
    html,
    no_update,
    set_props,
)
from dash.development.base_component import Component

from lpdash.errors import InputError
from lpdash.exports import Download
from lpdash.figures.encoding import to_json
from lpdash.web.blocks import Chart
from lpdash.web.controls import ControlState, Properties, attributes
from lpdash.web.dash_internals import descendants, set_properties
from lpdash.web.form import NARROW, UPLOAD, Draft, Form, RequestState, StoredSettings, well_formed

# A value for each Output, by name. One that is left out is emptied, so that none can go stale.
Results = Mapping[str, Any]


class StoredControls(TypedDict):
    """What the controls are to show once the edits up to `applied` are the only ones made."""

    applied: int
    properties: Properties


@dataclass(frozen=True)
class Drawing:
    """A function of the settings, and the Outputs that it fills."""

    function: Callable[[RequestState], Results]
    outputs: Mapping[str, Output]

    def __call__(self, state: RequestState) -> dict[str, Any]:
        return {**dict.fromkeys(self.outputs), **self.function(state)}


def draws(**outputs: Output) -> Callable[[Callable[[RequestState], Results]], Drawing]:
    """Like `app.callback`, for a callback whose Input is the settings of a view."""
    return lambda function: Drawing(function, outputs)


@dataclass(frozen=True)
class View:
    path: str
    title: str
    form: Form
    layout: Callable[[RequestState], Component]
    show_controls: Callable[[RequestState], Mapping[str, ControlState]]
    drawings: Sequence[Drawing]
    # The main chart, which takes the clicks and follows a drag; and the other results that do.
    chart: Chart
    live: Sequence[str] = ()
    # Other charts that take clicks.
    side_charts: Sequence[Chart] = ()
    # By the kind of each `blocks.download_button`. InputError says why there is no file.
    downloads: Mapping[str, Callable[[RequestState], Download]] = field(default_factory=dict)
    # Whether the callbacks are sent the uploaded series.
    reads_upload: bool = False
    # Any callbacks beside those above.
    add_callbacks: Callable[[Dash], None] = lambda _: None

    def opened(self, draft: Draft) -> Component:
        """The layout with its first results in place, which saves a round trip."""
        form, state = self.form, draft.state
        settings = form.stored(draft)
        controls = self._controls(state, settings)
        # A dcc.Store without data would take back what it held at the last address.
        stores: dict[str, Any] = {"settings": settings, "controls": controls, "edits": []}
        stores |= {name: {} for name in ("file", "wanted", "frames")}
        notices = " ".join(settings["notices"])
        layout = html.Div(
            [
                html.P(notices, form.id("notices"), className="notice page-notice", role="status"),
                self.layout(state),
                *(dcc.Store(form.id(name), data=data) for name, data in stores.items()),
                dcc.Download(form.id("download")),
            ],
            id=form.id("view"),
            disable_n_clicks=True,
            **attributes(
                data_view=form.view,
                data_chart=self.chart.name,
                data_path=self.path,
                data_title=f"{self.title} · lpdash",
                # Tells this opening of the view from the last one.
                data_opening=secrets.token_hex(4),
            ),
        )
        components = {to_json(getattr(each, "id", None)): each for each in descendants(layout)}
        for id, properties in controls["properties"].items():
            set_properties(components[to_json(id)], properties)
        for drawing in self.drawings:
            for name, value in drawing(state).items():
                output = drawing.outputs[name]
                component = components[to_json(output.component_id)]
                set_properties(component, {output.component_property: value})
        return layout

    def _controls(self, state: RequestState, settings: StoredSettings) -> StoredControls:
        with well_formed():
            applied, refusals = int(settings["applied"]), dict(settings["refusals"])
        properties = self.form.properties(state.address, self.show_controls(state), refusals)
        return StoredControls(applied=applied, properties=properties)

    def store(self, kind: type[Input] | type[Output] | type[State], name: str) -> Any:
        return kind(self.form.id(name), "data")

    @property
    def upload(self) -> dict[str, State]:
        return {"upload": State(UPLOAD, "data")} if self.reads_upload else {}

    def register(self, app: Dash) -> None:
        self._register_edits(app)
        self._register_results(app)
        if self.downloads:
            self._register_downloads(app)
        self.add_callbacks(app)

    def _register_edits(self, app: Dash) -> None:
        form = self.form
        values = [form.id(each.name) + part for each in form.controls for part in each.edited]
        app.clientside_callback(
            browser("recordEdit"),
            self.store(Output, "edits"),
            Input("edited", "data"),
            Input({"view": form.view, "button": ALL}, "n_clicks_timestamp"),
            *(Input(id, "value") for id in values),
            *(each.clicks for each in (self.chart, *self.side_charts) if form.on_click),
            prevent_initial_call=True,
        )
        inputs = {"edits": self.store(Input, "edits"), "stored": self.store(State, "settings")}
        app.callback(
            self.store(Output, "settings"), inputs=inputs | self.upload, prevent_initial_call=True
        )(form.update_settings)
        app.clientside_callback(
            browser("showAddress"),
            Output(form.id("notices"), "children"),
            self.store(Input, "settings"),
        )

    def _register_results(self, app: Dash) -> None:
        """One request brings them all, so that words, charts and controls cannot disagree.

        The controls go through a Store, as Dash allows no cycle, and a late reply must not undo a
        newer edit.
        """
        results = [dict(drawing.outputs) for drawing in self.drawings]
        inputs = {"settings": self.store(Input, "settings"), "narrow": Input(NARROW, "data")}

        @app.callback(
            output=[self.store(Output, "controls"), *results],
            inputs=inputs | self.upload,
            prevent_initial_call=True,
        )
        def draw_view(settings: StoredSettings, narrow: Any, upload: Any = None) -> list[Any]:
            state = self.form.read(settings, narrow, upload)
            return [self._controls(state, settings), *(draw(state) for draw in self.drawings)]

        controls = self.store(Input, "controls")
        app.clientside_callback(browser("setControls"), controls, prevent_initial_call=True)

    def _register_downloads(self, app: Dash) -> None:
        """The browser asks for a file once the settings have caught up with the controls."""
        clicks = Input({"view": self.form.view, "download": ALL}, "n_clicks")
        app.clientside_callback(browser("askForFile"), clicks, prevent_initial_call=True)
        inputs = {"asked": self.store(Input, "file"), "settings": self.store(State, "settings")}

        @app.callback(
            self.store(Output, "download"), inputs=inputs | self.upload, prevent_initial_call=True
        )
        def download(asked: Mapping[str, str], settings: StoredSettings, upload: Any = None) -> Any:
            with well_formed():
                make = self.downloads[asked["kind"]]
            try:
                file = make(self.form.read(settings, upload=upload))
            except InputError as error:
                message = f"There is nothing to download. {error}"
                set_props("message", {"data": [message, time.time()]})
                return no_update
            text = base64.b64encode(file.content).decode()
            return {"content": text, "filename": file.name, "type": file.media_type, "base64": True}


def browser(function: str) -> ClientsideFunction:
    """A clientside callback, by its name in assets/."""
    return ClientsideFunction("lpdash", function)
