import pytest

from lpdash.web import create_app
from tests.renderer import Visitor, over_flask


@pytest.fixture(scope="session")
def client():
    return create_app().server.test_client()


@pytest.fixture(scope="session")
def visit(client):
    """A visitor who has opened an address."""
    return lambda address, **options: Visitor(over_flask(client), **options).open(address)
