"""The page's charts as Plotly figures, for a notebook."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from lpdash.analysis import Analysis, Backtest
from lpdash.errors import InputError, match_option
from lpdash.figures import style
from lpdash.figures.changes import changes_figure
from lpdash.figures.evidence import by_q_figure
from lpdash.figures.growth import GROWTH_UNITS, growth_units
from lpdash.figures.response import Curve, reference_curve, response_figure
from lpdash.figures.style import Json
from lpdash.figures.timeline import times
from lpdash.figures.today import cycle_figure, today_figure
from lpdash.figures.trend import EXTRAS, trend_figure
from lpdash.filters import Filter, describe_settings, design

_MOST_MARKERS = 2400


def plot(
    result: Filter | Iterable[Filter] | Mapping[str, Filter] | Analysis | Backtest,
    *,
    show: str | Iterable[str] = (),
    growth: str | None = None,
) -> go.Figure:
    """The dashboard's chart of a result, as a Plotly figure.

    Parameters
    ----------
    result : Filter, list or dict of Filter, Analysis or Backtest
        Filters give their weights, gain and delay, beside the symmetric filter if they share one;
        a dict's keys name them. An analysis gives the trend above its revisions, and opens on the
        recent years. A backtest gives the revision still to come as observations arrive.
    show : str or list of str
        What to add. For an analysis: "turns", "forecasts", "growth", "noise" (the noise band)
        or "raw" (the series with its season). Three draw another chart: "today" (today's trend,
        for a note), "cycle", and after `update` "changes" (why the trend moved).
        For a backtest: methods to draw beside the best one, auto and the baseline.
    growth : {"period", "year", "annual"}, optional
        Adds an analysis's growth: in a period, on a year earlier, or at an annual rate.

    Returns
    -------
    plotly.graph_objects.Figure

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195.

    Examples
    --------
    >>> import lpdash
    >>> figure = lpdash.plot([lpdash.design("QL", h=6, q=q) for q in range(3)])
    >>> [trace.name for trace in figure.data[:4]]
    ['Symmetric (final)', 'QL q=0', 'QL q=1', 'QL q=2']
    >>> analysis = lpdash.analyze(lpdash.read_example("housing"))
    >>> lpdash.plot(analysis, show="turns").write_html("housing.html")
    """
    extras = [show] if isinstance(show, str) or not isinstance(show, Iterable) else list(show)
    if isinstance(result, Analysis) and extras == ["changes"]:
        return _standing_alone(changes_figure(result, result.name or "The series"), height=600)
    if isinstance(result, Analysis):
        extras = [match_option("overlay", extra, (*EXTRAS, "today", "cycle")) for extra in extras]
        if growth is None:
            return _plot_trend(result, extras, "period")
        return _plot_trend(
            result, [*extras, "growth"], match_option("growth", growth, GROWTH_UNITS)
        )
    if isinstance(result, Backtest):
        methods = list(result.scores.index)
        extras = [match_option("replayed method", extra, methods) for extra in extras]
        figure = by_q_figure(result, [methods[0], "auto", result.baseline, *extras])
        return _standing_alone(figure, height=460)
    filters = _by_name(result)
    if extras:
        raise InputError("Filters have no overlay to show. To compare several, pass a list.")
    return _standing_alone(_filters_figure(filters), height=640)


def _plot_trend(analysis: Analysis, extras: list[str], growth: str) -> go.Figure:
    if growth not in growth_units(analysis):
        raise InputError(f'growth="{growth}" needs over a year of dates, several to the year.')
    if "noise" in extras and analysis.noise_band is None:
        raise InputError(
            'Only a fixed filter has a noise band. Analyse with one, such as family="Musgrave".'
        )
    if "raw" in extras and "adjusted" not in analysis.frame:
        raise InputError('No season was taken out, so the points are raw already. Leave "raw" out.')
    if times(analysis.frame.index).dtype.kind not in "Miuf":
        raise InputError(
            "A chart needs dates or numbers in the index. Analyse series.to_numpy() to number them."
        )
    name, height = analysis.name or "The series", 600 + 120 * ("growth" in extras)
    if "cycle" in extras:
        _alone_with("cycle", extras)
        figure = cycle_figure(analysis, name)
    elif "today" in extras:
        _alone_with("today", extras, "growth", "turns")
        figure = today_figure(analysis, name, extras=extras, growth=growth)
    else:
        figure = trend_figure(analysis, name, extras=extras, growth=growth)
    return _standing_alone(_focused(figure), height)


def _alone_with(chart: str, extras: list[str], *allowed: str) -> None:
    if others := [extra for extra in extras if extra not in (chart, *allowed)]:
        raise InputError(f'The "{chart}" chart cannot show "{others[0]}". Plot them one at a time.')


def _by_name(given: Any) -> dict[str, Filter]:
    if isinstance(given, Mapping):
        names, filters = [str(name) for name in given], list(given.values())
    else:
        names, filters = [], list(given) if isinstance(given, Iterable) else [given]
    if not filters or not all(isinstance(each, Filter) for each in filters):
        raise InputError(
            "plot takes a filter from design, a list of them, or the result of analyze or "
            "backtest. For a series, use plot(analyze(series))."
        )
    names = names or _distinct_names(filters)
    if len(set(names)) < len(names):
        names = [f"{place}: {name}" for place, name in enumerate(names, 1)]
    return dict(zip(names, filters, strict=True))


def _distinct_names(filters: list[Filter]) -> list[str]:
    """Each one's family, with h and q if they vary, and whatever varies within its family."""
    settings = [{"family": "Filter", "q": each.q} | each.settings for each in filters]

    def varies(own: Json, key: str) -> bool:
        rivals = [each for each in settings if key in ("h", "q") or each["family"] == own["family"]]
        return any(each.get(key, own[key]) != own[key] for each in rivals)

    return [
        describe_settings({key: own[key] for key in own if key == "family" or varies(own, key)})
        for own in settings
    ]


def _filters_figure(filters: dict[str, Filter]) -> Json:
    first, *others = filters.values()
    families = [each.settings.get("family", "") for each in filters.values()]
    curves = []
    for place, (name, filter) in enumerate(filters.items()):
        curve = Curve(filter, style.literal(name), style.family_colour(families[place]))
        if not others:
            curve = replace(curve, width=3)
        elif len(set(families)) == 1:
            curve = replace(curve, colour=style.ordered_colour(place, len(filters)))
        elif place:
            symbol = style.SYMBOLS[(place - 1) % len(style.SYMBOLS)]
            curve = replace(curve, dash=style.dash_style(place - 1), symbol=symbol)
        curves.append(curve)
    if symmetric := _shared_symmetric([first, *others]):
        curves.insert(0, reference_curve(symmetric))
    shared = {
        key: value
        for key, value in first.settings.items()
        if key in ("family", "h", "q") and all(each.settings.get(key) == value for each in others)
    }
    subject = describe_settings(shared) if others else first.label
    description = f"Weights, gain and phase: {subject}".removesuffix(": ")
    return response_figure(curves, description, unit="period")


def _shared_symmetric(filters: list[Filter]) -> Filter | None:
    """The final filter that they all stand in for, unless it is among them."""
    if not all(each.settings and not each.is_symmetric for each in filters):
        return None
    first, *others = [design(**each.settings | {"q": each.settings["h"]}) for each in filters]
    same = all(each.q == first.q and np.allclose(each.weights, first.weights) for each in others)
    return first if same else None


def _focused(figure: Json) -> Json:
    """What assets/timeline.js does on the page: share the dates, and fit the axes to the view."""
    layout, dates = figure["layout"], figure["data"][0]["x"]
    view = np.array(layout["meta"]["timeline"]["view"])
    if layout["xaxis"]["type"] == "date":
        view = view.astype("datetime64[ms]")
    layout["xaxis"]["range"] = view.tolist()
    in_view: dict[str, list[float]] = {}
    for trace in figure["data"]:
        x, y = np.asarray(trace.setdefault("x", dates)), np.asarray(trace["y"], dtype=float)
        shown = y[(x >= view[0]) & (x <= view[1]) & np.isfinite(y)]
        in_view.setdefault(trace.get("yaxis", "y").replace("y", "yaxis"), []).extend(shown)
        if trace.get("meta", {}).get("joinWhenDense") and len(x) > _MOST_MARKERS:
            trace["mode"] = "lines"
    for axis, values in in_view.items():
        # No script refits these axes after a zoom, so the reader must be free to.
        layout[axis]["fixedrange"] = False
        if values and (margin := 0.07 * np.ptp(values)):
            layout[axis]["range"] = [min(values) - margin, max(values) + margin]
    return figure


def _standing_alone(figure: Json, height: int) -> go.Figure:
    """With the title and the size that the page's frame would give it."""
    layout = figure["layout"]
    layout["title"] = {
        "text": style.literal(layout.pop("meta")["description"]),
        "font": {"size": 17},
        "xref": "paper",
        "x": 0,
        "y": 1 - 22 / height,
        "yanchor": "top",
    }
    layout["margin"] = layout["margin"] | {"t": 100}
    # Plotly's default template would restyle the axes, and its toolbar would offer an upload.
    look = {"height": height, "template": "none", "modebar": {"remove": ["sendChartToCloud"]}}
    return go.Figure(figure["data"], layout | look)
