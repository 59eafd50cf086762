"""Start a server and use it as the page does, with the standard library alone."""

import json
import math
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from renderer import Visitor, over_http

CSV = "month,Orders\n" + "".join(
    f"{2000 + t // 12}-{t % 12 + 1:02},{100 + t + 9 * math.sin(t / 7) + t * t % 5:.3f}\n"
    for t in range(240)
)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def fetch(port, path):
    status, content = over_http(port)(path)
    assert status == 200, f"{path} answered {status}"
    return content


@contextmanager
def running(command, port, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            deadline = time.monotonic() + 120
            while process.poll() is None and time.monotonic() < deadline:
                with suppress(OSError):
                    fetch(port, "/health")
                    break
                time.sleep(0.2)
            yield
        finally:
            process.terminate()


def check_dashboard(port):
    """The page has its files, and every view, an upload and every download work."""
    files = re.findall(r'(?:<script src|<link [^>]*href)="/?([^"]+)"', fetch(port, "/").decode())
    content = {file: fetch(port, f"/{file}") for file in files}
    styles = b"".join(text for file, text in content.items() if ".css" in file).decode()
    fonts = re.findall(r"url\((fonts/[^)]+)\)", styles)
    assert fonts, "The page has no styles."
    assert all(fetch(port, f"/assets/{font}").startswith(b"wOF2") for font in fonts)

    page = Visitor(over_http(port))
    assert page.open().type("h", 9).chart
    assert page.open("learn/real-data").chart
    for example in page.open("series").own("data", "options"):
        assert page.type("data", example[0]).chart, example

    assert "Orders" in json.dumps(page.upload(CSV, "orders.csv").chart)
    for kind, mark in (("table", b"2019-12"), ("workbook", b"xl/"), ("report", b"<html")):
        assert mark in page.download(kind)[1], kind
