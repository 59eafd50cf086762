"""The Many series view's controls, and the job that its settings describe."""

from dataclasses import dataclass, replace

from dash.development.base_component import Component

from lpdash.errors import InputError
from lpdash.filters import TARGETS, FinalTrend, final_trend
from lpdash.many import wording
from lpdash.many.job import DEFAULT_H, LEAST_H, MOST_H, Job
from lpdash.many.ranking import BUILT_IN, YOURS
from lpdash.periods import Frequency
from lpdash.recipe import Recipe
from lpdash.settings import Settings, write_filters
from lpdash.web.address import Address, Parameter, as_text, one_of, words
from lpdash.web.controls import (
    Action,
    Control,
    ControlState,
    Fold,
    Menu,
    TextArea,
    TextBox,
)
from lpdash.web.dash_internals import Native
from lpdash.web.filter_spec import own_filters
from lpdash.web.form import Draft, Form, RequestState

ALL = "all"
_AT_IC, _USUAL_IC = "ic", "3.5"
SETTINGS = ("preset", "log", "seasonal", "holidays", "exclude", "h", "ic", "target", "lam")
# These belong to one file, and pass to no other.
_OF_THE_FILE = (
    *("series", "frequency", "total", "unit", "zeros"),
    *("log", "seasonal", "holidays", "start", "end", "exclude"),
)
_FILTERS = {
    "": "The recommended filter",
    **{name: wording.title(name) for name in BUILT_IN},
    _AT_IC: "LC at an I/C ratio",
    YOURS: "Your own filter",
}
_TARGETS = {name: target.title for name, target in TARGETS.items()}
_LENGTHS = {str(h): f"{2 * h + 1} terms, h = {h}" for h in range(LEAST_H, MOST_H + 1)}
_LONG_LENGTHS = ("12", "24", "36", "48", "72", "96", "144")
_PRESETS = {"agency": "As an agency would", "paper": "Not at all, as in the paper"}
_LOGS = {"auto": "If it moves in percentages", "1": "Always", "0": "Never"}
_SEASONS = {"auto": "If it tests as seasonal", "1": "Always", "0": "Never"}


@dataclass(frozen=True)
class Checklist(Control):
    """Its value is a JSON list of the names that are ticked, or "all", or empty for the usual."""

    def body(self, id: str) -> list[Component]:
        return [Native("Checklist", id=id)]


@dataclass(frozen=True)
class SeriesMenu(Control):
    """Its options are a file's series, so they come with the results and not with the settings."""

    def layout(self, id: str) -> Component:
        return Menu(self.name, self.label, options={}).layout(id)


def job_of(address: Address, source: Recipe) -> Job:
    """`source` names the file. A list of shocks belongs to one series, so it is not used here."""
    texts = {name: as_text(address[name]) for name in SETTINGS if name in address}
    settings = Settings.parse({"preset": address["preset"], **texts})
    recipe = replace(source, start=address["start"], end=address["end"], settings=settings)
    own = {YOURS: own_filters(address["own"])} if address["own"] else None
    return Job.choosing(recipe, own, address["use"])


def _change(draft: Draft, name: str, text: str | None) -> None:
    address = draft.address
    if name == "weights":  # From a file, of which only the weights belong in the address.
        name, text = "own", write_filters(own_filters(text or ""))
        draft.refusals.pop(name, None)
    if name == "file" or (name == "data" and text != "upload"):
        _unset(address, *_OF_THE_FILE)
    if name == "use":
        address.set("ic", _USUAL_IC if text == _AT_IC else None)
        text = None if text == _AT_IC else text
    if name != "file":
        address.set(name, text or None)
    if name == "preset":
        _unset(address, "log", "seasonal", "holidays", "shocks")
    elif name == "target":
        _unset(address, "h", "lam")
    elif name == "ic":
        _unset(address, "use")
    elif name == "own" and address["own"]:
        address.set("h", str(len(own_filters(address["own"])) - 1))
    elif name == "own" and address["use"] == YOURS:
        _unset(address, "use")
    if name == "use" and text == YOURS and not address["own"]:
        raise InputError("Paste its weights under “Your own filter” first.")
    if name in ("h", "own", "ic", "lam"):
        job_of(address, Recipe("", ""))


def _unset(address: Address, *names: str) -> None:
    for name in names:
        address.set(name, None)


def _check(draft: Draft) -> None:
    """The final trend and its length may come from another view, where more are allowed."""
    address = draft.address
    try:
        target = _target(address)
    except InputError as error:
        _unset(address, "target")
        target = _target(address)
        draft.notices.append(f"The final trend is Henderson's. {error}")
    if target.why_not_set("lam"):
        _unset(address, "lam")
    if target.declared.h_is_fixed:
        _unset(address, "h")
    if (h := address["h"]) is not None and target.is_polynomial and not LEAST_H <= h <= MOST_H:
        _unset(address, "h")
        draft.notices.append(f"Many series takes h from {LEAST_H} to {MOST_H}, so {h} is not used.")


def _target(address: Address) -> FinalTrend:
    return final_trend(Settings.parse({"target": as_text(address["target"]) or None}).target)


def show_controls(state: RequestState) -> dict[str, ControlState]:
    address = state.address
    default = "auto" if address["preset"] == "agency" else "0"
    steps = {name: ControlState(as_text(address[name]) or default) for name in ("log", "seasonal")}
    narrowed = ("start", "end", "exclude", "log", "seasonal", "target")
    target, h = _target(address), as_text(address["h"])
    if target.is_polynomial:
        length = ControlState(h or str(DEFAULT_H))
    else:
        others = () if target.declared.h_is_fixed else filter(None, [*_LONG_LENGTHS, h])
        options = {each: f"h = {each}" for each in sorted(others, key=int)}
        length = ControlState(h, options={"": "Its own length", **options})
    return steps | {
        "use": ControlState(address["use"] or (_AT_IC if "ic" in address else "")),
        "ic": ControlState(hidden="ic" not in address),
        "h": length,
        "target": ControlState(
            target.name, options=_TARGETS | {target.name: target.declared.title}
        ),
        "lam": ControlState(hidden=bool(target.why_not_set("lam"))),
        "yours": ControlState(open="own" in address),
        "more": ControlState(open=any(name in address for name in narrowed)),
    }


FORM = Form(
    "many",
    controls=[
        Checklist("series", "Series"),
        Menu("use", "Publish with", options=_FILTERS),
        TextBox("ic", "I/C ratio", "X-11 takes 3.5 at 13 terms."),
        SeriesMenu("total", "Total"),
        TextBox("unit", "Unit", placeholder="As in the file"),
        Menu("target", "Final trend", options=_TARGETS),
        TextBox("lam", "Smoothness, λ", placeholder="By the frequency"),
        Menu("h", "Length of the final trend", options=_LENGTHS),
        Menu("preset", "Prepare each series", options=_PRESETS),
        TextArea(
            "own",
            "Weights for every q, oldest first",
            "A row or a column for each q, from a spreadsheet, R or NumPy.",
            "0.1 0.3 0.6\n0.1 0.2 0.4 0.3\n-0.073 0.294 0.559 0.294 -0.073",
        ),
        Action("weights-file", "Load a file of weights", changes={}),
        Menu("log", "Work in logs", options=_LOGS),
        Menu("seasonal", "Take the season out", options=_SEASONS),
        TextBox("start", "Sample from"),
        TextBox("end", "Sample to"),
        TextBox(
            "exclude",
            "Leave out of the fit and the scores",
            "The trends still use these dates.",
            "2020, or 2020-03 to 2021-06",
        ),
        Fold("yours"),
        Fold("more"),
    ],
    parameters={
        "series": Parameter("The list of series", words(60_000)),
        "frequency": Parameter("Frequency", one_of([each.value for each in Frequency])),
        "own": Parameter("Your own filter", words(60_000)),
        "use": Parameter("The filter to publish with", one_of([*BUILT_IN, YOURS])),
        "total": Parameter("The total", words(1000)),
        "unit": Parameter("The unit", words(100)),
    },
    change=_change,
    check=_check,
    whole_file=True,
)
