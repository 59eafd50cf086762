"""Where a series comes in. The browser runs these parts (assets/upload.js, assets/picker.js)."""

from dash import html
from dash.development.base_component import Component

from lpdash.examples import examples
from lpdash.reading import MAX_FILE_BYTES, OPTIONS
from lpdash.web import blocks, controls
from lpdash.web.controls import attributes, button, native_input
from lpdash.web.series_view.source import UPLOAD


def source_card() -> Component:
    drop = html.Label(
        [
            native_input("file", id="file", aria_describedby="privacy"),
            html.B("Drop a file, or choose one"),
            html.Span(f"CSV, text or a workbook, up to {MAX_FILE_BYTES >> 20} MB"),
        ],
        className="drop",
    )
    privacy = (
        "Your data go to this server's memory, never to its disk or logs. Only this tab keeps them."
    )
    listing = [
        html.Option("Your file", id="your-file", value=UPLOAD, hidden=True),
        *controls.options({key: example.title for key, example in examples().items()}),
    ]
    paste = [
        html.Textarea(
            id="pasted",
            rows=5,
            placeholder="Dates and values, or values alone",
            **attributes(aria_label="Pasted data"),
        ),
        button("Use these data", look="primary", data_action="usePasted"),
    ]
    return html.Section(
        [
            html.Div([drop, html.P(privacy, id="privacy", className="hint")]),
            blocks.problem("upload-problem"),
            html.Div(id="upload-choices", className="choices"),
            blocks.folded("Paste from a spreadsheet", *paste, id="paste"),
            controls.select("data", "Or pick an example", listing),
            _picker(),
            html.Div(
                [html.P(id="read-line", role="status"), html.P(id="credit", className="hint")]
            ),
            blocks.folded("Preview", _preview(), id="previewing"),
            blocks.folded("Reading options", *_options(), id="reading-options"),
        ],
        className="side card source",
        **attributes(aria_label="The series"),
    )


def _picker() -> Component:
    search = native_input(
        "search", id="picker-search", placeholder="Search by name", autoComplete="off"
    )
    return html.Div(
        [
            html.Label(id="picker-label", htmlFor="picker-search"),
            search,
            html.Select(id="picker-list", size="5", **attributes(aria_label="Series in the file")),
            controls.refusal("column"),
        ],
        id="picker",
        className="field",
        hidden=True,
    )


def _preview() -> Component:
    named = attributes(aria_label="The file's own cells, where the series begins")
    return html.Div(html.Table(id="preview"), className="table", tabIndex=0, role="region", **named)


def _options() -> list[Component]:
    def field(key: str) -> Component:
        choices = controls.options({"": "From the file", **OPTIONS[key].choices})
        menu = html.Select(choices, id=f"reading-{key}", **attributes(data_option=key))
        label = html.Label(OPTIONS[key].label, htmlFor=f"reading-{key}")
        return html.Div([label, menu], className="field")

    return [html.P(id="reading-file", className="hint"), *map(field, OPTIONS)]
