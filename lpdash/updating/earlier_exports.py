"""The exports of releases 1.0 to 1.2, brought up to today's form.

They held some choices only as words for people, and this is the one place that reads those words.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from lpdash.analysis import METHODS
from lpdash.exports.recipe import ASKED
from lpdash.settings import write_shocks

_H_RULES = {
    "cross-validation": "cv",
    "the paper's cross-validation": "paper",
    "X-11's rule": "x11",
    "the longer of cross-validation and X-11's rule": "auto",
}
_SEASONAL = {"X-13": "on", "calendar regression": "on", "STL": "stl", "none": "off"}
# The finding read such as "The trend is at 5.2 in 2020-01 and rising (90% chance), ...".
_FINDING = re.compile(r"(rising|falling|no clear direction) \(")


def upgraded(
    record: dict[str, str], shocks: Sequence[tuple[str, str]], length: int
) -> dict[str, str]:
    """`record` with the entries that release 1.3 added. `length` counts the rows of its table."""
    if "h_rule" in record:
        return record
    added = {"h_rule": _H_RULES.get(record.get("h_chosen_by", ""), "given")}
    # Before release 1.2 only h had its origin recorded. The rest is most likely the preset's.
    assumed = ["log", "seasonal", "shocks"] if record.get("preset") == "agency" else []
    assumed += ["h"] if added["h_rule"] != "given" else []
    added["automatic"] = record.get("automatic", ", ".join(assumed))
    automatic = added["automatic"].split(", ")

    if "adjusted_by" in record:
        seasonal = _SEASONAL[record["adjusted_by"]]
        is_automatic = "seasonal" in automatic and seasonal != "stl"
        added[f"{ASKED}seasonal"] = "auto" if is_automatic else seasonal
        added[f"{ASKED}holidays"] = "auto" if is_automatic else record.get("holidays", "auto")
    if "shocks" in automatic or (shocks and "automatic" not in record):
        ruled_out = filter(None, record.get("ruled_out", "").split(","))
        added[f"{ASKED}shocks"] = write_shocks(["auto", *(("none", date) for date in ruled_out)])
    else:
        added[f"{ASKED}shocks"] = write_shocks(shocks)
    if "method" in automatic:
        # The paper's rule stood in for auto on a series no longer than this.
        spans = 3 if record.get("window") == "nearest" else 2
        is_short = length <= max(29, spans * int(record["h"]) + 12)
        added[f"{ASKED}method"] = "auto" if is_short else "paper"
    return record | added


def what_it_lacks(
    record: dict[str, str], direction: str | None, is_summary: bool
) -> tuple[str, ...]:
    """What an export from before release 1.2 does not say, and what is done about it."""
    if "automatic" in record:
        return ()
    lacks, is_agency = [], record.get("preset") == "agency"
    if is_summary:
        lacks.append("holds only the latest trend, so the move cannot be split")
        if is_agency:
            lacks.append("lists no shocks, so all were searched for again")
    elif is_agency:
        lacks.append("does not say which steps of the preparation were your own choice")
    if "ratio" in record and "ratio" in METHODS[record["method"]].uses:
        lacks.append("does not say whether the ratio was given or fitted, so it was kept")
    if _SEASONAL.get(record.get("adjusted_by", "")) == "on":
        lacks.append("does not name its holidays, so they were tested for again")
    if direction is None:
        lacks.append("gives no chance of rising, so directions go by the trend's last change")
    if record["lpdash"].startswith("1.0") and not is_summary:
        lacks.append("knows no shocks or seasons, so none were looked for")
    return tuple(
        f"Last month's file, from lpdash {record['lpdash'][:12]}, {each}." for each in lacks
    )


def direction_in(finding: str) -> str | None:
    """Release 1.1's workbook gave the direction only in this sentence."""
    found = _FINDING.search(finding)
    return found[1].capitalize() if found else None


def documents_from_summary(
    rows: list[dict[str, Any]], asked: dict[str, Any]
) -> list[Mapping[str, Any]]:
    """Before release 1.2, `trend --all` kept only the flags and a row on each series."""
    documents: list[Mapping[str, Any]] = []
    for row in rows:
        if row["problem"]:
            continue
        # The preparation reads such as "In logs · adjusted by X-13 · 3 shocks · 13 terms".
        preparation = row.get("preparation") or ""
        program = re.search(r"djusted by (\S+)", preparation)
        record = asked | {name: row[name] for name in ("series", "start", "end", "h", "method")}
        record |= {
            "log": "In logs" in preparation or str(asked.get("log")) == "True",
            "adjusted_by": program[1] if program else "none",
            "automatic": None,
            "shocks": None,
        }
        documents.append(
            {
                "settings": {key: value for key, value in record.items() if value is not None},
                "table": [{"date": row["end"], "observed": None, "trend": row["trend"]}],
                "filters": [],
                "direction": row.get("direction"),
                "growth": row["growth"],
                "summary_only": True,
            }
        )
    return documents
