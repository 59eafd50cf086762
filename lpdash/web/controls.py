"""Controls, as plain HTML elements that name their setting in `data-setting`.

The browser (assets/controls.js) reads and writes them directly. Dash's own slider re-renders
the page on every step of a drag, and its thumb has no accessible name.
"""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from lpdash.formatting import rounded
from lpdash.web.address import as_text
from lpdash.web.view import Reply

Changes = Mapping[str, str | None]


def attributes(**values: Any) -> dict[str, Any]:
    """Keywords such as `aria_label`, spelled as HTML does."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def native_input(type: str, **values: Any) -> Any:
    """An <input>, which dash.html lacks. It is defined in assets/components.js."""
    return {"namespace": "lpdash_html", "type": "Input", "props": attributes(type=type, **values)}


def refusal(name: str) -> Component:
    return html.P(className="refusal", role="alert", **attributes(data_refusal=name))


def _field(name: str, children: list[Any], hint: str) -> Component:
    below = [html.P(hint, id=f"{name}-hint", className="hint"), refusal(name)]
    return html.Div([*children, *below], id=f"{name}-field", className="field")


def _linked(name: str) -> dict[str, Any]:
    return attributes(data_setting=name, aria_describedby=f"{name}-hint")


def slider(name: str, label: str, hint: str = "", *, typed: bool = True) -> Component:
    """A slider over the stops that `show_slider` gives it, beside a box for an exact value."""
    box = html.Span(id=f"{name}-box", className="readout")
    if typed:
        box = native_input(
            "text",
            id=f"{name}-box",
            className="box",
            autoComplete="off",
            aria_label=f"{label}: type a value",
            **_linked(name),
        )
    heading = [html.Label(label, id=f"{name}-label", htmlFor=f"{name}-range"), box]
    track = [
        native_input("range", id=f"{name}-range", **_linked(name)),
        html.Span(id=f"{name}-mark", className="mark", hidden=True),
    ]
    rows = [html.Div(heading, className="field-head"), html.Div(track, className="track")]
    return _field(name, rows, hint)


def show_slider(
    reply: Reply,
    name: str,
    value: float,
    stops: Iterable[float],
    *,
    spoken: str = "",
    hint: str | None = None,
    disabled: bool = False,
    mark: tuple[float, str] | None = None,
) -> None:
    """`spoken` is what a screen reader says of the value; `mark` labels one stop."""
    places = sorted({*stops, *(mark[:1] if mark else ())})
    shown = as_text(value) if float(value).is_integer() else rounded(value, 4)
    shown = shown.replace(",", "").replace("−", "-")
    reply.values[name] = shown
    nearest = min(range(len(places)), key=lambda place: _distance(places[place], value))
    # Where the stops count up by one, the slider's own value is then the real one.
    first = int(places[0]) if float(places[0]).is_integer() else 0
    finite = [place for place in places if math.isfinite(place)]
    reply.set(
        f"{name}-range",
        data_stops=" ".join(map(as_text, places)),
        min=first,
        max=first + len(places) - 1,
        value=first + nearest,
        disabled=disabled,
        aria_valuetext=spoken or shown,
        aria_valuenow=value if math.isfinite(value) else finite[-1],
        aria_valuemin=min(finite[0], value),
        aria_valuemax=max(finite[-1], value if math.isfinite(value) else 0),
    )
    reply.set(f"{name}-box", disabled=disabled, data_readout=spoken or shown)
    reply.show(f"{name}-mark", mark and not disabled)
    if mark:
        share = places.index(mark[0]) / (len(places) - 1)
        reply.set(f"{name}-mark", text=mark[1], style=f"--at:{share:.4f}")
    if hint is not None:
        reply.text(f"{name}-hint", hint)


def show_steps(reply: Reply, name: str, labels: Sequence[str], place: int) -> None:
    """A slider over labels, such as periods, instead of numbers."""
    reply.values[name] = labels[place]
    steps = {"data_stops": " ".join(labels), "min": 0, "max": len(labels) - 1, "value": place}
    reply.set(f"{name}-range", aria_valuetext=labels[place], **steps)


def _distance(stop: float, value: float) -> float:
    if stop == value:
        return -1
    return abs(stop - value) if math.isfinite(stop - value) else math.inf


def options(choices: Mapping[str, str]) -> list[Component]:
    return [html.Option(label, value=value) for value, label in choices.items()]


def select(
    name: str, label: str, choices: Mapping[str, str] | Sequence[Component], hint: str = ""
) -> Component:
    listing = options(choices) if isinstance(choices, Mapping) else list(choices)
    menu = html.Select(listing, id=f"{name}-select", **_linked(name))
    return _field(name, [html.Label(label, htmlFor=f"{name}-select"), menu], hint)


def text_box(name: str, label: str, placeholder: str = "", hint: str = "") -> Component:
    box = native_input(
        "text", id=f"{name}-box", placeholder=placeholder, autoComplete="off", **_linked(name)
    )
    return _field(name, [html.Label(label, htmlFor=f"{name}-box"), box], hint)


def text_area(name: str, label: str, placeholder: str = "", hint: str = "") -> Component:
    box = html.Textarea(id=f"{name}-box", placeholder=placeholder, rows=4, **_linked(name))
    return _field(name, [html.Label(label, htmlFor=f"{name}-box"), box], hint)


def toggle(name: str, label: str, hint: str = "") -> Component:
    box = native_input("checkbox", id=f"{name}-box", **_linked(name))
    return _field(name, [html.Label([box, label], className="toggle")], hint)


def segments(
    name: str, label: str, choices: Mapping[str, str], *, many: bool = False, look: str = "segments"
) -> Component:
    """A row of radio buttons, or with `many` of check boxes. `look` is the CSS class."""
    kind = "checkbox" if many else "radio"
    buttons = [
        html.Label(
            [native_input(kind, name=name, data_setting=name, data_choice=value), html.Span(text)],
            id=f"{name}-{value}",
        )
        for value, text in choices.items()
    ]
    role = "group" if many else "radiogroup"
    named = attributes(aria_label=label)
    return html.Div(buttons, id=f"{name}-field", className=look, role=role, **named)


def encoded(changes: Changes) -> str:
    return json.dumps(list(changes.items()))


def button(label: str, changes: Changes | None = None, look: str = "", **more: Any) -> Component:
    """A button that makes `changes` to the settings, or does what a `data_` keyword names."""
    if changes is not None:
        more["data_change"] = encoded(changes)
    return html.Button(label, type="button", className=f"button {look}", **attributes(**more))
