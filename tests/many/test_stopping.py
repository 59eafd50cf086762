"""However a parallel job ends, it leaves no process, no folder and no traceback."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.many.panels import walks

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")

# As in the Docker image. The path that each test gives has no pgrep either.
NO_PSUTIL = "import sys; sys.modules['psutil'] = None"
# It stands in for X-13: it notes its folder, and takes its time.
SLOW_X13 = '#!/bin/sh\npwd >> "$NOTED"\nexec /bin/sleep 14\n'


def wait_until(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture
def start(tmp_path):
    walks(4, 120).rename_axis("date").to_csv(tmp_path / "a.csv")
    (tmp_path / "x13as_ascii").write_text(SLOW_X13)
    (tmp_path / "x13as_ascii").chmod(0o755)
    (tmp_path / "noted").touch()

    def started(*flags, has_psutil):
        (tmp_path / "sitecustomize.py").write_text("" if has_psutil else NO_PSUTIL)
        paths = os.pathsep.join([str(tmp_path), str(Path(__file__).parents[2])])
        env = {"PATH": str(tmp_path), "PYTHONPATH": paths, "NOTED": str(tmp_path / "noted")}
        return subprocess.Popen(
            [sys.executable, "-m", "lpdash", "choose", "a.csv", "--jobs", "2", *flags],
            cwd=tmp_path,
            env=os.environ | env,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            # A test run in the background inherits an order to ignore Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    return started


def test_a_job_ends_quietly_without_pgrep_or_psutil(start):
    with start(has_psutil=False) as job:
        said = job.communicate()[1]
    assert job.returncode == 0
    assert "Analysed 4 of 4 series" in said
    assert "Traceback" not in said


@pytest.mark.parametrize(
    ("name", "has_psutil", "status"),
    [("SIGINT", True, 130), ("SIGTERM", False, 143), ("SIGKILL", False, -9)],
)
def test_a_signal_leaves_no_worker_and_no_folder(start, tmp_path, name, has_psutil, status):
    def folders():
        return [*map(Path, (tmp_path / "noted").read_text().split())]

    with start("--seasonal", "on", has_psutil=has_psutil) as job:
        assert wait_until(lambda: len(folders()) >= 2, 90)
        children, runs = psutil.Process(job.pid).children(recursive=True), len(folders())
        job.send_signal(signal.Signals[name])
        said = job.communicate()[1]
    assert job.returncode == status
    assert "Traceback" not in said
    assert len(folders()) == runs
    assert wait_until(lambda: not any(map(is_alive, children)), 10)
    assert not any(folder.exists() for folder in folders())
