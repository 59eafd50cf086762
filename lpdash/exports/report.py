"""A series' result as one HTML file that needs nothing else."""

import base64
import hashlib
import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from lpdash.analysis import Analysis
from lpdash.analysis.explain.finding import band_condition
from lpdash.bundled import bundled
from lpdash.exports.files import Download
from lpdash.exports.recipe import all_notices, record, stem
from lpdash.exports.reproduce import command, snippet
from lpdash.figures import evidence, style, tables
from lpdash.figures.changes import changes_figure
from lpdash.figures.encoding import to_json
from lpdash.figures.headlines import growth_headlines, headlines, method_headline, turn_headline
from lpdash.figures.revision_split import split_figure
from lpdash.figures.today import cycle_figure, today_figure
from lpdash.figures.trend import trend_figure
from lpdash.recipe import Recipe

_ASSETS = bundled("assets")
_TEMPLATE = Path(__file__).parent / "template"


def report(analysis: Analysis, recipe: Recipe) -> Download:
    source = recipe.credit or recipe.file
    figures = {
        "today": today_figure(analysis, recipe.series, recipe.unit, source),
        "trend": trend_figure(
            analysis, recipe.series, recipe.unit, extras=["noise"] if recipe.noise_band else []
        ),
        "ratio": evidence.ratio_figure(analysis),
    }
    if analysis.problem.target.is_polynomial:
        figures["bandwidth"] = evidence.bandwidth_figure(analysis)
    else:
        figures["cycle"] = cycle_figure(analysis, recipe.series, recipe.unit, source)
    if analysis.releases:
        figures["split"] = split_figure(analysis, recipe.series, recipe.unit)
    if analysis.update_report:
        figures["changes"] = changes_figure(analysis, recipe.series, recipe.unit)
    ranking = None
    if analysis.backtest is not None:
        figures["shrinking"] = evidence.shrinking_figure(analysis)
        ranking = tables.ranking_table(analysis.backtest, analysis)
    content = render_page(
        "report.html",
        figures,
        analysis=analysis,
        recipe=recipe,
        settings=record(analysis, recipe),
        headlines=headlines(analysis),
        growth=growth_headlines(analysis),
        turns=turn_headline(analysis),
        method=method_headline(analysis),
        condition=band_condition(analysis),
        notices=all_notices(analysis, recipe),
        ranking=ranking,
        fits=tables.fits_table(analysis),
        latest=tables.latest_table(analysis),
        shocks=tables.shocks_table(analysis),
        snippet=snippet(recipe),
        command=command(recipe),
    )
    return Download(f"{stem(analysis, recipe, 'report')}.html", "text/html", content)


def render_page(template: str, figures: Mapping[str, style.Json], **context: object) -> bytes:
    """A template of the folder, with the styles, the script and the figures that it needs."""
    page = (
        _environment()
        .get_template(template)
        .render(
            figures=figures,
            # With no "<" in it, no name can end the script element that holds this.
            figures_json=to_json({"figures": figures, "config": style.CONFIG}).replace(
                "<", r"\u003c"
            ),
            styles=_styles(),
            script=_script(),
            policy=_policy(),
            **context,
        )
    )
    return page.encode(errors="backslashreplace")


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(_TEMPLATE)
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)


@cache
def _styles() -> str:
    def font(found: re.Match[str]) -> str:
        content = base64.b64encode((_ASSETS / found[1]).read_bytes()).decode()
        return f"url(data:font/woff2;base64,{content})"

    sheets = [_ASSETS / "1-theme.css", _TEMPLATE / "report.css"]
    css = "\n".join(sheet.read_text("utf-8") for sheet in sheets)
    return re.sub(r"url\((fonts/[\w.-]+)\)", font, css)


@cache
def _script() -> str:
    plotly = files("plotly") / "package_data" / "plotly.min.js"
    parts = [plotly, _ASSETS / "timeline.js", _TEMPLATE / "report.js"]
    return ";\n".join(part.read_text("utf-8") for part in parts)


@cache
def _policy() -> str:
    """A content security policy under which `_script` alone runs, and nothing is fetched."""
    digest = base64.b64encode(hashlib.sha256(_script().encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        "font-src data:; img-src data:; base-uri 'none'; form-action 'none'"
    )
