"""The Series view's controls, and its own settings."""

from lpdash.analysis import METHODS
from lpdash.analysis.prepare.moving_holidays import HOLIDAYS
from lpdash.examples import OPENING_EXAMPLE
from lpdash.figures.growth import GROWTH_UNITS
from lpdash.figures.tables import short_name
from lpdash.settings import FILTER_SETTINGS
from lpdash.web import filter_controls, target_controls
from lpdash.web.address import Parameter, one_of, real, some_of, switch, words
from lpdash.web.controls import Action, Choices, Fold, Menu, Picker, Slider, TextBox, Toggle
from lpdash.web.form import Form
from lpdash.web.series_view import rules
from lpdash.web.series_view.stage import TABS
from lpdash.web.settings import PREPARATION

# What "Back to automatic" clears. The final trend is the question, and so it stays.
OVERRIDES = ("family", "h", "rule", "ic", "lam", *FILTER_SETTINGS, *PREPARATION)

_SPANS = {"recent": "Recent", "all": "All"}
_EXTRAS = {"turns": "Turning points", "forecasts": "Implicit forecasts", "growth": "Growth"}
_RULES = {
    "x11": "X-11's rule",
    "cv": "Cross-validation",
    "auto": "The longer of those two",
    "paper": "The paper's cross-validation",
}
_LOGS = {"auto": "If it moves in percentages", "1": "On", "0": "Off"}
_SEASONS = {"auto": "If it tests as seasonal", "1": "On", "stl": "On, by STL", "0": "Off"}
_HOLIDAYS = {"auto": "Automatic"} | {
    key: holiday.label[0].upper() + holiday.label[1:] for key, holiday in HOLIDAYS.items()
}
_ZEROS = {"auto": "Ask if they look missing", "missing": "Missing values", "keep": "Real values"}
_KINDS = {"none": "No shock", "outlier": "Outlier", "shift": "Level shift", "both": "Both"}
_METHODS = {key: short_name(key) for key in METHODS}

FORM = Form(
    "series",
    controls=[
        Menu("data", "Your file, or an example", options={}),
        Picker("column", "Series in the file"),
        Menu("family", "Method", options={}),
        Menu("rule", "Choose h by", "X-11 picks by how noisy the series is.", options=_RULES),
        *filter_controls.CONTROLS,
        TextBox("ic", "Or an I/C ratio", placeholder="such as 3.5"),
        Action("as-target", "Use them as the final trend", changes={"as-target": "1"}),
        *target_controls.CONTROLS,
        Choices("pick", "Filters on the chart of revision against noise", options={}, look="ticks"),
        Toggle("paper", "As in the paper"),
        Menu("log", "Logs", options=_LOGS),
        Menu("seasonal", "Seasonal adjustment", options=_SEASONS),
        Choices(
            "holidays", "Moving holidays", options=_HOLIDAYS, many=True, look="ticks", headed=True
        ),
        Menu("zeros", "Exact zeros", options=_ZEROS),
        Menu("shocks", "Set shocks aside", options={}),
        TextBox("point", "Date"),
        Choices("kind", "Kind of shock", options=_KINDS),
        Toggle("raw", "Show the raw series"),
        Toggle("x13", "X-13's own trend", "Its table D12, which an agency would publish today."),
        Toggle("noise", "Noise band"),
        TextBox("start", "Sample from"),
        TextBox("end", "Sample to"),
        TextBox(
            "exclude",
            "Leave out of the scores",
            "The trend still uses these dates.",
            "2020, or 2020-03 to 2021-06",
        ),
        Choices("tab", "What to show", options=TABS, look="tabs"),
        Choices("show", "Add to the chart", options=_EXTRAS, many=True, look="ticks"),
        Choices("growth", "Growth", options={}),
        Choices("span", "Span", options=_SPANS),
        Choices("compare", "Other methods", options=_METHODS, many=True, look="ticks", headed=True),
        Slider("asof", "As of"),
        Slider("next", "Next value"),
        Action("automatic", "Back to automatic", changes=dict.fromkeys(OVERRIDES)),
        Fold("sample", id="sample"),
        Fold("more"),
        Fold("shape"),
        Fold("in-sample"),
    ],
    parameters={
        "tab": Parameter("Tab", one_of(TABS), "trend"),
        "span": Parameter("Span", one_of(_SPANS), "recent"),
        "show": Parameter("Chart extra", some_of(_EXTRAS), ("turns",)),
        "growth": Parameter("Unit of growth", one_of(GROWTH_UNITS), "period"),
        "compare": Parameter("Method to compare", some_of(METHODS), ()),
        "asof": Parameter("The “as of” date", words(20)),
        "next": Parameter("The next value", real(-1e100, 1e100)),
        "previous": Parameter("The comparison with last month", switch),
        "raw": Parameter("The raw series", switch, False),
        "x13": Parameter("X-13's trend", switch, False),
        "noise": Parameter("The noise band", switch, False),
        "point": Parameter("The date of a shock", words(20)),
        # Never in a link: it lasts only until it has been written into the list of shocks.
        "kind": Parameter("Kind of shock", one_of(_KINDS)),
    },
    change=rules.change,
    check=rules.check,
    on_click=rules.choose_clicked,
    opening=f"v=3&data={OPENING_EXAMPLE}",
)
