import pytest

from lpdash.web import create_app
from tests.renderer import RefusedError, Visitor, over_flask

SECRET = "unpublished-4711"


@pytest.mark.parametrize("address", ["/", "/series", "/assets/drag.js", "/assets/none.js"])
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


def test_replies_stay_out_of_caches(client, page):
    opening = page.callbacks[0]
    page.props["opened"]["data"] = {"path": "", "query": ""}
    response = client.post("/_dash-update-component", json=page.request(opening, ["opened.data"]))
    assert (response.status_code, response.cache_control.no_store) == (200, True)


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


def test_a_tab_from_before_an_upgrade_is_told_to_reload(client):
    response = client.post("/_dash-update-component", json={"output": "gone.children"})
    assert (response.status_code, response.json["problem"][-16:]) == (400, "Reload the page.")


def test_only_the_page_s_own_routes_take_a_body(server):
    posted = {rule.rule for rule in server.url_map.iter_rules() if "POST" in rule.methods}
    assert posted == {
        "/_page/read",
        "/_dash-update-component",
        "/many/_page/run",
    }


def failure(app, monkeypatch):
    """The answer to a request that a callback fails on, with a message that quotes the data."""
    page = Visitor(over_flask(app.server.test_client())).open()
    monkeypatch.setattr("lpdash.web.filters_view.callbacks._tab", lambda *_: float(SECRET))
    with pytest.raises(RefusedError, match="Status 500") as refusal:
        page.type("h", 7)
    return refusal.value.content.decode()


def test_a_fault_is_answered_in_words_and_logged_without_data(monkeypatch, caplog):
    answer = failure(create_app(), monkeypatch)
    assert "lpdash failed" in answer
    assert "ValueError" in caplog.text
    assert "callbacks.py" in caplog.text
    assert SECRET not in caplog.text + answer


def test_debugging_logs_the_message_but_still_does_not_send_it(monkeypatch, caplog):
    assert SECRET not in failure(create_app(debug=True), monkeypatch)
    assert SECRET in caplog.text


def test_the_environment_cannot_switch_debugging_on(monkeypatch):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    monkeypatch.setenv("DASH_DEBUG", "true")
    assert not create_app().server.debug
