import pytest

from lpdash.web import create_app


@pytest.fixture
def server():
    return create_app().server


@pytest.fixture
def client(server):
    return server.test_client()
