import pytest

from lpdash.web import create_app


@pytest.fixture(scope="session")
def client():
    return create_app().server.test_client()


@pytest.fixture(scope="session")
def visit(client):
    """The server's reply to a page that is open at an address."""

    def reply(address, **more):
        path, _, query = address.partition("?")
        response = client.post("/_page/view", json={"path": path, "query": query, **more})
        assert response.status_code == 200
        return response.json

    return reply
