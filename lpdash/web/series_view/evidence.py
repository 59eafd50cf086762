"""The evidence below the chart: the paper's in-sample method, the replay, and the code."""

from typing import Any

from dash import Output, html
from dash.development.base_component import Component

from lpdash.analysis import Analysis, Backtest
from lpdash.exports import command, file_stem, snippet
from lpdash.figures.evidence import bandwidth_figure, ratio_figure, shrinking_figure
from lpdash.figures.revision_split import split_figure
from lpdash.figures.tables import Table, fits_table, short_name, split_ranking
from lpdash.formatting import counted, listed
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.series_view.study import Study
from lpdash.web.settings import SHARED

SPLIT = blocks.Chart("series", "split", "the two parts of each revision")
BANDWIDTH = blocks.Chart("series", "bandwidth", "cross-validation against h")
RATIOS = blocks.Chart("series", "ratios", "revision error against the ratio")
SHRINKING = blocks.Chart("series", "shrinking", "revisions against q")

# The settings that it depends on.
SETTINGS = [
    name
    for name in (*SHARED, "compare", "noise", "previous")
    if name not in ("q", "pins", "future")
]
OUTPUTS = {
    "verdict": Output("verdict-note", "children"),
    "no_releases": Output("releases", "hidden"),
    "releases_note": Output("releases-note", "children"),
    "split": SPLIT.figure,
    "evidence_note": Output("evidence-note", "children"),
    "bandwidth": BANDWIDTH.figure,
    "ratios": RATIOS.figure,
    "fits": Output("fits", "children"),
    "no_replay": Output("replay", "hidden"),
    "replay_note": Output("replay-note", "children"),
    "ranking": Output("ranking", "children"),
    "shrinking": SHRINKING.figure,
    "reproduce_note": Output("reproduce-note", "children"),
    "snippet": Output("snippet", "children"),
    "command": Output("command", "children"),
}
NOTHING: dict[str, Any] = dict.fromkeys(OUTPUTS) | {"no_releases": True, "no_replay": True}


def show(address: Address, study: Study) -> dict[str, Any]:
    analysis, recipe, title = study.analysis, study.recipe, study.source.title
    where = f"Run these in a folder that holds your data as {recipe.file}."
    results = {
        "verdict": f"{analysis.verdict}\n{analysis.mcd_sentence}",
        "no_releases": analysis.releases is None,
        "evidence_note": (
            "Cross-validation predicts each observation from its neighbours, and takes the h that "
            "misses least. Each family then gets the ratio with the least mean square revision "
            f"error (MSRE). Here {analysis.paper_choice} wins, on the data that it was fitted to."
        ),
        "bandwidth": blocks.drawn(bandwidth_figure(analysis), file_stem(title, "cross-validation")),
        "ratios": blocks.drawn(ratio_figure(analysis), file_stem(title, "msre")),
        "fits": _table("The paper's filters", fits_table(analysis), analysis.paper_choice),
        "no_replay": analysis.backtest is None,
        "reproduce_note": "" if recipe.is_example else where,
        "snippet": snippet(recipe),
        "command": command(recipe),
    }
    if releases := analysis.releases:
        split = split_figure(analysis, title, recipe.unit)
        results |= {
            "releases_note": releases.sentence,
            "split": blocks.drawn(split, file_stem(title, "revision-parts")),
        }
    if backtest := analysis.backtest:
        by_q = shrinking_figure(analysis, address["compare"])
        results |= {
            "replay_note": _about_the_replay(analysis, backtest),
            "ranking": _ranking(analysis),
            "shrinking": blocks.drawn(by_q, file_stem(title, "revisions-by-q")),
        }
    return results


def _ranking(analysis: Analysis) -> list[Component]:
    main, rest, in_use = split_ranking(analysis)
    parts = [_table("Ranking", main, in_use)]
    if rest.rows:
        others = _table("The other methods", rest, in_use)
        about = "A family with its own final trend aims at another target, so it comes last."
        label = counted(len(rest.rows), "other method")
        parts.append(blocks.folded(label, others, html.P(about, className="hint"), id="others"))
    return parts


def _table(caption: str, table: Table, marked: str) -> Component:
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
