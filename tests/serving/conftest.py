import pytest

from lpdash.web import create_app
from tests.renderer import Visitor, over_flask


@pytest.fixture
def server():
    return create_app().server


@pytest.fixture
def client(server):
    return server.test_client()


@pytest.fixture
def page(client):
    return Visitor(over_flask(client))
