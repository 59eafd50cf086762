"""Where to put labels beside their points so that none hides another. All sizes are in pixels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lpdash.filters import Floats

_ANGLES = np.radians(np.arange(0, 360, 22.5))
_GAPS = np.array([11, 18, 28, 42, 60, 82, 110])
_POINT_RADIUS = 7
_PADDING = 2
# What each fault costs, as a number of pixels further from the point.
_ON_A_LABEL, _ON_A_POINT, _ON_THE_CURVE, _MISLEADING = 10_000, 300, 40, 15


class Label(NamedTuple):
    """The point that it names, and the size of its text."""

    x: float
    y: float
    width: float
    height: float


class Placed(NamedTuple):
    """A label's centre, and the end of a line to it from its point; `gap` is that line's length."""

    centre: Floats
    edge: Floats
    gap: float


def place_labels(
    labels: Sequence[Label], points: Floats, curve: Floats, area: tuple[float, float], level: float
) -> list[Placed]:
    """Each label in turn takes the nearest free place.

    `points` and `curve` are rows of x, y. A line runs across the plot at the height `level`.
    """
    directions = np.tile(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), (len(_GAPS), 1))
    gaps = np.repeat(_GAPS, len(_ANGLES))
    placed: list[Placed] = []
    halves = np.array([[label.width / 2, label.height / 2] for label in labels]) + _PADDING
    lines = np.linspace((0, level), (area[0], level), 6)
    for label, half in zip(labels, halves, strict=True):
        point = np.array([label.x, label.y])
        strangers = points[(points != point).any(axis=1)]
        edges = point + gaps[:, None] * directions
        # The text begins at the edge, and runs on away from the point.
        centres = edges + half * np.clip(1.5 * directions, -1, 1)
        others = np.reshape([each.centre for each in placed], (-1, 2))
        sizes = halves[: len(placed)]
        outside = ((centres < half) | (centres > area - half)).any(axis=1)
        # The line to a label, and the label's own start, should pass no other point or label.
        paths = np.linspace(point + _GAPS[0] * directions, edges, 4)
        cost = (
            gaps
            + _ON_A_LABEL * (outside + _count_within(centres, others, half + sizes))
            + _ON_A_POINT * _count_within(centres, points, half + _POINT_RADIUS - _PADDING)
            + _ON_THE_CURVE * np.minimum(_count_within(centres, curve, half), 2)
            + _MISLEADING * _count_within(centres, strangers, half + _GAPS[0]).clip(max=1)
            + _MISLEADING * _count_within(centres, lines, half)
            + _MISLEADING * _count_within(paths, others, sizes).sum(axis=0)
            + _MISLEADING * _count_within(paths, points, np.full(2, _POINT_RADIUS)).sum(axis=0)
        )
        best = int(cost.argmin())
        placed.append(Placed(centres[best], edges[best], float(gaps[best])))
        lines = np.vstack([lines, np.linspace(point, edges[best], 5)])
    return placed


def _count_within(centres: Floats, others: Floats, reach: Floats) -> Floats:
    """For each centre, how many of `others` are within `reach` of it both across and up."""
    across, up = (np.abs(centres[..., None, k] - others[:, k]) < reach[..., k] for k in (0, 1))
    return np.asarray((across & up).sum(axis=-1))
