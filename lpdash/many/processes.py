"""A pool of processes that end when their parent lets go of them, or dies.

Nothing here hunts down a worker's children. A worker ends only itself, so that X-13's watchdog
outlives it and removes X-13's folder.
"""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from typing import Any

from loky.backend import get_context
from threadpoolctl import threadpool_limits

_SECONDS_TO_SEND = 1.0
# In a worker: whether it is computing, as opposed to sending a result or waiting for a task.
_computing = threading.Event()


class _Pool(ProcessPoolExecutor):
    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(_compute, function, *args, **kwargs)


@contextmanager
def process_pool(count: int) -> Iterator[Executor]:
    """If the block fails or is interrupted, the work under way is dropped at once."""
    # Unlike the standard library's, loky's processes are safe in a notebook or an unguarded script.
    context = get_context("loky")
    watched, held = Pipe(duplex=False)
    with watched, held, _Pool(count, context, _prepare_worker, (watched,)) as pool:
        try:
            with _interrupts_ignored():
                for _ in range(count):
                    pool.submit(os.getpid)
            yield pool
        except BaseException:
            held.close()
            raise


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """A worker inherits an ignored signal, so it ignores Ctrl-C even while Python is loading."""
    is_main = threading.current_thread() is threading.main_thread()
    if handler := is_main and signal.getsignal(signal.SIGINT):
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        if handler:
            signal.signal(signal.SIGINT, handler)


def _prepare_worker(watched: Connection) -> None:
    # Ctrl-C reaches every process. The parent answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threadpool_limits(1)
    threading.Thread(target=_end_with_parent, args=(watched,), daemon=True).start()


def _end_with_parent(watched: Connection) -> None:
    wait([watched])
    # The pool would wait for ever for the rest of a result that was half sent.
    _computing.wait(_SECONDS_TO_SEND)
    os._exit(1)


def _compute(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    _computing.set()
    try:
        return function(*args, **kwargs)
    finally:
        _computing.clear()
