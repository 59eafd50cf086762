"""The page when the server fails, refuses, or stands behind a proxy."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from threading import Thread

import numpy as np
import pandas as pd
import pytest
from dash import MATCH, Input, Output, dcc, html
from playwright.sync_api import expect
from werkzeug.serving import make_server

from lpdash.web.app import VIEWS, create_app
from tests.browser.harness import CALLBACKS, ROOT, free_port, serving, wait_until_healthy
from tests.conftest import unavailable
from tests.serving.test_starting import started

PATIENT = {"timeout": 60_000}


def orders(days=400):
    values = 500 + np.random.default_rng(0).normal(size=days).cumsum()
    table = pd.DataFrame({"Orders": values}, pd.date_range("1900", periods=days, name="date"))
    return "orders.csv", table.to_csv().encode()


def forgive(tab, *causes):
    """Chromium logs each failed request as an error. These were provoked, so they must be there."""
    others = [fault for fault in tab.faults if not any(cause in fault for cause in causes)]
    assert others != tab.faults
    tab.faults[:] = others


def assert_shows_the_upload(tab, h):
    assert "Orders" in tab.text("read-line")
    assert tab.value("h") == str(h)
    assert f"h={h}" in tab.text("snippet")
    assert tab.traces()


@pytest.mark.skipif(sys.platform != "linux", reason="finds the worker in /proc")
def test_the_page_outlives_a_killed_worker_and_a_restart(new_tab):
    port = free_port()
    with serving(port, workers=1) as (url, master):
        tab = new_tab(url).open("series?v=3&h=8").upload(orders())
        banner = tab.page.locator("#connection")
        children = Path(f"/proc/{master.pid}/task/{master.pid}/children")
        worker = int(children.read_text())
        # Stopped first, so that it dies with the page's request unanswered.
        os.kill(worker, signal.SIGSTOP)
        with tab.page.expect_request(CALLBACKS):
            tab.slider("h").press("ArrowRight")
        os.kill(worker, signal.SIGKILL)
        assert_shows_the_upload(tab.settle(), h=9)
        assert int(children.read_text()) != worker

    tab.slider("h").press("ArrowRight")
    expect(banner).to_contain_text("connection to the server is lost", **PATIENT)
    expect(banner).to_be_visible()
    tab.slider("h").press("ArrowRight")
    with serving(port, workers=1):
        assert_shows_the_upload(tab.settle(), h=11)
        expect(banner).to_be_empty()
        tab.page.reload()
        assert_shows_the_upload(tab.settle(), h=11)
    forgive(tab, "net::ERR_")


@pytest.mark.parametrize(("status", "word"), [(429, "busy"), (502, "lost"), (503, "busy")])
def test_a_change_that_a_proxy_turns_away_is_kept_and_sent_again(tab, status, word):
    tab.open().page.route(CALLBACKS, lambda route: route.fulfill(status=status, body="Not now"))
    tab.slider("h").press("ArrowRight")
    expect(tab.page.locator("#connection")).to_contain_text(word, **PATIENT)
    tab.page.unroute_all()
    assert (tab.settle().value("h"), tab.text("connection")) == ("7", "")
    assert len(tab.trace("Current")["y"]) == 8
    forgive(tab, str(status))


@pytest.mark.parametrize("status", [400, 401])
def test_a_refused_request_shows_the_servers_own_reason(tab, status):
    refusal = {"status": status, "json": {"problem": "Sign in again."}}
    tab.open().page.route(CALLBACKS, lambda route: route.fulfill(**refusal), times=1)
    assert tab.type("h", 8).text("failure") == "Sign in again."
    expect(tab.field("h", ".hint")).to_be_hidden()
    forgive(tab, f"status of {status}")
    assert tab.type("h", 9).text("failure") == ""
    expect(tab.field("h", ".hint")).to_be_visible()
    assert "h=9" in tab.page.url


def test_an_upload_that_met_a_502_is_given_up_once_another_replaces_it(tab):
    sent = []

    def turn_the_first_away(route):
        sent.append("first" in route.request.headers["x-reading"])
        route.fulfill(status=502) if sent[-1] else route.continue_()

    tab.open("series").page.route("**/_page/read", turn_the_first_away)
    first = {"name": "first.csv", "mimeType": "text/csv", "buffer": b"1\n2\n3"}
    tab.page.set_input_files("#file", first)
    expect(tab.page.locator("#connection")).to_contain_text("lost", **PATIENT)
    assert "Orders" in tab.upload(orders()).text("read-line")
    tab.page.wait_for_timeout(1500)  # Longer than the pause between attempts.
    assert sent[-1] is False
    assert tab.text("connection") == ""
    forgive(tab, "502")


def test_a_failure_on_the_server_hides_the_results_until_the_next_change(tab):
    failure = {"status": 500, "json": {"problem": "lpdash failed."}}
    tab.open().page.route(CALLBACKS, lambda route: route.fulfill(**failure))
    assert (tab.slide("h").text("failure"), tab.plot().is_visible()) == ("lpdash failed.", False)
    tab.page.unroute_all()
    assert (tab.slide("q").text("failure"), tab.plot().is_visible()) == ("", True)
    assert len(tab.trace("Current")["y"]) == 9
    forgive(tab, "500", "Callback error", "Object")


def test_a_script_error_is_not_called_a_lost_connection_and_does_not_last(tab):
    tab.open().page.evaluate(
        """() => {
            const sound = lpdashTimeline.unpacked;
            lpdashTimeline.unpacked = () => {
                lpdashTimeline.unpacked = sound;
                throw new TypeError("Provoked");
            };
        }"""
    )
    assert "fault of its own" in tab.slide("h").text("failure")
    assert (tab.text("connection"), tab.plot().is_visible()) == ("", False)
    assert (tab.slide("h").text("failure"), len(tab.trace("Current")["y"])) == ("", 9)
    forgive(tab, "Provoked", "Object")


SAFARI = """for (const name of ["pushState", "replaceState"]) {
    const own = history[name].bind(history);
    history[name] = (...values) => {
        window.calls = [...(window.calls ?? []).filter((at) => Date.now() - at < 1e4), Date.now()];
        if (calls.length > 100) throw new DOMException("Too many history calls", "SecurityError");
        own(...values);
    };
}"""


def test_a_run_of_changes_stays_within_safaris_limit_on_history_calls(new_tab):
    tab = new_tab()
    tab.page.add_init_script(SAFARI)
    tab.open().page.evaluate(
        """() => {
            const settings = lpdash.propsOf("filters-settings").data;
            for (let h = 1; h <= 150; h++) {
                dash_clientside.lpdash.showAddress({...settings, query: `h=${h}`, moved: "h"});
            }
        }"""
    )
    assert tab.settle().page.url.endswith("h=150")
    assert tab.page.evaluate("calls.length") < 50
    assert "h=7" in tab.slide("h").go("series").page.url


def upload_too_much(tab, folder):
    """The page checks the size itself, so lift that check to meet the server's."""
    tab.page.evaluate("lpdash.constants.maxFile = Infinity")
    (folder / "huge.csv").write_bytes(b"1" * 21 * 2**20)
    tab.upload(folder / "huge.csv")
    assert "more than the 20 MB" in tab.text("upload-problem")
    forgive(tab, "413")


def test_the_server_s_refusal_of_a_large_file_reaches_the_page(tab, tmp_path):
    upload_too_much(tab.open("series?v=3&h=8").upload(orders()), tmp_path)
    assert_shows_the_upload(tab, h=8)


@pytest.mark.parametrize("path", VIEWS)
def test_each_view_and_its_pictures_and_formulas_work_under_the_content_policy(tab, path):
    tab.open(path)
    if path.startswith("learn/"):
        tab.press("Formulas").page.wait_for_selector(".formulas mjx-container svg")
    if path != "learn":
        assert b"<svg" in tab.download("as SVG")[1]
        assert tab.download("as PNG")[1].startswith(b"\x89PNG")
    assert tab.faults == []


def test_the_content_policy_stops_a_script_that_finds_its_way_in(tab):
    tab.open().page.evaluate(
        "document.body.append(Object.assign(document.createElement('script'), "
        "{text: 'window.ran = true'}))"
    )
    assert tab.page.evaluate("window.ran") is None
    forgive(tab, "Content Security Policy")


@contextmanager
def nginx(folder, replicas):
    """The configuration in the deployment guide, on free ports, logging which replica answers."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not program:
        unavailable("nginx", "nginx is not installed")
    port = free_port()
    guide = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text(), re.S)[1]
    for old, new in {
        ":8051;": f":{replicas[0]};",
        ":8052;": f":{replicas[1]};",
        "listen 80;": f"listen 127.0.0.1:{port};",
        "access_log off;": "access_log routed.log routed;",
    }.items():
        assert old in guide
        guide = guide.replace(old, new)
    guide = guide.replace("listen [::]:80;", "").replace("error_log /dev/null;", "")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log error.log warn; events {}"
        "http { access_log off; log_format routed '$upstream_addr $uri';"
        + "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        + guide
        + "}"
    )
    with subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            url = f"http://127.0.0.1:{port}/trends/"
            wait_until_healthy(url, process)
            yield url
        finally:
            process.terminate()


def test_two_replicas_behind_nginx_serve_a_whole_visit_under_a_prefix(new_tab, tmp_path):
    ports = free_port(), free_port()
    replica = {"workers": 1, "env": {"LPDASH_PREFIX": "/trends"}, "prefix": "/trends/"}
    with (
        serving(ports[0], **replica) as (_, first),
        serving(ports[1], **replica),
        nginx(tmp_path, ports) as url,
    ):
        tab = new_tab(url).open()
        before = tab.text("leverage")
        assert tab.slide("h", times=2).text("leverage") != before

        tab.page.click("#to-series")
        assert_shows_the_upload(tab.settle().upload(orders(10_000)), h=8)
        assert tab.download("Table CSV")[1].count(b"\n") > 10_000
        upload_too_much(tab, tmp_path)

        tab.page.click("#to-learn")
        tab.settle().page.locator("#page a[href*='/learn/']").first.click()
        tab.settle().press("Formulas").page.wait_for_selector(".formulas mjx-container svg")
        assert tab.traces()

        tab.page.click("#to-series")
        tab.settle().page.reload()
        assert_shows_the_upload(tab.settle(), h=8)
        assert tab.page.url.startswith(f"{url}series?")

        routed = (tmp_path / "routed.log").read_text()
        assert all(f":{port} /trends/_dash-update-component" in routed for port in ports)
        assert "temporary file" not in (tmp_path / "error.log").read_text()

        first.terminate()
        first.wait(30)
        assert_shows_the_upload(tab.slide("h", times=2), h=10)


def test_dashs_developer_tools_find_no_fault_and_graph_the_callbacks(new_tab):
    with started("-m", "lpdash", "--debug", "--port", "0") as (port, _):
        tab = new_tab(f"http://127.0.0.1:{port}/").open().slide("q").go("series")
        tab.page.get_by_text("Callbacks").first.click()
        tab.page.wait_for_selector(".dash-callback-dag--container canvas", state="attached")
        assert tab.faults == []


def test_a_login_that_expires_into_a_redirect_keeps_the_change_and_says_so(tab):
    login = {"status": 302, "headers": {"Location": f"{tab.url}login"}}
    tab.open().page.route(CALLBACKS, lambda route: route.fulfill(**login))
    tab.slider("h").press("ArrowRight")
    expect(tab.page.locator("#connection")).to_contain_text("Sign in again", **PATIENT)
    tab.page.unroute_all()
    assert (tab.settle().value("h"), tab.text("connection")) == ("7", "")


def test_a_request_that_times_out_is_sent_only_twice(tab):
    sent = []
    tab.open().page.route(CALLBACKS, lambda route: (sent.append(1), route.fulfill(status=504)))
    assert "took too long" in tab.slide("h").text("failure")
    assert len(sent) == 2
    tab.page.unroute_all()
    assert (tab.slide("q").text("failure"), tab.value("h")) == ("", "7")
    forgive(tab, "504")


def test_an_added_match_callback_answers_for_each_of_its_components(new_tab):
    app = create_app()
    for place in range(3):
        app.layout.children.append(dcc.Store({"kind": "in", "place": place}, data=place))
        app.layout.children.append(html.Q(id={"kind": "out", "place": place}))
    ids = {"kind": "out", "place": MATCH}, {"kind": "in", "place": MATCH}
    app.callback(Output(ids[0], "children"), Input(ids[1], "data"))(lambda place: f"No. {place}")
    server = make_server("127.0.0.1", 0, app.server, threaded=True)
    Thread(target=server.serve_forever).start()
    try:
        tab = new_tab(f"http://127.0.0.1:{server.port}/").open()
        assert tab.page.locator("q").all_text_contents() == ["No. 0", "No. 1", "No. 2"]
    finally:
        server.shutdown()
