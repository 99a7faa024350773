"""Servers of the benchmarks' own, on loopback."""

import re
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

_OPTIONS = ["--port", "0", "--no-browser"]
EMSCOPE = ["-m", "dashboard", *_OPTIONS]
BARE_APP = [str(Path(__file__).with_name("bare_app.py")), *_OPTIONS]


class Server(NamedTuple):
    url: str
    process: psutil.Process
    log: Path

    def finish_starting(self) -> None:
        """Wait until it has prepared its kernels, and is at rest."""
        spent = None
        while spent != (spent := self._tenths_spent()):
            time.sleep(1)

    def _tenths_spent(self) -> int:
        family = [self.process, *self.process.children()]
        return round(10 * sum(each.cpu_times().user for each in family))


@contextmanager
def serving(
    *arguments: str, env: dict[str, str] | None = None, program: str = sys.executable
) -> Iterator[Server]:
    """`program` with these arguments, once it has printed its address."""
    with tempfile.NamedTemporaryFile("w") as output:
        process = psutil.Popen([program, *arguments], stdout=output, stderr=output, env=env)
        log = Path(output.name)
        try:
            while not (found := re.search(r"http://(localhost|127\.0\.0\.1)\S+", log.read_text())):
                assert process.poll() is None, log.read_text()
                time.sleep(0.02)
            yield Server(found[0], process, log)
        finally:
            for each in [process, *process.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    each.kill()
            process.wait()
