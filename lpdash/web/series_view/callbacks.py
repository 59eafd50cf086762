"""From the settings and the series, through an analysis, to all that the Series view shows."""

from collections.abc import Callable
from typing import Any

from dash import ALL, Dash, Input, Output, State

from lpdash.analysis import Analysis, LongGapError
from lpdash.errors import InputError
from lpdash.exports import Download, command, report, snippet, table_csv, weights_csv, workbook
from lpdash.reading import describe
from lpdash.recipe import Recipe
from lpdash.web.controls import change_button
from lpdash.web.form import UPLOAD, RequestState, well_formed
from lpdash.web.series_view import answer, evidence, last_month, preparation, stage, tradeoff
from lpdash.web.series_view.form import FORM
from lpdash.web.series_view.layout import CHART
from lpdash.web.series_view.source import load
from lpdash.web.series_view.study import study
from lpdash.web.view import Results, browser, draws

# A workbook is built in memory, where each row takes about 2 kB.
_MOST_WORKBOOK_ROWS = 100_000


@draws(
    chart=CHART.figure,
    tradeoff=tradeoff.CHART.figure,
    method_line=Output("method-line", "children"),
    today_figures=Output("today-figures", "children"),
    weight_table=Output("weight-table", "children"),
    note=Output("stage-note", "children"),
    look=Output("series-stage", "className"),
    no_results=Output("series-results", "hidden"),
    explore=Output("explore", "href"),
    own_filters=Output("own-filters", "children"),
)
def draw_chart(state: RequestState) -> Results:
    try:
        found = study(state)
    except InputError:
        return {"no_results": True}  # The answer says why.
    try:
        results = stage.show(state, found)
    except InputError as error:
        results = {"note": str(error)}
    looks = {
        "tall": stage.shows_growth(state.address),
        "two-panes": results.get("tradeoff") or results.get("today_figures"),
    }
    names = ["card stage", f"on-{state.address['tab']}", *filter(looks.get, looks)]
    return results | {"look": " ".join(names)}


@draws(
    recommendation=Output("recommendation", "children"),
    detail=Output("advice-detail", "children"),
    adopt=Output("adopt", "children"),
    headline=Output("headline", "children"),
    turn=Output("turn", "children"),
    figures=Output("figures", "children"),
    questions=Output("questions", "children"),
    warnings=Output("series-warnings", "children"),
    problem=Output("series-problem", "children"),
    remedy=Output("series-remedy", "children"),
)
def write_answer(state: RequestState) -> Results:
    notices: tuple[str, ...] = ()
    try:
        notices = load(state).recipe.notices
        found = study(state)
    except InputError as error:
        return _no_answer(error, notices)
    return answer.show(state.address, found)


@draws(
    read_line=Output("read-line", "children"),
    credit=Output("credit", "children"),
    example=Output("example-preview", "data"),
    preparation=Output("preparation-summary", "children"),
    shocks=Output("shock-list", "children"),
    last_month=Output("last-month", "children"),
    study=Output("series-study", "data"),
    no_releases=Output("releases", "hidden"),
    no_replay=Output("replay", "hidden"),
    reproduce_note=Output("reproduce-note", "children"),
    snippet=Output("snippet", "children"),
    command=Output("command", "children"),
)
def write_details(state: RequestState) -> Results:
    """What does not follow a drag: the series, its preparation, last month, and the code."""
    results: dict[str, Any] = {"preparation": "Preparation"}
    try:
        source = load(state)
        results |= {
            "read_line": f"{describe(source.series.rename(source.title))}.",
            "credit": source.recipe.credit and f"Source: {source.recipe.credit}.",
            "example": source.preview,
        }
        found = study(state)
    except InputError:
        return results  # The answer says why.
    if releases := found.analysis.releases:
        results["read_line"] += f" {releases.summary}"
    return {
        **results,
        **preparation.show(found.analysis),
        **last_month.show(state, found),
        **evidence.outline(state.address, found),
        **_reproduction(last_month.with_changes(state, found).recipe),
    }


def _reproduction(recipe: Recipe) -> dict[str, Any]:
    where = f"Run these in a folder that holds your data as {recipe.file}."
    return {
        "reproduce_note": "" if recipe.is_example else where,
        "snippet": snippet(recipe),
        "command": command(recipe),
    }


def _no_answer(error: InputError, notices: tuple[str, ...]) -> dict[str, Any]:
    results: dict[str, Any] = {
        "recommendation": "No trend yet",
        "problem": str(error),
        "warnings": "\n".join(notices),
    }
    if isinstance(error, LongGapError):
        label = f"Start the sample at {error.start}"
        results["remedy"] = change_button(
            "series", "remedy", label, {"start": error.start}, "primary"
        )
    return results


def add_callbacks(app: Dash) -> None:
    app.clientside_callback(
        browser("askForEvidence"),
        Output("series-evidence", "data"),
        Input("series-study", "data"),
        Input("series-scrolled", "data"),
        State("series-evidence", "data"),
    )

    @app.callback(
        output=evidence.OUTPUTS,
        inputs={"asked": Input("series-evidence", "data"), "upload": State(UPLOAD, "data")},
        prevent_initial_call=True,
    )
    def show_evidence(asked: Any, upload: Any) -> Results:
        with well_formed():
            parts = [evidence.PARTS[name] for name in dict.fromkeys(asked["parts"])]
        results: dict[str, Any] = dict.fromkeys(evidence.OUTPUTS)
        for part in parts:
            state = FORM.read(asked, upload=upload)
            try:
                results |= part(state.address, study(state))
            except InputError as error:
                results["verdict"] = str(error)
        return results

    _add_file_callbacks(app)
    copies = Input({"copy": ALL}, "n_clicks")
    app.clientside_callback(browser("copyCode"), copies, prevent_initial_call=True)


def _add_file_callbacks(app: Dash) -> None:
    """These run in the browser, which alone holds an uploaded file (assets/upload.js)."""
    # Dash runs a Store's callbacks whenever it is written, even with the data that it had.
    app.clientside_callback(
        browser("ifChanged"),
        Output("example-shown", "data"),
        Input("example-preview", "data"),
        State("example-shown", "data"),
    )
    options = {"option": ALL}
    app.clientside_callback(
        browser("showFile"),
        Output("upload-problem", "children"),
        Output("upload-waiting", "children"),
        Output("upload-choices", "children"),
        Output("upload-picker", "names"),
        Output("upload-picker", "value"),
        Output("upload-picker", "noun"),
        Output("preview", "children"),
        Output("reading-options", "hidden"),
        Output("reading-file", "children"),
        Output(options, "value"),
        Input("example-shown", "data"),
        Input("reading", "data"),
    )
    answers = Input({"answers": ALL, "answer": ALL}, "n_clicks")
    inputs: dict[str, list[Any]] = {
        "pickSeries": [Input("upload-picker", "value")],
        "setReadingOptions": [Input(options, "value"), answers],
        "usePasted": [Input("use-pasted", "n_clicks"), State("pasted", "value")],
    }
    for function, sources in inputs.items():
        app.clientside_callback(browser(function), *sources, prevent_initial_call=True)


def _workbook(analysis: Analysis, recipe: Recipe) -> Download:
    if len(analysis.frame) > _MOST_WORKBOOK_ROWS:
        raise InputError(
            f"A workbook from this page holds at most {_MOST_WORKBOOK_ROWS:,} observations. "
            "Download the CSV files, or add --output result.xlsx to the command."
        )
    return workbook(analysis, recipe)


def _download(export: Callable[[Analysis, Recipe], Download]) -> Callable[[RequestState], Download]:
    def make(state: RequestState) -> Download:
        found = last_month.with_changes(state, study(state))
        return export(found.analysis, found.recipe)

    return make


DOWNLOADS = {
    "table": _download(table_csv),
    "weights": _download(weights_csv),
    "these-weights": _download(weights_csv),  # The button on the Weights tab.
    "workbook": _download(_workbook),
    "report": _download(report),
}
