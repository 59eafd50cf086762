"""Each revision on real releases, as the data's part stacked on the filter's."""

import numpy as np

from lpdash.analysis import Analysis, Series
from lpdash.errors import InputError
from lpdash.figures import style, timeline
from lpdash.figures.style import Json
from lpdash.figures.timeline import xy

_SHOWN = 96
# A revision this many times the 95th percentile would flatten all the others in view.
_TOWERING = 3


def split_figure(analysis: Analysis, name: str, unit: str = "") -> Json:
    if analysis.releases is None:
        raise InputError("Only a replay on real releases has a split. Give the vintages.")
    split = analysis.releases.split
    split = split.loc[split["total"].first_valid_index() : split["total"].last_valid_index()]
    traces = [
        _bars(split["data"], "The data's part", style.ordered_colour(0, 2)),
        _bars(split["filter"], "The filter's part", style.ACCENT),
        style.line(*xy(split["total"]), "Whole revision", style.INK, 1.5),
    ]
    start, stop = _opening_view(split["total"])
    shown = split.index[start:stop]
    view = timeline.along(shown, -0.5), timeline.along(shown, len(shown) - 0.5)
    title = "Revision, per cent" if analysis.log else f"Revision, {unit}" if unit else "Revision"
    description = f"{name}: each revision of the trend, split between the data and the filter"
    figure = timeline.timeline_figure(
        analysis, traces, title, (), description, view, barmode="relative", bargap=0.15
    )
    figure["layout"]["yaxis"]["zeroline"] = True
    return figure


def _bars(part: Series, name: str, colour: str) -> Json:
    x, y = xy(part)
    marker = {"color": colour, "line": {"width": 0}}
    return {"type": "bar", "x": x, "y": y, "name": name, "marker": marker}


def _opening_view(total: Series) -> tuple[int, int]:
    """The latest stretch that holds no crisis, or else simply the latest."""
    sizes, length = total.abs().fillna(0).to_numpy(), min(_SHOWN, len(total))
    towering = np.convolve(sizes > _TOWERING * np.quantile(sizes, 0.95), np.ones(length), "valid")
    start = len(towering) - 1 - int((towering[::-1] > 0).argmin())
    return start, start + length
