"""A Dask cluster, as a pool that tries each task only once."""

import pickle
import time
import uuid
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from typing import Any

from emcore.checks import InputError

_PATIENCE = 60.0  # s, for the last worker to be started again
_LOOK_EVERY = 1.0  # s
_GONE = "the Dask scheduler has gone, or has cancelled the work"
_clients: dict[str, Any] = {}  # by address, since some work comes back many times a second


class ClusterError(InputError):
    """Of the cluster as a whole, so that no other work need be tried on it."""


def client_of(scheduler: Any) -> Any:
    """`scheduler` is an address, or already a Client."""
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError("a scheduler needs Dask: pip install 'emscope[cluster]'") from None
    if isinstance(scheduler, Client):
        return scheduler
    if not isinstance(scheduler, str):
        raise ClusterError(f"a scheduler is an address or a Dask Client, not {scheduler!r:.40}")
    if scheduler not in _clients or _clients[scheduler].status != "running":
        try:
            _clients[scheduler] = Client(scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError):
            raise ClusterError(f"no Dask scheduler answers at {scheduler}") from None
    return _clients[scheduler]


def threads_of(scheduler: Any) -> int:
    """How many tasks the cluster can do at once, just now."""
    client = client_of(scheduler)
    try:
        if client.status == "running":
            return sum(client.nthreads().values())
    except OSError:
        pass
    raise ClusterError(_GONE)


class Cluster:
    """Everything travels as bytes, so each task has its own copy and Dask looks inside none."""

    def __init__(self, function: Callable[[Any], Any], scheduler: Any) -> None:
        self._client = client_of(scheduler)
        self._threads = threads_of(self._client)
        self._looked = self._staffed = time.monotonic()
        self._executor = self._client.get_executor(pure=False)
        self._function = self._client.submit(bytes, _packed(function), pure=False)

    @property
    def width(self) -> int:
        """Workers come and go. A cluster that has had none yet is waited for, as jobs may queue."""
        if (now := time.monotonic()) > self._looked + _LOOK_EVERY:
            self._looked = now
            if threads := threads_of(self._client):
                self._threads, self._staffed = threads, now
            elif self._threads and now > self._staffed + _PATIENCE:
                raise ClusterError("the Dask cluster has lost all its workers")
        return max(self._threads, 2)

    def submit(self, item: Any) -> Future[Any]:
        if self._client.status != "running":
            raise ClusterError(_GONE)
        mark = f"emscope-{uuid.uuid4()}"
        return self._executor.submit(_run_once, mark, self._function, _packed(item))

    def result(self, future: Future[Any]) -> Any:
        if future.cancelled():
            raise ClusterError(_GONE)
        if type(future.exception()).__name__ == "KilledWorker":
            raise BrokenExecutor
        if isinstance(error := future.exception(), ImportError):
            raise ClusterError(f"the Dask workers need the same emscope as this: {error}")
        return pickle.loads(future.result())

    def close(self) -> None:
        """Tasks that have begun run to their end: Dask cannot stop them."""
        if self._client.status == "running":
            self._executor.shutdown(wait=False)
            self._function.release()


def _packed(anything: Any) -> bytes:
    import cloudpickle  # which takes closures too

    return cloudpickle.dumps(anything)


def _run_once(mark: str, function: bytes, item: bytes) -> bytes:
    """Dask hands a dead worker's task to three more. A mark on the scheduler spares them."""
    from distributed import Event

    begun = Event(mark)
    try:
        if begun.is_set():
            raise BrokenExecutor
        begun.set()
        return _packed(pickle.loads(function)(pickle.loads(item)))
    finally:
        begun.clear()
