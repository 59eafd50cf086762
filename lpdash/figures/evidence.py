"""Why this h, this ratio and this method."""

import math
from collections.abc import Iterable

import numpy as np

from lpdash.analysis import Analysis, Backtest, LineFit
from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.figures.tables import short_name
from lpdash.formatting import rounded

_BOX = (0, 1, 0, 0.9)


def _errors(title: str, result: Analysis | Backtest, **more: object) -> Json:
    title += ", in logs" if result.log else ""
    return style.axis(title, automargin=True, separatethousands=True, minexponent=7, **more)


def bandwidth_figure(analysis: Analysis) -> Json:
    """Cross-validation against h."""
    scores, h = analysis.bandwidth.scores, analysis.h
    best = int(scores.index[int(scores.argmin())])
    hover = {"hovertemplate": "h = %{x}: %{y:,.5~g}<extra></extra>"}
    curve = style.line(scores.index.to_numpy(), scores.to_numpy(), "Score", style.MUTED, 1.75)
    traces = [
        curve | hover | {"mode": "lines+markers", "marker": {"size": 5}, "showlegend": False},
        style.points([best], [scores[best]], f"Lowest, h = {best}", style.ACCENT, 12) | hover,
    ]
    if h != best and h in scores.index:
        in_use = style.points([h], [scores[h]], f"In use, h = {h}", style.INK, 14, "circle-open")
        traces.append(in_use | hover)
    x = style.x_axis("Half-width, h", **({"dtick": 1} if len(scores) < 8 else {}))
    is_sum = analysis.bandwidth.rule == "paper"
    measure = "Sum of squared errors" if is_sum else "Mean squared error"
    is_chosen = analysis.bandwidth.rule in ("cv", "paper")
    title = "<b>Cross-validation</b> " + ("chooses h" if is_chosen else "against h")
    panel = style.panel(1, title, _BOX, x, _errors(measure, analysis))
    return style.figure(traces, [panel], "Cross-validation score against h")


def ratio_figure(analysis: Analysis) -> Json:
    """In-sample MSRE against the ratio. A best ratio of 0 or ∞ sits on the edge of the axis."""
    fits = analysis.fits
    lines = {name: fit for name, fit in fits.items() if isinstance(fit, LineFit)}
    middles = [-math.log10(fit.line.s) for fit in lines.values() if fit.line.s] or [0]
    ratios = np.logspace(min(middles) - 2.5, max(middles) + 2.5, 91)
    traces = []
    for place, (name, fit) in enumerate(lines.items()):
        dash = style.dash_style(place - 1) if place else "solid"
        curve = style.line(ratios, fit.msre_at(ratios), name, style.family_colour(name), 2, dash)
        hover = "%{y:,.5~g} at δ²/σ² = %{x:.3~g}"
        traces.append(curve | {"legendgroup": name, "hovertemplate": hover})
    for name, each in fits.items():
        colour, label = style.family_colour(name), short_name(name, analysis.problem.target)
        if each.ratio is not None:
            at = float(np.clip(each.ratio, ratios[0], ratios[-1]))
            symbol = "circle" if name in lines else "diamond"
            point = style.points([at], [each.msre], label, colour, 11, symbol, legendgroup=name)
            hover = f"{rounded(each.msre, 4)} at δ²/σ² = {rounded(each.ratio)}"
            traces.append(point | {"showlegend": name not in lines, "hovertemplate": hover})
        elif name == "DAF":
            level = style.line(ratios, each.msre_at(ratios), label, colour, 1.5, style.DASHES[2])
            traces.append(level | {"hovertemplate": "%{y:,.5~g}"})
    x = style.x_axis("Signal to noise, δ²/σ²", type="log", exponentformat="power")
    title = "<b>Revision error</b> chooses the ratio"
    panel = style.panel(1, title, _BOX, x, _errors("MSRE", analysis))
    return style.figure(traces, [panel], "Mean square revision error against the ratio")


def shrinking_figure(analysis: Analysis, others: Iterable[str] = ()) -> Json:
    """The revision still to come against q; needs a backtest."""
    assert analysis.backtest is not None
    keys = [analysis.method, "auto", analysis.problem.baseline, *others]
    return by_q_figure(analysis.backtest, keys)


def by_q_figure(backtest: Backtest, keys: Iterable[str]) -> Json:
    """The same for any methods of a backtest, the first of them in bold."""
    traces = [
        style.line(
            np.arange(backtest.h + 1),
            backtest.by_q_of(key),
            short_name(key, backtest.target),
            style.family_colour(key),
            1.75 if place else 2.5,
            style.dash_style(place - 1) if place else "solid",
            hovertemplate="%{y:,.4~g} after %{x} more",
        )
        for place, key in enumerate(dict.fromkeys(keys))
        if key in backtest
    ]
    x = style.x_axis("Future observations, q", **({"dtick": 1} if backtest.h < 13 else {}))
    y = _errors("RMS revision to come", backtest, rangemode="tozero")
    panel = style.panel(1, "<b>Revisions shrink</b> as data arrive", _BOX, x, y)
    return style.figure(traces, [panel], "Revision still to come after q more observations")
