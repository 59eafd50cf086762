"""The evidence below the chart: the replay, and the paper's in-sample method.

Each of `PARTS` is computed only once the visitor has scrolled to it (assets/evidence.js).
"""

from typing import Any

from dash import Output
from dash.development.base_component import Component

from lpdash.analysis import Analysis, Backtest
from lpdash.exports import file_stem
from lpdash.figures.evidence import bandwidth_figure, ratio_figure, shrinking_figure
from lpdash.figures.revision_split import split_figure
from lpdash.figures.tables import Table, fits_table, main_ranking, other_ranking, short_name
from lpdash.formatting import listed
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.series_view.study import Study
from lpdash.web.settings import SHARED

SPLIT = blocks.Chart("series", "split", "the two parts of each revision")
BANDWIDTH = blocks.Chart("series", "bandwidth", "cross-validation against h")
RATIOS = blocks.Chart("series", "ratios", "revision error against the ratio")
SHRINKING = blocks.Chart("series", "shrinking", "revisions against q")

# The settings that it depends on.
_SETTINGS = [
    name for name in (*SHARED, "compare", "previous") if name not in ("q", "pins", "future")
]
OUTPUTS = {
    "releases_note": Output("releases-note", "children"),
    "split": SPLIT.figure,
    "replay_note": Output("replay-note", "children"),
    "ranking": Output("ranking", "children"),
    "other_methods": Output("other-methods", "children"),
    "shrinking": SHRINKING.figure,
    "verdict": Output("verdict-note", "children"),
    "evidence_note": Output("evidence-note", "children"),
    "bandwidth": BANDWIDTH.figure,
    "ratios": RATIOS.figure,
    "fits": Output("fits", "children"),
}


def outline(address: Address, study: Study) -> dict[str, Any]:
    """Which sections there are, and what the browser is to ask for them with."""
    return {
        "study": {"query": address.query(_SETTINGS), "series": study.source.digest.hex()},
        "no_releases": not study.recipe.vintages,
        "no_replay": study.analysis.backtest is None,
    }


def _releases(_: Address, study: Study) -> dict[str, Any]:
    analysis, title = study.analysis, study.source.title
    if analysis.releases is None:
        return {}
    split = split_figure(analysis, title, study.recipe.unit)
    return {
        "releases_note": analysis.releases.sentence,
        "split": blocks.drawn(split, file_stem(title, "revision-parts")),
    }


def _ranking(_: Address, study: Study) -> dict[str, Any]:
    if (backtest := study.analysis.backtest) is None:
        return {}
    main, in_use = main_ranking(study.analysis)
    return {
        "replay_note": _about_the_replay(study.analysis, backtest),
        "ranking": _table("Ranking", main, in_use),
    }


def _other_methods(_: Address, study: Study) -> dict[str, Any]:
    if study.analysis.backtest is None:
        return {}
    return {"other_methods": _table("The other methods", other_ranking(study.analysis))}


def _shrinking(address: Address, study: Study) -> dict[str, Any]:
    if study.analysis.backtest is None:
        return {}
    figure = shrinking_figure(study.analysis, address["compare"])
    return {"shrinking": blocks.drawn(figure, file_stem(study.source.title, "revisions-by-q"))}


def _verdict(_: Address, study: Study) -> dict[str, Any]:
    return {"verdict": f"{study.analysis.verdict}\n{study.analysis.mcd_sentence}"}


def _in_sample(_: Address, study: Study) -> dict[str, Any]:
    analysis, title = study.analysis, study.source.title
    return {
        "evidence_note": (
            "Cross-validation predicts each observation from its neighbours, and takes the h that "
            "misses least. Each family then gets the ratio with the least mean square revision "
            f"error (MSRE). Here {analysis.paper_choice} wins, on the data that it was fitted to."
        ),
        "bandwidth": blocks.drawn(bandwidth_figure(analysis), file_stem(title, "cross-validation")),
        "ratios": blocks.drawn(ratio_figure(analysis), file_stem(title, "msre")),
        "fits": _table("The paper's filters", fits_table(analysis), analysis.paper_choice),
    }


PARTS = {
    "releases": _releases,
    "ranking": _ranking,
    "others": _other_methods,
    "shrinking": _shrinking,
    "verdict": _verdict,
    "in-sample": _in_sample,
}


def _table(caption: str, table: Table, marked: str = "") -> Component:
    row = list(table.rows).index(marked) if marked in table.rows else -1
    return blocks.table(caption, table.header, list(table.rows.values()), (row, None))


def _about_the_replay(analysis: Analysis, backtest: Backtest) -> str:
    first, last = map(analysis.frequency.label, backtest.dates[[0, -1]])
    sentences = [f"Scored on {len(backtest.dates):,} dates from {first} to {last}."]
    if backtest.tied:
        best, *close = map(short_name, backtest.tied)
        rivals = listed(close) if len(close) <= 3 else f"{len(close)} others"
        if backtest.tied[0] not in backtest.main_rows:
            best += " (under “other methods”)"
        sentences.append(f"{best} is ahead, but its lead over {rivals} may be chance.")
    return " ".join(sentences)
