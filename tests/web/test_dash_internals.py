"""What lpdash takes from Dash's undocumented side is still there, in the one version allowed."""

import re
import tomllib
from importlib.resources import files
from pathlib import Path

import dash
import pytest

from lpdash.web.dash_internals import EARLY_SCRIPTS, Native, descendants, set_properties

ROOT = Path(__file__).parents[2]


def test_only_the_installed_minor_version_of_dash_is_allowed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    major, minor = map(int, dash.__version__.split(".")[:2])
    (rule,) = (each for each in project["dependencies"] if each.startswith("dash"))
    assert re.search(rf">={major}\.{minor}\.\d+,<{major}\.{minor + 1}$", rule)


def test_our_components_are_sent_as_dashs_own_are():
    field = Native("Field", id="field", children=[dash.html.P(id="inside")])
    set_properties(field, {"hint": "A hint"})
    sent = field.to_plotly_json()
    assert sent.keys() == dash.html.P().to_plotly_json().keys()
    assert (sent["type"], sent["props"]["hint"]) == ("Field", "A hint")
    assert [each.id for each in descendants(field)] == ["field", "inside"]


@pytest.mark.parametrize(("package", "path"), EARLY_SCRIPTS)
def test_the_scripts_that_load_early_exist(package, path):
    assert files(package).joinpath(path).is_file()


def test_dash_still_uses_the_names_that_our_scripts_look_for():
    folders = Path(dash.__file__).parent.glob("dcc"), Path(dash.__file__).parent.glob("*/build")
    bundles = [path for found in folders for folder in found for path in folder.glob("*.js")]
    theirs = "".join(path.read_text("utf-8") for path in bundles)
    private = r"[._]dash-[a-z]+-[a-z]+"
    for script in (ROOT / "assets").glob("*.js"):
        names = set(re.findall(private, script.read_text("utf-8")))
        assert bool(names) == (script.name == "0-dash.js"), script.name
        assert [name for name in names if name.lstrip(".") not in theirs] == []
