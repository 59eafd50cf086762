"""The evidence behind the answer: the paper's in-sample method, and the replay."""

from dash.development.base_component import Component

from lpdash.analysis import Analysis, Backtest
from lpdash.exports.files import file_stem
from lpdash.figures.evidence import bandwidth_figure, ratio_figure, shrinking_figure
from lpdash.figures.tables import Table, fits_table, ranking_table, short_name
from lpdash.formatting import listed
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.series_view.study import Study
from lpdash.web.view import Reply


def show(address: Address, study: Study, reply: Reply) -> None:
    analysis, title = study.analysis, study.source.title
    reply.chart("bandwidth", bandwidth_figure(analysis), file_stem(title, "cross-validation"))
    reply.chart("ratios", ratio_figure(analysis), file_stem(title, "msre"))
    reply.parts["fits"] = _table("The paper's filters", fits_table(analysis), analysis.paper_choice)
    reply.text(
        "evidence-note",
        "Cross-validation predicts each observation from its neighbours, and takes the h that "
        "misses least. Each family then gets the ratio with the least mean square revision error "
        f"(MSRE). Here {analysis.paper_choice} wins, on the data that it was fitted to.",
    )
    reply.show("replay", analysis.backtest)
    if backtest := analysis.backtest:
        reply.text("replay-note", _about_the_replay(analysis, backtest))
        reply.parts["ranking"] = _table("Ranking", ranking_table(backtest), analysis.method)
        figure = shrinking_figure(analysis, address["compare"])
        reply.chart("shrinking", figure, file_stem(title, "revisions-by-q"))


def _table(caption: str, table: Table, marked: str) -> Component:
    header = [blocks.term(*heading) for heading in table.header]
    row = list(table.rows).index(marked) if marked in table.rows else -1
    return blocks.table(caption, header, list(table.rows.values()), (row, None))


def _about_the_replay(analysis: Analysis, backtest: Backtest) -> str:
    first, last = map(analysis.frequency.label, backtest.dates[[0, -1]])
    sentences = [
        f"Scored on {len(backtest.dates):,} dates from {first} to {last}. At each, a method saw "
        "only the data so far, and refitted its ratio or model from them."
    ]
    if analysis.bandwidth.rule != "given":
        sentences.append(f"Only h = {analysis.h} was chosen on the whole sample.")
    if backtest.tied:
        best, *close = map(short_name, backtest.tied)
        sentences.append(f"The leader, {best}, is within chance of {listed(close)}.")
    sentences.append("A family with its own final trend aims at another target, so it comes last.")
    return " ".join(sentences)
