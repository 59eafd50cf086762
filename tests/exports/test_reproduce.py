import io
import math
import os
import subprocess
from contextlib import redirect_stdout
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lpdash
from lpdash.cli import main
from lpdash.commands.parser import build_parser
from lpdash.examples import examples
from lpdash.exports.recipe import Recipe
from lpdash.exports.reproduce import command, snippet
from lpdash.exports.results import table_csv
from tests.exports.releases import write_releases

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the command is for a POSIX shell")

NAMES = ["plain", "it's", 'a "b"', "$(touch made) `touch made`", "-x y", "--all", "a\\b!%", "δ ~*"]
SETTINGS = [
    {},
    {"h": "x11", "log": True, "exclude": "2008"},
    {"h": 9, "family": "QL", "ratio": math.inf, "exclude": ("2008-03", None)},
    {"h": np.int64(5), "family": "LC", "ratio": np.float64(1 / 3e5), "timeliness": 0.1 + 0.2},
    {"family": "CQ", "ratio": 0.0, "degree": 4, "kernel": "biweight", "window": "nearest"},
    {"family": "FST", "degree": 0, "smoothness": 0.0, "timeliness": 0.25},
    {"family": "paper", "exclude": ["", "2001"]},
    {"family": "CLF", "exclude": ("2001", "2002-Q3")},
]


def words_of(line, folder="."):
    """The arguments that a real shell makes of a command."""
    script = line.replace("lpdash", r"printf '%s\0'", 1)
    return subprocess.check_output(["sh", "-c", script], cwd=folder).decode().split("\0")[:-1]


def check(recipe, y, folder, vintages=None):
    """Both ways back give the same figures to the last bit, and run nothing else."""
    files, expected = sorted(folder.iterdir()), recipe.analyze(y, vintages)
    exec(snippet(recipe), names := {})
    pd.testing.assert_frame_equal(names["result"].frame, expected.frame, check_exact=True)
    assert names["result"].verdict == expected.verdict
    with redirect_stdout(io.StringIO()) as printed:
        assert main(words_of(command(recipe), folder)) == 0
    assert printed.getvalue() == table_csv(expected, recipe).content.decode("utf-8-sig")
    assert sorted(folder.iterdir()) == files


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(("name", "settings"), list(zip(NAMES, SETTINGS, strict=True)))
def test_a_result_is_reproduced_whatever_the_names(folder, name, settings):
    file, y = f"{name}\n.csv", lpdash.read_example()
    pd.DataFrame({f"{name} too": y[::-1].to_numpy(), name: y}).to_csv(folder / file)
    # The command must write "./" before a dash, and the table records the source as written.
    file = f"./{file}" if file.startswith("-") else file
    reading = {"decimal": "point", "date_order": "ymd"}
    recipe = Recipe(file, name, reading, "1987-Q2", "2015", settings, unit=name, credit=name)
    check(recipe, y, folder)


@pytest.mark.parametrize(
    "settings",
    [
        {"h": 6, "family": "fitted", "exclude": [("2001", "2002"), ("2008", "2008")]},
        {"h": 6, "family": "musgrave", "ic": 2},
        {"target": "hp", "lam": 400, "preset": "agency", "family": "fitted_calm"},
        {"target": [0.1, 0.2, 0.4, 0.2, 0.1]},
        {"target": [-0.1, 0.3, 0.6, 0.3, -0.1], "family": "LC"},
    ],
)
def test_any_final_trend_and_method_are_reproduced(folder, settings):
    y = lpdash.read_example("housing")
    y.to_csv("a.csv")
    check(Recipe("a.csv", y.name, start="1995", settings=settings), y, folder)


def test_an_example_is_reproduced(folder):
    example = examples()["gdp"]
    recipe = Recipe("example:gdp", "Real GDP", unit=example.unit, credit=example.credit)
    assert command(recipe) == 'lpdash trend example:gdp --series "Real GDP"'
    check(recipe, example.read()["Real GDP"], folder)


@pytest.mark.parametrize(
    "settings",
    [
        {"preset": "agency", "log": False, "shocks": [("shift", "2015-01")]},
        {"log": "auto", "seasonal": True, "shocks": False, "h": "auto", "holidays": ["easter"]},
        {"shocks": ["auto", ("none", "2015-01")], "seasonal": "stl", "h": "paper"},
        {"shocks": pd.DataFrame({"kind": ["outlier"]}, pd.to_datetime(["2015-03-01"]))},
        {"family": [lpdash.design("QL", h=2, q=q, ratio=0.1) for q in range(3)]},
    ],
)
def test_a_preparation_is_reproduced(folder, settings):
    example = examples()["equipment"]
    about = {"settings": settings, "unit": example.unit, "credit": example.credit}
    recipe = Recipe(
        "example:equipment", "Electrical equipment", start="2013-03", noise_band=True, **about
    )
    check(recipe, lpdash.read_example("equipment"), folder)


@pytest.mark.parametrize("source", ["releases.csv", "example:class:releases.csv"])
def test_a_replay_on_releases_is_reproduced(folder, monkeypatch, source):
    monkeypatch.setenv("LPDASH_EXAMPLES", str(folder))
    write_releases("releases.csv")
    y = lpdash.read_series("releases.csv")
    recipe = Recipe(source, y.name, settings={"family": "QL"}, vintages=True, noise_band=True)
    check(recipe, y, folder, lpdash.read_vintages("releases.csv"))


def test_a_class_example_without_dates_is_reproduced(folder, monkeypatch):
    monkeypatch.setenv("LPDASH_EXAMPLES", str(folder))
    lpdash.read_example().to_csv(folder / "week 1.csv", index=False, header=False)
    recipe = Recipe("example:class:week 1.csv", "week 1", start="10", settings={"exclude": "200"})
    check(recipe, lpdash.read_series(folder / "week 1.csv"), folder)


@given(st.text(st.sampled_from("\"'`$()\\!%-=~*#;&<\n\r\t aδ"), min_size=1).filter("--".__ne__))
def test_any_text_comes_through_the_shell_and_python(text):
    recipe = Recipe(text, text, unit=text)
    options = build_parser().parse_args(words_of(command(recipe)))
    assert (options.file.removeprefix("./"), *options.series, options.unit) == (text,) * 3
    call = snippet(recipe).split("\n")[2].removeprefix("y = lpdash.read_series")
    assert eval(call) == (text, text)


def test_the_snippet_uses_only_public_names():
    recipe = Recipe("a.csv", "a", start="1990")
    text = snippet(recipe) + snippet(replace(recipe, file="example:gdp"))
    assert {part.split("(")[0] for part in text.split("lpdash.")[1:]} <= set(lpdash.__all__)
