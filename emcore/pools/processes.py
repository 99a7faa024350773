"""Other processes of this machine, as a pool."""

import os
import signal
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from typing import Any

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Processes:
    """One worker's death breaks them all."""

    def __init__(self, function: Callable[[Any], Any], workers: int | None, most: int) -> None:
        import loky

        self.width = min(workers or loky.cpu_count(), most)
        self._function = function
        # The timeout ends the workers of a process that was killed.
        self._executor = loky.ProcessPoolExecutor(
            self.width, timeout=20, initializer=_stay_behind, env=_ONE_THREAD
        )

    def submit(self, item: Any) -> Future[Any]:
        try:
            return self._executor.submit(self._function, item)
        except BrokenExecutor as error:
            future: Future[Any] = Future()
            future.set_exception(error)
            return future

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)


def _stay_behind() -> None:
    """Ctrl-C is the parent's to handle, and live pages come before a sweep."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(AttributeError, OSError):
        os.nice(3)
