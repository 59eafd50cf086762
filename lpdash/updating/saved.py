"""Last month's analysis, as far as its export tells it. Nothing in an export is taken on trust."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis import METHODS
from lpdash.analysis.estimate.fitted import YearsWeights
from lpdash.analysis.next_period import Decisions
from lpdash.analysis.prepare.seasonal import STL
from lpdash.analysis.prepare.shocks import KINDS
from lpdash.errors import InputError
from lpdash.exports.recipe import ASKED, FORMAT_VERSION, H_RULES
from lpdash.filters import FAMILIES, Filter, Floats
from lpdash.periods import Frequency
from lpdash.reading import OPTIONS
from lpdash.settings import CUSTOM, Settings, parse_setting
from lpdash.updating.earlier_exports import upgraded, what_it_lacks

# What the JSON export holds: settings, table, filters, shocks and direction.
Document = Mapping[str, Any]

DAMAGED = (
    "Last month's file is damaged, or was edited: {}. Use the workbook or JSON as lpdash wrote it."
)
_DIRECTIONS = ("Rising", "Falling", "No clear direction")
_LONGEST_TEXT = 1000
# These hold lists, which must not be cut.
_LISTS = ("target", f"{ASKED}shocks", "ruled_out")


class SavedShock(NamedTuple):
    kind: str
    date: str
    provisional: bool


@dataclass(frozen=True, eq=False)
class SavedAnalysis:
    """`settings` are the choices to keep, and `decisions` what came of the automatic ones.

    `automatic` names all that lpdash chose in the first place, h and logs included.

    `table` has a row for each period's label: observed and trend in the series' units; and, on
    the scale of the analysis, the season, outliers and shifts that were taken out. It may hold
    only the latest periods. An old summary of many series has one row, and no `filters`.
    """

    name: str
    unit: str
    credit: str
    frequency: Frequency | None
    start: str
    zeros: str | None
    settings: Settings
    decisions: Decisions
    automatic: frozenset[str]
    h_rule: str | None
    method: str
    adjusted_by: str | None
    shocks: tuple[SavedShock, ...]
    table: pd.DataFrame
    filters: tuple[Filter, ...]
    years_weights: YearsWeights | None
    direction: str | None
    last_change: float
    replayed_releases: bool
    # Sentences on what the export does not say, or says in two ways.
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
            record = {
                key: _text(value, None if key in _LISTS else _LONGEST_TEXT)
                for key, value in document["settings"].items()
            }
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
        if not {shock.kind for shock in shocks} <= KINDS.keys():
            raise ValueError
        direction = document.get("direction") if document.get("direction") in _DIRECTIONS else None
        is_summary = bool(document.get("summary_only"))
        lacks = what_it_lacks(record, direction, is_summary)
        record = upgraded(record, [shock[:2] for shock in shocks], len(document["table"]))
        if record["h_rule"] not in H_RULES:
            raise ValueError
        automatic = frozenset(record["automatic"].split(", "))
        settings = _settings(record, filters, automatic)
        if not is_summary:
            _check_filters(filters, settings.h)
        if bool(shocks) != (record.get("shocks", "none") != "none"):
            raise InputError("its list of shocks is missing")
        given = pd.DataFrame(list(document["table"]))
        table = _table(given, bool(settings.log), document.get("shocks", []))
        if table.index[-1] != record["end"]:
            raise InputError("its table does not reach the end of its sample")
        # Before release 1.2, the table did not hold the prepared values that the weights apply to.
        can_check = "automatic" in document["settings"] or "shocks" not in record
        if can_check and filters and not _gives_its_trend(given, filters, bool(settings.log)):
            if record["method"] == CUSTOM:
                raise InputError("its weights no longer give its trend")
            lacks += (_DISAGREES,)
        year = int(record["weights_year"]) if "weights_year" in record else None
        is_whole = year is not None and _DISAGREES not in lacks
        adjusted_by = record.get("adjusted_by", "none")
        return cls(
            name=record.get("series", ""),
            unit=record.get("unit", ""),
            credit=record.get("credit", ""),
            frequency=None if is_summary else Frequency(record["frequency"]),
            start=record["start"],
            zeros=record["zeros"] if record.get("zeros") in OPTIONS["zeros"].choices else None,
            settings=settings,
            decisions=_decisions(record, settings),
            automatic=automatic,
            h_rule=None if record["h_rule"] == "given" else record["h_rule"],
            method=record["method"],
            adjusted_by=None if adjusted_by == "none" else adjusted_by,
            shocks=shocks,
            table=table,
            filters=filters,
            years_weights=YearsWeights(year or 0, filters) if is_whole else None,
            direction=direction,
            last_change=float(document.get("growth") or table["trend"].diff().iloc[-1]),
            replayed_releases="vintages" in record,
            lacks=lacks,
        )


_DISAGREES = (
    "Last month's weights no longer give its trend, so its file was edited. Today's trend does not "
    "rest on them, but the comparison with last month may be wrong."
)


class _NewerError(Exception):
    pass


def _text(value: object, longest: int | None = _LONGEST_TEXT) -> str:
    # JSON can carry half a surrogate pair, which no file could be written with.
    return str(value)[:longest].encode(errors="replace").decode()


def _settings(
    record: dict[str, str], filters: tuple[Filter, ...], automatic: frozenset[str]
) -> Settings:
    method = record.get(f"{ASKED}method", record["method"])
    for each in {method, record["method"]} - {CUSTOM, *METHODS}:
        raise InputError(f"there is no method “{each[:40]}”")
    uses = () if method == CUSTOM else METHODS[method].uses
    texts = {name: record.get(name) for name in ("preset", "exclude", "target", "lam", *uses)}
    texts |= {name: record.get(ASKED + name) for name in ("seasonal", "holidays")}
    texts |= {"log": record["log"], "h": record["h"], "family": method}
    if "ratio" in automatic:
        texts["ratio"] = None
    elif "ic" in record:
        texts |= {"ratio": None, "ic": record["ic"]}
    settings = Settings.parse(texts)
    # What is still the default stays unset, so that another method can be tried without it.
    family = FAMILIES.get(method, FAMILIES["DAF"])
    usual = {"degree": family.default_degree, "kernel": "henderson", "window": "fixed"}
    usual |= {"holidays": "auto"} | ({} if family.shared_tuning else family.complete_tuning({}))
    settings = settings.but(**{name: None for name in usual if settings.get(name) == usual[name]})
    if not isinstance(settings.h, int) or not isinstance(settings.log, bool):
        raise ValueError
    # Split here, since a list that came from Python may be longer than a link allows.
    entries = record.get(f"{ASKED}shocks", "none").split(",")
    shocks = [each if each == "auto" else each.split(":", 1) for each in entries if each != "none"]
    return settings.but(shocks=shocks, family=filters if method == CUSTOM else method)


def _decisions(record: dict[str, str], settings: Settings) -> Decisions:
    """As `season_decisions` and `method_decisions` gave them last month."""
    decisions, adjusted_by = Decisions(), record.get("adjusted_by", "none")
    if settings.seasonal == "auto":
        decisions["seasonal"] = adjusted_by != "none"
    if settings.holidays is None and "holidays" in record and adjusted_by != STL:
        decisions["holidays"] = parse_setting("holidays", record["holidays"])
    if settings.family == "paper":
        decisions["family"] = record["method"]
    return decisions


def _gives_its_trend(table: pd.DataFrame, filters: tuple[Filter, ...], log: bool) -> bool:
    """Whether each filter, on the table's last values, gives the trend that the table has."""

    def column(name: str, in_logs: bool = False) -> Floats:
        values = table[name].to_numpy(float, na_value=np.nan)
        return np.log(values) if in_logs else values

    values = column("filter_input") if "filter_input" in table else column("observed", log)
    shifts = column("level_shift") if "level_shift" in table else np.zeros(len(table))
    trend = column("trend", log)
    for each in filters:
        window = values[-len(each.weights) :]
        # After a closure, a trend below 0 is given as 0.
        if len(window) == len(each.weights) and np.isfinite(window).all() and trend[-1 - each.q]:
            shift = shifts[-1 - each.q] * each.weights.sum()
            gap = window @ each.weights + each.constant + shift - trend[-1 - each.q]
            if abs(gap) > 1e-6 * np.ptp(window) + 1e-9 * np.abs([*window, shift]).max():
                return False
    return True


def _check_filters(filters: tuple[Filter, ...], h: object) -> None:
    if [each.q for each in filters] != [*range(len(filters))] or len(filters) - 1 != h:
        raise InputError("its weights are not those of every q up to h")
    if not all(np.isfinite([*each.weights, each.constant]).all() for each in filters):
        raise InputError("a weight is missing")


def _table(given: pd.DataFrame, log: bool, shocks: Any) -> pd.DataFrame:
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
