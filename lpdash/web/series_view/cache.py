"""Each worker keeps its latest analyses, so that a slider need not repeat one.

An entry is found by a digest of the data themselves, so only a visitor who already holds those
data can reach it. A miss costs only time.
"""

import os
import threading
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar, cast
from weakref import WeakValueDictionary

from cachetools import TTLCache

Value = TypeVar("Value")

MINUTES = 5
MOST_BYTES = 256 * 2**20
_SWEEP_SECONDS = 10


class _Entry(NamedTuple):
    value: Any
    size: int


class ExpiringCache:
    """Bounded in bytes. An entry goes once it has lain unused for `seconds`, requests or none."""

    def __init__(self, most_bytes: int, seconds: float) -> None:
        self._interval = min(_SWEEP_SECONDS, seconds / 2)
        self._entries: TTLCache[Hashable, _Entry] = TTLCache(
            most_bytes, seconds - self._interval, getsizeof=lambda entry: entry.size
        )
        self._lock = threading.Lock()
        self._turns: WeakValueDictionary[Hashable, threading.Semaphore] = WeakValueDictionary()
        # A timer does not survive the fork that makes a worker, so this names its process.
        self._swept_in: int | None = None

    @property
    def size(self) -> float:
        return self._entries.currsize

    def get(self, key: Hashable, size: int, compute: Callable[[], Value]) -> Value:
        """A view's callbacks arrive together, so the first computes and the others wait for it."""
        with self._lock:
            turn = self._turns.setdefault(key, threading.Semaphore())
        with turn:
            with self._lock:
                entry = self._entries.get(key)
            entry = entry or _Entry(compute(), size)
            if size <= self._entries.maxsize:
                with self._lock:
                    self._entries[key] = entry
                    if self._swept_in != os.getpid():
                        self._sweep_later()
        return cast(Value, entry.value)

    def _sweep_later(self) -> None:
        self._swept_in = os.getpid()
        timer = threading.Timer(self._interval, self._sweep)
        timer.daemon = True
        timer.start()

    def _sweep(self) -> None:
        with self._lock:
            self._entries.expire()
            self._swept_in = None
            if self._entries:
                self._sweep_later()


CACHE = ExpiringCache(MOST_BYTES, 60 * MINUTES)
