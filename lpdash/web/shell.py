"""What stands around every view: the document, the header, and the places for messages."""

import json

from dash import html
from dash.development.base_component import Component

from lpdash.figures import style
from lpdash.reading import MAX_FILE_BYTES
from lpdash.web.controls import attributes, button

# By element id: the name and path of each view in the header.
NAVIGATION = {
    "to-filters": ("Filters", ""),
    "to-series": ("Series", "series"),
    "to-learn": ("Learn", "learn"),
}


def index_page(prefix: str) -> str:
    """Dash's page template. <base> lets every link be relative, whatever the path prefix."""
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<base href="{prefix}">
{{%metas%}}
<meta name="description" content="Explore, compare and choose real-time trend filters.">
<title>{{%title%}}</title>
<link rel="icon" href="assets/icon.svg">
<script src="assets/early/theme.js"></script>
{{%css%}}
</head>
<body>
<div id="splash" role="status"><b>lpdash</b><span>Loading real-time trend filters…</span></div>
<noscript><p class="problem">lpdash needs JavaScript. Turn it on and reload.</p></noscript>
{{%app_entry%}}
{{%config%}}{{%scripts%}}{{%renderer%}}
</body>
</html>"""


def shell() -> Component:
    links = [html.A(name, id=id, href=path or "./") for id, (name, path) in NAVIGATION.items()]
    header = html.Header(
        [
            button("Skip to content", look="skip", data_action="skip"),
            html.A(
                [html.Img(src="assets/icon.svg", alt=""), "lpdash"],
                href="./",
                className="brand",
                title="Start afresh",
            ),
            html.Nav(links, **attributes(aria_label="Views")),
            html.Span("Today's trend, before the future arrives", className="tagline"),
            button("Copy link", data_action="copyLink"),
            button("Theme", id="theme", look="theme", data_action="switchTheme"),
        ],
        className="top",
    )
    lost = "The connection to the server is lost. Trying again; your series and settings are safe."
    messages = [
        html.P(
            id="connection", className="toast alarm", role="alert", **attributes(data_lost=lost)
        ),
        html.P(id="toast", className="toast", role="status"),
        html.P(id="progress", className="toast", role="status"),
    ]
    return html.Div(
        [
            header,
            html.P(id="notices", className="notice page-notice", role="status"),
            html.Main(id="page", tabIndex=-1, disable_n_clicks=True),
            html.Div(messages, className="toasts"),
        ],
        id="shell",
        disable_n_clicks=True,
        **attributes(
            data_dark=json.dumps(style.DARK),
            data_config=json.dumps(style.CONFIG),
            data_max_file=MAX_FILE_BYTES,
        ),
    )
