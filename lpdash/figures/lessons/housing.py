"""Charts of housing starts: the problem itself, a sliding window, and a window cut short."""

import numpy as np

from lpdash.figures import style
from lpdash.figures.lessons import parts
from lpdash.figures.style import Json
from lpdash.filters import MAX_DEGREE
from lpdash.filters.local_polynomial import kernel_weights
from lpdash.lessons import H
from lpdash.lessons.windows import Window, housing, leverages, vintages


def problem_figure(narrow: bool) -> Json:
    final, ends = vintages()
    x, warm = parts.years(final.index), style.ordered_colour(1, style.MOST_ORDERED)
    tails_x = np.concatenate([[*parts.years(end.index), np.nan] for end in ends])
    tails_y = np.concatenate([[*end, np.nan] for end in ends])
    tips = style.points(x[H:], [end.iloc[-1] for end in ends], "First estimate", warm, 5)
    traces = [
        _observations(),
        style.line(tails_x, tails_y, "Trend as it looked then", warm, 1.5, hoverinfo="skip"),
        tips | parts.by_month(final.index[H:]) | {"showlegend": False},
        style.line(
            x, final.to_numpy(), "Final trend", style.INK, 2.5, **parts.by_month(final.index)
        ),
    ]
    box = (0, 1, 0, 0.9 if narrow else 0.92)
    title = "<b>US housing starts</b>: new homes begun"
    return parts.figure(
        traces,
        [style.panel(1, title, box, parts.year_axis(x), parts.housing_axis(1620, 2320))],
        "US housing starts: each month's estimate of the trend, and the final trend",
        margin={"l": 58, "r": 16, "t": 30, "b": 30},
    )


def sliding_figure(window: Window, narrow: bool) -> Json:
    months = housing().index
    x, done = parts.years(months), slice(H, window.centre + 1)
    now, lags = float(x[window.centre]), window.filter.lags
    trend = style.line(x[done], window.trend[done], "Trend so far", style.INK, 2)
    weights = parts.bars(now + lags / 12, window.filter.weights, "Weights", style.ACCENT)
    traces = [
        _observations(),
        trend | parts.by_month(months[done]),
        *_fit(window, style.ACCENT, now, 1 / 12, 8 if narrow else 13),
        weights | parts.unlisted(2, "%{y:.4f}") | {"width": 0.7 / 12},
    ]
    boxes = parts.stacked(3.4, 1.5) if narrow else [(0, 1, 0.385, 0.935), (0, 1, 0, 0.24)]
    described = [
        ("<b>The fit</b>: larger dots pull harder", parts.year_axis(x), parts.housing_axis()),
        (
            "<b>The weights</b> that give the same value",
            parts.year_axis(x),
            style.axis("Weight", range=[-0.12, 0.48], dtick=0.2),
        ),
    ]
    edges = now - (H + 0.5) / 12, now + (H + 0.5) / 12
    return parts.figure(
        traces,
        parts.panels(described, boxes),
        f"A polynomial of degree {window.degree} fitted around {window.name}, and its weights",
        shapes=[parts.shade(1, *edges), parts.shade(2, *edges)],
        margin={"l": 58, "r": 16, "t": 30, "b": 30},
    )


def end_figure(window: Window, narrow: bool) -> Json:
    months, final, colour = housing().index, window.final, style.family_colour("DAF")
    x, inside, unknown = parts.years(months), slice(H, -H), slice(H + window.q + 1, None)
    hover = parts.by_month(months[inside]) | style.on_panel(3)
    lags = final.filter.lags
    future = style.points(
        lags[unknown], final.values[unknown], "Later", style.MUTED, 7, "circle-open"
    )
    traces = [
        _observations() | style.on_panel(3),
        style.line(x[inside], final.trend[inside], "Final trend", style.INK, 1.5, **hover),
        style.line(x[inside], window.trend[inside], "Direct estimate", colour, 2, **hover),
        future | parts.unlisted(1, "%{y:,.0f}, not yet known"),
        style.line(lags, final.trend[window.centre + lags], "Final nearby", style.INK, 1.5)
        | parts.unlisted(1, "Final trend: %{y:,.0f}"),
        *(trace | {"showlegend": False} for trace in _fit(window, colour)),
        *parts.weights_traces(window.filter, colour, 2, final.filter),
        _leverage_table(),
    ]
    upper, lower = (0.6, 0.935), (0, 0.415)
    boxes = [(0, 0.42, *upper), (0, 0.42, *lower), (0.53, 1, *upper), (0.53, 1, *lower)]
    if narrow:
        boxes = parts.stacked(1.9, 1.5, 1.8, 2.1)
    cells = {"dtick": 1, "ticks": "", "showgrid": False, "zeroline": False, "showline": False}
    described = [
        (
            f"<b>The fit</b> for {months[window.centre]:%b %Y} (hollow: not yet known)",
            parts.lag_axis(),
            parts.housing_axis(1600),
        ),
        (
            "<b>Its weights</b> (dots: the final ones)",
            parts.lag_axis(),
            style.axis("Weight", range=[-0.25, 1.05], dtick=0.5),
        ),
        ("<b>Every month</b> estimated this way", parts.year_axis(x[inside]), parts.housing_axis()),
        (
            "<b>Leverage</b> for every q and degree",
            style.axis("Degree", **cells),
            style.axis("Later months, q", range=[H + 0.5, -0.5], **cells),
        ),
    ]
    here = {"x0": window.degree - 0.5, "x1": window.degree + 0.5}
    here |= {"y0": window.q - 0.5, "y1": window.q + 0.5}
    ring = {"type": "rect", "xref": "x4", "yref": "y4", "line": {"color": colour, "width": 2.5}}
    return parts.figure(
        traces,
        parts.panels(described, boxes),
        f"The direct filter of degree {window.degree} with q = {window.q}: its fit and weights",
        shapes=[parts.shade(1, -H - 0.7, window.q + 0.5), ring | here],
    )


def _observations() -> Json:
    series = housing()
    trace = style.points(parts.years(series.index), series.to_numpy(), "Observed", style.FAINT, 5)
    return trace | parts.by_month(series.index)


def _fit(
    window: Window, colour: str, origin: float = 0, step: float = 1, largest: float = 13
) -> list[Json]:
    """The window's observations, sized by the kernel; its curve; and the value read off it."""
    lags = np.linspace(-H, window.q, 49)
    pulling = style.points(origin + step * window.filter.lags, window.values, "Window", style.FAINT)
    pulling["marker"]["size"] = (
        5 + (largest - 5) * kernel_weights(H, window.q, "henderson")
    ).tolist()
    curve = style.line(origin + step * lags, window.curve(lags), "Fitted curve", colour, 3)
    pulling["marker"] |= {"opacity": 1, "line": {"width": 0}}
    return [
        pulling | parts.unlisted(1, "%{y:,.0f}"),
        curve | {"hoverinfo": "skip"},
        parts.dot(origin, window.height, "Estimate", colour, **parts.unlisted(1, "%{y:,.0f}")),
    ]


def _leverage_table() -> Json:
    return {
        "type": "heatmap",
        "name": "Leverage",
        "x": list(range(MAX_DEGREE + 1)),
        "y": list(range(H + 1)),
        "z": [list(row) for row in leverages()],
        # Translucent, so that one scale serves both themes.
        "colorscale": [[0, "rgba(191,90,154,0)"], [1, "rgba(191,90,154,0.5)"]],
        "showscale": False,
        "texttemplate": "%{z:.2f}",
        "textfont": {"size": 12, "color": style.INK},
        "xgap": 2,
        "ygap": 2,
    } | parts.unlisted(4, "q = %{y}, degree %{x}: %{z:.4f}")
