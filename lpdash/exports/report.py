"""A series' result as one HTML file that needs nothing else."""

from functools import cache

from jinja2 import Environment, StrictUndefined, Template

from lpdash.analysis import Analysis
from lpdash.exports import embedding
from lpdash.exports.files import Download
from lpdash.exports.recipe import Recipe
from lpdash.exports.record import all_notices, record, stem
from lpdash.exports.reproduce import command, snippet
from lpdash.exports.summary import key_figures, latest_table
from lpdash.figures import evidence, style, tables
from lpdash.figures.encoding import to_json
from lpdash.figures.trend import trend_figure


def report(analysis: Analysis, recipe: Recipe) -> Download:
    figures = {
        "trend": trend_figure(analysis, recipe.series, recipe.unit),
        "bandwidth": evidence.bandwidth_figure(analysis),
        "ratio": evidence.ratio_figure(analysis),
    }
    ranking = None
    if analysis.backtest is not None:
        figures["shrinking"] = evidence.shrinking_figure(analysis)
        ranking = tables.ranking_table(analysis.backtest)
    page = _template().render(
        analysis=analysis,
        recipe=recipe,
        settings=record(analysis, recipe),
        headlines=key_figures(analysis),
        notices=all_notices(analysis, recipe),
        figures=figures,
        # With no "<" in it, no name can end the script element that holds this.
        figures_json=to_json({"figures": figures, "config": style.CONFIG}).replace("<", r"\u003c"),
        ranking=ranking,
        fits=tables.fits_table(analysis),
        latest=latest_table(analysis),
        snippet=snippet(recipe),
        command=command(recipe),
        embedding=embedding,
    )
    content = page.encode(errors="backslashreplace")
    return Download(f"{stem(analysis, recipe, 'report')}.html", "text/html", content)


@cache
def _template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string((embedding.TEMPLATE / "report.html").read_text("utf-8"))
