"""Start a server and use it as the page does, with the standard library alone."""

import json
import math
import re
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from http.client import HTTPConnection

CSV = "month,Orders\n" + "".join(
    f"{2000 + t // 12}-{t % 12 + 1:02},{100 + t + 9 * math.sin(t / 7) + t * t % 5:.3f}\n"
    for t in range(240)
)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def fetch(port, path, body=None):
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    headers = {"Content-Type": "application/json", "X-Reading": '{"file":"orders.csv"}'}
    connection.request("POST" if body else "GET", path, body, headers)
    response = connection.getresponse()
    assert response.status == 200, f"{path} answered {response.status}"
    return response.read()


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

    def charts(**visit):
        return json.loads(fetch(port, "/_page/view", json.dumps(visit)))["charts"]

    assert "panels" in charts(path="")
    assert "lesson-chart" in charts(path="learn/real-data")
    for example in ("gdp", "housing", "production", "unemployment"):
        assert "trend" in charts(path="series", query=f"data={example}"), example

    upload = json.loads(fetch(port, "/_page/read", CSV))["upload"]
    visit = {"path": "series", "query": "data=upload", "upload": upload}
    assert "Orders" in json.dumps(charts(**visit)["trend"])
    for kind, mark in (("table", b"2019-12"), ("workbook", b"xl/"), ("report", b"<html")):
        assert mark in fetch(port, f"/_page/download/{kind}", json.dumps(visit)), kind
