import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lpdash
from lpdash.web import create_app
from tests.renderer import RefusedError, Visitor, over_flask

ROOT = Path(__file__).parents[2]
USE_IT_EVERYWHERE = """
import lpdash
from lpdash.cli import main
from lpdash.web import create_app
from renderer import Visitor, over_flask

assert lpdash.design("EXP", 1, decay=0.25).weights.tolist() == [0.2, 0.8]
assert main(["weights", "EXP", "--h", "1", "--decay", "0.25"]) == 0
assert "EXP" in lpdash.backtest(lpdash.read_example("gdp")).ranking.index
for path in ("", "series"):
    page = Visitor(over_flask(create_app().server.test_client()))
    page.open(f"{path}?family=EXP&decay=0.25")
    assert page.chart and not page.complaints
    assert page.value("decay") == "0.25"
    assert not page.own("decay-field", "hidden")
"""


def test_a_family_takes_one_module_and_one_declaration(tmp_path):
    manual = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    families = shutil.copytree(ROOT / "lpdash", tmp_path / "lpdash") / "filters" / "families"
    (families / "exp.py").write_text(re.search(r"```python\n(.*?)```", manual, re.S)[1], "utf-8")
    with (families / "__init__.py").open("a") as declarations:
        declarations.write("from .exp import EXP\nFAMILIES['EXP'] = EXP\n")
    shutil.copy(ROOT / "tests" / "renderer.py", tmp_path)
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    run = subprocess.run(
        [sys.executable, "-c", USE_IT_EVERYWHERE], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr


def test_a_mistyped_folder_of_examples_stops_the_server(tmp_path, monkeypatch):
    monkeypatch.setenv("LPDASH_EXAMPLES", str(tmp_path / "wek 1"))
    with pytest.raises(lpdash.InputError, match="wek 1, which is not a folder"):
        create_app()


def app_in(manual):
    """The app that a page of the manual builds."""
    text = (ROOT / "docs" / manual).read_text("utf-8")
    (code,) = (
        each for each in re.findall(r"```python\n(.*?)```", text, re.S) if "app" in each.split()
    )
    exec(code, names := {})
    return names["app"]


def test_a_callback_can_be_added_to_the_app():
    page = Visitor(over_flask(app_in("architecture.md").server.test_client()))
    assert page.open().type("h", 9).text("terms") == "19 terms"


def test_a_login_hook_guards_the_page_the_data_and_the_downloads():
    client = app_in("deployment.md").server.test_client()
    page = Visitor(over_flask(client, **{"X-Forwarded-User": "ada"})).open("series?data=housing")
    assert page.download("table")[1].count(b"\n") > 378

    page.send = over_flask(client)
    assert client.get("/series").status_code == 401
    for attempt in (
        lambda: page.type("h", 7),
        lambda: page.frames("q", [1]),
        lambda: page.download("table"),
        lambda: page.read(b"1\n2\n3"),
        lambda: page.open(""),
    ):
        with pytest.raises(RefusedError, match="Status 401"):
            attempt()


@pytest.mark.parametrize("view", ["filters", "series"])
def test_the_four_sliders_are_dash_sliders_and_the_inputs_of_a_callback(visit, view):
    page = visit(view.removeprefix("filters"))
    callbacks = json.loads(page.send("/_dash-dependencies")[1])
    (callback,) = (each for each in callbacks if each["output"] == f"{view}-edits.data")
    layout = json.dumps(page.get("page"))
    for name in ("h", "degree", "q", "ratio"):
        assert {"id": f"{view}-{name}", "property": "value"} in callback["inputs"]
        assert re.search(
            rf'"id": "{view}-{name}"[^{{}}]*(\{{[^{{}}]*}}[^{{}}]*)?}}, "type": "Slider"', layout
        )
    assert '"type": "Graph", "namespace": "dash_core_components"' in layout
