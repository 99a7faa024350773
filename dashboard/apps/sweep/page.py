"""The Sweep page: many inversions, as a heat map that fills while they run."""

import time
from collections.abc import Generator
from contextlib import closing
from functools import partial
from typing import Any

from dashboard.apps.page.page import Page
from dashboard.apps.page.queue import QUEUE
from dashboard.apps.page.work import Draw, Work
from dashboard.apps.sweep.grid import Grid
from dashboard.apps.sweep.map_view import MapView, error_notes
from dashboard.apps.sweep.one_run import load_run
from dashboard.apps.sweep.sidebar import has_noise_to_draw, sidebar
from dashboard.models import Scenario, scenario_sweep, settings
from dashboard.models.sweep_words import relabelled
from dashboard.ui import text
from dashboard.ui.boxes import Box, row
from dashboard.ui.controls import Problem, download
from emcore import InputError
from emcore.sweep import Sweep, csv_text, netcdf_bytes

_MOST_RUNS = 20_000
_MOST_CELLS = 2000
_REDRAW_SECONDS = 0.7


class SweepPage(Page):
    title = "Sweep"
    question = (
        "Which settings make an inversion slow, or make it fail? Click a cell to open its run."
    )

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._is_wanted = False  # Run has been pressed
        self._problem = Problem()
        self._sweep: Sweep | None = None
        self._map = MapView(scenario, on_cell=partial(self._problem.attempt, self._open_cell))
        netcdf = download("sweep", lambda: netcdf_bytes(self._dataset()), "nc")
        netcdf.label = "↓ NetCDF"
        self._downloads = [download("sweep", lambda: csv_text(self._dataset())), netcdf]
        scenario.sweep.param.watch(lambda _: self._draw(), "outcome")

    def layout(self) -> Box:
        side = [*sidebar(self.scenario, self._problem, on_run=self._start), row(*self._downloads)]
        return self.arrange(side, [self._map.box])

    def inputs(self) -> object:
        return self.scenario.sweep.state() | {"outcome": None}, self.scenario.project.current()

    def work(self) -> Work:
        is_wanted = self._is_wanted
        self._is_wanted = False
        try:
            sweep = _planned_sweep(self.scenario)
        except InputError as error:
            raise relabelled(self.scenario, error) from None
        return self._sweeping(sweep, is_wanted)

    def stopped(self) -> None:
        self._draw()
        kept = len(self._sweep.outcomes) if self._sweep else 0
        self.say(f"Stopped, with {kept} runs kept. Press Run to go on from there", "caution")

    def _start(self) -> None:
        self._is_wanted = True
        self.refresh()

    def _sweeping(self, sweep: Sweep, is_wanted: bool) -> Work:
        old = self._sweep
        if old and old.outcomes:
            if old.about == sweep.about and old.labels == sweep.labels:
                sweep = old
            elif not is_wanted:  # its runs are not thrown away unasked
                words = "The settings have changed: press Run. The map shows the earlier settings"
                return partial(self._show, old, words, "caution")
        if is_wanted:
            yield partial(self._show, sweep, "Working: starting the workers", "caution")
            yield from QUEUE.in_turn(self._run(sweep))
        if left := len(sweep) - len(sweep.outcomes):
            return partial(self._show, sweep, f"{left} runs are ready: press Run", "good")
        converged = sum(outcome.get("converged", False) for outcome in sweep.outcomes.values())
        tone = "good" if converged else "caution"
        return partial(self._show, sweep, f"{converged} of {len(sweep)} runs converged", tone)

    def _run(self, sweep: Sweep) -> Generator[Draw, None, None]:
        drawn_at = time.monotonic()
        with closing(sweep.steps()) as steps:
            for done in steps:
                if time.monotonic() > drawn_at + _REDRAW_SECONDS:
                    words = f"Working: {done} of {len(sweep)} runs"
                    yield partial(self._show, sweep, words, "caution")
                    drawn_at = time.monotonic()

    def _show(self, sweep: Sweep, finding: str, tone: str) -> None:
        self._sweep = sweep
        self.say(finding, tone)
        self._draw()

    def _draw(self) -> None:
        if not (sweep := self._sweep):
            return
        remarks = self._map.update(sweep)
        self.key.object = text.key([], remarks)
        self.notes.object = text.bullets(error_notes(sweep))
        for each in self._downloads:
            each.disabled = not sweep.outcomes

    def _dataset(self) -> Any:
        assert self._sweep
        return self._sweep.dataset()

    def _open_cell(self, row: int, column: int) -> None:
        if self._sweep and (runs := Grid(self._sweep).runs(row, column)):
            self.go_to(load_run(self.scenario, self._sweep, runs))


def _planned_sweep(scenario: Scenario) -> Sweep:
    plan = scenario.sweep
    vary = settings.parse_grid(scenario, plan.varied())
    if vary:  # the plan's first setting runs across the map, which takes the sweep's last axis
        across = next(iter(vary))
        vary[across] = vary.pop(across)
    repeats = plan.repeats if has_noise_to_draw(scenario) else 1
    sweep = scenario_sweep(scenario, vary, repeats=repeats, source=plan.source)
    if len(sweep) > _MOST_RUNS or len(sweep) / repeats > _MOST_CELLS:
        raise InputError(f"for over {_MOST_RUNS} runs or {_MOST_CELLS} cells, use emscope sweep")
    return sweep
