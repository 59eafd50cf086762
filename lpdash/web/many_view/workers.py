"""The server's workers: they share its cores sparingly, and remember each series' results.

So a change of ticks or of the filter repeats no replay, and a cancelled run goes on where it
stopped, if it reaches the same server process. An entry is found by a digest of the data, so only
a visitor who holds them can reach it.
"""

import hashlib
import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from lpdash.many.parallel import Workers
from lpdash.web.series_view.cache import MINUTES, ExpiringCache

T = TypeVar("T")
R = TypeVar("R")

MOST_PROCESSES = 4
# Apart from the Series view's, so that a large file cannot push out other visitors' series.
_CACHE = ExpiringCache(256 * 2**20, 60 * MINUTES)
# The example is nobody's secret, so its results are kept for the next visitor, for a week.
_EXAMPLE_CACHE = ExpiringCache(32 * 2**20, 7 * 24 * 3600)
_POOL = threading.Lock()


class ServerWorkers(Workers):
    def __init__(self, *, is_example: bool) -> None:
        super().__init__()
        self._cache = _EXAMPLE_CACHE if is_example else _CACHE

    def map(self, function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
        keys = [hashlib.sha256(pickle.dumps((function, item))).digest() for item in items]
        kept = [*map(self._kept, keys)]
        fresh = super().map(function, [i for i, had in zip(items, kept, strict=True) if not had])
        for key, pickled in zip(keys, kept, strict=True):
            yield pickle.loads(pickled or self._keep(key, pickle.dumps(next(fresh))))

    def _keep(self, key: bytes, pickled: bytes) -> bytes:
        return self._cache.get(key, len(pickled), lambda: pickled)

    def _kept(self, key: bytes) -> bytes | None:
        def missing() -> bytes:
            raise LookupError

        try:
            return self._cache.get(key, 0, missing)
        except LookupError:
            return None

    def _start_pool(self, count: int) -> None:
        """One run at a time has processes of its own. Another goes on in its thread meanwhile."""
        if _POOL.acquire(blocking=False):
            self._own.callback(_POOL.release)
            super()._start_pool(min(count, MOST_PROCESSES))
