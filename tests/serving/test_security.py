import gzip

import pytest

from lpdash.web import create_app

SECRET = "unpublished-4711"


@pytest.mark.parametrize("address", ["/", "/series", "/assets/page.js", "/assets/none.js"])
def test_every_response_carries_the_policy(client, address):
    headers = client.get(address).headers
    policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["connect-src"] == "'self'"
    assert all(source.startswith(("'self'", "'sha256-")) for source in policy["script-src"].split())
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["Referrer-Policy"] == "no-referrer"
    assert "Set-Cookie" not in headers


def test_the_window_is_isolated_only_where_browsers_would_not_complain(client):
    header = "Cross-Origin-Opener-Policy"
    assert header in client.get("/", base_url="https://localhost").headers
    assert header not in client.get("/").headers


def test_replies_stay_out_of_caches(client):
    assert client.post("/_page/view", json={}).cache_control.no_store


@pytest.mark.parametrize(
    "address",
    [
        "/assets/missing.css",
        "/assets/../app.py",
        "/assets/fonts",
        "/_dash-component-suites/dash/missing.js",
        "/_dash-component-suites/lpdash/errors.py",
        "/_reload-hash",
        "/_page/view",
        "/favicon.ico",
    ],
)
def test_what_is_missing_or_closed_is_not_answered_with_the_page(client, address):
    response = client.get(address)
    assert response.status_code == 404
    assert response.json["problem"]


def test_the_callback_route_is_closed(client):
    response = client.post(
        "/_dash-update-component",
        data=gzip.compress(b'{"output": "page.children"}'),
        headers={"Content-Encoding": "gzip", "Content-Type": "application/json"},
    )
    assert response.status_code == 404


def test_only_the_page_s_own_routes_take_a_body(server):
    posted = {rule.rule for rule in server.url_map.iter_rules() if "POST" in rule.methods}
    assert {rule for rule in posted if not rule.startswith("/_page/")} == {
        "/_dash-update-component"
    }


@pytest.fixture
def failing_view(monkeypatch):
    monkeypatch.setattr("lpdash.web.routes.answer", lambda _, body: float(body["cell"]))


def test_a_fault_is_answered_in_words_and_logged_without_data(failing_view, client, caplog):
    response = client.post("/_page/view", json={"cell": SECRET})
    assert response.status_code == 500
    assert response.json["problem"].startswith("lpdash failed")
    assert "ValueError" in caplog.text
    assert "routes.py" in caplog.text
    assert SECRET not in caplog.text + response.text


def test_debugging_logs_the_message_but_still_does_not_send_it(failing_view, caplog):
    client = create_app(debug=True).server.test_client()
    assert SECRET not in client.post("/_page/view", json={"cell": SECRET}).text
    assert SECRET in caplog.text


def test_the_environment_cannot_switch_debugging_on(monkeypatch):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    monkeypatch.setenv("DASH_DEBUG", "true")
    assert not create_app().server.debug
