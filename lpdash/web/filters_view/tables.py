"""The Filters view's tables, on the page and as files."""

import math
from contextlib import suppress

from dash.development.base_component import Component

from lpdash.errors import InputError
from lpdash.exports import Download, criteria_rows, csv_file, file_stem, weights_rows
from lpdash.figures import style
from lpdash.filters import CRITERIA, MAX_DEGREE, all_criteria, design
from lpdash.formatting import fixed, rounded
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.filter_spec import FilterSpec, pin_name
from lpdash.web.form import RequestState

_DEGREES = range(MAX_DEGREE + 1)


def _leverages(spec: FilterSpec, q: int) -> list[float]:
    """The direct filter's, by degree; NaN where there are too few points."""
    row = [math.nan for _ in _DEGREES]
    for degree in _DEGREES:
        with suppress(InputError):
            filter = design("DAF", spec.h, q, degree, kernel=spec.kernel, window=spec.window)
            row[degree] = filter.leverage
    return row


def leverage_table(spec: FilterSpec) -> Component:
    here = min(spec.q, spec.h)
    qs = sorted({*style.spread(range(spec.h + 1)), here})
    window = "" if spec.window == "fixed" else f", {spec.window} window"
    return blocks.table(
        f"Leverage of the direct filter: h = {spec.h}, {spec.kernel.capitalize()} kernel{window}",
        ["Future observations", *(f"Degree {degree}" for degree in _DEGREES)],
        [[f"q = {q}", *(fixed(each, 4) for each in _leverages(spec, q))] for q in qs],
        marked=(qs.index(here), spec.degree + 1),
    )


def leverage_file(state: RequestState) -> Download:
    """With every q, where the page shows at most a dozen or so."""
    spec = FilterSpec.of(state.address)
    header = ["q", *(f"degree {degree}" for degree in _DEGREES)]
    rows = [[q, *_leverages(spec, q)] for q in range(spec.h + 1)]
    return csv_file(file_stem("leverage", f"h{spec.h}", spec.kernel), [header, *rows])


def criteria_table(address: Address) -> Component:
    measured = _measured(address)
    rows: list[list[blocks.Cell]] = [
        [(c.title, c.meaning), *(rounded(values[name]) for values in measured.values())]
        for name, c in CRITERIA.items()
    ]
    return blocks.table("Criteria of each filter", ["Criterion", *measured], rows)


def criteria_file(state: RequestState) -> Download:
    return csv_file(file_stem("criteria"), criteria_rows(_measured(state.address)))


def weights_file(state: RequestState) -> Download:
    address, spec = state.address, FilterSpec.of(state.address)
    filters = {name: each.filter() for name, each in _compared(address).items()}
    filters["symmetric"] = spec.symmetric()
    if address["overlay"] == "q" and spec.has_every_q:
        for q in range(spec.h):
            with suppress(InputError):
                filters[f"q={q}"] = spec.but(q=q).filter()
    return csv_file(spec.file_stem("weights"), weights_rows(filters))


def _compared(address: Address) -> dict[str, FilterSpec]:
    spec = FilterSpec.of(address)
    pins = {pin_name(place, pin): pin for place, pin in enumerate(address["pins"])}
    return {spec.label: spec} | pins


def _measured(address: Address) -> dict[str, dict[str, float]]:
    return {name: all_criteria(c.filter(), c.symmetric()) for name, c in _compared(address).items()}
