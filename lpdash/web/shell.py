"""What stands around every view: the document, the header, and the callbacks that all share."""

import json
from collections.abc import Mapping
from typing import Any

from dash import MATCH, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from lpdash.figures import style
from lpdash.reading import MAX_FILE_BYTES
from lpdash.web.controls import attributes, button
from lpdash.web.form import NARROW, UPLOAD, well_formed
from lpdash.web.view import View, browser

# By element id: the name and path of each view in the header.
_NAVIGATION = {
    "to-filters": ("Filters", ""),
    "to-series": ("Series", "series"),
    "to-many": ("Many series", "many"),
    "to-learn": ("Learn", "learn"),
}


def index_page(prefix: str) -> str:
    """Dash's page template. Its messages stand outside the layout, to show when Dash is stuck."""
    constants = json.dumps({"dark": style.DARK, "maxFile": MAX_FILE_BYTES, "root": prefix})
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
{{%metas%}}
<meta name="description" content="Explore, compare and choose real-time trend filters.">
<title>{{%title%}}</title>
<link rel="icon" href="{prefix}assets/icon.svg">
<script src="{prefix}assets/early/theme.js"></script>
<script id="constants" type="application/json">{constants}</script>
{{%css%}}
</head>
<body>
<div id="splash" role="status"><b>lpdash</b><span>Loading real-time trend filters…</span></div>
<noscript><p class="problem">lpdash needs JavaScript. Turn it on and reload.</p></noscript>
{{%app_entry%}}
<input id="file" type="file" multiple hidden>
<div class="toasts">
<p id="connection" class="toast alarm" role="alert"></p>
<p id="failure" class="toast alarm" role="alert"></p>
<p id="toast" class="toast" role="status"></p>
<p id="progress" class="toast" role="status"></p>
</div>
{{%config%}}{{%scripts%}}{{%renderer%}}
</body>
</html>"""


def shell(prefix: str) -> Component:
    links = [
        html.A(name, id=id, href=prefix + path, **attributes(data_path=path))
        for id, (name, path) in _NAVIGATION.items()
    ]
    brand: list[Any] = [html.Img(src=f"{prefix}assets/icon.svg", alt=""), "lpdash"]
    header = [
        button("Skip to content", "skip", id="skip"),
        html.A(brand, href=prefix, className="brand", title="Start afresh"),
        html.Nav(links, **attributes(aria_label="Views")),
        html.Span("Today's trend, before the future arrives", className="tagline"),
        button("Copy link", id="copy-link"),
        button("Theme", "theme", id="theme"),
    ]
    return html.Div(
        [
            dcc.Location("url", refresh=False),
            *map(dcc.Store, ("opened", "edited", "screen", "message", "reading", NARROW, UPLOAD)),
            html.Header(header, className="top"),
            html.Main(id="page", tabIndex=-1, disable_n_clicks=True),
        ]
    )


def add_callbacks(app: Dash, views: Mapping[str, View]) -> None:
    @app.callback(
        Output("page", "children"),
        Input("opened", "data"),
        State(NARROW, "data"),
        prevent_initial_call=True,
    )
    def open_view(opened: Any, narrow: Any) -> Component:
        with well_formed():
            path, query = opened["path"].strip("/"), opened["query"].strip()
        view = views.get(path) or views["learn" if path.startswith("learn/") else ""]
        draft = view.form.open(query, narrow is True, opened.get(UPLOAD), opened.get("series"))
        if view.path != path:
            draft.notices.insert(0, f"There is no page at that address, so here is {view.title}.")
        return view.opened(draft)

    app.clientside_callback(browser("openAddress"), Output("opened", "data"), Input("url", "href"))
    for function, source in [
        ("skipToContent", Input("skip", "n_clicks")),
        ("copyLink", Input("copy-link", "n_clicks")),
        ("switchTheme", Input("theme", "n_clicks")),
        ("showMessage", Input("message", "data")),
    ]:
        app.clientside_callback(browser(function), source, prevent_initial_call=True)

    def chart(part: str) -> dict[str, Any]:
        return {"view": MATCH, "chart": MATCH, "part": part}

    app.clientside_callback(
        browser("drawChart"),
        Output(chart("graph"), "figure"),
        Output(chart("plot"), "hidden"),
        Output(chart("plot"), "aria-label"),
        Output(chart("reset"), "hidden"),
        Input(chart("figure"), "data"),
        Input(chart("graph"), "relayoutData"),
        Input(chart("reset"), "n_clicks"),
        Input("screen", "data"),
    )
    app.clientside_callback(
        browser("savePicture"),
        Output(chart("svg"), "disabled"),
        Input(chart("svg"), "n_clicks"),
        Input(chart("png"), "n_clicks"),
        prevent_initial_call=True,
    )
