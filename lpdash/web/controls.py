"""The kinds of control. Each edits one setting, and names the Dash properties that it uses."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, NamedTuple

from dash import dcc, html
from dash.development.base_component import Component

from lpdash.formatting import rounded
from lpdash.web.address import as_text
from lpdash.web.dash_internals import Native

# By setting: its new text, or None for its default.
Changes = Mapping[str, str | None]
# Labels by value. A menu's may instead be groups of those, by heading.
Options = Mapping[str, Any]
# By the id of a component: the values of some of its properties.
Properties = dict[str, dict[str, Any]]


class Unavailable(NamedTuple):
    """In place of a label in a menu: an option that cannot be chosen now, and why."""

    label: str
    reason: str


@dataclass(frozen=True)
class ControlState:
    """What a control shows. Left as None, `text` is the setting's, and the rest as declared."""

    text: str | None = None
    _: KW_ONLY
    hint: str | None = None
    label: str | None = None
    hidden: bool = False
    disabled: bool = False
    open: bool = False
    options: Options | None = None
    placeholder: str | None = None
    # A slider moves over the places of its stops, so that these can be uneven, infinite or dates.
    stops: Sequence[str] = ("",)
    place: int = 0
    spoken: str = ""
    marks: Mapping[int, str] | None = None


def on_stops(
    value: float, stops: Iterable[float], mark: tuple[float, str] | None = None, **more: Any
) -> ControlState:
    """A slider over numbers, with its thumb at the stop nearest `value`. `mark` labels a stop."""

    def distance(stop: float) -> float:
        return -1 if stop == value else abs(stop - value)

    ordered = sorted({*stops, *(mark[:1] if mark else ())})
    text = as_text(value) if float(value).is_integer() else rounded(value, 4)
    nearest = ordered[-1] if math.isinf(value) else min(ordered, key=distance)
    return ControlState(
        text.replace(",", "").replace("−", "-"),
        stops=[as_text(stop) for stop in ordered],
        place=ordered.index(nearest),
        marks=mark and {ordered.index(mark[0]): mark[1]},
        **more,
    )


def attributes(**values: Any) -> dict[str, Any]:
    """Keywords such as `aria_label`, spelled as HTML does."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def button(label: Any, look: str = "", **more: Any) -> Component:
    return html.Button(label, type="button", className=f"button {look}", **attributes(**more))


def change_button(
    view: str, name: str, label: Any, changes: Changes, look: str = "", **more: Any
) -> Component:
    """A button that makes `changes` to the settings of `view`."""
    id = {"view": view, "button": name}
    return button(label, look, id=id, value=as_changes(changes), **more)


def as_changes(changes: Changes) -> str:
    """As the `value` of a button."""
    return json.dumps(list(changes.items()))


@dataclass(frozen=True)
class Control:
    """Its component has the id `view-name`, inside a Field that holds its label and notes."""

    name: str
    label: str
    hint: str = ""

    # The endings of the ids of the components whose `value` the user edits.
    edited: ClassVar[tuple[str, ...]] = ("",)

    def body(self, id: str) -> list[Component]:
        raise NotImplementedError

    def layout(self, id: str) -> Component:
        kind = type(self).__name__.lower()
        return Native("Field", id=f"{id}-field", name=self.name, kind=kind, children=self.body(id))

    def properties(self, id: str, state: ControlState, refusal: str) -> Properties:
        field = {
            "label": state.label or self.label,
            "hint": self.hint if state.hint is None else state.hint,
            "refusal": refusal,
            "hidden": state.hidden and not refusal,
        }
        return {f"{id}-field": field, id: {"value": state.text, **self.more(state)}}

    def more(self, state: ControlState) -> dict[str, Any]:
        """The other properties of its main component."""
        return {}


@dataclass(frozen=True)
class Knob(Control):
    """A slider whose value is read out in words."""

    def body(self, id: str) -> list[Component]:
        return [dcc.Slider(min=0, step=1, id=id, allow_direct_input=False)]

    def properties(self, id: str, state: ControlState, refusal: str) -> Properties:
        properties = super().properties(id, state, refusal)
        properties[f"{id}-field"] |= {"stops": state.stops, "spoken": state.spoken or state.text}
        return properties

    def more(self, state: ControlState) -> dict[str, Any]:
        end = max(len(state.stops) - 1, 1)
        return {"value": state.place, "max": end, "marks": state.marks, "disabled": state.disabled}


@dataclass(frozen=True)
class Slider(Knob):
    """A slider beside a box for an exact value."""

    edited: ClassVar[tuple[str, ...]] = ("", "-box")

    def body(self, id: str) -> list[Component]:
        return [*super().body(id), dcc.Input(id=f"{id}-box", className="box", debounce=True)]

    def properties(self, id: str, state: ControlState, refusal: str) -> Properties:
        box = {"value": state.text, "disabled": state.disabled}
        return super().properties(id, state, refusal) | {f"{id}-box": box}


@dataclass(frozen=True)
class TextBox(Control):
    placeholder: str = ""

    def body(self, id: str) -> list[Component]:
        return [dcc.Input(id=id, debounce=True)]

    def more(self, state: ControlState) -> dict[str, Any]:
        return {"placeholder": state.placeholder or self.placeholder}


@dataclass(frozen=True)
class TextArea(TextBox):
    def body(self, id: str) -> list[Component]:
        return [dcc.Textarea(id=id, rows=4)]


@dataclass(frozen=True)
class Menu(Control):
    _: KW_ONLY
    options: Options

    def body(self, id: str) -> list[Component]:
        return [Native("Menu", id=id)]

    def more(self, state: ControlState) -> dict[str, Any]:
        options = listed_options(state.options or self.options)
        return {"options": options, "disabled": state.disabled}


def listed_options(options: Options) -> list[list[Any]]:
    """As pairs, since a browser reorders the keys of an object that look like numbers."""
    return [
        [value, *label]
        if isinstance(label, Unavailable)
        else [value, listed_options(label) if isinstance(label, Mapping) else label]
        for value, label in options.items()
    ]


@dataclass(frozen=True)
class Choices(Control):
    """A row of radio buttons, or with `many` of check boxes. `look` is its CSS class."""

    _: KW_ONLY
    options: Options
    many: bool = False
    look: str = "segments"
    headed: bool = False

    def body(self, id: str) -> list[Component]:
        looks = {"many": self.many, "className": self.look, "headed": self.headed}
        return [Native("Choices", id=id, label=self.label, **looks)]

    def more(self, state: ControlState) -> dict[str, Any]:
        return {"options": listed_options(state.options or self.options)}


@dataclass(frozen=True)
class Toggle(Control):
    """A check box whose value is "1" or "0"."""

    def body(self, id: str) -> list[Component]:
        return [Native("Toggle", id=id, label=self.label)]


@dataclass(frozen=True)
class Picker(Control):
    """A searchable list of the names in `ControlState.options`."""

    def body(self, id: str) -> list[Component]:
        return [Native("Picker", id=id)]

    def more(self, state: ControlState) -> dict[str, Any]:
        return {"names": list(state.options or ())}


@dataclass(frozen=True)
class Fold(Control):
    """For a `blocks.folded`. It opens when there is first a reason to; only the user closes it."""

    label: str = ""
    # The fold's, unless it is `view-name`.
    id: str = ""
    edited: ClassVar[tuple[str, ...]] = ()

    def properties(self, id: str, state: ControlState, refusal: str) -> Properties:
        return {self.id or id: {"open": True}} if state.open else {}


@dataclass(frozen=True)
class Action(Control):
    """A button that makes `changes`, with a place for the reason if they are turned down."""

    _: KW_ONLY
    changes: Changes
    look: str = ""
    edited: ClassVar[tuple[str, ...]] = ()

    def body(self, id: str) -> list[Component]:
        view = id.removesuffix(f"-{self.name}")
        return [change_button(view, self.name, self.label, self.changes, self.look)]

    def properties(self, id: str, state: ControlState, refusal: str) -> Properties:
        return {f"{id}-field": {"refusal": refusal, "hidden": state.hidden}}
