"""Print requirements that hold every dependency at its floor, with the tools to run the tests."""

import re
import tomllib
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))
pinned = (CHECKOUT / "requirements-dev.txt").read_text().splitlines()

for requirement in project["project"]["dependencies"]:
    assert re.match(r"[^;]*[>=]=", requirement), f"{requirement} states no floor."
    print(requirement.replace(">=", "==", 1))
for tool in project["dependency-groups"]["test"]:
    print(next(line for line in pinned if line.startswith(f"{tool}==")))
