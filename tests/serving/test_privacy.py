"""An upload reaches no log, and no file but those that X-13 reads."""

import json
import os
import re
import sys
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

from tests.browser.harness import ROOT, serving
from tests.many import page as many_page
from tests.many.panels import as_csv, walks
from tests.renderer import Visitor, over_http
from tests.serving.requesting import ask

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no gunicorn")

SECRET = "Embargoed4711"
# Python reports every file that it opens, even one that is unlinked at once.
WATCHER = """
import os, sys

def watch(event, arguments):
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        os.write(2, f"opened to write: {arguments[0]}\\n".encode())

sys.addaudithook(watch)
"""


def test_uploads_and_their_downloads_touch_no_file_and_no_log(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WATCHER)
    home, log = tmp_path / "home", tmp_path / "log"
    home.mkdir()
    env = dict.fromkeys(("HOME", "TMPDIR", "XDG_RUNTIME_DIR"), str(home))
    env |= {"PYTHONPATH": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    # Larger than the 500 kB past which Flask spools a form to disk.
    note = "." * 600
    rows = [f"{1000 + year},{year + year**2 % 17},{note}" for year in range(1000)]
    file = "\n".join([f"year,{SECRET},note", *rows]).encode()
    form = (
        b'--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n%b\r\n--b--' % file
    )
    reading = {"X-Reading": json.dumps({"file": f"{SECRET}.csv"})}

    with log.open("w") as output, serving(workers=1, env=env, log=output) as (url, _):
        port = urlsplit(url).port
        at_start = log.read_text()
        assert "opened to write" in at_start, "The watcher must have seen the heartbeat file."

        page = Visitor(over_http(port)).open("series").upload(file, f"{SECRET}.csv")
        assert SECRET in page.text("read-line")
        for kind in ("table", "weights", "workbook", "report"):
            assert len(page.download(kind)[1]) > 100
        for unreadable in (SECRET.encode(), b"PK\x03\x04" + file, file * 40):
            assert b'"problem"' in ask(port, "POST", "/_page/read", unreadable, reading)[1]
        multipart = {"Content-Type": "multipart/form-data; boundary=b"}
        assert ask(port, "POST", "/_page/read", form, reading | multipart)[0].status < 500
        assert ask(port, "GET", f"/series?column={SECRET}")[0].status == 200

        assert log.read_text() == at_start

        months = (
            f"{1990 + t // 12}-{t % 12 + 1:02},{t + 30 * (t % 12 > 9) + t * t % 7}"
            for t in range(120)
        )
        page.upload("\n".join([f"month,{SECRET}", *months]), f"{SECRET}.csv")
        assert "djusted by" in page.text("preparation-summary")
        written = re.findall(r"opened to write: (/.*)", log.read_text().removeprefix(at_start))
        assert not [path for path in written if path != os.devnull and Path(path).parent.exists()]
    assert SECRET not in log.read_text()
    assert list(home.iterdir()) == []


def test_a_whole_file_reaches_its_processes_through_no_file(tmp_path):
    # Every job is taken for a long one, on two cores.
    eager = "import loky, lpdash.many.parallel as p\np._SECONDS_WORTH_SHARING = 0\n"
    (tmp_path / "sitecustomize.py").write_text(f"{WATCHER}{eager}loky.cpu_count = lambda: 2")
    paths, log = os.pathsep.join([str(tmp_path), str(ROOT)]), tmp_path / "log"
    env = {"PYTHONPATH": paths, "PYTHONDONTWRITEBYTECODE": "1"}
    table = walks(6, 100).add_prefix(SECRET)

    with log.open("w") as output, serving(workers=1, env=env, log=output) as (url, server):
        at_start = log.read_text()
        request = many_page.request("preset=paper", as_csv(table))
        reply = many_page.Reply(ask(urlsplit(url).port, "POST", many_page.ROUTE, *request)[1])
        (worker,) = psutil.Process(server.pid).children()
        assert worker.cpu_times().children_user > 0
        assert sorted(reply.rows) == list(table)
        assert len(reply.download("workbook")) > 100
        written = re.findall(r"opened to write: (\D.*)", log.read_text().removeprefix(at_start))
    assert set(written) <= {os.devnull}
    assert SECRET not in log.read_text()
