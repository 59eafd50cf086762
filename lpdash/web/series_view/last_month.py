"""Last month's analysis on the page: the offer to keep its choices, and why the trend moved.

The browser keeps it beside the uploaded series. The setting `previous` is 1 once its choices have
been written into the address, and 0 once the visitor has declined them.
"""

from dataclasses import replace
from typing import Any

from dash import html

from lpdash.errors import InputError
from lpdash.exports import file_stem
from lpdash.figures.changes import changes_figure
from lpdash.settings import Settings
from lpdash.updating import Outcome, SavedAnalysis, kept_recipe, run_series
from lpdash.web import blocks
from lpdash.web.controls import change_button
from lpdash.web.form import Draft, RequestState
from lpdash.web.series_view.last_analysis import last_analysis
from lpdash.web.series_view.source import load
from lpdash.web.series_view.study import Study, cached_analysis
from lpdash.web.settings import KEPT

_CHART = blocks.Chart("series", "changes-chart", "the chart of the move")


def keep_choices(draft: Draft) -> None:
    if (held := last_analysis(draft.state)) is None:
        raise InputError("This tab holds no analysis of last month's. Drop its workbook again.")
    saved = held[1]
    if saved.zeros and "zeros" not in draft.address:
        draft.address.set("zeros", saved.zeros)
    source = load(draft.state)
    # With no settings, so that each is last month's.
    bare = replace(source.recipe, vintages=bool(source.releases) and saved.replayed_releases)
    outcome = run_series(
        source.series, bare, saved, analyze=lambda recipe, *_: cached_analysis(source, recipe)
    )
    recipe = outcome.recipe
    texts: dict[str, str | None] = dict.fromkeys([*KEPT, "exclude", "end", "point"])
    texts |= {"preset": "paper", "start": recipe.start, **recipe.settings.texts()}
    if texts["family"] == "auto":
        texts["family"] = None
    for name, text in texts.items():
        draft.address.set(name, text)


def _update(saved: SavedAnalysis, study: Study) -> Outcome:
    """The address holds the kept choices already, and `study` their analysis."""
    series, recipe = study.source.series, study.recipe
    return run_series(series, recipe, saved, keep=False, analyze=lambda *_: study.analysis)


def with_changes(state: RequestState, study: Study) -> Study:
    """`study`, compared with last month's analysis if the visitor has asked for that."""
    if not state.address["previous"] or (held := last_analysis(state)) is None:
        return study
    file, saved = held
    try:
        outcome = _update(saved, study)
    except InputError as error:
        # Such as with a sample that ends too early. The result itself still stands.
        notices = (f"There is no comparison with last month. {error}", *study.recipe.notices)
        return replace(study, recipe=replace(study.recipe, notices=notices))
    kept, own = kept_recipe(saved, study.source.series, study.recipe), study.recipe.settings
    recipe = outcome.recipe
    # The command would keep a choice that the visitor has handed back to lpdash.
    defaults = {"family": "auto"} | ({} if own.preset else {"shocks": False})
    if kept.start == recipe.start and kept.settings == Settings.of({**defaults, **own}):
        recipe = replace(recipe, previous=file)
    return replace(study, recipe=recipe, analysis=outcome.analysis)


def show(state: RequestState, study: Study) -> dict[str, Any]:
    if state.address["previous"] is False:
        return {}
    close = change_button("series", "no-previous", "Close", {"previous": "0"}, "quiet")
    try:
        if (held := last_analysis(state)) is None:
            return {}
        file, saved = held
        outcome = _update(saved, study) if state.address["previous"] else None
    except InputError as error:
        return {"last_month": [html.P(f"There is no comparison with last month. {error}"), close]}
    if outcome is None or (report := outcome.analysis.update_report) is None:
        offer = (
            f"This is a later release of the series that you analysed up to {saved.end}. "
            "Keep the choices that you had then, and see why the trend moved?"
        )
        keep = change_button("series", "previous", "Keep my choices", {"previous": "1"}, "primary")
        no = change_button("series", "no-previous", "No, start afresh", {"previous": "0"})
        return {"last_month": [html.P(offer), html.Div([keep, no], className="actions")]}
    title = study.source.title
    figure = changes_figure(outcome.analysis, title, outcome.recipe.unit)
    origin = f"Compared with {file or f'your analysis up to {saved.end}'}."
    return {
        "last_month": [
            html.Div([html.H2("Why the trend moved"), close], className="heading"),
            html.P(f"{report.sentence} {report.turns}", "why-it-moved"),
            html.P("\n".join([origin, *report.notes]), "update-notes", className="hint"),
            # Made only now, so that every other visit is spared a hidden Plotly chart.
            _CHART.layout(blocks.drawn(figure, file_stem(title, "changes"))),
        ],
    }
