"""Slow work is a generator: it yields its progress, and returns its result."""

from collections.abc import Generator
from typing import Any, TypeVar

_T = TypeVar("_T")


def finish(steps: Generator[Any, None, _T]) -> _T:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
