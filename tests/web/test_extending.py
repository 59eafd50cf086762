import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lpdash
from lpdash.web import create_app

ROOT = Path(__file__).parents[2]
USE_IT_EVERYWHERE = """
import lpdash
from lpdash.cli import main
from lpdash.web.exchange import answer
from lpdash.web.views import VIEWS

assert lpdash.design("EXP", 1, decay=0.25).weights.tolist() == [0.2, 0.8]
assert main(["weights", "EXP", "--h", "1", "--decay", "0.25"]) == 0
assert "EXP" in lpdash.backtest(lpdash.read_example("gdp")).ranking.index
for path in ("", "series"):
    reply = answer(VIEWS, {"path": path, "query": "family=EXP&decay=0.25"})
    assert reply["charts"] and not reply["notices"]
    assert reply["values"]["decay"] == "0.25"
    assert not reply["elements"]["decay-field"]["hidden"]
"""


def test_a_family_takes_one_module_and_one_declaration(tmp_path):
    manual = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    families = shutil.copytree(ROOT / "lpdash", tmp_path / "lpdash") / "filters" / "families"
    (families / "exp.py").write_text(re.search(r"```python\n(.*?)```", manual, re.S)[1], "utf-8")
    with (families / "__init__.py").open("a") as declarations:
        declarations.write("from .exp import EXP\nFAMILIES['EXP'] = EXP\n")
    run = subprocess.run(
        [sys.executable, "-c", USE_IT_EVERYWHERE], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr


def test_a_mistyped_folder_of_examples_stops_the_server(tmp_path, monkeypatch):
    monkeypatch.setenv("LPDASH_EXAMPLES", str(tmp_path / "wek 1"))
    with pytest.raises(lpdash.InputError, match="wek 1, which is not a folder"):
        create_app()
