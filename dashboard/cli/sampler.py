"""The runs of `emscope sample`: their progress, Ctrl-C, and where their files go."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import emcore
from dashboard.cli.batch import StoppedError
from dashboard.cli.destinations import check_free, output_paths
from dashboard.cli.output import warn
from dashboard.reports.figure_settings import PICTURES, FigureSettings
from emcore.checks import InputError

if TYPE_CHECKING:
    from dashboard.reports.posterior.answers import Question
    from dashboard.reports.posterior.outputs import PosteriorOutputs

_TABLES = "bands", "density", "interfaces", "counts", "responses", "conductance"
_IN_A_FOLDER = {
    "netcdf": "posterior.nc",
    "exact": "posterior-exact.nc",
    "summary": "result.json",
    **{name: f"{name}.csv" for name in _TABLES},
}
_BY_SUFFIX = {"nc": "netcdf", "csv": "bands", "json": "summary", "html": "report"}
_MOST_AT_ONCE = 32  # soundings, whose draws take up to 10 MB each
_NEWS = 2.0  # s between lines of progress, each of which costs a test of convergence


@dataclass
class Sampler:
    """`settings` are the keywords of `emcore.sample`."""

    settings: dict[str, Any]
    question: "Question | None"
    against_exact: bool
    look: FigureSettings
    scheduler: str | None = None
    shows_progress: bool = True
    is_stopped: bool = False
    failure: InputError | None = None  # of the cluster

    def outputs(
        self, datasets: "list[emcore.Data]", truth: "emcore.LayeredEarth | None" = None
    ) -> "PosteriorOutputs":
        from dashboard.plots.posterior_grid import PosteriorGrid
        from dashboard.reports.posterior.exact_form import EXACT, why_not_compared
        from dashboard.reports.posterior.outputs import PosteriorOutputs

        if (posterior := self._run(datasets, self.settings)) is None:
            raise StoppedError(self.failure or "it was stopped before there were any draws")
        exact = None
        if self.against_exact:
            if why_not := why_not_compared(datasets, self.settings["form"]):
                warn(why_not)
            elif (exact := self._run(datasets, self.settings | {"form": EXACT})) is None:
                warn("It was stopped before the exact form had any draws.")
        return PosteriorOutputs(
            PosteriorGrid(posterior),
            PosteriorGrid(exact) if exact else None,
            self._occam(datasets),
            truth,
            self.question,
            self.look,
        )

    def _run(
        self, datasets: "list[emcore.Data]", settings: dict[str, Any]
    ) -> "emcore.Posterior | None":
        """The posterior as it ends, or as it stands when it is stopped."""
        from dashboard.reports.posterior.progress import progress, what_to_expect
        from emcore.pools.cluster import ClusterError

        posterior, news_at = None, time.monotonic() + _NEWS
        steps = emcore.sample_steps(datasets, scheduler=self.scheduler, **settings)
        is_shown = self.shows_progress and sys.stderr.isatty()
        with closing(steps), _status_line(is_shown) as show:
            show(f"Starting the chains. {what_to_expect(datasets)}")
            while not self.is_stopped:
                try:
                    posterior = next(steps)
                except StopIteration as end:
                    return end.value
                except ClusterError as error:
                    self.failure, self.is_stopped = error, True
                if posterior and is_shown and time.monotonic() > news_at:
                    show(progress(posterior))
                    news_at = time.monotonic() + _NEWS
        return posterior

    def _occam(self, datasets: "list[emcore.Data]") -> "emcore.LayeredEarth | None":
        shared = ("form", "cull", "sea_depth", "sea_resistivity")
        settings = {name: value for name, value in self.settings.items() if name in shared}
        with suppress(InputError):  # the draws matter more than a line beside them
            return emcore.occam(datasets, **settings).ground
        return None


def soundings_at_once(scheduler: str | None) -> int:
    """Enough to keep a cluster busy. Each has a thread here, which sends out its chains."""
    if not scheduler:
        return 1
    from emcore.pools.cluster import threads_of

    return min(max(threads_of(scheduler), 2), _MOST_AT_ONCE)


@contextmanager
def stopping_on_interrupt(sampler: Sampler) -> Iterator[None]:
    """The first Ctrl-C stops the sampler between two steps. A second ends the command."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def stop(*_: object) -> None:
        sampler.is_stopped = True
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, stop)
    try:
        yield
    except BaseException:
        sampler.is_stopped = True  # or other threads would sample on, and keep the command alive
        raise
    finally:
        signal.signal(signal.SIGINT, before)
    if sampler.is_stopped and not sampler.failure:
        warn("Stopped. The draws up to then are kept.")


@contextmanager
def _status_line(is_shown: bool) -> Iterator[Any]:
    """Gives a function that rewrites one line."""
    from rich.console import Console
    from rich.text import Text

    if not is_shown:
        yield lambda _: None
        return
    with Console(stderr=True).status("", refresh_per_second=2) as status:
        yield lambda words: status.update(Text(words))


def posterior_paths(
    out: Path | None, report: Path | None, plot: Path | None, inputs: list[Path], force: bool
) -> dict[str, Path]:
    """Where each output will go. Refuses now, not after the work."""
    paths, own = output_paths(None, report, plot, inputs, force), {}
    if out is not None:
        suffix = out.suffix.lower()[1:]
        if suffix in PICTURES or suffix in _BY_SUFFIX:
            own = {_BY_SUFFIX.get(suffix, suffix): out}
        elif out.is_file():
            raise InputError(f"{out} is a file, and not a folder")
        else:
            own = {name: out / file for name, file in _IN_A_FOLDER.items()}
    if own.keys() & paths.keys():
        raise InputError("--out names the same kind of file as --report or --plot")
    check_free(own.values(), inputs, force)
    return own | paths
