"""The paper's way of choosing a filter, scored with hindsight and without it."""

import math
from typing import NamedTuple

from lpdash.analysis import Analysis
from lpdash.analysis.labels import Index
from lpdash.errors import InputError

FITTED = ("LC", "QL", "CQ")


class Standing(NamedTuple):
    """RMS revision over Musgrave's, on the same dates. Auto has no hindsight: NaN."""

    hindsight: float
    replayed: float


def typical_revisions(analysis: Analysis) -> dict[str, float]:
    """The root of each family's in-sample MSRE, which is in the series' own units."""
    return {family: math.sqrt(analysis.fits[family].msre) for family in FITTED}


def steepest_stretch(analysis: Analysis, length: int) -> Index:
    """The dates around the final trend's fastest move, where the families differ most."""
    final = analysis.frame["final"].dropna()
    length = min(length, len(final))
    middle = int(final.diff(length // 4).abs().fillna(0).argmax()) - length // 8
    first = min(max(middle - length // 2, 0), len(final) - length)
    return final.index[first : first + length]


def standings(analysis: Analysis) -> dict[str, Standing]:
    """For each family, for the paper's rule of taking the best of them, and for auto."""
    if analysis.backtest is None:
        raise InputError("This series is too short to replay. Choose a longer one.")
    replayed = analysis.backtest.scores["relative"]
    if replayed.isna().any():
        raise InputError("This series is never revised, so no filter can win. Choose another.")
    found = {
        key: Standing(analysis.score(analysis.filter(0, key)).relative, replayed[key])
        for key in (*FITTED, "paper")
    }
    return found | {"auto": Standing(math.nan, replayed["auto"])}
