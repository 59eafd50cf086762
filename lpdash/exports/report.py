"""A series' result as one HTML file that needs nothing else."""

from functools import cache

from jinja2 import Environment, StrictUndefined, Template

from lpdash.analysis import Analysis
from lpdash.exports import embedding
from lpdash.exports.files import Download
from lpdash.exports.recipe import Recipe
from lpdash.exports.record import all_notices, record, stem
from lpdash.exports.reproduce import command, snippet
from lpdash.exports.summary import headlines


def report(analysis: Analysis, recipe: Recipe) -> Download:
    page = _template().render(
        analysis=analysis,
        recipe=recipe,
        settings=record(analysis, recipe),
        headlines=headlines(analysis),
        notices=all_notices(analysis, recipe),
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
