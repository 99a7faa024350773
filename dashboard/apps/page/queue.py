"""The queue that all visitors' heavy jobs share, so that a class cannot swamp the server."""

import os
import threading
from collections.abc import Generator
from typing import Any, TypeVar

_T = TypeVar("_T")


class Waiting(str):
    """Progress that says: ask again in a moment, and hold no thread until then."""


class Queue:
    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._tickets: list[object] = []
        self._lock = threading.RLock()  # a dropped job may be collected while the lock is held

    def __len__(self) -> int:
        return len(self._tickets)

    @property
    def cores_a_job(self) -> int:
        """For a job that can use several."""
        return max(1, (os.cpu_count() or 1) // self.slots)

    def in_turn(self, work: Generator[Any, None, _T]) -> Generator[Any, None, _T]:
        """`work`, once a slot is free. Closing this gives up the place."""
        ticket = object()
        with self._lock:
            self._tickets.append(ticket)
        try:
            while (place := self._place(ticket)) > 0:
                yield Waiting(f"The server is busy: this job is number {place} in the queue")
            return (yield from work)
        finally:
            with self._lock:
                self._tickets.remove(ticket)

    def _place(self, ticket: object) -> int:
        with self._lock:
            return self._tickets.index(ticket) + 1 - self.slots


QUEUE = Queue(max(2, (os.cpu_count() or 1) // 2))
