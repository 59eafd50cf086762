"""How the series was prepared, in one folded line, and the visitor's edits to its shocks."""

from typing import Any

import numpy as np
from dash import html

from lpdash.analysis import SHOCK_KINDS, Analysis, between
from lpdash.errors import InputError
from lpdash.formatting import counted
from lpdash.web.controls import Shown, as_changes, change_button
from lpdash.web.form import Page, Visit
from lpdash.web.series_view.source import Source
from lpdash.web.series_view.study import Study, study

_MOST_LISTED = 24


def select_clicked(visit: Visit, x: Any, analysis: Analysis) -> None:
    """`x` is where the click fell: a date as Plotly writes it, or an observation's number."""
    date = str(x)[:10] if isinstance(x, str) else f"{x:.0f}"
    if between(analysis.frame.index, date, date).any():
        visit.address.set("point", date)


def edited_study(visit: Visit, source: Source) -> Study:
    """The study, once any kind just given to the selected date is in the list of shocks."""
    address, kind = visit.address, visit.address["kind"]
    address.set("kind", None)
    found = study(address, source)
    if "point" not in address:
        return found
    try:
        date = _date(address["point"], found.analysis)
        address.set("point", date)
        if kind is None:
            return found
        shocks = [shock for shock in found.analysis.shock_list if shock[1] != date]
        shocks += [(each, date) for each in SHOCK_KINDS if kind in (each, "both")]
        edited = address.copy()
        edited.set("shocks", ",".join(map(":".join, shocks)) or "none")
        found, visit.address = study(edited, source), edited
    except InputError as error:
        visit.refusals["point"] = str(error)
    return found


def _date(text: str, analysis: Analysis) -> str:
    index, label = analysis.frame.index, analysis.frequency.label
    inside = np.flatnonzero(between(index, text, text))
    if len(inside) != 1:
        fault = "is more than one period" if len(inside) else "is not in the sample"
        raise InputError(f"{text} {fault}. Type one from {label(index[0])} to {label(index[-1])}.")
    return label(index[inside[0]])


def show(visit: Visit, analysis: Analysis | None) -> Page:
    address, is_paper = visit.address, visit.address["preset"] == "paper"
    shocks = address["shocks"] or ("none" if is_paper else "auto")
    ways = {"auto": "Those that a search finds", "none": "None"}
    ways.setdefault(shocks, f"Your list of {counted(shocks.count(':'), 'shock')}")
    listed = analysis.shock_list if analysis else []
    kinds = [kind for kind, date in listed if date == address["point"]]
    controls = {
        "paper": Shown("1" if is_paper else "0"),
        "rule": Shown(address["rule"] or ("cv" if is_paper else "auto")),
        "log": Shown(address["log"] or ("0" if is_paper else "auto")),
        "seasonal": Shown(address["seasonal"] or ("0" if is_paper else "auto")),
        "shocks": Shown(shocks, options=ways),
        "kind": Shown("both" if len(kinds) > 1 else "".join(kinds) or "none"),
        "raw": Shown(hidden=not (analysis and analysis.prepared.adjusted_by)),
    }
    if analysis is None:
        return Page(controls, {"preparation": "Preparation", "no_point": True})
    last = analysis.frequency.label(analysis.frame.index[-1])
    results = {
        "preparation": analysis.preparation,
        "shock_list": _shock_list(analysis),
        "add_shock": as_changes({"point": last, "tab": None}),
        "no_point": "point" not in address or address["tab"] != "trend",
    }
    return Page(controls, results)


def _shock_list(analysis: Analysis) -> list[Any]:
    rows = list(zip(analysis.shock_list, analysis.shocks.to_numpy(), strict=True))
    earlier = [html.Span(f"{len(rows) - _MOST_LISTED} earlier, and")] * (len(rows) > _MOST_LISTED)
    return earlier + [
        change_button(
            "series",
            f"{kind}-{date}",
            f"{date}: {kind}{'?' * provisional} {'+' * (size > 0)}{analysis.format_level(size)}",
            {"point": date, "tab": None},
            "chip",
            title="Too recent to tell its kind" if provisional else "Change or remove it",
        )
        for (kind, date), (_, size, provisional) in rows[-_MOST_LISTED:]
    ]
