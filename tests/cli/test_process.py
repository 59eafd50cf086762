"""The command as a real process: its streams, its signals and what it loads."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from subprocess import PIPE

import pandas as pd
import pytest

import lpdash

LPDASH = [sys.executable, "-m", "lpdash"]
posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and terminals")


def finished(*words, **env):
    return subprocess.run([*LPDASH, *words], capture_output=True, env=os.environ | env)


def test_the_version_is_the_installed_one():
    assert finished("--version").stdout.decode().split() == ["lpdash", version("lpdash")]


@pytest.mark.parametrize("command", ["serve", "trend", "series", "weights"])
def test_help_on_an_ascii_console(command):
    done = finished(command, "--help", PYTHONIOENCODING="ascii")
    assert done.returncode == 0
    assert done.stdout.decode("ascii").startswith(f"usage: lpdash {command}")
    assert b"?" not in done.stdout


def test_a_legacy_console_loses_no_data_and_obeys_no_name(tmp_path):
    lpdash.read_example().rename("東京").to_csv(tmp_path / "a.csv")
    done = finished("trend", tmp_path / "a.csv", "--family", "QL", PYTHONIOENCODING="cp1252")
    assert "series: 東京" in done.stdout.decode()
    assert b"delta" in done.stderr
    done = finished("series", "\x1b[2J\nabsent")
    assert done.returncode == 2
    assert done.stderr.startswith(rb"lpdash: Cannot open \x1b[2J\nabsent")


@pytest.mark.parametrize("words", ["trend example:gdp --end 1961", "weights CN", "--help"])
def test_a_closed_pipe_ends_quietly(words):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*LPDASH, *words.split()], stdout=writing, stderr=PIPE)
    os.close(writing)
    assert done.returncode == (0 if words == "--help" else 141)
    assert b"Error" not in done.stderr
    assert (b"too short to replay" in done.stderr) == words.startswith("trend")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_gets_one_line():
    done = subprocess.run(
        ["sh", "-c", '"$@" >/dev/full', "-", *LPDASH, "weights", "CN"], stderr=PIPE
    )
    assert done.returncode == 2
    assert done.stderr.startswith(b"lpdash: Cannot write")
    assert done.stderr.count(b"\n") == 1


@posix
def test_a_terminal_shows_progress_and_ctrl_c_ends_it_quietly(tmp_path):
    import termios

    names = (f"s{n}" for n in range(400))
    pd.DataFrame(dict.fromkeys(names, lpdash.read_example())).to_csv(tmp_path / "a.csv")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen(
        [*LPDASH, "trend", tmp_path / "a.csv", "--all"],
        stdout=PIPE,
        stderr=terminal,
        # A test run in the background inherits an order to ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b"/400") < 2:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert process.returncode == 130
    assert b"Traceback" not in shown


def test_nothing_slow_loads_before_ctrl_c_is_handled_and_only_serving_loads_dash(tmp_path):
    script = """
import sys
from lpdash.cli import main
assert "numpy" not in sys.modules
assert main(["trend", "example:gdp", "--output", "a.html"]) == 0
assert not {"dash", "flask", "lpdash.web"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, stderr=PIPE)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("", {}),
        ("serve", {}),
        ("--port 0 --debug", {"port": 0, "debug": True}),
        ("serve --host localhost --workers 3", {"host": "localhost", "workers": 3}),
    ],
)
def test_serving_is_the_default_command(run, monkeypatch, words, expected):
    calls = []
    monkeypatch.setattr("lpdash.web.serving.serve", lambda **given: calls.append(given))
    assert run(words).status == 0
    assert calls == [{"host": None, "port": None, "workers": None, "debug": False} | expected]


def test_a_busy_port_gets_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        done = finished("--host", "127.0.0.1", "--port", port)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert port in done.stderr.decode()


def test_an_unknown_command_lists_the_known_ones(run):
    assert "weights" in run("data.csv").refusal()
