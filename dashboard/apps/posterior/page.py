"""The Posterior page: all the layered earths that fit, drawn as the sampler finds them."""

import time
from collections.abc import Generator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import panel as pn

import emcore
from dashboard.apps.page.messages import Caption
from dashboard.apps.page.page import Page
from dashboard.apps.page.queue import QUEUE
from dashboard.apps.page.work import Draw, Slow, Work
from dashboard.apps.posterior import opening
from dashboard.apps.posterior.runs import Run, Runs
from dashboard.apps.posterior.sidebar import Sidebar
from dashboard.apps.posterior.views import PosteriorView
from dashboard.models import Scenario
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.posterior.answers import Question
from dashboard.reports.posterior.exact_form import EXACT, why_not_compared
from dashboard.reports.posterior.outputs import PosteriorOutputs
from dashboard.reports.posterior.progress import progress, what_to_expect
from dashboard.ui.boxes import Box
from emcore import Data, InputError, InversionResult, LayeredEarth
from emcore.steps import retold

_TURN = 10.0  # s: then it goes to the back of the queue, since a run may take many minutes


class _Job(NamedTuple):
    datasets: list[Data]
    runs: list[Run]  # of the chosen form, and then of any exact one
    truth: LayeredEarth | None
    warnings: list[str]
    occam: InversionResult | None = None

    @property
    def is_done(self) -> bool:
        return all(run.is_done for run in self.runs)


class PosteriorPage(Page):
    title = "Posterior"
    question = "Of all the layered earths that fit these data, what do most agree on?"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._runs = Runs()
        self._run: Run | None = None  # that of the present settings
        self._shown: PosteriorOutputs | None = None
        self._is_current = False  # what is shown belongs to the present settings
        self._view = PosteriorView(on_datum=scenario.data.toggle_mask)
        self._sidebar = Sidebar(scenario, self._outputs, on_go=self.refresh)
        scenario.posterior.param.watch(lambda *_: self._answer(), ["top", "bottom", "under"])

    def layout(self) -> Box:
        view = self._view
        return self.arrange(self._sidebar.parts(), view.columns, [view.answer, view.difference])

    def inputs(self) -> object:
        scenario = self.scenario
        settings = scenario.sampling_settings(), scenario.occam_settings()
        return _sources(scenario), settings, scenario.posterior.against_exact

    def work(self) -> Work:
        scenario = self.scenario
        truth: LayeredEarth | None
        if opening.is_opening(scenario):
            datasets, truth = opening.opening_data(scenario), opening.EARTH
        else:
            datasets, truth = scenario.datasets(), scenario.true_ground()
        settings = scenario.sampling_settings()
        forms, warnings = [settings["form"]], []
        if scenario.posterior.against_exact:
            if why_not := why_not_compared(datasets, settings["form"]):
                warnings.append(why_not)
            else:
                forms.append(emcore.data_form(EXACT))
        if scenario.inversion.shifts or scenario.inversion.robust:
            warnings.append("Only Occam's model allows for shifts or outliers. The draws do not.")
        sources = _sources(scenario)
        runs = [self._runs.get(sources, datasets, settings | {"form": form}) for form in forms]
        self._sidebar.go_on.visible = False
        if not (self._shown and self._shown.grid is runs[0].grid):
            self._withdraw()
        self._run = runs[0]
        job = _Job(datasets, runs, truth, warnings)
        return self._sample(job, scenario.occam_settings())

    def refuse(self, cause: str) -> None:
        super().refuse(cause)
        self._withdraw()

    def stopped(self) -> None:
        if self._shown and self._is_current:
            self.say(f"Stopped. {_verdict(self._shown)}", "caution")
        else:
            super().stopped()
        self._sidebar.go_on.visible = True

    def _sample(self, job: _Job, occam_settings: dict[str, Any]) -> Work:
        yield Slow("Occam's model")
        job = job._replace(occam=(yield from _occam(job.datasets, occam_settings)))
        if job.runs[0].grid:
            yield self._drawing(job)
        while not job.is_done:
            yield from QUEUE.in_turn(self._turn(job))
        return self._drawing(job)

    def _turn(self, job: _Job) -> Generator[str | Draw, None, None]:
        until = time.monotonic() + _TURN
        while not job.is_done and time.monotonic() < until:
            news = [run.advance(self.scheduler.is_shown) for run in job.runs if not run.is_done]
            if job.runs[0].grid is None:
                yield f"starting the chains. {what_to_expect(job.datasets)}"
            elif any(news) and not job.is_done:
                yield self._drawing(job)
            else:
                yield _nothing  # words would take the finding's place, but Stop must be heard

    def _drawing(self, job: _Job) -> Draw:
        grid, *exact = (run.grid for run in job.runs)
        assert grid
        occam = job.occam.ground if job.occam else None
        shown = PosteriorOutputs(grid, next(iter(exact), None), occam, job.truth)
        _ = shown.difference  # which must not be worked out in a draw
        warnings = shown.warnings
        if job.is_done:
            is_good = all(each.posterior.converged for each in (grid, shown.exact) if each)
            finding, tone = _verdict(shown), "good" if is_good else "caution"
        else:
            finding, tone = _progress(job), "caution"
            warnings = [f"So far: {words}" for words in warnings]
        notes = list(shown.posterior.notes)
        if job.occam:
            notes.insert(1, f"Occam's model: {job.occam.message}")
        caption = Caption(finding, notes=notes, tone=tone, warnings=warnings + job.warnings)
        return partial(self._show, job.runs[0], shown, caption)

    def _show(self, run: Run, shown: PosteriorOutputs, caption: Caption) -> None:
        if run is not self._run:  # the settings changed while this was on its way
            return
        self._shown, self._is_current = shown, True
        pens = self._view.update(shown)
        self.describe(caption._replace(pens=pens, remarks=["Orange: the question"]))
        self._sidebar.offer(shown)
        self._answer()

    def _answer(self) -> None:
        if self._shown and self._is_current:
            with pn.io.hold():
                self._view.show_answer(self._shown, self.scenario.posterior.question())

    def _withdraw(self) -> None:
        self._run, self._is_current = None, False
        self._view.withdraw_answers()
        self._sidebar.offer(None)
        self.warn()

    def _outputs(self) -> PosteriorOutputs:
        assert self._shown
        question = Question(*self.scenario.posterior.question())
        look = FigureSettings(**self.scenario.figures.keywords())
        return replace(self._shown, question=question, look=look)


def _sources(scenario: Scenario) -> object:
    """All that the chosen data come from, and no more: another site's masks must not restart it."""
    data, project = scenario.data, scenario.project.current()
    masks = {name: mask for name, mask in data.masks.items() if not project.file_of(name)}
    if data.source == "files":
        edits = {name: project.edits_of(name) for name in data.chosen if project.file_of(name)}
        sites = [(project.as_read(n), replace(own, position=None)) for n, own in edits.items()]
        return data.chosen, data.choices(), sites
    parts = (scenario.stack, scenario.survey, scenario.noise) if data.source == "synthetic" else ()
    source = data.source, opening.is_opening(scenario)
    return source, data.choices()["floor"], masks, [part.own_state() for part in parts]


def _occam(
    datasets: list[Data], settings: dict[str, Any]
) -> Generator[str, None, InversionResult | None]:
    """What only Occam's settings rule out must not stop the sampler, which checks the rest."""
    steps = emcore.occam_steps(datasets, **settings)
    try:
        return (yield from retold(steps, lambda _: "Occam's model"))
    except InputError:
        return None


def _progress(job: _Job) -> str:
    unfinished = next(run for run in job.runs if not run.is_done)
    doing = "Sampling" if unfinished is job.runs[0] else "Sampling the exact form"
    how_far = progress(unfinished.grid.posterior) if unfinished.grid else ""
    return f"{doing}. {how_far} {what_to_expect(job.datasets)}"


def _verdict(shown: PosteriorOutputs) -> str:
    if shown.exact and shown.posterior.converged and not shown.exact.posterior.converged:
        return f"{shown.posterior.message} The exact form's run has not converged."
    return shown.posterior.message


def _nothing() -> None:
    pass
