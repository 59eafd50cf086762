"""The Filters view's controls, and what each does to the settings."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from lpdash.analysis import METHODS
from lpdash.errors import InputError
from lpdash.web import filter_controls, target_controls
from lpdash.web.address import Parameter, as_text, one_of
from lpdash.web.controls import Action, Changes, Choices, Fold, Menu, TextBox
from lpdash.web.filter_spec import PER_YEAR, UNIT, FilterSpec
from lpdash.web.filters_view.curves import sibling
from lpdash.web.form import Draft, Form, RequestState
from lpdash.web.settings import LEARNT_METHODS, change_filter, require_q_within

_TABS = {
    "panels": "Response",
    "tradeoff": "Trade-off",
    "criteria": "Criteria",
    "leverage": "Table 1",
}
_OVERLAYS = {
    "none": "Nothing",
    "q": "Every q",
    "ratio": "Ratio 0 and ∞",
    "families": "All families",
}
_PHASES = {"delay": "Delay", "radians": "Radians"}
_CYCLES = {"all": "All cycles", "long": "Long ones"}
_UNITS = {"month": "Months", "quarter": "Quarters", "period": "Periods"}


def _change(draft: Draft, name: str, text: str | None) -> None:
    address, pins = draft.address, draft.address["pins"]
    if name == "pin":
        pin = FilterSpec.of(address)
        pin.filter()
        if str(pin) in map(str, pins):
            raise InputError("This filter is already pinned. Move a slider, then pin the next.")
        address.set("pins", as_text((*pins, pin)))
        return
    if name == "unpin":
        address.set("pins", as_text(tuple(pin for pin in pins if str(pin) != text)))
        return

    if name == "weights" and _is_in_the_box(FilterSpec.of(address), text):
        return  # A pin of the table that is in the box leaves it as it was pasted.
    if not target_controls.change_target(address, name, text):
        change_filter(address, name, text)
    spec = FilterSpec.of(address)
    if name == "q":
        require_q_within(address["q"], spec.h)
    elif spec.has_every_q and address["q"] > spec.h:
        address.set("q", str(spec.h))
    # These mean nothing without their family, so it goes along with them to the Series view.
    if name in ("ratio", "ic", *dict(spec.tuning)) and name in address:
        address.set("family", spec.family)


def _is_in_the_box(spec: FilterSpec, table: str | None) -> bool:
    with suppress(InputError):
        return bool(spec.table) and spec.settings()["filters"] == table
    return False


def _check(draft: Draft) -> None:
    draft.notices += target_controls.drop_unsuited(draft.address, PER_YEAR[draft.address["unit"]])
    address, spec = draft.address, FilterSpec.of(draft.address)
    if spec.has_every_q and address["q"] > spec.h:
        draft.notices.append(f"q = {address['q']} is above h, so q = {spec.h} is shown.")
        address.set("q", str(spec.h))
    if address["family"] in LEARNT_METHODS:
        draft.notices.append(
            f"{METHODS[address['family']].title} learns from a series, so its weights are in the "
            f"Series view. Here is {spec.family}."
        )


def _choose_clicked(state: RequestState, point: Mapping[str, Any]) -> Changes:
    """A point of the trade-off chart names its pin, or its family and any settings of its own."""
    own = point.get("customdata")
    if not isinstance(own, dict):
        return {}
    if "pin" in own:
        pin: FilterSpec = state.address["pins"][own["pin"]]
        return pin.unit | pin.changes()
    return sibling(state.address, FilterSpec.of(state.address), own["family"]).settings() | own


FORM = Form(
    "filters",
    controls=[
        Menu("family", "Filter family", options=filter_controls.family_options()),
        *filter_controls.CONTROLS,
        *target_controls.CONTROLS,
        TextBox("ic", "I/C ratio", "As an office states it. It sets δ²/σ² to 4 / (π R²)."),
        Menu("unit", "Time unit", "For the labels, and for a trend set in years.", options=_UNITS),
        Choices("tab", "What to show", options=_TABS, look="tabs"),
        Choices("cycles", "Cycles to show", options=_CYCLES),
        Menu("overlay", "Overlay", options=_OVERLAYS),
        Choices("phase", "Phase as", options=_PHASES),
        Action("pin", "Pin to compare", changes={"pin": "1"}, look="primary"),
        Fold("more"),
    ],
    parameters={
        "tab": Parameter("Tab", one_of(_TABS), "panels"),
        "overlay": Parameter("Overlay", one_of(_OVERLAYS), "none"),
        "phase": Parameter("Phase unit", one_of(_PHASES), "delay"),
        "cycles": Parameter("Range of cycles", one_of(_CYCLES)),
        "unit": UNIT,
    },
    change=_change,
    check=_check,
    on_click=_choose_clicked,
)
