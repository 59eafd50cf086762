"""A view's settings: the Store that holds them, and how the user's edits change them.

The server remembers nothing about a visitor. The browser numbers each edit and keeps sending it
until the settings say that it was applied, so none is lost when Dash drops an overtaken reply.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypedDict

from dash.development.base_component import Component
from werkzeug.exceptions import BadRequest

from lpdash.errors import InputError
from lpdash.settings import as_printed
from lpdash.web.address import Address, Parameter, as_text
from lpdash.web.controls import Changes, Control, ControlState, Knob, Properties, Slider, TextBox
from lpdash.web.settings import SHARED, migrate, own_settings

# Stores in the shell: whether the window is as narrow as a phone's, and the uploaded series.
NARROW, UPLOAD = "narrow", "upload"
MALFORMED = "The request is not one that this page makes. Reload the page."
# Stands for the current series while the settings are those of a whole file.
WHOLE_FILE = "file"
_MOST_CHANGES = 200


class Edit(TypedDict):
    """One thing that the user did: settings changed, in order, or a point of the chart clicked."""

    number: int
    changes: list[tuple[str, str | None]]
    point: dict[str, Any] | None


class SeriesMemory(TypedDict):
    """What lets a series keep its own preparation and sample (series_view/memory.py)."""

    # The series that those in the address belong to.
    current: str
    # By series: its own settings, as a query.
    saved: dict[str, str]


class StoredSettings(TypedDict):
    """The data of a view's settings Store."""

    # Every setting, as the address holds them; those that go along to another view; and those that
    # go along to Many series, where one series' own have no place.
    query: str
    shared: str
    for_many: str
    # The number of the last edit applied, and the setting that it changed.
    applied: int
    moved: str | None
    notices: list[str]
    # By setting: why a change to it was turned down or adjusted.
    refusals: dict[str, str]
    series: SeriesMemory


@dataclass(frozen=True)
class RequestState:
    """All that a callback draws from."""

    address: Address
    narrow: bool = False
    # The uploaded series as the browser holds it. `uploads.open_upload` checks it.
    upload: Any = None
    # The slider that is being dragged, if this is one frame of its drag.
    held: str | None = None


@dataclass
class Draft:
    """The settings while a link or an edit is applied to them."""

    address: Address
    narrow: bool = False
    upload: Any = None
    series: SeriesMemory = field(default_factory=lambda: SeriesMemory(current="", saved={}))
    moved: str | None = None
    notices: list[str] = field(default_factory=list)
    refusals: dict[str, str] = field(default_factory=dict)

    @property
    def state(self) -> RequestState:
        return RequestState(self.address, self.narrow, self.upload)


@dataclass(frozen=True)
class Form:
    """A view's controls, and the rules for its settings. `view` begins each component's id."""

    view: str
    controls: Sequence[Control]
    # Settings of this view alone, beside those that go from view to view.
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    # Applies one change from a control or a button. InputError turns it down.
    change: Callable[[Draft, str, str | None], None] = lambda d, *change: d.address.set(*change)
    # Reconciles the settings with each other, after a link or an edit.
    check: Callable[[Draft], None] = lambda _: None
    # The changes that a click makes, from the point in the chart's `clickData`.
    on_click: Callable[[RequestState, Mapping[str, Any]], Changes] | None = None
    # Whether the preparation and the sample are for every series of a file, and stay in this view.
    whole_file: bool = False
    # The query that an address with none stands for, unless the tab holds an upload.
    opening: str = ""

    def __getitem__(self, name: str) -> Component:
        """A control, to place in the layout."""
        return self.control(name).layout(self.id(name))

    def control(self, name: str) -> Control:
        return {control.name: control for control in self.controls}[name]

    def id(self, name: str) -> str:
        return f"{self.view}-{name}"

    @property
    def sliders(self) -> list[str]:
        return [control.name for control in self.controls if isinstance(control, Knob)]

    def open(
        self, query: str, narrow: bool = False, upload: Any = None, series: Any = None
    ) -> Draft:
        """The settings of a link."""
        draft = Draft(Address({**SHARED, **self.parameters}), narrow, upload)
        if series:
            draft.series = _series_memory(series)
        if notice := draft.address.load(query):
            draft.notices.append(notice)
        migrate(draft.address, opens_series=self.view == "series")
        if not query and not upload:
            draft.address.load(self.opening)
        self.check(draft)
        return draft

    def read(
        self, stored: Mapping[str, Any], narrow: Any = False, upload: Any = None
    ) -> RequestState:
        address = Address({**SHARED, **self.parameters})
        with well_formed():
            address.load(stored["query"])
        return RequestState(address, narrow is True, upload)

    def update_settings(
        self, edits: Sequence[Edit], stored: StoredSettings, upload: Any = None
    ) -> StoredSettings:
        """The only callback that changes the settings."""
        with well_formed():
            draft = Draft(
                self.read(stored).address, False, upload, _series_memory(stored["series"])
            )
            applied = int(stored["applied"])
            fresh = [edit for edit in edits if edit["number"] > applied]
        for edit in fresh[:_MOST_CHANGES]:
            with well_formed():
                applied, point = int(edit["number"]), edit.get("point")
                changes = [(name, text) for name, text in edit["changes"][:_MOST_CHANGES]]
                if point and self.on_click:
                    changes += self.on_click(draft.state, dict(point)).items()
            self.apply(draft, changes)
        return self.stored(draft, applied)

    def apply(self, draft: Draft, changes: Iterable[tuple[str, str | None]]) -> None:
        for name, text in changes:
            before = draft.address.copy()
            try:
                self.change(draft, str(name), self._as_meant(draft, name, text))
                draft.moved = str(name)
                draft.refusals.pop(str(name), None)
            except InputError as error:
                draft.address, draft.refusals[str(name)] = before, str(error)
        self.check(draft)

    def _as_meant(self, draft: Draft, name: str, text: str | None) -> str | None:
        """A box takes a number as the page prints it, and says so if its comma is in doubt."""
        if text is None:
            return None
        if any(each.name == name and type(each) in (Slider, TextBox) for each in self.controls):
            text, notice = as_printed(str(text))
            draft.notices += [notice] if notice else []
        return str(text)

    def stored(self, draft: Draft, applied: int = 0) -> StoredSettings:
        """A refusal stands beside its control, or among the notices if there is no control."""
        names = {control.name for control in self.controls}
        unplaced = [text for name, text in draft.refusals.items() if name not in names]
        shared, own = draft.address.query(SHARED), own_settings(draft.address)
        common, memory = draft.address.query(n for n in SHARED if n not in own), draft.series
        if self.whole_file:
            memory = SeriesMemory(current=WHOLE_FILE, saved=memory["saved"])
        return StoredSettings(
            query=draft.address.query(),
            shared=common if self.whole_file else shared,
            for_many=draft.address.query() if self.whole_file else common,
            applied=applied,
            moved=draft.moved,
            notices=[*dict.fromkeys([*draft.notices, *unplaced])],
            refusals=draft.refusals,
            series=memory,
        )

    def properties(
        self, address: Address, states: Mapping[str, ControlState], refusals: Mapping[str, str]
    ) -> Properties:
        """Those of every control. One with no state, or no text, shows its setting."""
        properties: Properties = {}
        for control in self.controls:
            name = control.name
            state = states.get(name, ControlState())
            if state.text is None and name in address.parameters:
                state = replace(state, text=as_text(address[name]))
            properties |= control.properties(self.id(name), state, refusals.get(name, ""))
        return properties


def _series_memory(given: Any) -> SeriesMemory:
    with well_formed():
        saved = {str(key): str(query) for key, query in given["saved"].items()}
        return SeriesMemory(current=str(given["current"]), saved=saved)


@contextmanager
def well_formed() -> Iterator[None]:
    """Turns down a request whose stores do not hold what this page puts in them."""
    try:
        yield
    except (AttributeError, LookupError, TypeError, ValueError):
        raise BadRequest(MALFORMED) from None
