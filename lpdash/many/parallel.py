"""One function over many series, on every core when the job is large enough to repay it."""

import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, Self, TypeVar

from lpdash.errors import InputError, whole_number

T = TypeVar("T")
R = TypeVar("R")

MOST_JOBS = 512
# Starting the workers takes about a second, so a shorter job than this stays in one process.
_SECONDS_WORTH_SHARING = 3.0
_TIMED_FIRST = 3
# Only so many tasks wait at once, so that their arguments are not all copied ahead of time.
_MOST_WAITING = 1024
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class Workers:
    """A context in which `map` runs on `executor`, or on `jobs` processes of its own.

    With neither, it starts in this process, and takes every core if the job proves long.
    """

    def __init__(self, executor: Executor | None = None, jobs: int | None = None) -> None:
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise InputError("executor must be a concurrent.futures.Executor, or be left out.")
        if executor is not None and jobs is not None:
            raise InputError("An executor has its own number of workers. Leave jobs out.")
        self._jobs = None if jobs is None else whole_number("jobs", jobs, 1, MOST_JOBS)
        self._executor = executor
        self._own: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._own is not None:
            self._own.shutdown(kill_workers=True)

    def map(self, function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
        """The results, in order. `function` and the items must be fit to pickle."""
        done = 0
        seconds: list[float] = []
        while done < len(items) and self._executor is None:
            self._share_if_worth_it(seconds, len(items) - done)
            if self._executor is None:
                start = time.perf_counter()
                result = function(items[done])
                seconds.append(time.perf_counter() - start)
                done += 1
                yield result
        if self._executor is not None:
            yield from self._submitted(self._executor, function, items[done:])

    def _submitted(
        self, executor: Executor, function: Callable[[T], R], items: Sequence[T]
    ) -> Iterator[R]:
        waiting: deque[Future[R]] = deque()
        try:
            for item in items:
                waiting.append(executor.submit(function, item))
                if len(waiting) >= _MOST_WAITING:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except BrokenExecutor:
            raise InputError(
                "A worker process was stopped, perhaps for want of memory. Use fewer jobs."
            ) from None
        finally:
            # Our own workers are killed instead, and loky fails on a task that was cancelled first.
            for future in waiting if self._own is None else ():
                future.cancel()

    def _share_if_worth_it(self, seconds: list[float], left: int) -> None:
        # The first item is not timed, since it also pays for imports.
        is_long = len(seconds) >= _TIMED_FIRST and (
            left * sum(seconds[1:]) / len(seconds[1:]) > _SECONDS_WORTH_SHARING
        )
        if self._jobs == 1 or (self._jobs is None and not is_long):
            return
        # Unlike the standard library's pool, loky's is safe in a notebook or an unguarded script.
        import loky

        self._jobs = min(self._jobs or loky.cpu_count(), left)
        if self._jobs > 1:
            self._executor = self._own = loky.ProcessPoolExecutor(
                self._jobs, timeout=30, initializer=_ignore_interrupts, env=_ONE_THREAD
            )
            _start(self._own)


def _start(pool: Executor) -> None:
    """A worker inherits an ignored signal, so it ignores Ctrl-C even while Python is loading."""
    if threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGINT):
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            pool.submit(_ignore_interrupts)
        finally:
            signal.signal(signal.SIGINT, handler)


def _ignore_interrupts() -> None:
    """Ctrl-C reaches every process. The parent answers it, and stops the workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
