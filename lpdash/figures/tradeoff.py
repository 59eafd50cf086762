"""Noise passed against delay: what each filter gives up for what."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lpdash.figures import style
from lpdash.figures.response import Curve
from lpdash.figures.style import Json
from lpdash.filters import Filter, RatioLine, mean_delay, noise_passed
from lpdash.formatting import rounded

_SHARES = np.linspace(0, 1, 21)
_HOVER = "%{hovertext}<br>Noise passed %{y:.3f}, delay %{x:.2f}<extra></extra>"


class Option(NamedTuple):
    """A filter, and the settings that a click on it chooses."""

    curve: Curve
    settings: Mapping[str, object]


def tradeoff_figure(
    path: Mapping[str, RatioLine],
    options: Sequence[Option],
    current: Curve,
    description: str,
    unit: str,
) -> Json:
    traces = [_path_trace(name, line) for name, line in path.items()]
    traces += [_point(option) for option in options]
    ring = style.points(*_places([current.filter]), "Current filter", style.INK, 22, "circle-open")
    ring["marker"]["line"] = {"width": 2}
    panel = style.panel(
        1,
        "<b>Lower left is better</b>: calm and prompt",
        (0, 1, 0, 0.94),
        style.x_axis(f"Delay of long cycles, in {unit}s", zeroline=True),
        style.axis("Share of noise variance passed", rangemode="tozero"),
    )
    return style.figure([*traces, ring | {"hoverinfo": "skip"}], [panel], description)


def _places(filters: Sequence[Filter]) -> tuple[list[float], list[float]]:
    return [mean_delay(each) for each in filters], [noise_passed(each) for each in filters]


def _point(option: Option) -> Json:
    """A family is named beside its point; a pin has its letter there, and a legend entry."""
    curve = option.curve
    label, _, details = curve.name.partition(": ")
    return style.points(
        *_places([curve.filter]),
        curve.name,
        curve.colour,
        12,
        curve.symbol,
        mode="markers+text",
        text=[label],
        textposition="bottom left" if details else "top right",
        cliponaxis=False,
        showlegend=bool(details),
        legendgroup=curve.group,
        hovertext=[curve.name],
        customdata=[option.settings],
        hovertemplate=_HOVER,
    )


def _path_trace(name: str, line: RatioLine) -> Json:
    ratios = [float(f"{line.ratio(share):.3g}") for share in _SHARES]
    return style.line(
        *_places([line.at(ratio) for ratio in ratios]),
        f"{name}, ratio 0 to ∞",
        style.family_colour(name),
        3,
        mode="lines+markers",
        marker={"size": 5},
        hovertext=[f"{name}, δ²/σ² = {rounded(ratio)}" for ratio in ratios],
        customdata=[{"family": name, "ratio": str(ratio), "timeliness": None} for ratio in ratios],
        hovertemplate=_HOVER,
    )
