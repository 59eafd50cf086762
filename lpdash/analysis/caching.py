"""Results that are computed once and kept on the object that they belong to."""

import functools
import threading
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from typing import Any, Concatenate, Generic, ParamSpec, Protocol, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class cached_property(functools.cached_property[T]):
    """Without the lock that Python 3.11 shares among all instances.

    With it, one long analysis would stall every other. Two threads may now compute the same value
    twice, which does no harm. Python 3.12 dropped the lock too.
    """

    def __init__(self, func: Callable[[Any], T]) -> None:
        super().__init__(func)
        self.lock = nullcontext()


class _Entry(Generic[T]):
    def __init__(self, key: Hashable, *result: T) -> None:
        self.key, self._result, self._lock = key, result, threading.Lock()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return _Entry, (self.key, *self._result)

    def result(self, compute: Callable[[], T]) -> T:
        with self._lock:
            self._result = self._result or (compute(),)
            return self._result[0]


class Cache:
    """Holds the latest result of each function. A pickle leaves them out, unless `is_pickled`.

    Threads may share it. One that asks for a result which another is computing waits for it.
    """

    def __init__(self, is_pickled: bool = False) -> None:
        self._is_pickled, self._lock = is_pickled, threading.Lock()
        self._entries: dict[Hashable, _Entry[Any]] = {}

    def __reduce__(self) -> tuple[type, tuple[bool], dict[str, object]]:
        return Cache, (self._is_pickled,), {"_entries": self._entries if self._is_pickled else {}}

    def get(self, function: Hashable, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            entry: _Entry[T] | None = self._entries.get(function)
            if entry is None or entry.key != key:
                entry = self._entries[function] = _Entry(key)
        return entry.result(compute)


class _HasCache(Protocol):
    @property
    def cache(self) -> Cache: ...


Owner = TypeVar("Owner", bound=_HasCache)


def cached(function: Callable[Concatenate[Owner, P], T]) -> Callable[Concatenate[Owner, P], T]:
    """Keep the latest result in the `cache` of the first argument.

    The other positional arguments are the key. Keyword arguments, such as a progress callback, must
    not affect the result.
    """

    @functools.wraps(function)
    def wrapper(owner: Owner, /, *args: P.args, **kwargs: P.kwargs) -> T:
        # The wrapper is what the function's name leads to, so a pickle can name it.
        return owner.cache.get(wrapper, args, lambda: function(owner, *args, **kwargs))

    return wrapper
