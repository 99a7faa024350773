"""Work that gives way to visitors' moves: long jobs, and preparing the kernels."""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext, suppress

from emcore.forward.numerics.kernels import without_compiling

_NICENESS = 10
_MOST_THREADS = 32  # the queue limits the heavy jobs; this only keeps the rest from waiting

_is_preparing = threading.Event()


def _give_way() -> None:
    """So do the threads and processes that this one starts. Only Linux ranks single threads."""
    if sys.platform == "linux":
        with suppress(OSError):
            niceness = os.getpriority(os.PRIO_PROCESS, os.getpid()) + _NICENESS
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), niceness)


LONG_WORK = ThreadPoolExecutor(_MOST_THREADS, "long-work", initializer=_give_way)


def prepare_kernels(prepare: Callable[[], None]) -> None:
    """Call `prepare` in a thread. Until it returns, pages use the kernels' plain forms."""

    def run() -> None:
        _give_way()
        try:
            prepare()
        finally:
            _is_preparing.clear()

    _is_preparing.set()
    threading.Thread(target=run, name="kernels", daemon=True).start()


def kernels_at_hand() -> AbstractContextManager[None]:
    return without_compiling() if _is_preparing.is_set() else nullcontext()
