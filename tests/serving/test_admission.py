import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from http.client import HTTPConnection
from itertools import islice

import pytest
from flask import request
from werkzeug.serving import make_server

from lpdash.web import admission

CALLBACKS = "/_dash-update-component"
LARGE = b" " * (admission.LARGE_BYTES + 1)


class Gate:
    """A route that keeps each request at work until it is opened."""

    def __init__(self, server):
        self.server, self.opened, self.entered = server, threading.Event(), threading.Semaphore(0)
        server.add_url_rule("/gate", "gate", self.work, methods=["POST"])

    def work(self):
        self.entered.release()
        assert self.opened.wait(60)
        return str(len(request.get_data()))

    def post(self, body):
        return self.server.test_client().post("/gate", data=body)

    def expect_at_work(self, count):
        assert all(self.entered.acquire(timeout=60) for _ in range(count))
        assert not self.entered.acquire(timeout=0.3)


@pytest.fixture
def gate(server):
    return Gate(server)


@pytest.fixture
def senders(gate):
    with ThreadPoolExecutor(50) as pool:
        yield pool
        gate.opened.set()


def test_quick_requests_take_turns(gate, senders, monkeypatch):
    monkeypatch.setattr(admission, "SLOW_SECONDS", 60)
    sent = [senders.submit(gate.post, b"x" * size) for size in range(1, 6)]
    gate.expect_at_work(admission.AT_ONCE)
    gate.opened.set()
    assert [int(reply.result().text) for reply in sent] == list(range(1, 6))


def test_hung_requests_are_passed_up_to_a_limit_and_hold_up_no_filter_slider(
    gate, senders, page, monkeypatch
):
    monkeypatch.setattr(admission, "SLOW_SECONDS", 0.01)
    sent = [senders.submit(gate.post, b"x") for _ in range(admission.MOST_SMALL + 2)]
    gate.expect_at_work(admission.MOST_SMALL)
    assert page.open().type("h", 7).chart
    gate.opened.set()
    assert all(reply.result().text == "1" for reply in sent)


def test_a_daily_series_does_not_wait_behind_a_huge_one(gate, senders):
    senders.submit(gate.post, LARGE)
    gate.expect_at_work(1)
    # Sixty years of business days, at 16 bytes each.
    senders.submit(gate.post, b" " * (60 * 365 * 16))
    gate.expect_at_work(1)


def test_a_crowd_of_large_requests_is_bounded_and_holds_up_no_small_one(
    gate, senders, page, monkeypatch
):
    received, receive = [], admission._receive
    monkeypatch.setattr(admission, "_receive", lambda limit: received.append(1) or receive(limit))
    sent = [senders.submit(gate.post, LARGE) for _ in range(admission.LARGE_IN_QUEUE + 3)]
    for turned_away in islice(as_completed(sent, 60), 3):
        assert turned_away.result().status_code == 503
        assert "busy" in turned_away.result().json["problem"]
    gate.expect_at_work(1)
    assert len(received) == admission.LARGE_IN_MEMORY
    assert page.open("series").chart

    gate.opened.set()
    assert [reply.result().status_code for reply in sent].count(200) == admission.LARGE_IN_QUEUE
    assert gate.post(LARGE).text == str(len(LARGE))


def test_refused_requests_give_their_places_back(client):
    for _ in range(admission.LARGE_IN_QUEUE + 1):
        assert client.post(CALLBACKS, data=LARGE).status_code == 400


@pytest.mark.parametrize("body", [b"[" * 100_000, b"[]", b"\xff"], ids=["deep", "list", "binary"])
def test_a_body_that_is_no_visit_still_finds_a_lane(client, body):
    assert client.post(CALLBACKS, data=body, content_type="application/json").status_code == 400


def test_half_a_body_is_not_read(client):
    # As under gunicorn, which vouches for the end of the stream.
    cut = {"CONTENT_LENGTH": "100", "wsgi.input_terminated": True}
    response = client.post(CALLBACKS, json={}, environ_overrides=cut)
    assert (response.status_code, response.json["problem"][:9]) == (400, "Only part")


@pytest.mark.parametrize(
    ("limit", "trickle"),
    [("SILENCE_SECONDS", False), ("PATIENCE_SECONDS", True)],
    ids=["silent", "slow"],
)
def test_a_sender_that_stalls_is_let_go(server, monkeypatch, limit, trickle):
    monkeypatch.setattr(admission, limit, 0.2)
    listening = make_server("127.0.0.1", 0, server)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(listening.handle_request)
        connection = HTTPConnection("127.0.0.1", listening.port, timeout=60)
        connection.request("POST", CALLBACKS, b"{", {"Content-Length": "1000000"})
        if trickle:
            time.sleep(1)
            connection.send(b" " * 2**16)
        assert connection.getresponse().status in (400, 408)
        connection.close()
    listening.server_close()
