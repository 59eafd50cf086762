"""The Many series view's controls, and the job that its settings describe."""

from dataclasses import dataclass, replace

from dash.development.base_component import Component

from lpdash.many.job import DEFAULT_H, LEAST_H, MOST_H, Job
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

OWN_NAME = "Yours"
_PREPARATION = ("preset", "log", "seasonal", "holidays", "exclude")
_LENGTHS = {str(h): f"{2 * h + 1} terms, h = {h}" for h in range(LEAST_H, MOST_H + 1)}
_PRESETS = {"agency": "As an agency would", "paper": "Not at all, as in the paper"}
_LOGS = {"auto": "If it moves in percentages", "1": "Always", "0": "Never"}
_SEASONS = {"auto": "If it tests as seasonal", "1": "Always", "0": "Never"}


@dataclass(frozen=True)
class Checklist(Control):
    """Its value is a JSON list of the names that are ticked, or empty for all of them."""

    def body(self, id: str) -> list[Component]:
        return [Native("Checklist", id=id)]


def job_of(address: Address, source: Recipe) -> Job:
    """`source` names the file. A list of shocks belongs to one series, so it is not used here."""
    texts = {name: as_text(address[name]) for name in _PREPARATION if address[name] is not None}
    recipe = replace(
        source, start=address["start"], end=address["end"], settings=Settings.parse(texts)
    )
    own = address["own"] and own_filters(address["own"])
    return Job.of(recipe, address["h"], {OWN_NAME: own} if own else None)


def _change(draft: Draft, name: str, text: str | None) -> None:
    address = draft.address
    if name == "weights":  # From a file, of which only the weights belong in the address.
        name, text = "own", write_filters(own_filters(text or ""))
        draft.refusals.pop(name, None)
    address.set(name, text)
    if name == "preset":
        for step in ("log", "seasonal", "holidays", "shocks"):
            address.set(step, None)
    elif name == "data" and text != "upload":
        address.set("series", None)
    elif name == "own" and address["own"]:
        address.set("h", str(len(own_filters(address["own"])) - 1))
    if name in ("h", "own"):
        job_of(address, Recipe("", ""))


def _check(draft: Draft) -> None:
    h = draft.address["h"]
    if h is not None and not LEAST_H <= h <= MOST_H:
        draft.address.set("h", None)
        draft.notices.append(f"Many series takes h from {LEAST_H} to {MOST_H}, so {h} is not used.")


def show_controls(state: RequestState) -> dict[str, ControlState]:
    address = state.address
    h = address["h"] or DEFAULT_H
    default = "auto" if address["preset"] == "agency" else "0"
    steps = {name: ControlState(as_text(address[name]) or default) for name in ("log", "seasonal")}
    narrowed = ("start", "end", "exclude", "log", "seasonal")
    return steps | {
        "h": ControlState(str(h)),
        "yours": ControlState(open="own" in address),
        "more": ControlState(open=any(name in address for name in narrowed)),
    }


FORM = Form(
    "many",
    controls=[
        Checklist("series", "Series"),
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
    },
    change=_change,
    check=_check,
)
