"""Results as files that leave the program, and the code that gives them again."""

from lpdash.examples import EXAMPLE_PREFIX
from lpdash.exports.files import Download, csv_file, file_stem
from lpdash.exports.recipe import record
from lpdash.exports.report import report
from lpdash.exports.reproduce import command, snippet
from lpdash.exports.results import result_json, table_csv, weights_csv, workbook
from lpdash.exports.rows import SummaryRow, criteria_rows, ranking_rows, table_rows, weights_rows
from lpdash.recipe import Recipe

__all__ = [
    "EXAMPLE_PREFIX",
    "Download",
    "Recipe",
    "SummaryRow",
    "command",
    "criteria_rows",
    "csv_file",
    "file_stem",
    "ranking_rows",
    "record",
    "report",
    "result_json",
    "snippet",
    "table_csv",
    "table_rows",
    "weights_csv",
    "weights_rows",
    "workbook",
]
