import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

# The tests run in parallel processes, which threads inside NumPy would only slow down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("lpdash", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("lpdash")
# Hypothesis mixes in constants from whichever of our modules are loaded, and has no setting against
# it. A test's examples would then depend on the tests that its worker happened to run before.
providers.is_local_module_file = lambda path: False


def pytest_collection_finish():
    # What is loaded by now lives to the end, so the collector need not go through it again.
    gc.freeze()


def unavailable(name, reason):
    """Skip for want of something outside the clone, or fail if LPDASH_REQUIRE lists its name."""
    if name in os.environ.get("LPDASH_REQUIRE", "").split(","):
        pytest.fail(f"{reason}, and LPDASH_REQUIRE lists {name}")
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    """The folder of publishers' files, which may not be copied into the project."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "expected.json").exists():
        unavailable(
            "shared", "the publishers' files are not in a folder named 'shared' beside the checkout"
        )
    return folder
