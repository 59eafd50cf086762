"""The Filters view's tables, on the page and as files."""

from contextlib import suppress

from dash.development.base_component import Component

from lpdash.errors import InputError
from lpdash.exports import Download
from lpdash.exports.files import csv_file, file_stem
from lpdash.exports.weights import criteria_rows, weights_rows
from lpdash.figures import style
from lpdash.filters import MAX_DEGREE, design
from lpdash.filters.criteria import CRITERIA, criteria
from lpdash.formatting import fixed, rounded
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.chosen import Chosen, pin_name
from lpdash.web.view import Visit


def leverage_table(chosen: Chosen) -> Component:
    def leverage(q: int, degree: int) -> str:
        with suppress(InputError):
            filter = design("DAF", chosen.h, q, degree, kernel=chosen.kernel, window=chosen.window)
            return fixed(filter.leverage, 4)
        return "–"

    here = min(chosen.q, chosen.h)
    qs = sorted({*style.spread(range(chosen.h + 1)), here})
    degrees = range(MAX_DEGREE + 1)
    return blocks.table(
        "Leverage by q and degree",
        ["Future observations", *(f"Degree {degree}" for degree in degrees)],
        [[f"q = {q}", *(leverage(q, degree) for degree in degrees)] for q in qs],
        marked=(qs.index(here), chosen.degree + 1),
    )


def criteria_table(address: Address) -> Component:
    measured = _measured(address)
    rows = [
        [blocks.term(c.title, c.meaning), *(rounded(values[name]) for values in measured.values())]
        for name, c in CRITERIA.items()
    ]
    return blocks.table("Criteria of each filter", ["Criterion", *measured], rows)


def criteria_file(visit: Visit) -> Download:
    return csv_file(file_stem("criteria"), criteria_rows(_measured(visit.address)))


def weights_file(visit: Visit) -> Download:
    chosen = Chosen.of(visit.address)
    filters = {name: each.filter() for name, each in _compared(visit.address).items()}
    filters["symmetric"] = chosen.symmetric()
    if visit.address["overlay"] == "q" and chosen.declared:
        for q in range(chosen.h):
            with suppress(InputError):
                filters[f"q={q}"] = chosen.but(q=q).filter()
    return csv_file(chosen.file_stem("weights"), weights_rows(filters))


def _compared(address: Address) -> dict[str, Chosen]:
    chosen = Chosen.of(address)
    pins = {pin_name(place, pin): pin for place, pin in enumerate(address["pins"])}
    return {chosen.label: chosen} | pins


def _measured(address: Address) -> dict[str, dict[str, float]]:
    return {name: criteria(c.filter(), c.symmetric()) for name, c in _compared(address).items()}
