"""What each change does to the Series view's settings, and what keeps them consistent."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from lpdash.analysis import Analysis, between
from lpdash.errors import InputError
from lpdash.examples import DEFAULT_EXAMPLE, examples
from lpdash.web.controls import Changes
from lpdash.web.form import UPLOAD, Draft, RequestState
from lpdash.web.series_view import tradeoff
from lpdash.web.series_view.last_month import keep_choices
from lpdash.web.series_view.memory import (
    notice_arrival,
    remember_series,
    switch_preset,
    switch_series,
)
from lpdash.web.series_view.source import load
from lpdash.web.series_view.stage import as_of_position
from lpdash.web.series_view.study import best_line, is_undecided, settings_of, study
from lpdash.web.settings import SHARED, change_filter
from lpdash.web.target_controls import change_target, drop_unsuited

# By setting: those that go back to their defaults when it changes.
_RESETS = {
    "data": ("column",),
    # Each family has its own scale for the ratio, so the next one starts from its best.
    "family": ("ratio",),
    "rule": ("h",),
    "preset": ("rule", "log", "seasonal"),
}


def _as_target(state: RequestState, _: str) -> Changes:
    pasted = state.address["weights"]
    return {"target-weights": pasted, "family": None, "weights": None, "future": None}


# Edits that stand for several changes.
_SHORTCUTS = {"pick": tradeoff.changes_for, "as-target": _as_target}


def change(draft: Draft, name: str, text: str | None) -> None:
    address = draft.address
    if name in _SHORTCUTS:
        for each in _SHORTCUTS[name](draft.state, text or "").items():
            change(draft, *each)
        return
    if change_target(address, name, text):
        return
    if name == "ratio" and text and "ic" in address:
        address.set("family", "LC")  # Which is what Musgrave's filter at an I/C ratio is.
    if name == "paper":
        name, text = "preset", "paper" if text == "1" else None
    elif name in ("family", "zeros") and text == "auto":
        text = None
    elif name == "ic":
        text = (text or "").strip() or None
    elif name == "holidays" and text is not None:
        # A tick beside "Automatic" replaces it, and is replaced by it.
        named = [each for each in text.split(",") if each != "auto"]
        is_auto = "auto" in text and (not named or address["holidays"] not in (None, "auto"))
        text = None if is_auto else ",".join(named) or "none"
    elif name == "previous" and text in ("1", "first"):
        notice_arrival(draft, _check_source(draft))
        # "first" leaves alone a series that comes back, with whatever was changed in it since.
        if text == "first" and "previous" in address:
            return
        keep_choices(draft)
        text = "1"
    # A link that was made with an upload keeps its sample for the file that then arrives.
    stays = name in ("data", "preset") and address[name] == (text or SHARED[name].default)
    for setting in _RESETS.get(name, ()):
        address.set(setting, None)
    change_filter(address, name, text)
    if name == "family" and text is None:
        address.set("ic", None)  # In Filters no family means LC, but here it means auto.
    if name == "preset" and not stays:
        switch_preset(draft)
    elif name in ("data", "column") and not stays:
        switch_series(draft, _check_source(draft))


def choose_clicked(state: RequestState, point: Mapping[str, Any]) -> Changes:
    """On the main chart, `x` is a date as Plotly writes it, or an observation's number."""
    if point.get("chart") == tradeoff.CHART.name:
        return {"pick": point["customdata"]} if point.get("customdata") else {}
    x = point["x"]
    date = x[:10] if isinstance(x, str) else f"{x:.0f}"
    with suppress(InputError):
        index = study(state).analysis.frame.index
        if state.address["tab"] == "trend" and between(index, date, date).any():
            return {"point": date}
    return {}


def check(draft: Draft) -> None:
    identity = _check_source(draft)
    notice_arrival(draft, identity)
    for step in (_suit_the_target, _settle_ratio, _edit_shock, _keep_q_within_h, _check_as_of):
        # Where there is no analysis, the answer says why.
        with suppress(InputError):
            step(draft)
    remember_series(draft, identity)


def _check_source(draft: Draft) -> str:
    """Makes the address name a series that exists, and returns that series' identity."""
    address = draft.address
    if address["data"] not in (None, UPLOAD, *examples()):
        draft.notices.append(f"There is no example named “{address['data'][:40]}” on this server.")
        address.set("data", None)
    # Naming the series in the address is what lets Back return from an upload to the example.
    address.set("data", address["data"] or (UPLOAD if draft.upload else DEFAULT_EXAMPLE))
    if address["data"] != UPLOAD:
        try:
            return f"{address['data']}:{load(draft.state).recipe.series}"
        except InputError as error:
            if "column" not in address:
                return str(address["data"])
            draft.refusals["column"] = str(error)
            address.set("column", None)
            return _check_source(draft)
    if not draft.upload:
        draft.notices.append(
            "These settings are for an uploaded series, which this tab does not hold: a link never "
            "carries uploaded data. An example stands in until you choose the file again."
        )
        return UPLOAD
    with suppress(InputError):
        as_read = draft.address.copy()
        as_read.set("zeros", None)
        return f"{UPLOAD}:{load(replace(draft.state, address=as_read)).digest.hex()[:16]}"
    return UPLOAD


def _suit_the_target(draft: Draft) -> None:
    if "target" in draft.address or "lam" in draft.address:
        draft.notices += drop_unsuited(draft.address, load(draft.state).frequency.per_year)


def _settle_ratio(draft: Draft) -> None:
    """A ratio with no family that has one goes to the best of those. An I/C ratio goes to LC."""
    address = draft.address
    if "ic" in address and "ratio" in address:
        draft.notices.append("The link gives both δ²/σ² and an I/C ratio. The I/C ratio is used.")
        address.set("ratio", None)
    if not is_undecided(address):
        return
    if "ic" in address:
        address.set("family", "LC")
    elif "ratio" in address and (best := best_line(study(draft.state).analysis)):
        address.set("family", best[0])


def _edit_shock(draft: Draft) -> None:
    """Moves the kind just given to the selected date into the list of shocks."""
    address, kind = draft.address, draft.address["kind"]
    address.set("kind", None)
    if "point" not in address:
        return
    analysis = study(draft.state).analysis
    try:
        address.set("point", _one_period(address["point"], analysis))
        first = analysis.frequency.label(analysis.frame.index[0])
        if kind in ("shift", "both") and address["point"] == first:
            raise InputError(
                "A level shift cannot fall on the first date: no level came before it."
            )
        if kind is not None:
            edited = address.copy()
            settings = settings_of(address).with_shock(address["point"], kind)
            edited.set("shocks", settings.texts()["shocks"])
            study(replace(draft.state, address=edited))
            draft.address = edited
    except InputError as error:
        draft.refusals["point"] = str(error)


def _one_period(text: str, analysis: Analysis) -> str:
    index, label = analysis.frame.index, analysis.frequency.label
    inside = np.flatnonzero(between(index, text, text))
    if len(inside) != 1:
        fault = "is more than one period" if len(inside) else "is not in the sample"
        raise InputError(f"{text} {fault}. Type one from {label(index[0])} to {label(index[-1])}.")
    return label(index[inside[0]])


def _keep_q_within_h(draft: Draft) -> None:
    address = draft.address
    if not address["q"]:
        return
    h = settings_of(address).h
    if address["q"] > (h := h if isinstance(h, int) else study(draft.state).analysis.h):
        draft.refusals["q"] = f"q cannot be above h = {h}, where the trend is final, so it is {h}."
        address.set("q", str(h))


def _check_as_of(draft: Draft) -> None:
    address = draft.address
    if address["tab"] == "vintages" and "asof" in address:
        analysis = study(draft.state).analysis
        try:
            as_of_position(address, analysis)
        except InputError as error:
            draft.refusals["asof"] = str(error)
            address.set("asof", None)
