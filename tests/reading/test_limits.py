import numpy as np
import pytest

from lpdash import InputError
from lpdash.periods import MAX_OBSERVATIONS
from lpdash.reading import read_bytes
from tests.reading.files import only, read
from tests.reading.oversized import PAST_A_LIMIT


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_past_a_limit_comes_a_refusal(case):
    build, message = PAST_A_LIMIT[case]
    with pytest.raises(InputError, match=message):
        read_bytes(build())


@pytest.mark.parametrize("dated", [False, True])
def test_the_longest_series(dated):
    days = np.datetime64("1600-01-01") + np.arange(MAX_OBSERVATIONS + 1)
    rows = [f"{day},1.5\n" if dated else "1.5\n" for day in days.astype(str)]
    assert len(only("".join(rows[1:]))) == MAX_OBSERVATIONS
    with pytest.raises(InputError, match="200,000"):
        read("".join(rows))
