"""`functools.cached_property`, without its lock."""

import functools
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

T = TypeVar("T")


class cached_property(functools.cached_property[T]):
    """Python 3.11 shares one lock among all instances, so one long analysis would stall the rest.

    Each analysis belongs to one thread and needs no lock. Python 3.12 dropped it.
    """

    def __init__(self, func: Callable[[Any], T]) -> None:
        super().__init__(func)
        self.lock = nullcontext()
