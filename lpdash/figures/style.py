"""The look that every chart shares.

Figures are plain dicts, since building `go.Figure` objects costs more than the mathematics.
They are drawn in the light colours; the browser swaps in `DARK` when the theme asks for it.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lpdash.filters import FAMILIES

Json = dict[str, Any]

DARK: dict[str, str] = {}


def _colour(light: str, dark: str) -> str:
    DARK[light] = dark
    return light


PAPER = _colour("#ffffff", "#191c23")
INK = _colour("#1c2230", "#e9ebf0")
MUTED = _colour("#5b6373", "#a3abba")
FAINT = _colour("#a4abb8", "#69717f")
GRID = _colour("#eceef2", "#282c36")
ACCENT = _colour("#4f46b8", "#a9a2ff")
ACCENT_WASH = _colour("rgba(79,70,184,0.16)", "rgba(169,162,255,0.22)")
SHADE = _colour("rgba(91,99,115,0.07)", "rgba(163,171,186,0.08)")

# After Okabe and Ito, so that they stay apart for colour-blind readers.
_CATEGORIES = (
    _colour("#0072b2", "#56b4e9"),
    _colour("#d55e00", "#ff9147"),
    _colour("#009270", "#35cfa3"),
    _colour("#bf5a9a", "#e594c4"),
    _colour("#b58500", "#ecc445"),
    _colour("#3fa4dc", "#a5d8f5"),
    _colour("#8a5a3c", "#cfa184"),
    _colour("#6b8a12", "#b0cf55"),
    _colour("#a32545", "#f2748f"),
    _colour("#a1279b", "#e67fe0"),
)
_METHOD_COLOURS = {
    # Far from the ink of the final trend, in hue and in lightness.
    "auto": _colour("#e62e7b", "#ff5fa2"),
    "fitted": _colour("#5a2fd0", "#b69cff"),
    "fitted_calm": _colour("#1f5f4b", "#8fe3c8"),
    "forecast": _colour("#0d7a86", "#4fd0dc"),
    "forecast_recent": _colour("#8d5fb8", "#c9a0f0"),
    "paper": _colour("#6e6a3a", "#c4bf88"),
}
DASHES = ("6px,3px", "2px,3px", "9px,3px,2px,3px", "13px,4px", "9px,3px,2px,3px,2px,3px")
SYMBOLS = ("square", "diamond", "triangle-up", "triangle-down", "hexagon")

# An ordered scale for q, lags and vintages, which runs from warm to cool in both themes.
_ORDERED = [
    _colour(*pair)
    for pair in zip(
        "#e08a00 #e2741c #df5f33 #d54d48 #c63e5b #b2346c #9b317b #833388 #6a3a92 #4f439a "
        "#364b9b #1d5194 #075485".split(),
        "#ffc04d #ffab52 #ff975e #fd856e #f6787f #e97091 #d76ea3 #c271b5 #aa78c6 #9081d4 "
        "#768bdd #5c95e0 #469edb".split(),
        strict=True,
    )
]
MOST_ORDERED = len(_ORDERED)

FONT = "Inter, 'Segoe UI', Helvetica, Arial, sans-serif"
CONFIG: Json = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "doubleClick": "autosize",
}


def family_colour(name: str) -> str:
    """One colour per family or method in every chart; the accent for pasted weights."""
    names, key = [family.lower() for family in FAMILIES], name.lower().removeprefix("local_")
    if key not in names:
        return _METHOD_COLOURS.get(key, ACCENT)
    return _CATEGORIES[names.index(key) % len(_CATEGORIES)]


def dash_style(place: int) -> str:
    return DASHES[place % len(DASHES)]


def ordered_colour(place: int, count: int) -> str:
    return _ORDERED[round(place / max(count - 1, 1) * (len(_ORDERED) - 1))]


def spread(values: Sequence[int]) -> list[int]:
    """As many of `values` as can be told apart, keeping the first few and the last."""
    if len(values) <= MOST_ORDERED:
        return list(values)
    extra = (len(values) - MOST_ORDERED) * np.linspace(0, 1, MOST_ORDERED) ** 3
    return [values[place + round(more)] for place, more in enumerate(extra)]


def literal(text: object) -> str:
    """Users' text, with everything that Plotly would read as markup escaped."""
    escapes = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", "$": "&#36;"}
    return str(text).translate(str.maketrans(escapes))


def line(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str,
    width: float = 2,
    dash: str = "solid",
    **more: Any,
) -> Json:
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style} | more


def points(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str,
    size: float = 9,
    symbol: str = "circle",
    **more: Any,
) -> Json:
    style = {"color": colour, "size": size, "symbol": symbol}
    trace = {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": style}
    return trace | more


def on_panel(number: int) -> Json:
    """The keys that put a trace on the numbered panel, counted from 1."""
    suffix = "" if number == 1 else number
    return {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}


def axis(title: str = "", **more: Any) -> Json:
    return {
        "title": {"text": title, "font": {"size": 12, "color": MUTED}, "standoff": 8},
        "tickfont": {"size": 12, "color": MUTED},
        "gridcolor": GRID,
        "linecolor": FAINT,
        "zerolinecolor": FAINT,
    } | more


def x_axis(title: str = "", **more: Any) -> Json:
    return axis(title, showgrid=False, zeroline=False, showline=True) | more


def panel(number: int, title: str, box: Sequence[float], x: Json, y: Json) -> Json:
    """The axes and heading of one panel; `box` is left, right, bottom and top, from 0 to 1."""
    refs = on_panel(number)
    suffix = refs["xaxis"][1:]
    heading = {
        "text": title,
        "xref": "paper",
        "yref": "paper",
        "x": box[0],
        "y": box[3],
        "xanchor": "left",
        "yanchor": "bottom",
        "showarrow": False,
        "font": {"size": 13, "color": INK},
    }
    return {
        f"xaxis{suffix}": {"domain": list(box[:2]), "anchor": refs["yaxis"]} | x,
        f"yaxis{suffix}": {"domain": list(box[2:]), "anchor": refs["xaxis"]} | y,
        "annotations": [heading] if title else [],
    }


def figure(traces: list[Json], panels: Sequence[Json], description: str, **more: Any) -> Json:
    """`description` is the chart's text alternative and the title of an exported picture."""
    layout: Json = {
        "font": {"family": FONT, "size": 12, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "margin": {"l": 58, "r": 16, "t": 30, "b": 52},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "showlegend": True,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": FAINT, "font": {"color": INK}},
        "meta": {"description": description} | more.pop("meta", {}),
    }
    notes = list(more.pop("annotations", []))
    for each in panels:
        layout |= each
        notes += each["annotations"]
    return {"data": traces, "layout": layout | {"annotations": notes} | more}
