"""Follow the Dockerfile without a Docker engine, then run its command and its health check.

A temporary folder stands in for each stage's image, a virtual environment for its Python, and this
machine's micromamba for its own. The server is kept to loopback. Run as root, with a Python that
other users may run.
"""

import json
import os
import platform
import shlex
import shutil
import subprocess
import tempfile
import venv
from pathlib import Path

from probing import check_dashboard, free_port, running

CHECKOUT = Path(__file__).resolve().parents[1]
ADJUSTS = """
import lpdash
assert lpdash.prepare_series(lpdash.read_example("equipment"), "agency").adjusted_by == "X-13"
from lpdash.analysis.prepare import x13
print(x13.executable())
"""


def lines(name):
    return [line for line in (CHECKOUT / name).read_text().splitlines() if line and line[0] != "#"]


def copy(sources, target):
    """As COPY does, for a .dockerignore that leaves out everything and then lets some back in."""
    everything, *rules = lines(".dockerignore")
    assert everything == "*"
    ignore = shutil.ignore_patterns(*(rule[3:] for rule in rules if rule.startswith("**/")))
    for source in sources:
        assert f"!{source}" in rules, f".dockerignore leaves out {source}"
        if (CHECKOUT / source).is_dir():
            shutil.copytree(CHECKOUT / source, target, ignore=ignore, dirs_exist_ok=True)
        else:
            shutil.copy(CHECKOUT / source, target)


def build(images):
    """Returns the arguments of the instructions that act at run time, and a process's options."""
    for instruction, argument in (line.split(" ", 1) for line in lines("Dockerfile")):
        match instruction:
            case "FROM":
                base, _, stage = argument.partition(" AS ")
                folder = root = images / (stage or "final")
                later, env = {}, {}
                is_skipped = "micromamba" in base and not shutil.which("micromamba")
                if base.startswith("python:"):
                    venv.create(root / "python", with_pip=True, symlinks=True)
                    env["PATH"] = f"{root}/python/bin:/usr/bin:/bin"
            case "ENV":
                added = dict(pair.split("=", 1) for pair in shlex.split(argument))
                if "PATH" in added:
                    added["PATH"] = str(root) + added["PATH"].replace("$PATH", env["PATH"])
                env.update(added)
            case "WORKDIR":
                folder = root / argument.lstrip("/")
                folder.mkdir(parents=True)
            case "COPY" if argument.startswith("--from="):
                stage, source, target = argument.removeprefix("--from=").split()
                if shutil.which("micromamba"):
                    shutil.copytree(f"{images / stage}{source}", folder / target, symlinks=True)
            case "COPY":
                *sources, target = argument.split()
                copy(sources, folder / target)
            case "RUN" if is_skipped:
                print("This machine has no micromamba, so X-13 comes from the wheel.")
            case "RUN":
                options = {"cwd": folder, "env": os.environ | env, "stdout": subprocess.DEVNULL}
                subprocess.run(argument, shell=True, check=True, **options)
            case "USER" | "EXPOSE" | "HEALTHCHECK" | "CMD":
                later[instruction] = argument
            case _:
                raise NotImplementedError(instruction)
    user, group = map(int, later["USER"].split(":"))
    assert user != 0, "The image must not run as root."
    return later, {"cwd": folder, "env": env, "user": user, "group": group, "extra_groups": []}


with tempfile.TemporaryDirectory() as image:
    Path(image).chmod(0o755)
    later, options = build(Path(image))
    assert options["env"]["LPDASH_HOST"] == "0.0.0.0", "A container must listen on every interface."
    port = free_port()
    options["env"].update(PORT=str(port), LPDASH_HOST="127.0.0.1")
    # X-13 needs a folder to write in, and a failure would only fall back to STL.
    program = subprocess.check_output(["python", "-c", ADJUSTS], text=True, **options)
    if shutil.which("micromamba") and platform.machine() == "x86_64":
        assert program.strip().endswith("/app/x13/bin/x13as_ascii"), program
    health = json.loads(later["HEALTHCHECK"].partition("CMD ")[2])
    with running(json.loads(later["CMD"]), port, **options):
        check_dashboard(port)
        subprocess.run(health, check=True, **options)
    assert subprocess.run(health, capture_output=True, **options).returncode == 1
print("The Dockerfile's steps, command and health check work.")
