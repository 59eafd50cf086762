"""The filter's own controls, which the Filters and Series views share."""

import math
from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from lpdash.filters import FAMILIES, KERNELS, MAX_DEGREE, MAX_H, musgrave_ratio
from lpdash.filters.families.minimum_revision import ic_ratio
from lpdash.formatting import rounded
from lpdash.web import controls
from lpdash.web.chosen import CUSTOM, TUNINGS, Chosen
from lpdash.web.view import Reply

# One by one where h is usually set, and in strides beyond; the box takes any value.
_H_STOPS = [*range(1, 31), *range(35, 61, 5), *range(70, 101, 10), *range(120, MAX_H + 1, 20)]
_TENTHS_OF_A_DECADE = (1, 1.3, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8)
_SHAPES = (
    "a level",
    "a straight line",
    "a parabola",
    "a cubic",
    "a quartic",
    "a quintic",
    "a sextic",
)
_DELTAS = {"LC": "Slope", "QL": "Bend", "CQ": "S-bend"}


def shape_of(degree: int) -> str:
    return _SHAPES[degree] if degree < len(_SHAPES) else f"a polynomial of degree {degree}"


def h_slider() -> Component:
    return controls.slider("h", "Half-width, h")


def q_slider() -> Component:
    return controls.slider("q", "Future observations, q")


def degree_slider() -> Component:
    return controls.slider("degree", "Polynomial degree, d")


def ratio_slider() -> Component:
    return controls.slider("ratio", "Signal to noise, δ²/σ²")


def kernel_select() -> Component:
    return controls.select("kernel", "Kernel", {name: name.capitalize() for name in KERNELS})


def window_select() -> Component:
    return controls.select("window", "Window", {"fixed": "Fixed", "nearest": "Nearest neighbour"})


def tuning_sliders() -> list[Component]:
    return [controls.slider(name, name.capitalize()) for name in TUNINGS]


def family_options(first: Mapping[str, Mapping[str, str]] | None = None) -> list[Component]:
    """The paper's families, then the rest. `first` holds groups to list above them."""

    def families(in_paper: bool) -> dict[str, str]:
        chosen = (family for family in FAMILIES.values() if family.in_paper == in_paper)
        return {family.name: f"{family.name} · {family.title}" for family in chosen}

    groups = {
        **(first or {}),
        "The paper's families": families(True),
        "Other families": families(False) | {CUSTOM: "Your own weights"},
    }
    return [html.Optgroup(controls.options(names), label=label) for label, names in groups.items()]


def pasted_weights() -> list[Component]:
    return [
        controls.text_area(
            "weights", "Weights, oldest first", "0.25 0.5 0.25", "Numbers or fractions."
        ),
        controls.text_box(
            "future", "Future weights", "0", "How many, at the end, fall after today."
        ),
    ]


def show_h(reply: Reply, h: int, hint: str, disabled: bool = False) -> None:
    spoken = f"{h}, which makes {2 * h + 1} terms"
    controls.show_slider(reply, "h", h, _H_STOPS, spoken=spoken, hint=hint, disabled=disabled)


def show_q(reply: Reply, q: int, h: int) -> None:
    hint = "How many later observations have arrived."
    if q in (0, h):
        hint = (
            "All have arrived: the trend is final." if q else "Real time: no later data exist yet."
        )
    controls.show_slider(reply, "q", q, range(h + 1), hint=hint)


def show_ratio(
    reply: Reply,
    family: str,
    ratio: float,
    s: float,
    h: int,
    quarterly: bool = False,
    origin: str = "",
) -> None:
    """The slider spans five decades around 1/s, outside which the filter hardly changes."""
    middle = round(-10 * math.log10(s))
    steps = range(middle - 25, middle + 26)
    stops = [0.0, *(float(f"{_TENTHS_OF_A_DECADE[n % 10]}e{n // 10}") for n in steps), math.inf]
    readings = f"δ/σ = {rounded(math.sqrt(ratio), 2)}"
    mark = None
    if family == "LC":
        readings += f", I/C = {rounded(ic_ratio(ratio), 2)}"
        mark = (musgrave_ratio(h, quarterly), "Musgrave")
    hint = f"{_DELTAS.get(family, 'Signal')} over noise: {readings}. {origin}".strip()
    spoken = f"{rounded(ratio)}; {readings}".replace("∞", "infinity")
    controls.show_slider(reply, "ratio", ratio, stops, spoken=spoken, hint=hint, mark=mark)


def disable_ratio(reply: Reply, reason: str) -> None:
    controls.show_slider(reply, "ratio", 0, (0, 1), spoken="not used", hint=reason, disabled=True)
    reply.values["ratio"] = ""


def show_shape(reply: Reply, chosen: Chosen, uses: tuple[str, ...], fixed_by: str) -> None:
    """Degree, kernel, window and the family's own sliders. `fixed_by` names who ignores one."""
    used = "degree" in uses
    hint = f"The trend is taken to be locally {shape_of(chosen.degree)}."
    controls.show_slider(
        reply,
        "degree",
        chosen.degree,
        range(MAX_DEGREE + 1),
        hint=hint if used else f"{fixed_by} always builds on a cubic.",
        disabled=not used,
    )
    hints = {
        "kernel": ("How the fit favours nearby observations.", "always uses Henderson's."),
        "window": ("Nearest neighbour always reads 2h + 1 points.", "always uses a fixed window."),
    }
    for name, (meaning, reason) in hints.items():
        reply.values[name] = getattr(chosen, name)
        reply.set(f"{name}-select", disabled=name not in uses)
        reply.text(f"{name}-hint", meaning if name in uses else f"{fixed_by} {reason}")
    for name in TUNINGS:
        reply.show(f"{name}-field", name in uses)
        if chosen.declared and name in uses:
            tuning = chosen.declared.tuning[name]
            value = dict(chosen.tuning)[name]
            controls.show_slider(reply, name, value, _tuning_stops(tuning.most), hint=tuning.hint)
            reply.text(f"{name}-label", tuning.label)
            reply.set(f"{name}-box", aria_label=f"{tuning.label}: type a value")


def _tuning_stops(most: float) -> list[float]:
    if most <= 1:
        return [round(most * step / 100, 6) for step in range(101)]
    decades = range(-1, round(math.log10(most)))
    return [0, *(float(f"{digit}e{decade}") for decade in decades for digit in (1, 2, 5)), most]
