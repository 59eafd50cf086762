"""The kinds of control. Each edits one setting, and names the Dash properties that it uses."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, cast

from dash import dcc, html
from dash.development.base_component import Component

from lpdash.formatting import rounded
from lpdash.web.address import as_text

# By setting: its new text, or None for its default.
Changes = Mapping[str, str | None]
# Labels by value. A menu's may instead be groups of those, by heading.
Options = Mapping[str, Any]


@dataclass(frozen=True)
class Shown:
    """What a control shows. Left as None, `text` is the setting's, and the rest as declared."""

    text: str | None = None
    _: KW_ONLY
    hint: str | None = None
    label: str | None = None
    hidden: bool = False
    disabled: bool = False
    options: Options | None = None
    placeholder: str | None = None
    # A slider moves over the places of its stops, so that these can be uneven, infinite or dates.
    stops: Sequence[str] = ("",)
    place: int = 0
    spoken: str = ""
    marks: Mapping[int, str] | None = None


def on_stops(
    value: float, stops: Iterable[float], mark: tuple[float, str] | None = None, **more: Any
) -> Shown:
    """A slider over numbers, with its thumb at the stop nearest `value`. `mark` labels a stop."""

    def distance(stop: float) -> float:
        return -1 if stop == value else abs(stop - value)

    ordered = sorted({*stops, *(mark[:1] if mark else ())})
    text = as_text(value) if float(value).is_integer() else rounded(value, 4)
    nearest = ordered[-1] if math.isinf(value) else min(ordered, key=distance)
    return Shown(
        text.replace(",", "").replace("−", "-"),
        stops=[as_text(stop) for stop in ordered],
        place=ordered.index(nearest),
        marks=mark and {ordered.index(mark[0]): mark[1]},
        **more,
    )


def attributes(**values: Any) -> dict[str, Any]:
    """Keywords such as `aria_label`, spelled as HTML does."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def native(type: str, **props: Any) -> Component:
    """One of the components in assets/components.js, which says why they exist."""
    return cast(Component, {"namespace": "lpdash_components", "type": type, "props": props})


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
    """In a view, its component has the id `view-name`, and its other parts add a word to that."""

    name: str
    label: str
    hint: str = ""

    # The parts whose `value` the user edits.
    edited: ClassVar[tuple[str, ...]] = ("",)

    def body(self, id: str) -> list[Any]:
        raise NotImplementedError

    def layout(self, id: str) -> Component:
        notes = [
            html.P(id=f"{id}-hint", className="hint"),
            html.P(id=f"{id}-refusal", className="refusal", role="alert"),
        ]
        return html.Div(
            [*self.body(id), *notes],
            id=f"{id}-field",
            className=f"field {type(self).__name__.lower()}",
            disable_n_clicks=True,
            **attributes(data_field=self.name),
        )

    def props(self, shown: Shown, refusal: str) -> dict[str, Any]:
        """By part and property: all that a callback sets."""
        return {
            "-field.hidden": shown.hidden,
            "-hint.children": self.hint if shown.hint is None else shown.hint,
            "-refusal.children": refusal,
            ".value": shown.text,
        }

    def read(self, part: str, value: Any, stops: Sequence[str]) -> str | None:
        """The setting's text, from the `value` of an edited part."""
        return str(value or "")


@dataclass(frozen=True)
class Slider(Control):
    """A slider beside a box for an exact value."""

    edited: ClassVar[tuple[str, ...]] = ("", "-box")

    def body(self, id: str) -> list[Any]:
        heading = [html.Span(id=f"{id}-label", className="label"), self._box(id)]
        track = dcc.Slider(min=0, step=1, id=id, allow_direct_input=False)
        return [html.Div(heading, className="field-head"), track]

    def _box(self, id: str) -> Component:
        return dcc.Input(id=f"{id}-box", className="box", debounce=True)

    def props(self, shown: Shown, refusal: str) -> dict[str, Any]:
        return super().props(shown, refusal) | {
            "-label.children": shown.label or self.label,
            ".value": shown.place,
            ".max": max(len(shown.stops) - 1, 1),
            ".marks": shown.marks,
            ".disabled": shown.disabled,
            **self._box_props(shown),
        }

    def _box_props(self, shown: Shown) -> dict[str, Any]:
        return {"-box.value": shown.text, "-box.disabled": shown.disabled}

    def read(self, part: str, value: Any, stops: Sequence[str]) -> str | None:
        # A slider's range may have shrunk while it was being moved.
        return super().read(part, value, stops) if part else stops[min(value, len(stops) - 1)]


@dataclass(frozen=True)
class Knob(Slider):
    """A slider whose value is read out in words, and cannot be typed."""

    edited: ClassVar[tuple[str, ...]] = ("",)

    def _box(self, id: str) -> Component:
        return html.Span(id=f"{id}-box", className="box")

    def _box_props(self, shown: Shown) -> dict[str, Any]:
        return {"-box.children": shown.spoken or shown.text}


@dataclass(frozen=True)
class TextBox(Control):
    placeholder: str = ""

    def body(self, id: str) -> list[Any]:
        return [html.Label(self.label, htmlFor=id), dcc.Input(id=id, debounce=True)]

    def props(self, shown: Shown, refusal: str) -> dict[str, Any]:
        placeholder = shown.placeholder or self.placeholder
        return super().props(shown, refusal) | {".placeholder": placeholder}


@dataclass(frozen=True)
class TextArea(TextBox):
    def body(self, id: str) -> list[Any]:
        return [html.Label(self.label, htmlFor=id), dcc.Textarea(id=id, rows=4)]


@dataclass(frozen=True)
class Menu(Control):
    _: KW_ONLY
    options: Options

    def body(self, id: str) -> list[Any]:
        return [html.Label(self.label, htmlFor=id), native("Menu", id=id)]

    def props(self, shown: Shown, refusal: str) -> dict[str, Any]:
        return super().props(shown, refusal) | {
            ".options": listed_options(shown.options or self.options),
            ".disabled": shown.disabled,
        }


def listed_options(options: Options) -> list[list[Any]]:
    """As pairs, since a browser reorders the keys of an object that look like numbers."""
    return [
        [value, listed_options(label) if isinstance(label, Mapping) else label]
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

    def body(self, id: str) -> list[Any]:
        options = listed_options(self.options)
        row = native(
            "Choices", id=id, options=options, label=self.label, many=self.many, className=self.look
        )
        return [html.P(self.label, className="label"), row] if self.headed else [row]


@dataclass(frozen=True)
class Toggle(Control):
    def body(self, id: str) -> list[Any]:
        options = [["1", self.label]]
        return [native("Choices", id=id, options=options, many=True, className="tick-box")]

    def props(self, shown: Shown, refusal: str) -> dict[str, Any]:
        return super().props(shown, refusal) | {".value": "1" * (shown.text == "1")}

    def read(self, part: str, value: Any, stops: Sequence[str]) -> str | None:
        return "1" if value else "0"


@dataclass(frozen=True)
class Picker(Control):
    """A searchable list of the names in `Shown.options`."""

    def body(self, id: str) -> list[Any]:
        return [native("Picker", id=id)]

    def props(self, shown: Shown, refusal: str) -> dict[str, Any]:
        return super().props(shown, refusal) | {".names": list(shown.options or ())}
