"""One function over many series, on every core when the job is large enough to repay it."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import ExitStack
from typing import Any, Self, TypeVar

import loky

from lpdash.errors import InputError, whole_number
from lpdash.many.processes import process_pool

T = TypeVar("T")
R = TypeVar("R")

MOST_JOBS = 512
# Starting the workers takes about a second, so a shorter job than this stays in one process.
_SECONDS_WORTH_SHARING = 3.0
_TIMED_FIRST = 3
# Only so many tasks wait at once, so that their arguments are not all copied ahead of time.
_MOST_WAITING = 1024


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
        self._executor, self._is_borrowed = executor, executor is not None
        self._own = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: Any) -> None:
        self._own.__exit__(*failure)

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
        except Exception as error:
            if not _is_lost_worker(error):
                raise
            way_out = "Give the workers more" if self._is_borrowed else "Use fewer jobs"
            raise InputError(
                f"A worker process was stopped, perhaps for want of memory. {way_out}."
            ) from None
        finally:
            # Our own workers end instead, and their pool fails on a task that was cancelled first.
            for future in waiting if self._is_borrowed else ():
                future.cancel()

    def _share_if_worth_it(self, seconds: list[float], left: int) -> None:
        # The first item is not timed, since it also pays for imports.
        is_long = len(seconds) >= _TIMED_FIRST and (
            left * sum(seconds[1:]) / len(seconds[1:]) > _SECONDS_WORTH_SHARING
        )
        if self._jobs == 1 or (self._jobs is None and not is_long):
            return
        if (count := min(self._jobs or loky.cpu_count(), left)) > 1:
            self._start_pool(count)

    def _start_pool(self, count: int) -> None:
        self._executor = self._own.enter_context(process_pool(count))


def _is_lost_worker(error: Exception) -> bool:
    # Dask's is known by its name, since lpdash does not depend on Dask.
    is_dasks = type(error).__name__ == "KilledWorker"
    return is_dasks or isinstance(error, BrokenExecutor | CancelledError)
