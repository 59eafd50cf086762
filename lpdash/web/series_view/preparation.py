"""How the series was prepared, in one folded line, and the list of its shocks."""

from typing import Any

from dash import html

from lpdash.analysis import SHOCK_KINDS, Analysis
from lpdash.analysis.prepare.shocks import KEPT, SETTLED
from lpdash.formatting import counted
from lpdash.periods import Frequency
from lpdash.web.address import Address
from lpdash.web.controls import ControlState, change_button
from lpdash.web.filter_spec import FilterSpec

_MOST_LISTED = 24


def show_controls(address: Address, analysis: Analysis | None) -> dict[str, ControlState]:
    is_paper = address["preset"] == "paper"
    seasonal = address["seasonal"] or ("0" if is_paper else "auto")
    trend = FilterSpec.of(address).trend
    has_gap, no_rule = trend.declared.has_gap, trend.why_not_set("rule")
    shocks = address["shocks"] or ("none" if is_paper or has_gap else "auto")
    ways = {"auto": "Those that a search finds", "none": "None"}
    ways.setdefault(shocks, _about_shocks(shocks))
    listed = analysis.shock_list if analysis else []
    kinds = [kind for kind, date in listed if date == address["point"]]
    has_zeros = "zeros" in address or (analysis and (analysis.prepared.given.given == 0).any())
    is_editing = analysis and "point" in address and address["tab"] == "trend"
    return {
        "paper": ControlState("1" if is_paper else "0"),
        "rule": ControlState(
            address["rule"] or _default_rule(is_paper, analysis),
            hint=no_rule,
            disabled=bool(no_rule),
        ),
        "log": ControlState(address["log"] or ("0" if is_paper else "auto")),
        "seasonal": ControlState(seasonal),
        "holidays": ControlState(address["holidays"] or "auto", hidden=seasonal == "0"),
        "shocks": ControlState(shocks, options=ways),
        "zeros": ControlState(address["zeros"] or "auto", hidden=not has_zeros),
        "point": ControlState(hidden=not is_editing),
        "kind": ControlState("both" if len(kinds) > 1 else "".join(kinds) or "none"),
        "x13": ControlState(hidden=analysis is None or analysis.x13_trend is None),
        "in-sample": ControlState(open=is_paper),
        "raw": ControlState(hidden=not (analysis and analysis.prepared.adjusted_by)),
    }


def _about_shocks(setting: str) -> str:
    kinds = [entry.partition(":")[0] for entry in setting.split(",")]
    if "auto" not in kinds:
        return f"Your list of {counted(len(kinds), 'shock')}"
    search = "Last month's, and a search" if SETTLED in kinds else "A search"
    edits = sum(kind not in ("auto", SETTLED) and not kind.startswith(KEPT) for kind in kinds)
    return f"{search}, and your {counted(edits, 'edit')}" if edits else search


def _default_rule(is_paper: bool, analysis: Analysis | None) -> str:
    if is_paper:
        return "paper"
    has_x11 = analysis is None or analysis.frequency in (Frequency.MONTHLY, Frequency.QUARTERLY)
    return "x11" if has_x11 else "auto"


def show(analysis: Analysis) -> dict[str, Any]:
    last = analysis.frequency.label(analysis.frame.index[-1])
    add = change_button("series", "add-shock", "Add a shock", {"point": last, "tab": None}, "chip")
    return {"preparation": analysis.preparation, "shocks": [*_shock_list(analysis), add]}


def _shock_list(analysis: Analysis) -> list[Any]:
    rows = list(zip(analysis.shock_list, analysis.shocks.to_numpy(), strict=True))
    chips: list[Any] = []
    if len(rows) > _MOST_LISTED:
        chips.append(html.Span(f"{len(rows) - _MOST_LISTED} earlier, and"))
    for (kind, date), (_, size, provisional) in rows[-_MOST_LISTED:]:
        doubt, sign = "?" if provisional and kind in SHOCK_KINDS else "", "+" if size > 0 else ""
        label = f"{date}: {kind}{doubt} {sign}{analysis.format_level(size)}"
        title = "Too recent to tell its kind" if provisional else "Change or remove it"
        changes = {"point": date, "tab": None}
        chips.append(change_button("series", f"{kind}-{date}", label, changes, "chip", title=title))
    return chips
