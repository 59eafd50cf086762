import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("lpdash", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("lpdash")


@pytest.fixture(scope="session")
def shared():
    """The folder of publishers' files, which may not be copied into the project."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "expected.json").exists():
        reason = "the publishers' files are not in a folder named 'shared' beside the checkout"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder
