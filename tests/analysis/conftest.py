import pytest

from lpdash.analysis.prepare import x13
from tests.conftest import unavailable


@pytest.fixture
def real_x13():
    if x13.executable() is None:
        unavailable("x13", "X-13 is not on the path, and has no wheel for this system")
