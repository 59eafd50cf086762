"""A series' result as CSV files, as a workbook and as JSON."""

from lpdash.analysis import Analysis
from lpdash.exports.files import Download, Rows, csv_file, strict_json, xlsx_file
from lpdash.exports.recipe import all_notices, record, stem
from lpdash.exports.rows import (
    Grid,
    as_records,
    change_rows,
    filter_records,
    ranking_rows,
    settings_rows,
    shock_rows,
    summary_row,
    table_rows,
    weights_rows,
    with_settings,
)
from lpdash.recipe import Recipe


def table_csv(analysis: Analysis, recipe: Recipe) -> Download:
    rows = with_settings(table_rows(analysis, recipe.noise_band), record(analysis, recipe))
    return csv_file(stem(analysis, recipe), rows)


def weights_csv(analysis: Analysis, recipe: Recipe) -> Download:
    rows = with_settings(_weights_rows(analysis), record(analysis, recipe))
    return csv_file(stem(analysis, recipe, "weights"), rows)


def workbook(analysis: Analysis, recipe: Recipe) -> Download:
    update = analysis.update_report
    remarks: list[tuple[str, str | float]] = [
        *(("summary", line) for line in analysis.summary),
        ("direction", analysis.direction),
        *(("turns", line) for line in (analysis.turn_sentence, analysis.withheld) if line),
        *((f"chance_of_{kind}", chance) for kind, chance in analysis.chance_of_turn.items()),
        *([("update", update.sentence), ("update", update.turns)] if update else []),
        ("to_publish", analysis.to_publish),
        ("verdict", analysis.verdict),
        *([("releases", analysis.releases.sentence)] if analysis.releases else []),
        *(("notice", notice) for notice in all_notices(analysis, recipe)),
    ]
    sheets: dict[str, Rows] = {
        "table": table_rows(analysis, recipe.noise_band),
        "weights": _weights_rows(analysis),
        "ranking": ranking_rows(analysis),
        "settings": settings_rows(record(analysis, recipe), *remarks),
    }
    if len(analysis.shocks):
        sheets["shocks"] = shock_rows(analysis)
    if update:
        sheets["changes"] = change_rows(analysis)
    return xlsx_file(stem(analysis, recipe), sheets)


def result_json(analysis: Analysis, recipe: Recipe) -> str:
    result = summary_row(analysis, recipe)._asdict()
    del result["problem"]
    result |= {
        "summary": analysis.summary._asdict(),
        "to_publish": analysis.to_publish,
        "turns": analysis.turn_sentence,
        "withheld": analysis.withheld or None,
        "verdict": analysis.verdict,
        "mcd": analysis.mcd,
        "data_share": analysis.releases.data_share if analysis.releases else None,
        "shocks": as_records(shock_rows(analysis)),
        "settings": record(analysis, recipe),
        "fits": {key: {"ratio": fit.ratio, "msre": fit.msre} for key, fit in analysis.fits.items()},
        "ranking": as_records(ranking_rows(analysis)),
        "filters": filter_records(analysis),
        "table": as_records(table_rows(analysis, recipe.noise_band)),
    }
    if update := analysis.update_report:
        result["update"] = {"sentence": update.sentence, "turns": update.turns}
        result["changes"] = as_records(change_rows(analysis))
    return strict_json(result)


def _weights_rows(analysis: Analysis) -> Grid:
    return weights_rows({f"q={q}": analysis.filter(q) for q in range(analysis.h + 1)})
