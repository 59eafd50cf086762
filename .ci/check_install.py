"""Prove that an installed lpdash does its job. Run by its own Python, outside the checkout."""

import json
import re
import subprocess
import sys
from importlib.metadata import files
from pathlib import Path

from probing import CSV, check_dashboard, free_port, running

import lpdash

assert Path(lpdash.__file__).is_relative_to(sys.prefix), "This is not the installed copy."
# Only what came in the archive has a hash: pip's own bytecode has none.
shipped = [str(file) for file in files("lpdash") if file.hash]
stray = [name for name in shipped if re.search(r"(^|/)(tests|benchmarks|__pycache__|\.\w+)/", name)]
assert not stray, stray

command = Path(sys.executable).with_name("lpdash")
Path("orders.csv").write_text(CSV)
printed = json.loads(subprocess.check_output([command, "trend", "orders.csv", "--json"]))
assert printed["trend"] == lpdash.analyze(lpdash.read_series("orders.csv")).frame["trend"].iloc[-1]
assert lpdash.prepare_series(lpdash.read_example("equipment"), "agency").adjusted_by == "X-13"
assert lpdash.plot(lpdash.design("DFA")).data

port = free_port()
with running([command, "--port", str(port)], port):
    check_dashboard(port)
print(f"The installed copy works, and has {len(shipped)} files.")
