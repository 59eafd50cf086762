"""A view's controls as the Inputs and Outputs of its callback.

The server remembers nothing about a visitor. Each reply leaves a `memory` in a dcc.Store: the
page's address, and the value of each control. The next request brings it back, and a control that
differs from it is a change. Comparing, where `dash.ctx.triggered` would seem enough, loses no
change when Dash drops a reply that a later request has overtaken.
"""

import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from dash import ALL, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from werkzeug.exceptions import BadRequest

from lpdash.errors import InputError
from lpdash.figures.encoding import to_json
from lpdash.web.address import Address, Parameter, as_text
from lpdash.web.controls import Control, Shown, Slider, attributes
from lpdash.web.settings import SHARED, migrate

Change = tuple[str, str | None]

# In the shell: whether the window is as narrow as a phone's, and the uploaded series.
NARROW, UPLOAD = "narrow", "upload"
MALFORMED = "The request is not one that this page makes. Reload the page."
# As a result: leave the property as it is.
KEEP = object()
_MOST_CHANGES = 100


@dataclass
class Visit:
    """All that the server knows about a visitor, for the length of one request."""

    address: Address
    narrow: bool = False
    # The uploaded series as the browser holds it; checked by whichever view reads it.
    upload: Any = None
    notices: list[str] = field(default_factory=list)
    # By setting: why a change was turned down or adjusted.
    refusals: dict[str, str] = field(default_factory=dict)
    # What the browser already shows, so that only the difference need be sent.
    memory: dict[str, Any] = field(default_factory=dict)
    # The slider that is being dragged, if this is one frame of its drag.
    held: str | None = None

    def clicked(self, click: Any) -> dict[str, Any]:
        """The point in a graph's `clickData`, unless an earlier request has dealt with it."""
        if click is None:
            return {}
        with well_formed():
            is_new = click["timestamp"] != self.memory.get("clicked")
            self.memory["clicked"] = click["timestamp"]
            return dict(click["points"][0]) if is_new else {}


class Page(NamedTuple):
    """What a view shows. A result that is left out is emptied, so that none can go stale."""

    controls: Mapping[str, Shown]
    results: Mapping[str, Any]


def _set(address: Address, name: str, text: str | None) -> None:
    address.set(name, text)


@dataclass(frozen=True)
class Form:
    """`view` begins the id of each control, and `results` are the view's other Outputs."""

    view: str
    controls: Sequence[Control]
    results: Mapping[str, Output]
    # Settings of this view alone, beside those that travel between views.
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    # Applies one change from a control or button. InputError turns it down.
    change: Callable[[Address, str, str | None], None] = _set
    # The results that follow a drag: the chart's, then texts and tables.
    live: Sequence[str] = ()

    def __getitem__(self, name: str) -> Component:
        """A control, to place in the layout."""
        return self.control(name).layout(self.id(name))

    def control(self, name: str) -> Control:
        return {control.name: control for control in self.controls}[name]

    def id(self, name: str) -> str:
        return f"{self.view}-{name}"

    @property
    def sliders(self) -> list[str]:
        return [control.name for control in self.controls if isinstance(control, Slider)]

    def around(self, content: Component) -> Component:
        """The view's layout, with the place for notices and the stores that its callbacks use."""
        notices = html.P(id=self.id("notices"), className="notice page-notice", role="status")
        # A dcc.Store without data would take back what it held at the last address, and so repeat
        # the last drag's requests.
        empty: dict[str, Any] = {"memory": {}, "released": 0, "wanted": {}, "frames": {}}
        stores = [dcc.Store(self.id(name), data=data) for name, data in empty.items()]
        return html.Div(
            [notices, content, *stores],
            id=self.id("view"),
            disable_n_clicks=True,
            **attributes(data_view=self.view, data_chart=self._live_chart()),
        )

    def _live_chart(self) -> str:
        id = self.results[self.live[0]].component_id if self.live else None
        return id["chart"] if isinstance(id, dict) else ""

    @property
    def inputs(self) -> dict[str, Any]:
        """The `value` of each slider, box and menu, the buttons, and the memory."""
        return self._sources(Input)

    @property
    def states(self) -> dict[str, Any]:
        """The same, for a callback that needs the settings but does not follow them."""
        return self._sources(State)

    def _sources(self, kind: type[Input] | type[State]) -> dict[str, Any]:
        parts = [control.name + part for control in self.controls for part in control.edited]
        buttons = {"view": self.view, "button": ALL}
        return {
            "values": {part: kind(self.id(part), "value") for part in parts},
            "pressed": kind(buttons, "n_clicks_timestamp"),
            "released": kind(self.id("released"), "data"),
            "narrow": kind(NARROW, "data"),
            "buttons": State(buttons, "value"),
            "memory": State(self.id("memory"), "data"),
        }

    @property
    def outputs(self) -> dict[str, Output]:
        keys = (key.split(".") for key in self._control_props({}, {}))
        own = {f"{part}.{name}": Output(self.id(part), name) for part, name in keys}
        return {
            **self.results,
            **own,
            "notices": Output(self.id("notices"), "children"),
            "memory": Output(self.id("memory"), "data"),
        }

    def open(self, query: str, narrow: bool = False, upload: Any = None) -> Visit:
        """The visit that a link starts."""
        visit = Visit(Address({**SHARED, **self.parameters}), narrow, upload)
        if notice := visit.address.load(query):
            visit.notices.append(notice)
        migrate(visit.address, opens_series=self.view == "series")
        return visit

    def read(self, controls: Mapping[str, Any], upload: Any = None) -> Visit:
        """The visit as the user has just left it. `controls` are the values of `inputs`."""
        with well_formed():
            memory, values = dict(controls["memory"]), dict(controls["values"])
            visit = self.open(memory["query"], controls["narrow"] is True, upload)
            changes = [*self._pressed(controls, memory), *self._edits(values, memory)]
            if controls["released"] != memory.get("released", 0):
                # The drag has drawn over what was last sent.
                memory |= {"released": controls["released"], "sent": self._undrawn(memory["sent"])}
            visit.memory = memory | {"values": values, "moved": None, "sent": dict(memory["sent"])}
        self.apply(visit, changes)
        return visit

    def _pressed(self, controls: Mapping[str, Any], memory: dict[str, Any]) -> Iterator[Change]:
        buttons = zip(controls["pressed"], controls["buttons"], strict=True)
        for time, changes in sorted(button for button in buttons if all(button)):
            if time > memory.get("pressed", 0):
                memory["pressed"] = time
                yield from ((name, text) for name, text in json.loads(changes)[:_MOST_CHANGES])

    def _edits(self, values: Mapping[str, Any], memory: Mapping[str, Any]) -> list[Change]:
        """In the order of the controls, but with the latest edit last."""
        edits = [
            (self.id(key) == ctx.triggered_id, control, part)
            for control in self.controls
            for part in control.edited
            if values[key := control.name + part] != memory["values"][key]
        ]
        return [
            (c.name, c.read(part, values[c.name + part], memory["stops"].get(c.name, ())))
            for _, c, part in sorted(edits, key=lambda edit: edit[0])
        ]

    def _undrawn(self, sent: Mapping[str, int]) -> dict[str, int]:
        drawn = {*self.live, *(f"{name}-hint.children" for name in self.sliders)}
        return {key: mark for key, mark in sent.items() if key not in drawn}

    def apply(self, visit: Visit, changes: Iterable[Change]) -> None:
        for name, text in changes:
            trial = visit.address.copy()
            try:
                self.change(trial, str(name), None if text is None else str(text))
                visit.address, visit.memory["moved"] = trial, name
            except InputError as error:
                visit.refusals[str(name)] = str(error)

    def reply(self, visit: Visit, page: Page) -> dict[str, Any]:
        """A value for each of `outputs`. Dash is slow to apply many, so repeats are left out."""
        address, memory = visit.address, visit.memory
        shown = {c.name: page.controls.get(c.name, Shown()) for c in self.controls}
        for name, each in shown.items():
            if each.text is None:
                shown[name] = replace(each, text=as_text(address[name]))
        unplaced = [text for name, text in visit.refusals.items() if name not in shown]
        values = {
            **dict.fromkeys(self.results),
            **page.results,
            **self._control_props(shown, visit.refusals),
            "notices": " ".join([*visit.notices, *unplaced]),
        }
        edited, sent = {}, {}
        for key, value in values.items():
            part = key.removesuffix(".value")
            if value is KEEP:
                repeat = True
            elif part != key:
                # A box keeps the spaces that are being typed into it.
                now = memory.get("values", {}).get(part)
                repeat = value == now or (isinstance(now, str) and value == now.strip())
                edited[part] = now if repeat else value
            else:
                sent[key] = zlib.crc32(to_json(value).encode())
                repeat = sent[key] == memory.get("sent", {}).get(key)
            values[key] = no_update if repeat else value
        values["memory"] = memory | {
            "query": address.query(),
            "shared": address.query(SHARED),
            "values": edited,
            "sent": sent,
            "stops": {name: shown[name].stops for name in self.sliders},
            "spoken": {name: shown[name].spoken or shown[name].text for name in self.sliders},
        }
        return values

    def _control_props(
        self, shown: Mapping[str, Shown], refusals: Mapping[str, str]
    ) -> dict[str, Any]:
        return {
            c.name + key: value
            for c in self.controls
            for key, value in c.props(shown.get(c.name, Shown()), refusals.get(c.name, "")).items()
        }


@contextmanager
def well_formed() -> Iterator[None]:
    """Turns down a request whose stores do not hold what this server left in them."""
    try:
        yield
    except (AttributeError, LookupError, TypeError, ValueError):
        raise BadRequest(MALFORMED) from None
