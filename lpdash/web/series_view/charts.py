"""The Series view's main chart, in its three tabs."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from lpdash.analysis import METHODS, Analysis
from lpdash.analysis.labels import between
from lpdash.errors import InputError
from lpdash.exports.files import file_stem
from lpdash.figures import style
from lpdash.figures.headlines import level_format
from lpdash.figures.response import Curve, reference_curve, response_figure
from lpdash.figures.tables import short_name
from lpdash.figures.trend import Estimate, method_estimate, trend_figure
from lpdash.figures.vintages import vintage_figure
from lpdash.filters import FAMILIES
from lpdash.formatting import counted, rounded
from lpdash.web import controls
from lpdash.web.address import Address, as_text, link
from lpdash.web.chosen import pin_curves
from lpdash.web.series_view import own_filters
from lpdash.web.series_view.study import Study
from lpdash.web.settings import SHARED
from lpdash.web.view import Reply, Visit

_MOST_DATES = 800


def show(visit: Visit, study: Study, reply: Reply) -> None:
    address, tab = visit.address, visit.address["tab"]
    others, remarks = _overlays(address, study.analysis)
    own = own_filters.show(address, study.analysis, reply)
    if tab == "vintages":
        remarks = [_time_machine(address, study, reply)]
    elif tab == "weights":
        remarks.insert(0, _weights(visit, study, others, reply))
    else:
        remarks.insert(0, _trend(address, study, [*others.values(), *own], reply))
    reply.text("stage-note", " ".join(remarks))
    reply.show("asof-field", tab == "vintages")
    reply.show("span-field", tab == "trend")
    reply.show("show-field", tab != "weights")
    reply.show("overlays", tab != "vintages")
    reply.show("explore", tab == "weights" and short_name(study.analysis.method) in FAMILIES)


def _overlays(address: Address, analysis: Analysis) -> tuple[dict[str, Estimate], list[str]]:
    """The methods to overlay, and remarks on those that cannot be or need care."""
    estimates, remarks = {}, []
    for place, key in enumerate(key for key in address["compare"] if key != analysis.method):
        try:
            estimates[key] = method_estimate(analysis, key, address["q"], style.dash_style(place))
        except InputError as error:
            remarks.append(f"{short_name(key)} is not drawn. {error}")
            continue
        if METHODS[key].own_target:
            remarks.append(f"{key}'s revisions are toward its own final trend.")
    return estimates, remarks


def _trend(address: Address, study: Study, others: list[Estimate], reply: Reply) -> str:
    analysis, title = study.analysis, study.source.title
    figure = trend_figure(
        analysis,
        title,
        study.recipe.unit,
        q=address["q"],
        others=others,
        extras=address["show"],
        recent=address["span"] == "recent",
    )
    reply.chart("trend", figure, file_stem(title, "trend"))
    reply.set("trend-frame", data_tall="growth" in address["show"])
    remark = (
        f"The final trend is {analysis.target}; in the shaded last "
        f"{counted(analysis.h, analysis.frequency.unit)} it is provisional. Drag to zoom."
    )
    return remark + _about_forecasts(address)


def _about_forecasts(address: Address) -> str:
    meaning = " Implicit forecasts are the future values that would leave the trend unrevised."
    return meaning if "forecasts" in address["show"] else ""


def _time_machine(address: Address, study: Study, reply: Reply) -> str:
    analysis, title = study.analysis, study.source.title
    frame, position = analysis.frame, _position(address, analysis, reply)
    dates = np.linspace(analysis.first_vintage, len(frame) - 1, _MOST_DATES).round().astype(int)
    stops = sorted({*dates.tolist(), position})
    labels = [analysis.frequency.label(date) for date in frame.index[stops]]
    controls.show_steps(reply, "asof", labels, stops.index(position))
    date, then = reply.values["asof"], None
    with suppress(InputError):
        settings = {**study.recipe.settings, "h": analysis.h, "exclude": None}
        then = replace(study.recipe, end=date, settings=settings).analyze(study.source.series)
    figure = vintage_figure(analysis, position, then, title, study.recipe.unit, address["show"])
    reply.chart("vintages", figure, file_stem(title, "as-of", date))

    first, final = analysis.vintage(position).iloc[-1], frame["final"].iloc[position]
    shown = level_format(analysis)
    outcome = "is not final yet" if np.isnan(final) else f"ended up at {shown(final)}"
    return (
        f"In {date} the trend stood at {shown(first)}; the figure for that date {outcome}. "
        "Each thin line is a vintage: the end of the trend as it looked on an earlier date."
    ) + _about_forecasts(address)


def _position(address: Address, analysis: Analysis, reply: Reply) -> int:
    """The chosen date, or else that of the largest revision, where there is most to see."""
    frame, first = analysis.frame, analysis.first_vintage
    if "asof" in address:
        span = " to ".join(map(analysis.frequency.label, frame.index[[first, -1]]))
        try:
            inside = np.flatnonzero(between(frame.index, address["asof"], address["asof"]))
            if not inside.size or inside[-1] < first:
                raise InputError(f"There is no vintage at {address['asof']}. They run from {span}.")
            return int(inside[-1])
        except InputError as error:
            reply.refusals["asof"] = str(error)
            address.set("asof", None)
    start = (first + len(frame)) // 2
    return start + int(frame["revision"].abs().fillna(0).iloc[start:].argmax())


def _weights(visit: Visit, study: Study, others: dict[str, Estimate], reply: Reply) -> str:
    address, analysis, q = visit.address, study.analysis, visit.address["q"]
    name, filter = short_name(analysis.method), analysis.filter(q)
    curves = [
        reference_curve(analysis.filter(analysis.h)),
        *pin_curves(address["pins"]),
        *(Curve(analysis.filter(q, k), e.name, e.colour, 1.5, e.dash) for k, e in others.items()),
        Curve(filter, f"{name}, q={q}", style.family_colour(analysis.method), 3),
    ]
    description = f"{study.source.title}: the weights of {name} today, h = {analysis.h}, q = {q}"
    unit = analysis.frequency.unit
    figure = response_figure(curves, description, unit=unit, narrow=visit.narrow)
    reply.chart("panels", figure, file_stem(study.source.title, name, "weights"))

    same = address.copy()
    for setting, value in (
        ("family", analysis.method),
        ("h", analysis.h),
        ("ratio", analysis.ratio),
    ):
        same.set(setting, as_text(value) or None)
    reply.set("explore", href=link("", same.query(SHARED)))
    if name in FAMILIES:
        return "These weights are fixed, so they can be published."
    constant = f", plus a constant of {rounded(filter.constant)}" if filter.constant else ""
    return f"These are the weights behind today's estimate{constant}. They change as data arrive."
