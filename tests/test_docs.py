"""The examples in the docs and the docstrings run, and the docs name what exists."""

import doctest
import importlib
import inspect
import pkgutil
import re
import shlex
from contextlib import redirect_stdout, suppress
from pathlib import Path

import pytest

import lpdash
from lpdash.analysis import METHODS
from lpdash.cli import main
from lpdash.exports import Recipe, SummaryRow, ranking_rows, record, table_rows
from lpdash.filters import FAMILIES, KERNELS

ROOT = Path(__file__).parents[1]
MANUAL = (ROOT / "docs/python.md").read_text("utf-8")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_command(line):
    words, _, target = line.partition(" > ")
    program, *arguments = shlex.split(words)
    with Path(target or "output").open("w") as output, redirect_stdout(output):
        try:
            status = main(arguments)
        except SystemExit as done:
            status = done.code
    assert (program, status) == ("lpdash", 0), line


def run_blocks(text, languages):
    """In order, each seeing the names and files that the earlier ones left."""
    names = {}
    blocks = re.findall(rf"^```({languages})\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    for language, block in blocks:
        if language == "sh":
            for line in block.splitlines():
                run_command(line)
        elif block.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(block, names, "the example", None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs
        else:
            exec(block, names)
    return len(blocks)


def test_every_example_in_the_manual():
    assert run_blocks(MANUAL, "python|pycon|sh") == MANUAL.count("```") / 2


def test_the_walk_through_for_many_series():
    assert run_blocks((ROOT / "docs/many.md").read_text("utf-8"), "python|sh") == 2


def test_the_python_in_the_readme():
    assert run_blocks((ROOT / "README.md").read_text("utf-8"), "python|pycon") == 1


def test_the_examples_in_docstrings():
    found = pkgutil.walk_packages(lpdash.__path__, "lpdash.")
    modules = [importlib.import_module(each.name) for each in found if "__main__" not in each.name]
    failed, attempted = map(sum, zip(*map(doctest.testmod, modules), strict=True))
    assert attempted > failed == 0


def first_column(heading):
    """The names in the first column of the table whose first line starts with `heading`."""
    rows = MANUAL[MANUAL.index(heading) :].split("|---|", 1)[1].split("\n\n")[0].splitlines()[1:]
    return [name for row in rows for name in re.findall(r"`(\w+)", row.split("|")[1])]


def test_the_manual_lists_the_public_names():
    assert sorted(first_column("## Python\n")) == sorted([*lpdash.__all__, "__version__"])
    for name in lpdash.__all__:
        assert callable(getattr(lpdash, name))
    assert [key for key in [*FAMILIES, *METHODS, *KERNELS] if f"`{key}`" not in MANUAL] == []


@pytest.mark.parametrize("name", ["design", "sample", "analyze", "backtest"])
def test_the_manual_gives_the_real_signature(name):
    whole = inspect.signature(getattr(lpdash, name))
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in whole.parameters.values()])
    assert f"`{name}{bare}`".replace("'", '"') in MANUAL


def test_the_manual_matches_the_results_and_their_formats():
    a = lpdash.analyze(lpdash.read_example("gdp"))
    for heading, result in [
        ("a filter", a.filter()),
        ("an analysis", a),
        ("a backtest", a.backtest),
    ]:
        assert set(first_column(f"| {heading} has")) <= set(dir(result))
    optional = ("adjusted", "outlier", "shift", "noise_lower", "noise_upper", "undecided")
    optional += ("previous", "revised_data", "new_data", "refit", "filter_input", "level_shift")
    assert [n for n in first_column("### The table") if n not in optional] == table_rows(a)[0]
    assert first_column("### The ranking") == ranking_rows(a)[0]
    assert first_column("### The summary") == list(SummaryRow._fields)
    assert set(record(a, Recipe("a.csv", "a"))) <= set(first_column("### The settings"))


@pytest.mark.parametrize("command", ["serve", "trend", "choose", "series", "weights"])
def test_the_manual_names_every_flag(capsys, command):
    with suppress(SystemExit):
        main([command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    assert {"--help"} < flags <= set(re.findall(r"--[a-z-]+", MANUAL))


@pytest.mark.parametrize(
    "page", ["README.md", *(f"docs/{page.name}" for page in sorted(ROOT.glob("docs/*.md")))]
)
def test_a_link_leads_to_a_file_and_a_heading_that_exist(page):
    page = ROOT / page
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
