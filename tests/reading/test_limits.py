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
    def text(length):
        # Gaps count towards the limit, so a few weeks and a much later one will do.
        days = np.datetime64("1900-01-01") + 7 * np.array([*range(20), length - 1])
        return "".join(f"{day},1.5\n" for day in days) if dated else "1.5\n" * length

    assert len(only(text(MAX_OBSERVATIONS))) == MAX_OBSERVATIONS
    with pytest.raises(InputError, match="200,000"):
        read(text(MAX_OBSERVATIONS + 1))
