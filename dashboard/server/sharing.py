"""Sharing visitors evenly among the server's processes.

They all listen at one socket, and whichever woke first would take a newcomer. Chance could then
give one process two thirds of a class, and a page is built twice if its websocket goes elsewhere.
"""

import multiprocessing
from typing import Any

from tornado.ioloop import PeriodicCallback
from tornado.process import task_id

from dashboard.ui.internals.server import count_visitors, hesitate_to_accept

_COUNTING_MS = 100
_HEAD_START_SECONDS = 0.03  # for the process with fewest visitors; if it is busy, another steps in


class Sharing:
    """Make it before the server forks, and `start` it in each process."""

    def __init__(self, processes: int) -> None:
        self._visitors = multiprocessing.RawArray("i", processes)

    def start(self, server: Any) -> None:
        own = task_id() or 0

        def count() -> None:
            self._visitors[own] = count_visitors(server)

        def wait() -> float:
            counts = list(self._visitors)
            return 0 if own == counts.index(min(counts)) else _HEAD_START_SECONDS

        PeriodicCallback(count, _COUNTING_MS).start()
        hesitate_to_accept(server, wait)
