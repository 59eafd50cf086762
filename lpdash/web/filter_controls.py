"""The filter's own controls, which the Filters and Series views share."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from lpdash.errors import InputError
from lpdash.filters import (
    FAMILIES,
    KERNELS,
    MAX_DEGREE,
    MAX_H,
    TUNINGS,
    FinalTrend,
    ic_ratio,
    musgrave_ratio,
    why_unsuited,
)
from lpdash.filters.pasted import order_notice
from lpdash.formatting import rounded
from lpdash.settings import CUSTOM
from lpdash.web.address import Address
from lpdash.web.controls import (
    Action,
    Control,
    ControlState,
    Menu,
    Options,
    Slider,
    TextArea,
    TextBox,
    Unavailable,
    on_stops,
)
from lpdash.web.filter_spec import FilterSpec, own_filters

CONTROLS: list[Control] = [
    Slider("h", "Half-width, h"),
    Slider("degree", "Polynomial degree, d"),
    Slider("q", "Future observations, q"),
    Slider("ratio", "Signal to noise, δ²/σ²"),
    *(Slider(name, name.capitalize()) for name in TUNINGS),
    Menu("kernel", "Kernel", options={name: name.capitalize() for name in KERNELS}),
    Menu("window", "Window", options={"fixed": "Fixed", "nearest": "Nearest neighbour"}),
    TextArea(
        "weights",
        "Weights, oldest first",
        "Numbers or fractions: one list, or a table with a filter for each q.",
        "0.25 0.5 0.25",
    ),
    # assets/edits.js puts the file's text in that box.
    Action("weights-file", "Load a file of weights", changes={}),
    TextBox("future", "Future weights", "How many, at the end, fall after today.", "0"),
]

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


def family_title(name: str, trend: FinalTrend | None = None) -> str:
    if name == "DAF" and trend and trend.has_own_ends:
        return f"{trend.declared.title}'s own ends"
    return FAMILIES[name].title


def family_option(name: str, trend: FinalTrend | None = None) -> str | Unavailable:
    label = f"{name} · {family_title(name, trend)}"
    reason = trend and why_unsuited(name, trend)
    return Unavailable(label, reason) if reason else label


def family_options(
    first: Mapping[str, Mapping[str, str]] | None = None, trend: FinalTrend | None = None
) -> Options:
    """The paper's families, then the rest. `first` holds groups to list above them."""

    def families(in_paper: bool) -> dict[str, str | Unavailable]:
        listed = (name for name, family in FAMILIES.items() if family.in_paper == in_paper)
        return {name: family_option(name, trend) for name in listed}

    return {
        **(first or {}),
        "The paper's families": families(True),
        "Other families": families(False) | {CUSTOM: "Your own weights"},
    }


def show_h(h: int, hint: str) -> ControlState:
    return on_stops(h, _H_STOPS, spoken=f"{h}, which makes {2 * h + 1} terms", hint=hint)


def show_q(q: int, h: int) -> ControlState:
    ends = {0: "Real time: no later data exist yet.", h: "All have arrived: the trend is final."}
    return on_stops(q, range(h + 1), hint=ends.get(q, "How many later observations have arrived."))


def show_ratio(
    family: str, ratio: float, s: float, h: int, quarterly: bool = False, origin: str = ""
) -> ControlState:
    """The slider spans five decades around 1/s, outside which the filter hardly changes."""
    middle = round(-10 * math.log10(s))
    steps = range(middle - 25, middle + 26)
    stops = [0.0, *(float(f"{_TENTHS_OF_A_DECADE[n % 10]}e{n // 10}") for n in steps), math.inf]
    readings = f"δ/σ = {rounded(math.sqrt(ratio), 2)}"
    mark = None
    if family == "LC":
        readings += f", I/C = {rounded(ic_ratio(ratio), 2)}"
        his = musgrave_ratio(h, quarterly)
        # Nearer to an end of the track, the name would cover that end's own label.
        mark = (his, "Musgrave" if stops[8] < his < stops[-9] else "")
    hint = f"{_DELTAS.get(family, 'Signal')} over noise: {readings}. {origin}".strip()
    spoken = f"{rounded(ratio)}; {readings}".replace("∞", "infinity")
    return on_stops(ratio, stops, mark, spoken=spoken, hint=hint)


def idle_ratio(reason: str) -> ControlState:
    return ControlState("", spoken="not used", hint=reason, disabled=True)


def show_shape(spec: FilterSpec, uses: tuple[str, ...], fixed_by: str) -> dict[str, ControlState]:
    """Degree, kernel, window and the family's own sliders. `fixed_by` names who ignores one."""
    degree = f"The trend is taken to be locally {shape_of(spec.degree)}."
    if spec.declared and spec.declared.constrains_degree:
        degree = f"The filter must follow {shape_of(spec.degree)} exactly."
    shown = {
        "degree": on_stops(spec.degree, range(MAX_DEGREE + 1), hint=degree),
        "kernel": ControlState(spec.kernel, hint="How the fit favours nearby observations."),
        "window": ControlState(spec.window, hint="Nearest neighbour always reads 2h + 1 points."),
    }
    fixed = {
        "degree": "builds on a cubic",
        "kernel": "uses Henderson's",
        "window": "uses a fixed window",
    }
    for name in fixed.keys() - uses:
        shown[name] = replace(shown[name], disabled=True, hint=f"{fixed_by} always {fixed[name]}.")
    for name in fixed:
        if reason := spec.trend.why_not_set(name):
            shown[name] = replace(shown[name], disabled=True, hint=reason)
    for name in TUNINGS:
        shown[name] = ControlState("", hidden=True)
        if spec.declared and name in uses:
            tuning, value = spec.declared.tuning[name], dict(spec.tuning)[name]
            stops = _tuning_stops(tuning.most)
            shown[name] = on_stops(value, stops, hint=tuning.hint, label=tuning.label)
    return shown


def show_pasted(address: Address) -> dict[str, ControlState]:
    hidden, table = address["family"] != CUSTOM, address["filters"]
    doubt = None
    with suppress(InputError):  # The view says so in place of its chart.
        if not hidden:
            doubt = order_notice(own_filters(table) if table else [FilterSpec.of(address).filter()])
    return {
        "weights": ControlState(table, hidden=hidden, hint=doubt),
        "weights-file": ControlState(hidden=hidden),
        "future": ControlState(hidden=hidden or bool(table)),
    }


def _tuning_stops(most: float) -> list[float]:
    if most <= 1:
        return [round(most * step / 100, 6) for step in range(101)]
    decades = range(-1, round(math.log10(most)))
    return [0, *(float(f"{digit}e{decade}") for decade in decades for digit in (1, 2, 5)), most]
