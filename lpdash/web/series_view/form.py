"""The Series view's controls and results, and what each control does to the address."""

from dash import Output

from lpdash.analysis import METHODS
from lpdash.figures.tables import short_name
from lpdash.filters import TUNINGS
from lpdash.web import blocks, filter_controls
from lpdash.web.address import Address, Parameter, one_of, some_of, switch, words
from lpdash.web.controls import Choices, Menu, Picker, Slider, TextBox, Toggle
from lpdash.web.form import UPLOAD, Form
from lpdash.web.settings import LEARNT_METHODS, change_filter

OVERRIDES = ("family", "h", "rule", "ratio", "degree", "kernel", "window", *TUNINGS)
_OF_THE_PRESET = ("rule", "log", "seasonal", "shocks")
_OF_ONE_SERIES = ("column", "start", "end", "exclude", "asof", "shocks", "point")

_TABS = {"trend": "Trend", "vintages": "Time machine", "weights": "Weights"}
_SPANS = {"recent": "Recent", "all": "All"}
_EXTRAS = {"turns": "Turning points", "forecasts": "Implicit forecasts", "growth": "Growth"}
_RULES = {"auto": "The longer of the two", "cv": "Cross-validation", "x11": "X-11's rule"}
_LOGS = {"auto": "If it moves in percentages", "1": "Always", "0": "Never"}
_SEASONS = {"auto": "If it tests as seasonal", "1": "Always", "0": "Never"}
_KINDS = {"none": "No shock", "outlier": "Outlier", "shift": "Level shift", "both": "Both"}
_LEARNT = {"Learnt from the series": {key: METHODS[key].title for key in LEARNT_METHODS}}
_METHODS = {key: short_name(key) for key in METHODS}


def _change(address: Address, name: str, text: str | None) -> None:
    cleared: tuple[str, ...] = ()
    if name == UPLOAD:
        # A link made with an upload keeps its sample for the file that then arrives.
        if text == "another" or address["data"] != UPLOAD:
            cleared = _OF_ONE_SERIES
        name, text = "data", UPLOAD
    elif name == "data":
        cleared = _OF_ONE_SERIES
    elif name == "column":
        cleared = ("shocks", "point")
    elif name == "family":
        # Each family has its own scale for the ratio, so the next one starts from its best.
        cleared = ("ratio",)
        text = None if text == "auto" else text
    elif name == "rule":
        cleared = ("h",)
    elif name == "paper":
        cleared, name, text = _OF_THE_PRESET, "preset", "paper" if text == "1" else None
    for setting in cleared:
        address.set(setting, None)
    change_filter(address, name, text)


CHART = blocks.Chart("series", "series-chart")
DOWNLOADS = blocks.Downloads("series")
ADOPT, BEST_FIXED, REMEDY, AUTOMATIC, ADD_SHOCK = (
    {"view": "series", "button": name}
    for name in ("adopt", "best-fixed", "remedy", "automatic", "add-shock")
)
FORM = Form(
    "series",
    controls=[
        Menu("data", "Or pick an example", options={}),
        Picker("column", "Series in the file"),
        Menu("family", "Method", options=filter_controls.family_options(_LEARNT)),
        Menu("rule", "Choose h by", "X-11 picks by how noisy the series is.", options=_RULES),
        *filter_controls.CONTROLS,
        Toggle("paper", "As in the paper"),
        Menu("log", "Work in logs", options=_LOGS),
        Menu("seasonal", "Take the season out", options=_SEASONS),
        Menu("shocks", "Set shocks aside", options={}),
        TextBox("point", "Date"),
        Choices("kind", "Kind of shock", options=_KINDS),
        Toggle("raw", "Show the raw series"),
        Toggle("noise", "Noise band"),
        TextBox("start", "Sample from"),
        TextBox("end", "Sample to"),
        TextBox(
            "exclude",
            "Leave out of the scores",
            "The trend still uses these dates.",
            "2020, or 2020-03 to 2021-06",
        ),
        Choices("tab", "What to show", options=_TABS, look="tabs"),
        Choices("show", "Add to the chart", options=_EXTRAS, many=True, look="ticks"),
        Choices("span", "Span", options=_SPANS),
        Choices("compare", "Other methods", options=_METHODS, many=True, look="ticks", headed=True),
        Slider("asof", "As of"),
    ],
    results={
        # The series.
        "read_line": Output("read-line", "children"),
        "credit": Output("credit", "children"),
        "example": Output("example-preview", "data"),
        "sample_open": Output("sample", "open"),
        "more_open": Output("series-more", "open"),
        "is_automatic": Output(AUTOMATIC, "hidden"),
        # The answer.
        "headline": Output("headline", "children"),
        "figures": Output("figures", "children"),
        "fixed_line": Output("fixed-line", "children"),
        "method_line": Output("method-line", "children"),
        "best_fixed": Output(BEST_FIXED, "value"),
        "uses_best_fixed": Output(BEST_FIXED, "hidden"),
        "paper_choice": Output("paper-choice", "children"),
        "adopt": Output(ADOPT, "value"),
        "is_adopted": Output(ADOPT, "hidden"),
        "warnings": Output("series-warnings", "children"),
        # How the series was prepared.
        "preparation": Output("preparation-summary", "children"),
        "shock_list": Output("shock-list", "children"),
        "add_shock": Output(ADD_SHOCK, "value"),
        "no_point": Output("shock-editor", "hidden"),
        # Why there is no answer, if there is none.
        "problem": Output("series-problem", "children"),
        "remedy": Output(REMEDY, "value"),
        "remedy_label": Output(REMEDY, "children"),
        "no_answer": Output("answer", "hidden"),
        "no_results": Output("series-results", "hidden"),
        # The chart.
        "chart": CHART.figure,
        "stage": Output("series-stage", "className"),
        "note": Output("stage-note", "children"),
        "explore": Output("explore", "href"),
        "own_filters": Output("own-filters", "children"),
        # The settings that the evidence below the chart depends on.
        "study": Output("study", "data"),
    },
    live=("chart", "headline", "figures", "fixed_line", "method_line", "problem", "note"),
    parameters={
        "tab": Parameter("Tab", one_of(_TABS), "trend"),
        "span": Parameter("Span", one_of(_SPANS), "recent"),
        "show": Parameter("Chart extra", some_of(_EXTRAS), ("turns",)),
        "compare": Parameter("Method to compare", some_of(METHODS), ()),
        "asof": Parameter("The “as of” date", words(20)),
        "raw": Parameter("The raw series", switch, False),
        "noise": Parameter("The noise band", switch, False),
        "point": Parameter("The date of a shock", words(20)),
        # Never in a link: it lasts only until it has been written into the list of shocks.
        "kind": Parameter("Kind of shock", one_of(_KINDS)),
    },
    change=_change,
)
