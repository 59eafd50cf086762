"""Last month's analysis, as far as its export tells it. Nothing in an export is taken on trust."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis import METHODS
from lpdash.errors import InputError
from lpdash.exports.recipe import FORMAT_VERSION, H_RULES
from lpdash.filters import FAMILIES, Filter
from lpdash.periods import Frequency
from lpdash.settings import CUSTOM, Settings

# What the JSON export holds: settings, table, filters, shocks and direction.
Document = Mapping[str, Any]

DAMAGED = (
    "Last month's file is damaged, or was edited: {}. Use the workbook or JSON as lpdash wrote it."
)
_DIRECTIONS = ("Rising", "Falling", "No clear direction")
_SEASONAL = {"X-13": "on", "calendar regression": "on", "STL": "stl", "none": "off"}
_LONGEST_TEXT = 1000


class SavedShock(NamedTuple):
    kind: str
    date: str
    provisional: bool


@dataclass(frozen=True, eq=False)
class SavedAnalysis:
    """`settings` are the choices to keep, except the shocks. `automatic` names lpdash's own.

    `table` has a row for each period's label: observed and trend in the series' units; and, on
    the scale of the analysis, the season, outliers and shifts that were taken out. It may hold
    only the latest periods. An old summary of many series has one row, and no `filters`.
    """

    name: str
    unit: str
    credit: str
    frequency: Frequency | None
    start: str
    settings: Settings
    automatic: frozenset[str]
    h_rule: str | None
    shocks: tuple[SavedShock, ...]
    # Whether shocks were looked for or listed, and the dates that the user said are none.
    handles_shocks: bool
    ruled_out: tuple[str, ...]
    table: pd.DataFrame
    filters: tuple[Filter, ...]
    direction: str | None
    last_change: float
    replayed_releases: bool
    lacks: tuple[str, ...]

    @property
    def end(self) -> str:
        return str(self.table.index[-1])

    @property
    def log(self) -> bool:
        return bool(self.settings.log)

    @classmethod
    def parse(cls, document: Document) -> "SavedAnalysis":
        try:
            record = {key: _text(value) for key, value in document["settings"].items()}
            if int(record["format"]) > FORMAT_VERSION:
                raise _NewerError
            return cls._parse(document, record)
        except _NewerError:
            raise InputError(
                "Last month's file was written by a later lpdash. Upgrade lpdash to read it."
            ) from None
        except InputError as error:
            raise InputError(DAMAGED.format(str(error).partition(". ")[0].rstrip("."))) from None
        except KeyError as error:
            raise InputError(DAMAGED.format(f"it lacks “{str(error.args[0])[:40]}”")) from None
        except (ValueError, TypeError, AttributeError, IndexError, OverflowError):
            raise InputError(DAMAGED.format("a value is not what it should be")) from None

    @classmethod
    def _parse(cls, document: Document, record: dict[str, str]) -> "SavedAnalysis":
        filters = tuple(
            Filter(each["weights"], each["q"], float(each["constant"]))
            for each in document["filters"]
        )
        shocks = tuple(
            SavedShock(
                _text(each["kind"]), _text(each["date"]), _text(each["provisional"]) == "True"
            )
            for each in document.get("shocks", [])
        )
        h_rule = {text: rule for rule, text in H_RULES.items()}.get(record.get("h_chosen_by", ""))
        h_rule = None if h_rule == "given" else h_rule
        automatic = _automatic(record, h_rule)
        settings = _settings(record, filters, automatic)
        is_summary = bool(document.get("summary_only"))
        if not is_summary:
            _check_filters(filters, settings.h)
        if bool(shocks) != (record.get("shocks", "none") != "none"):
            raise InputError("its list of shocks is missing")
        table = _table(document["table"], bool(settings.log), document.get("shocks", []))
        if table.index[-1] != record["end"]:
            raise InputError("its table does not reach the end of its sample")
        direction = document.get("direction") if document.get("direction") in _DIRECTIONS else None
        return cls(
            name=record.get("series", ""),
            unit=record.get("unit", ""),
            credit=record.get("credit", ""),
            frequency=None if is_summary else Frequency(record["frequency"]),
            start=record["start"],
            settings=settings,
            automatic=automatic,
            h_rule=h_rule,
            shocks=shocks,
            handles_shocks=bool(shocks) or "shocks" in automatic,
            ruled_out=tuple(filter(None, record.get("ruled_out", "").split(","))),
            table=table,
            filters=filters,
            direction=direction,
            last_change=float(document.get("growth") or table["trend"].diff().iloc[-1]),
            replayed_releases="vintages" in record,
            lacks=_lacks(record, settings, direction, is_summary),
        )


class _NewerError(Exception):
    pass


def _text(value: object) -> str:
    # JSON can carry half a surrogate pair, which no file could be written with.
    return str(value)[:_LONGEST_TEXT].encode(errors="replace").decode()


def _automatic(record: dict[str, str], h_rule: str | None) -> frozenset[str]:
    if "automatic" in record:
        return frozenset(record["automatic"].split(", "))
    # Before release 1.2 only h had its origin recorded. The rest is most likely the preset's.
    names = {"log", "seasonal", "holidays", "shocks"} if record.get("preset") == "agency" else set()
    return frozenset(names | ({"h"} if h_rule else set()))


def _settings(
    record: dict[str, str], filters: tuple[Filter, ...], automatic: frozenset[str]
) -> Settings:
    method = record["method"]
    if method != CUSTOM and method not in METHODS:
        raise InputError(f"there is no method “{method[:40]}”")
    uses = () if method == CUSTOM else METHODS[method].uses
    texts = {name: record.get(name) for name in ("preset", "holidays", "exclude", *uses)}
    texts |= {"log": record["log"], "h": record["h"], "family": method}
    if "adjusted_by" in record:
        texts["seasonal"] = _SEASONAL[record["adjusted_by"]]
    if "ratio" in automatic:
        texts["ratio"] = None
    settings = Settings.parse(texts)
    # What is still the default stays unset, so that another method can be tried without it.
    family = FAMILIES.get(method, FAMILIES["DAF"])
    usual = {"degree": family.default_degree, "kernel": "henderson", "window": "fixed"}
    usual |= {} if family.shared_tuning else family.complete_tuning({})
    settings = settings.but(**{name: None for name in usual if settings.get(name) == usual[name]})
    if not isinstance(settings.h, int) or not isinstance(settings.log, bool):
        raise ValueError
    return settings.but(family=filters) if method == CUSTOM else settings


def _check_filters(filters: tuple[Filter, ...], h: object) -> None:
    if [each.q for each in filters] != [*range(len(filters))] or len(filters) - 1 != h:
        raise InputError("its weights are not those of every q up to h")
    if not all(np.isfinite([*each.weights, each.constant]).all() for each in filters):
        raise InputError("a weight is missing")


def _table(rows: Any, log: bool, shocks: Any) -> pd.DataFrame:
    given = pd.DataFrame(list(rows))
    labels = pd.Index([_text(each) for each in given["date" if "date" in given else "period"]])

    def column(name: str) -> "pd.Series[float]":
        return pd.Series(given[name].to_numpy(float, na_value=np.nan), labels)

    def scaled(values: Any) -> Any:
        with np.errstate(all="ignore"):
            return np.log(values) if log else values

    observed, trend = column("observed"), column("trend")
    if labels.has_duplicates or not np.isfinite(scaled(trend)).all():
        raise InputError("its table has a date twice, or a date with no trend")
    if not np.isfinite(scaled(observed.dropna())).all():
        raise ValueError
    adjusted = column("adjusted") if "adjusted" in given else observed
    outliers, shifts = (pd.Series(0.0, labels) for _ in range(2))
    if "filter_input" in given:
        shifts = column("level_shift") if "level_shift" in given else shifts
        outliers = scaled(adjusted) - column("filter_input") - shifts
    else:
        # Release 1.1 gives each shock's size in the series' units.
        for shock in shocks:
            if (date := _text(shock["date"])) in labels:
                size = scaled(adjusted[date]) - scaled(adjusted[date] - float(shock["size"]))
                (shifts if shock["kind"] == "shift" else outliers)[date] += size
        shifts = shifts.cumsum()
    parts = {"season": scaled(observed) - scaled(adjusted), "outliers": outliers, "shifts": shifts}
    finite = {name: part.where(np.isfinite(part)) for name, part in parts.items()}
    return pd.DataFrame({"observed": observed, "trend": trend, **finite})


def _lacks(
    record: dict[str, str], settings: Settings, direction: str | None, is_summary: bool
) -> tuple[str, ...]:
    """What an export of an earlier release does not say, and what is done about it."""
    if "automatic" in record:
        return ()
    lacks = []
    if is_summary:
        lacks.append("holds only the latest trend, so the move cannot be split")
        if settings.preset == "agency":
            lacks.append("lists no shocks, so all were searched for again")
    elif settings.preset == "agency":
        lacks.append("does not say which steps of the preparation were your own choice")
    if settings.ratio is not None:
        lacks.append("does not say whether the ratio was given or fitted, so it was kept")
    if settings.seasonal is True:
        lacks.append("does not name its holidays, so they were tested for again")
    if direction is None:
        lacks.append("gives no chance of rising, so directions go by the trend's last change")
    if record["lpdash"].startswith("1.0") and not is_summary:
        lacks.append("knows no shocks or seasons, so none were looked for")
    return tuple(
        f"Last month's file, from lpdash {record['lpdash'][:12]}, {each}." for each in lacks
    )
