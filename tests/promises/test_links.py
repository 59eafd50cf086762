"""Links that past releases made open whole, and show the numbers that they showed."""

import base64
import json
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pytest

from lpdash.web import create_app
from tests.renderer import Visitor, over_flask

# By link: the last values of some lines of its chart, as the server of its release sent them.
LINKS = {
    link: lines
    for path in sorted(Path(__file__).parent.glob("release_*/links.json"))
    for link, lines in json.loads(path.read_text("utf-8")).items()
}


@pytest.fixture(scope="module")
def page():
    return Visitor(over_flask(create_app().server.test_client()))


def ending(trace):
    y = trace["y"]
    values = np.frombuffer(base64.b64decode(y["packed"])) if isinstance(y, dict) else np.array(y)
    return values[np.isfinite(values)][-4:]


@pytest.mark.parametrize("link", LINKS, ids=lambda link: link[:40])
def test_a_link_keeps_its_settings_and_its_numbers(page, link):
    page.open(link)
    assert page.complaints == []
    settings = dict(parse_qsl(link.partition("?")[2]))
    version, settings["v"] = settings.get("v", "1"), "3"
    if "data" in settings and version == "1":
        settings["preset"] = "paper"
    if "data" in settings and "h" not in settings and version != "3":
        settings.setdefault("rule", "cv" if settings.get("preset") == "paper" else "auto")
    assert dict(parse_qsl(page.query)) == settings

    assert page.chart or page.get("filter-table")
    for name, values in LINKS[link].items():
        named = [each for each in page.chart["data"] if each.get("name", "").startswith(name)]
        trace = max(named, key=lambda each: each.get("showlegend", True))
        assert ending(trace) == pytest.approx(values, rel=1e-7, abs=1e-12), name
