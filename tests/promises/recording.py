"""Ways to call lpdash that run on a past release and on today's code, and to record the answers.

Each release has a module of calls. To record its answers again, run that module from this folder's
checkout, with the release first on the path:

    git archive --prefix lpdash-1.1/ 05af5bc lpdash docs assets | tar -x -C ..
    PYTHONPATH=../lpdash-1.1:. python -P tests/promises/calls_1_1.py

Sentences are left out, since they may be reworded.
"""

import csv
import importlib
import inspect
import io
import json
import math
import re
import tempfile
from collections.abc import Mapping
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

import lpdash
from lpdash.cli import main

SENTENCES = {"verdict", "notices", "notice", "title", "problem", "summary", "preparation"}
SENTENCES |= {"why", "answer"}
# Named in the manual or in the package's metadata, though in no __all__.
DOCUMENTED = {
    "lpdash.cli": ["main"],
    "lpdash.errors": ["InputError"],
    "lpdash.filters.families": ["FAMILIES"],
    "lpdash.filters.filter": ["Filter"],
    "lpdash.filters.settings": ["Family", "Settings", "Tuning"],
}


def walk(n, frequency=None, gaps=()):
    # RandomState's stream is frozen, where a Generator's may change with NumPy.
    steps, noise = np.random.RandomState(n).normal(size=(2, n))
    values = 100 + steps.cumsum() + noise
    values[list(gaps)] = np.nan
    if frequency is None:
        return values
    return pd.Series(values, pd.date_range("1990-01-01", periods=n, freq=frequency))


def plain(value):
    """As JSON holds it. Of a long run of numbers: its ends, and a sum that every one affects."""
    if isinstance(value, pd.DataFrame):
        return {str(name): plain(column) for name, column in value.items()}
    if isinstance(value, pd.Series):
        ends = [str(label)[:10] for label in (*value.index[:1], *value.index[-1:])]
        return {"index": ends, "values": plain(value.tolist())}
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items() if key not in SENTENCES}
    if isinstance(value, list | tuple | np.ndarray):
        if len(value) > 14 and all(each is None or isinstance(each, float) for each in value):
            numbers = np.array(value, dtype=float)
            total = np.nansum(np.abs(numbers) * np.linspace(1, 2, len(numbers)))
            counts = {"count": len(numbers), "missing": np.isnan(numbers).sum()}
            return plain(counts | {"ends": numbers[[0, 1, -3, -2, -1]], "weighted_sum": total})
        return [plain(each) for each in value]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.11g}") if math.isfinite(value) else str(value)
    return value


def attributes(result, names):
    return {name: getattr(result, name) for name in names.split()}


def designed(*arguments, **settings):
    f, omega = lpdash.design(*arguments, **settings), [0, 0.3, 1.1]
    curves = {name: getattr(f, name)(omega) for name in ("gain", "phase", "delay")}
    return attributes(f, "weights past q constant leverage") | curves | {"y": f.apply(walk(99))}


def replayed(b):
    return attributes(b, "real_time final by_q") | {
        "methods": sorted(b.ranking.index),
        "ranking": b.ranking.to_dict("index"),
        "dates": len(b.dates),
        "tied": sorted(b.tied),
    }


def analysed(y, *arguments, **settings):
    a = lpdash.analyze(lpdash.read_example(y) if isinstance(y, str) else y, *arguments, **settings)
    results = "frame band growth turning_points implicit_forecasts relative_revision"
    return attributes(a, f"h method ratio log recommended paper_choice {results}") | {
        "fits": {name: (fit.ratio, fit.msre) for name, fit in a.fits.items()},
        "filter": attributes(a.filter(1), "weights constant"),
        "estimate": a.estimate(1),
        "vintage": a.vintage(-5),
        "cross_validation": a.bandwidth.scores,
        "replayed": a.backtest is not None,
    }


def by_column(rows):
    """A table by its headings, and its settings by name, since more of either may be added."""

    def cell(text):
        with suppress(TypeError, ValueError):
            return float(text)
        return str(text) if text else None

    table = {name: [cell(row[at]) for row in rows[1:]] for at, name in enumerate(rows[0])}
    if "settings" in table:
        entries = " | ".join(filter(None, table["settings"])).split(" | ")
        table["settings"] = {k: cell(v) for k, v in (entry.split(": ", 1) for entry in entries)}
        del table["settings"]["lpdash"]
    return table


def by_name(rows):
    """As `by_column`; but where the first column names a row, by that, since rows may be added."""
    headings, *body = rows
    if headings[0] == "setting":
        return {name: value for name, value in body if name != "lpdash"}
    if headings[0] not in ("series", "method", "filter"):
        return by_column(rows)
    width = len(headings) - (headings[-1] == "settings")
    groups = {name: [headings[1:width]] for name, *_ in body}
    for row in body:
        groups[row[0]].append(row[1:width])
    return {name: by_name(group) for name, group in groups.items()}


def read_export(path):
    if path.suffix == ".json":
        return plain(by_key(json.loads(path.read_text())))
    if path.suffix == ".csv":
        return plain(by_column(list(csv.reader(path.read_text("utf-8-sig").splitlines()))))
    return {each.title: plain(by_name(list(each.values))) for each in openpyxl.load_workbook(path)}


def run(line):
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()) as said:
        try:
            status = main(line.split())
        except SystemExit as done:
            status = done.code
    assert status == 0, said.getvalue()
    return printed.getvalue()


def printed(line):
    columns = {"first": walk(90, "MS"), "second": walk(80, "MS", [40])}
    pd.DataFrame(columns).round(3).to_csv("two.csv", sep=";", decimal=",", date_format="%d.%m.%Y")
    if "--json" in line:
        return by_key(json.loads(run(line)))
    rows = list(csv.reader(run(line).splitlines()))
    return by_name(rows) if line.startswith("choose") else by_column(rows)


def by_key(result):
    for each in (result, *result.get("saved", ())):
        del each["settings"]["lpdash"]
    if "table" in result:
        result["table"] = {key: [row[key] for row in result["table"]] for key in result["table"][0]}
        result["table"]["date"] = result["table"]["date"][::40]
        result["ranking"] = {row["method"]: row for row in result["ranking"]}
    return result


def flags(command):
    return dict.fromkeys(re.findall(r"--[a-z][a-z-]*", run(f"{command} --help")), True)


def signature(function):
    """Where each parameter may be given by position, and its default if it is a plain one."""
    described = {}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            described[each.name] = {"place": place} if each.kind != each.KEYWORD_ONLY else {}
            if isinstance(each.default, int | float | str | None):
                described[each.name]["default"] = each.default
    return described


def interface(module_name):
    module = importlib.import_module(module_name)

    def described(thing):
        if inspect.isclass(thing):
            members = {name: getattr(thing, name) for name in dir(thing) if name[0] != "_"}
            inherited = dir(BaseException) + dir(tuple)
            return {
                name: described(each) for name, each in members.items() if name not in inherited
            }
        return signature(thing) if inspect.isfunction(thing) else {}

    names = DOCUMENTED.get(module_name) or module.__all__
    return {name: described(getattr(module, name)) for name in names}


def backtested(key, *arguments, **settings):
    return replayed(lpdash.backtest(lpdash.read_example(key), *arguments, **settings))


def sampled(key, *ends):
    return lpdash.sample(lpdash.read_example(key), *ends)


def call(function, *arguments, **settings):
    shown = [f"array of {len(each)}" if hasattr(each, "shape") else each for each in arguments]
    shown += [f"{name}={value}" for name, value in settings.items()]
    return " ".join(map(str, [function.__name__, *shown])), partial(
        function, *arguments, **settings
    )


def record(folder, calls, exports):
    # The files come first, since some calls open them.
    with chdir(folder):
        for name, line in exports.items():
            export(name, line)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        answers = {name: plain(answer()) for name, answer in calls.items()}
    write_answers(folder / "answers.json", answers)


def write_answers(path, answers):
    lines = [
        f"{json.dumps(name)}: {json.dumps(answer, separators=(',', ':'))}"
        for name, answer in answers.items()
    ]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def export(name, line):
    text = run(line)
    if name.endswith(".json"):
        Path(name).write_text(text)
