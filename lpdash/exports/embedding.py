"""The page's fonts and scripts, packed for a file that must stand alone."""

import base64
import hashlib
import re
from functools import cache
from importlib.resources import files
from pathlib import Path

from lpdash.bundled import bundled

ASSETS = bundled("assets")
TEMPLATE = Path(__file__).parent / "template"


@cache
def styles() -> str:
    def font(found: re.Match[str]) -> str:
        content = base64.b64encode((ASSETS / found[1]).read_bytes()).decode()
        return f"url(data:font/woff2;base64,{content})"

    sheets = [ASSETS / "1-theme.css", TEMPLATE / "report.css"]
    css = "\n".join(sheet.read_text("utf-8") for sheet in sheets)
    return re.sub(r"url\((fonts/[\w.-]+)\)", font, css)


@cache
def script() -> str:
    plotly = files("plotly") / "package_data" / "plotly.min.js"
    parts = [plotly, ASSETS / "timeline.js", TEMPLATE / "report.js"]
    return ";\n".join(part.read_text("utf-8") for part in parts)


@cache
def policy() -> str:
    """A content security policy under which `script` alone runs, and nothing is fetched."""
    digest = base64.b64encode(hashlib.sha256(script().encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        "font-src data:; img-src data:; base-uri 'none'; form-action 'none'"
    )
