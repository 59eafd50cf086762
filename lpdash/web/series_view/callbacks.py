"""From the controls and the series, through an analysis, to all that the Series view shows."""

from contextlib import suppress
from typing import Any

from dash import ALL, Dash, Input, Output, State

from lpdash.analysis import Analysis, LongGapError
from lpdash.errors import InputError
from lpdash.exports import Download, Recipe, report, table_csv, weights_csv, workbook
from lpdash.reading import describe
from lpdash.web import blocks
from lpdash.web.controls import as_changes
from lpdash.web.form import UPLOAD, Page, Visit, well_formed
from lpdash.web.series_view import answer, evidence, preparation, settings, stage
from lpdash.web.series_view.form import CHART, DOWNLOADS, FORM, OVERRIDES
from lpdash.web.series_view.source import Source, load
from lpdash.web.series_view.study import Study
from lpdash.web.view import browser

# A workbook is built in memory, where each row takes about 2 kB.
_MOST_WORKBOOK_ROWS = 100_000


def add_callbacks(app: Dash) -> None:
    @app.callback(
        output=FORM.outputs,
        inputs={"controls": FORM.inputs, "upload": Input(UPLOAD, "data"), "click": CHART.clicks},
        prevent_initial_call=True,
    )
    def update_series(controls: dict[str, Any], upload: Any, click: Any) -> dict[str, Any]:
        visit = _read(controls, upload)
        if (point := visit.clicked(click)) and visit.address["tab"] == "trend":
            with well_formed(), suppress(InputError):
                preparation.select_clicked(visit, point["x"], _study(visit).analysis)
        return FORM.reply(visit, show(visit))

    # Apart from the answer, so that the main chart does not wait for three more.
    @app.callback(
        output=evidence.OUTPUTS,
        inputs={"asked": Input("study", "data"), "upload": State(UPLOAD, "data")},
    )
    def update_evidence(asked: Any, upload: Any) -> dict[str, Any]:
        if asked is None:
            return evidence.NOTHING
        with well_formed():
            visit = FORM.open(asked["query"], upload=upload)
        try:
            return evidence.NOTHING | evidence.show(visit.address, _study(visit))
        except InputError as error:
            return evidence.NOTHING | {"verdict": str(error)}

    @app.callback(
        DOWNLOADS.output,
        inputs={"_": DOWNLOADS.clicks, "controls": FORM.states, "upload": State(UPLOAD, "data")},
        prevent_initial_call=True,
    )
    def download_result(_: Any, controls: dict[str, Any], upload: Any) -> Any:
        def make(export: Any) -> Download:
            found = _study(_read(controls, upload))
            file: Download = export(found.analysis, found.recipe)
            return file

        files = {
            "table": table_csv,
            "weights": weights_csv,
            "workbook": _workbook,
            "report": report,
        }
        return DOWNLOADS.send(files, make)

    _add_file_callbacks(app)
    copies = Input({"copy": ALL}, "n_clicks")
    app.clientside_callback(browser("copyCode"), copies, prevent_initial_call=True)


def _add_file_callbacks(app: Dash) -> None:
    """These run in the browser, which alone holds an uploaded file (assets/upload.js)."""
    options = {"option": ALL}
    app.clientside_callback(
        browser("showFile"),
        Output("upload-problem", "children"),
        Output("upload-choices", "children"),
        Output("upload-picker", "names"),
        Output("upload-picker", "value"),
        Output("preview", "children"),
        Output("reading-options", "hidden"),
        Output("reading-file", "children"),
        Output(options, "value"),
        Input("example-preview", "data"),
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


def _read(controls: dict[str, Any], upload: Any) -> Visit:
    visit = FORM.read(controls, upload)
    if _stamp(upload) != visit.memory.get("stamp"):
        with well_formed():
            FORM.apply(visit, [(UPLOAD, "another" if upload["isAnother"] else "again")])
    return visit


def _stamp(upload: Any) -> Any:
    """When the browser took the upload in, which tells a new one from the last."""
    return upload.get("stamp") if isinstance(upload, dict) else None


def _study(visit: Visit) -> Study:
    return preparation.edited_study(visit, load(visit))


def show(visit: Visit) -> Page:
    visit.memory["stamp"] = _stamp(visit.upload)
    source = analysis = None
    try:
        source = load(visit)
        found = preparation.edited_study(visit, source)
        controls = settings.show(visit, source, found.analysis)
        staged = stage.show(visit, found)
        asked = {"query": visit.address.query(evidence.SETTINGS), "stamp": visit.memory["stamp"]}
        results = {**answer.show(visit.address, found), **staged.results, "study": asked}
        controls, analysis = {**controls, **staged.controls}, found.analysis
    except InputError as error:
        controls, results = settings.show(visit, source, None), _problem(error, source)
    if visit.held:
        return Page(controls, results)

    address, prepared = visit.address, preparation.show(visit, analysis)
    if source:
        replayed = analysis.releases.summary if analysis and analysis.releases else ""
        results |= {
            "read_line": f"{describe(source.series.rename(source.title))}. {replayed}".strip(),
            "credit": source.recipe.credit and f"Source: {source.recipe.credit}.",
            "example": source.preview,
        }
    results |= {
        "is_automatic": not any(name in address for name in OVERRIDES),
        "sample_open": blocks.opened(any(n in address for n in ("start", "end", "exclude"))),
        "more_open": blocks.opened(settings.has_own_sliders(address)),
    }
    return Page({**controls, **prepared.controls}, {**results, **prepared.results})


def _problem(error: InputError, source: Source | None) -> dict[str, Any]:
    results = {
        "headline": "No trend yet",
        "problem": str(error),
        "warnings": "\n".join(source.recipe.notices if source else ()),
        "no_answer": True,
        "no_results": True,
    }
    if isinstance(error, LongGapError):
        label, changes = f"Start the sample at {error.start}", as_changes({"start": error.start})
        results |= {"remedy": changes, "remedy_label": label}
    return results


def _workbook(analysis: Analysis, recipe: Recipe) -> Download:
    if len(analysis.frame) > _MOST_WORKBOOK_ROWS:
        raise InputError(
            f"A workbook from this page holds at most {_MOST_WORKBOOK_ROWS:,} observations. "
            "Download the CSV files, or add --output result.xlsx to the command."
        )
    return workbook(analysis, recipe)
