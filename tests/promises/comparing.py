"""Today's answers against those that each release recorded, allowing for listed corrections.

A correction is named in `CORRECTIONS` and in docs/upgrading.md, and its new values are kept in
corrected.json, so they cannot drift either. After adding one, record them:

    python -m tests.promises.comparing
"""

import json
import math
import re
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from tests.promises import calls_1_0, calls_1_1, calls_1_2
from tests.promises.recording import export, interface, plain, read_export, write_answers

RELEASES = {"1.0": calls_1_0, "1.1": calls_1_1, "1.2": calls_1_2}
ANSWERS = {
    version: json.loads((release.FOLDER / "answers.json").read_text())
    for version, release in RELEASES.items()
}
CALLS = [(version, call) for version in ANSWERS for call in ANSWERS[version]]
EXPORTS = [(version, name) for version, release in RELEASES.items() for name in release.EXPORTS]
CORRECTED = Path(__file__).with_name("corrected.json")
GONE = "<gone>"

# By its row in docs/upgrading.md: a pattern for "release call/path" of the values that it changes.
CORRECTIONS = {
    "Shocks or a season": r"^1\.1 agency\.",
    "The length": r"^1\.[01] .*/mcd$",
    "The band": r"/(band|lower|upper)\b",
    "Updates": r"^1\.2 (next_period|updated|whole_file_updated)",
    # Two series of the example have such shocks, and the whole file's filters learn from them too.
    "Early shocks": r"^1\.2 (choice|many .*agency|all.*(disposable|deflator|json/\w+/10/))",
}
# None now leaves `log` to the preset. The calls without it show that it still means False.
for package in ("lpdash", "lpdash.analysis"):
    for function in ("analyze", "backtest"):
        ANSWERS["1.0"][f"interface {package}"][function]["log"]["default"] = None


def differences(then, now, corrected=None, where=""):
    """Each path that has changed or gone, with both values. Keys and methods may be added."""
    then = (corrected or {}).get(where, then)
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then:
            yield from differences(then[key], now.get(key, GONE), corrected, f"{where}/{key}")
    elif where.endswith(("/methods", "/tied")) and isinstance(now, list):
        yield from ((where, method, GONE) for method in then if method not in now)
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for place, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, corrected, f"{where}/{place}")
    elif isinstance(then, float | int) and isinstance(now, float | int):
        if not math.isclose(then, now, rel_tol=1e-7, abs_tol=1e-11):
            yield where, then, now
    elif then != now:
        yield where, then, now


def then_and_now(version, name):
    """Of a call or an export. It writes files into the present folder."""
    release = RELEASES[version]
    if line := release.EXPORTS.get(name):
        for previous in re.findall(r"--previous (\S+)", line):
            shutil.copy(release.FOLDER / previous, ".")
        export(name, line)
        return read_export(release.FOLDER / name), read_export(Path(name))
    kind, _, module = name.partition(" ")
    # What a release documented must stay, whether or not today's manual mentions it.
    now = interface(module) if kind == "documented" else release.CALLS[name]()
    return ANSWERS[version][name], plain(now)


def is_listed(key, where, now):
    return now != GONE and any(re.search(each, key + where) for each in CORRECTIONS.values())


def record_corrections():
    corrected, unlisted = {}, []
    for version, name in (*CALLS, *EXPORTS):
        key = f"{version} {name}"
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            changes = list(differences(*then_and_now(version, name)))
        for where, then, now in changes:
            if is_listed(key, where, now):
                corrected.setdefault(key, {})[where] = now
            else:
                unlisted.append(f"{key}{where}: {then!r:.90} is now {now!r:.90}")
    write_answers(CORRECTED, corrected)
    return "\n".join(unlisted) or None


if __name__ == "__main__":
    sys.exit(record_corrections())
