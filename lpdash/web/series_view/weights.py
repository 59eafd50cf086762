"""The Weights tab: the weights in use, as a chart and as numbers, and their link into Filters."""

from typing import Any

from dash.development.base_component import Component

from lpdash.analysis import Analysis
from lpdash.exports import file_stem
from lpdash.figures import style
from lpdash.figures.response import Curve, reference_curve, response_figure
from lpdash.figures.tables import short_name
from lpdash.figures.trend import Estimate
from lpdash.filters import FAMILIES
from lpdash.formatting import fixed, rounded
from lpdash.settings import CUSTOM, write_filters
from lpdash.web import blocks
from lpdash.web.address import Address, as_text, link
from lpdash.web.filter_spec import PER_YEAR, pin_curves
from lpdash.web.form import RequestState
from lpdash.web.series_view.study import Study
from lpdash.web.settings import SHARED

# X-11's longest filter. Beyond it a table is too wide to read, and the download has the weights.
_LONGEST_TABULATED = 11


def show(state: RequestState, study: Study, others: dict[str, Estimate]) -> dict[str, Any]:
    address, analysis, q = state.address, study.analysis, state.address["q"]
    name, filter = short_name(analysis.method, analysis.problem.target), analysis.filter(q)
    curves = [
        reference_curve(analysis.filter(analysis.h)),
        *pin_curves(address["pins"]),
        *(Curve(analysis.filter(q, k), e.name, e.colour, 1.5, e.dash) for k, e in others.items()),
        Curve(filter, name, style.family_colour(analysis.method), 3),
    ]
    description = f"{study.source.title}: the weights of {name} today, h = {analysis.h}, q = {q}"
    figure = response_figure(curves, description, unit=analysis.frequency.unit, narrow=state.narrow)
    results = {"chart": blocks.drawn(figure, file_stem(study.source.title, name, "weights"))}
    if (family := _family(analysis)) is None:
        constant = f", plus a constant of {rounded(filter.constant)}" if filter.constant else ""
        note = f"These weights gave today's estimate{constant}. They change with new data."
        return results | {"note": note}
    note = "These weights are fixed, so they can be published."
    if analysis.years_weights:
        note = "These weights hold until the year turns, so they can be published."
    return results | {
        "note": note,
        "weight_table": _table(analysis, q),
        "explore": _link_into_filters(address, analysis, family),
    }


def _family(analysis: Analysis) -> str | None:
    """The method as Filters knows it; None if its weights change with every new value."""
    if analysis.years_weights or analysis.method == CUSTOM:
        return CUSTOM
    return next((name for name in FAMILIES if name.lower() == analysis.method.lower()), None)


def _table(analysis: Analysis, q: int) -> list[Component]:
    download = blocks.download_button("series", "these-weights", "Every digit as CSV")
    if (h := analysis.h) > _LONGEST_TABULATED:
        return [download]
    rows = [analysis.filter(each).weights for each in range(h + 1)]
    past = max(len(weights) - 1 - each for each, weights in enumerate(rows))
    header = ["q", *(f"t{lag:+}".replace("-", "−") if lag else "t" for lag in range(-past, h + 1))]
    cells = [
        [str(each), *[""] * (past + 1 + each - len(weights)), *(fixed(w, 4) for w in weights)]
        for each, weights in enumerate(rows)
    ]
    return [
        blocks.table("The weights for every q, oldest first", header, cells, (q, None)),
        download,
    ]


def _link_into_filters(address: Address, analysis: Analysis, family: str) -> str:
    """Filters has no series to fit to, so a fitted filter goes there as a table of weights."""
    same, trend = address.copy(), analysis.problem.target
    settings = {"family": family, "h": analysis.h, "lam": trend.lam or None}
    if "ic" not in address:
        settings["ratio"] = analysis.ratio
    if analysis.years_weights:
        settings |= {"filters": write_filters(analysis.years_weights.filters), "weights": None}
    for setting, value in settings.items():
        same.set(setting, as_text(value) or None)
    units = {count: name for name, count in PER_YEAR.items()}
    unit = units.get(analysis.frequency.per_year, "period")
    return link("", f"{same.query(SHARED)}&unit={unit}")
