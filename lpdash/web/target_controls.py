"""The choice of a final trend, which the Filters and Series views share."""

import math

from lpdash.errors import InputError
from lpdash.filters import (
    LEAST_LAM,
    TARGETS,
    FinalTrend,
    cutoff_period,
    final_trend,
    why_unsuited,
)
from lpdash.formatting import counted, rounded
from lpdash.settings import CUSTOM
from lpdash.web.address import Address
from lpdash.web.controls import (
    Control,
    ControlState,
    Menu,
    Slider,
    TextArea,
    Unavailable,
    on_stops,
)
from lpdash.web.filter_spec import is_own_target, trend_of

CONTROLS: list[Control] = [
    Menu("target", "Final trend", options={}),
    TextArea("target-weights", "Symmetric weights", "They must add up to 1.", "1/4 1/2 1/4"),
    Slider("lam", "Smoothness, λ"),
]
_FIRST_WEIGHTS = "1/9 2/9 3/9 2/9 1/9"
# What belongs to one final trend, and would mislead or be refused under the next.
_OF_ONE_TARGET = ("h", "rule", "lam", "degree", "kernel")
_FIFTHS_OF_A_DECADE = (1, 1.6, 2.5, 4, 6.3)


def change_target(address: Address, name: str, text: str | None) -> bool:
    """Applies a change of the menu or of its weights. False if `name` is another control."""
    if name == "target-weights":
        name, text = "target", (text or "").strip() or CUSTOM
    elif name == "target" and text == CUSTOM:
        text = address["target"] if is_own_target(address["target"]) else _FIRST_WEIGHTS
    if name != "target":
        return False
    address.set("target", None if text == final_trend().name else text)
    for setting in _OF_ONE_TARGET:
        if setting in address.parameters:
            address.set(setting, None)
    return True


def drop_unsuited(address: Address, per_year: int | None) -> list[str]:
    """Clears each setting that the final trend has no use for, and returns the reasons."""
    try:
        trend = trend_of(address["target"], None, per_year)
    except InputError:
        return []  # The view says so in place of its chart.
    reasons = {name: trend.why_not_set(name) for name in _OF_ONE_TARGET}
    reasons["family"] = why_unsuited(address["family"] or "", trend)
    if address["h"] == trend.only_h:
        del reasons["h"]
    dropped = {name: reason for name, reason in reasons.items() if reason and name in address}
    for name in dropped:
        address.set(name, None)
    return [*dropped.values()]


def show_target(
    address: Address, per_year: int | None, unit: str, *, for_a_series: bool = True
) -> dict[str, ControlState]:
    """`per_year` and `unit` are those of the series, or in Filters of the time unit."""
    text = address["target"] or final_trend().name
    key = CUSTOM if is_own_target(text) else text
    options: dict[str, str | Unavailable] = {}
    for name in (*TARGETS, CUSTOM):
        title, reason = TARGETS[name].title, TARGETS[name].why_not_for(per_year)
        options[name] = Unavailable(title, reason) if reason and for_a_series else title
    shown = {
        "target": ControlState(key, options=options, hint=TARGETS[key].summary),
        "target-weights": ControlState("" if text == key else text, hidden=key != CUSTOM),
        "lam": ControlState("", hidden=True),
    }
    if "lam" in TARGETS[key].reads:
        trend, usual = (final_trend(key, lam, per_year) for lam in (address["lam"], None))
        shown["lam"] = _show_lam(trend, usual.lam, per_year, unit)
    return shown


def _show_lam(trend: FinalTrend, usual: float, per_year: int | None, unit: str) -> ControlState:
    """From a thousandth of the usual λ to a hundred times it: cycles of 2 to 30 years or so."""
    middle = round(5 * math.log10(usual))
    steps = [*range(middle - 15, middle), *range(middle + 1, middle + 11)]
    stops = [float(f"{_FIFTHS_OF_A_DECADE[step % 5]}e{step // 5}") for step in steps]
    periods = cutoff_period(trend.lam)
    length = (
        f"{rounded(periods / per_year, 2)} years" if per_year else counted(round(periods), unit)
    )
    return on_stops(
        trend.lam,
        (stop for stop in stops if stop >= LEAST_LAM),
        (usual, "Usual"),
        spoken=f"{rounded(trend.lam)}, which cuts off at {length}",
        hint=f"Cycles of over {length} count as trend.",
    )
