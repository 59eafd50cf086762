"""JSON as tables: lists of records, parallel lists, values keyed by date, and JSON-stat."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, islice, product
from typing import Any

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid, cell_of
from lpdash.reading.cells.stamps import NO_STAMP, read_stamp
from lpdash.reading.cells.unpack import LONGEST_TEXT
from lpdash.reading.limits import MAX_CELLS, MAX_DEPTH, MAX_SERIES, MAX_TABLES, check
from lpdash.reading.words import IDENTIFIER, TITLE

Record = dict[str, Any]
Path = tuple[str, ...]

SIGNATURE = re.compile(r'\s*(?:\{\s*"|\[\s*(?:\{|\[\s*["\d\[{-]))')
# Shorter lists are part of a record, as its keys or its footnotes are.
_FEWEST_RECORDS, _FEWEST_VALUES = 3, 6
_SAMPLE = 20
_PLACES = frozenset(map(str, range(1000)))


def read_json(text: str) -> dict[str, Grid]:
    """A table for each place in the document that has records, named by its path."""
    check(sum(map(text.count, ",[{")), MAX_CELLS, "cells")
    if '"dataSets"' in text:
        raise InputError("The file is SDMX-JSON, which lpdash does not read. Ask for SDMX-CSV.")
    tables: dict[Path, list[Record]] = defaultdict(list)
    cells = 0
    for path, record in _records(_parsed(text), (), {}, 0):
        tables[path].append(record)
        check(cells := cells + len(record), MAX_CELLS, "cells")
    if not tables:
        raise InputError("The JSON has no list of records. Give one with a date and a value each.")
    check(len(tables), MAX_TABLES, "tables")
    grids, cells = {}, 0
    for path, records in tables.items():
        fields = list(dict.fromkeys(chain.from_iterable(records)))
        check(cells := cells + len(fields) * len(records), MAX_CELLS, "cells")
        rows = ([cell_of(record.get(field)) for field in fields] for record in records)
        # Rows that are plain lists may have their own headings.
        names = [f"column {int(key) + 1}" if key in _PLACES else key for key in fields]
        heading = [] if _PLACES.issuperset(fields) else [list(map(cell_of, names))]
        grids[str(cell_of(".".join(path)))] = Grid.of(chain(heading, rows), ",")
    return grids


def _parsed(text: str) -> Any:
    """The document, or a list of them where each has a line of its own."""
    decoder = json.JSONDecoder(parse_int=float, parse_constant=str, strict=False)
    documents, space = [], re.compile(r"\s*")
    at = len(text) - len(text.lstrip())
    try:
        while at < len(text):
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
            at = gap.end() if (gap := space.match(text, at)) else at
    except json.JSONDecodeError as error:
        fault = f"damaged or cut short in line {error.lineno}, at character {error.colno}"
        raise InputError(f"The JSON is {fault}. Download it again.") from None
    except RecursionError:
        check(MAX_DEPTH + 1, MAX_DEPTH, "levels of nesting")
    return documents[0] if len(documents) == 1 else documents


def _records(node: Any, path: Path, labels: Record, depth: int) -> Iterator[tuple[Path, Record]]:
    """Each record below a node, with the labels of the series that it lies in."""
    check(depth, MAX_DEPTH, "levels of nesting")
    if isinstance(node, list):
        if any(_holds_a_series(item, depth) for item in node[:_SAMPLE]) and not _are_rows(node):
            for item, name in zip(node, _names(node), strict=True):
                own = {"series": ", ".join([*labels.values(), name])[:LONGEST_TEXT]}
                yield from _records(item, path, own if name else labels, depth + 1)
        elif len(node) > 1 and _is_nested(node):
            yield from ((path, labels | _flat(item, "", depth)) for item in node)
    elif not isinstance(node, dict):
        return
    elif isinstance(node.get("dimension"), dict) and "value" in node:
        yield from ((path, labels | record) for record in _json_stat(node))
    elif _is_keyed_by_date(node):
        # pandas writes {"sales": {"2020-01": 1.5, ...}}, where the outer key names the series.
        is_plain = not _is_nested(list(islice(node.values(), _SAMPLE)))
        if is_plain and path:
            path, labels = path[:-1], labels | {"key": path[-1]}
        for key, item in node.items():
            yield path, labels | {"date": key} | _flat(item, "value" if is_plain else "", depth)
    else:
        yield from _in_parallel(node, path, labels, depth)


def _in_parallel(
    node: Record, path: Path, labels: Record, depth: int
) -> Iterator[tuple[Path, Record]]:
    """Lists of one length are columns: {"dates": [...], "values": [...]}. Rows may have names."""
    lists = {key: item for key, item in node.items() if isinstance(item, list) and item}
    plain = {key: item for key, item in lists.items() if not _is_nested(item) or _are_rows(item)}
    if not plain and any(all(map(_has_values_alone, item)) for item in lists.values()):
        # Their dates may be nested too: {"axis": {"categories": [...]}, "series": [...]}.
        plain = {key: item for key, item in _lists_in(node, "date", depth) if _are_dates(item)}
    length = max(map(len, plain.values()), default=0)
    columns = {key: item for key, item in plain.items() if len(item) == length >= _FEWEST_RECORDS}
    if length < _FEWEST_VALUES and not any(map(_is_nested, columns.values())):
        columns = {}
    rest = {key: item for key, item in node.items() if key not in columns}
    # The values may be nested deeper: {"dates": [...], "quote": {"close": [...]}}.
    for key in list(rest) if columns else ():
        lists = dict(_lists_in(rest[key], key, depth))
        if below := {name: item for name, item in lists.items() if len(item) == length}:
            columns |= below
            del rest[key]
    names = {len(item): item for item in plain.values() if all(isinstance(n, str) for n in item)}
    for values in zip(*columns.values(), strict=True):
        record = dict(labels)
        for key, value in zip(columns, values, strict=True):
            if isinstance(value, list):
                fields = names.get(len(value)) if len(value) != length else None
                record |= zip(fields or map(str, range(len(value))), value, strict=True)
            else:
                record[key] = value
        yield path, record
    for key, item in rest.items():
        yield from _records(item, (*path, key), labels, depth + 1)


def _lists_in(node: Any, name: str, depth: int) -> Iterator[tuple[str, list[Any]]]:
    check(depth, MAX_DEPTH, "levels of nesting")
    if isinstance(node, dict):
        for key, item in node.items():
            yield from _lists_in(item, f"{name}.{key}"[-LONGEST_TEXT:], depth + 1)
    elif isinstance(node, list) and not _is_nested(node):
        yield name, node
    elif isinstance(node, list) and len(node) == 1:
        yield from _lists_in(node[0], name, depth + 1)
    elif isinstance(node, list) and all(map(_has_values_alone, node)):
        # Series that share the dates: [{"name": "Peru", "data": [...]}, ...].
        for item, own in zip(node, _names(node), strict=True):
            lists = {key: each for key, each in item.items() if _is_long_list(each)}
            yield from ((own if len(lists) == 1 else f"{own}, {k}", v) for k, v in lists.items())


def _has_values_alone(node: Any) -> bool:
    """Whether it holds a list of numbers, and none of dates."""
    lists = list(filter(_is_long_list, node.values())) if isinstance(node, dict) else []
    return bool(lists) and not any(map(_are_dates, lists))


def _are_dates(items: list[Any]) -> bool:
    return _is_long_list(items) and isinstance(items[0], str) and read_stamp(items[0]) != NO_STAMP


def _is_long_list(node: Any) -> bool:
    return isinstance(node, list) and len(node) >= _FEWEST_VALUES and not _is_nested(node)


def _is_nested(items: list[Any]) -> bool:
    return any(isinstance(item, dict | list) for item in items[:_SAMPLE])


def _are_rows(items: list[Any]) -> bool:
    return all(isinstance(item, list) and not _is_nested(item) for item in items[:_SAMPLE])


def _is_keyed_by_date(node: Record) -> bool:
    keys = list(islice(node, _FEWEST_RECORDS))
    are_dates = all(re.fullmatch(r"-?\d{6,13}", key) or read_stamp(key) != NO_STAMP for key in keys)
    return len(keys) == _FEWEST_RECORDS and are_dates


def _holds_a_series(node: Any, depth: int) -> bool:
    """Whether a node is or contains a whole series, and so is not a record itself."""
    check(depth, MAX_DEPTH, "levels of nesting")
    if isinstance(node, dict):
        lengths = [len(item) for item in node.values() if _is_long_list(item)]
        if _is_keyed_by_date(node) or len(set(lengths)) < len(lengths):
            return True
        return any(_holds_a_series(item, depth + 1) for item in node.values())
    if not isinstance(node, list):
        return False
    is_long = len(node) >= (_FEWEST_RECORDS if _is_nested(node) else 2 * _FEWEST_VALUES)
    return is_long or any(_holds_a_series(item, depth + 1) for item in node)


def _names(items: list[Any]) -> list[str]:
    """A name for each series of a list, from the texts in which they differ if need be."""
    texts = [_texts(item) if isinstance(item, dict) else None for item in items]

    def named(without: Collection[str]) -> list[str]:
        kept = (each and {k: v for k, v in each.items() if k not in without} for each in texts)
        return ["" if each is None else _name(each, n) for n, each in enumerate(kept, start=1)]

    nested = {key for each in texts for key in each or () if "." in key}
    if len(set(names := named(nested))) == len(names):
        return names
    # Texts that they all share name the data set. If they share all, they are pages of one series.
    shared = {k for k, v in (texts[0] or {}).items() if all(t and t.get(k) == v for t in texts)}
    apart = named(shared) if any(set(each or ()) - shared for each in texts) else names
    return apart if len(set(apart)) > len(set(names)) else names


def _texts(series: Record) -> dict[str, str]:
    """Its own texts, then those one level down, as in {"dimensions": {"area": "Peru"}}."""
    inner = ((k, part) for k, part in series.items() if isinstance(part, dict))
    below = ((f"{k}.{key}", v) for k, part in inner for key, v in islice(part.items(), _SAMPLE))
    return {key: v for key, v in chain(series.items(), below) if isinstance(v, str) and v}


def _name(texts: dict[str, str], number: int) -> str:
    """A series' title and code, or else its place in the list."""
    kinds = TITLE, IDENTIFIER
    names = [next((texts[key] for key in texts if kind.within(key)), "") for kind in kinds]
    name = ", ".join(filter(None, names)) or ", ".join(islice(texts.values(), 2)) or str(number)
    return f"series {name}" if name.isdecimal() else name


def _flat(node: Any, name: str, depth: int) -> Record:
    """The plain values in a record, by their paths."""
    check(depth, MAX_DEPTH, "levels of nesting")
    if not isinstance(node, dict | list):
        return {name: node}
    items: Iterable[tuple[Any, Any]] = node.items() if isinstance(node, dict) else enumerate(node)
    record: Record = {}
    for key, item in items:
        is_only = name and len(node) == 1
        path = name if is_only else f"{name}.{key}"[:LONGEST_TEXT] if name else str(key)
        record |= _flat(item, path, depth + 1)
    check(len(record), MAX_SERIES, "series")
    return record


def _json_stat(dataset: Record) -> Iterator[Record]:
    """JSON-stat lists values for every combination of categories, the last dimension fastest."""
    try:
        dimensions, axes = dataset["dimension"], {}
        for name in dataset.get("id") or dimensions["id"]:
            category = dimensions[name]["category"]
            index = category.get("index") or list(category["label"])
            codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
            labels = category.get("label", {})
            is_time = all(read_stamp(code) != NO_STAMP for code in codes[:_SAMPLE])
            axes[str(name)] = [code if is_time else labels.get(code, code) for code in codes]
        check(math.prod(map(len, axes.values())) * (len(axes) + 1), MAX_CELLS, "cells")
        given = dataset["value"]
        pairs = given.items() if isinstance(given, dict) else enumerate(given)
        values = {int(at): value for at, value in pairs}
    except InputError:
        raise
    except (KeyError, TypeError, AttributeError, ValueError):
        raise InputError("The file is incomplete JSON-stat. Download it again.") from None
    for at, keys in enumerate(product(*axes.values())):
        if values.get(at) is not None:
            yield dict(zip(axes, keys, strict=True)) | {"value": values[at]}
