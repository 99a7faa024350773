"""The Profile page: a 2-D inversion, drawn as it runs."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import panel as pn

import emcore
from dashboard.apps.page.page import Page
from dashboard.apps.page.queue import QUEUE
from dashboard.apps.page.work import Draw, Slow, Work
from dashboard.apps.profile.fit_view import FitView
from dashboard.apps.profile.run import Run
from dashboard.apps.profile.section_view import SectionView
from dashboard.apps.profile.sidebar import Downloads, settings_controls
from dashboard.models import Scenario
from dashboard.models.finished_section import FinishedSection
from dashboard.models.profile import figure_8_data
from dashboard.ui import text
from dashboard.ui.boxes import Box, group, plot_column
from dashboard.ui.controls import WIDE
from emcore import Data, InputError, InversionResult, Iteration
from emcore.inversion.visibility import criterion
from emcore.steps import retold
from emcore.tensor.profile import profile_on_strike


class _Request(NamedTuple):
    """The scenario, as the work needs it."""

    get_data: Callable[[], Data]
    settings: dict[str, Any]
    method: str
    asked: dict[str, Any]  # all that decides the result, to be stored with it

    @property
    def preparation(self) -> str:
        return (
            Slow("solving the true section") if self.settings["section"] else "preparing the line"
        )

    def blank_run(self) -> Run:
        settings, data = self.settings, self.get_data().with_floor()
        return Run(data, settings["form"], settings["start"], settings["section"], data.warnings)


class ProfilePage(Page):
    title = "Profile"
    question = (
        "What is the smoothest section that fits a line of MT sites? "
        "Click a site to see its fit, and a datum to mask it."
    )

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._is_wanted = False  # Invert has been pressed
        self._shown: Run | None = None
        self._section = SectionView(on_site=self._choose_site, on_depth=self._draw)
        self._fit = FitView(on_choice=self._draw, on_datum=self._mask, on_site=self._choose_site)
        self._downloads = Downloads(scenario)
        self._site = pn.widgets.Select(label="Site", options={"1": 0}, **WIDE)
        self._site.param.watch(lambda _: self._draw(), "value")

    def layout(self) -> Box:
        side = [
            *settings_controls(self.scenario, on_invert=self._start),
            group(self._site, name="control-site"),
            text.pane("Depth shown", "label"),
            self._section.depth,
            *self._downloads.parts,
        ]
        return self.arrange(side, [plot_column(self._section.box, *self._fit.parts, height=0)])

    def inputs(self) -> object:
        scenario, project = self.scenario, self.scenario.project.current()
        inputs = [scenario.profile.own_state(), _shared_settings(scenario), scenario.section.run]
        if scenario.profile.source == "files":
            names = filter(project.file_of, scenario.profile.line())
            inputs += [(project.as_read(name), project.edits_of(name)) for name in names]
        return inputs

    def work(self) -> Work:
        is_wanted = self._is_wanted
        self._is_wanted = False
        scenario = self.scenario
        request = _Request(
            get_data=_data_source(scenario),
            settings=scenario.profile_settings(),
            method=scenario.profile.method,
            asked=scenario.profile.asked() | {"shared": _shared_settings(scenario)},
        )
        if is_wanted:
            return self._invert(request)
        return self._prepare(request, scenario.section.finished())

    def stopped(self) -> None:
        words = "Stopped"
        if self._shown and self._shown.steps:
            latest = self._shown.steps[-1]
            words += f" at iteration {latest.number}, with rms {latest.rms:.2f}"
        self.say(f"{words}: this is not a converged model", "caution")

    def _start(self) -> None:
        self._is_wanted = True
        self.refresh()

    def _prepare(self, request: _Request, finished: FinishedSection | None) -> Work:
        """A run takes minutes, so a change of setting does not throw it away."""
        yield request.preparation
        run = request.blank_run()
        if finished is None or not finished.shares_sites_with(request.asked):
            count = run.data.used.sum()
            words = f"{run.survey.y.size} sites and {count} data are ready: press Invert"
            return partial(self._show, run, words, "good")
        if finished.answers(request.asked):
            tone = "good" if finished.converged else "caution"
            return partial(self._show, run.ended_as(finished), finished.message, tone)
        words = "The settings have changed: press Invert. The section shows the earlier settings"
        return partial(self._show, run.ended_as(finished), words, "caution")

    def _invert(self, request: _Request) -> Work:
        yield request.preparation
        run = request.blank_run()
        yield partial(self._show, run, "Working: meshing the section", "caution")

        def stream(iteration: Iteration) -> Draw:
            nonlocal run
            run = run.after(iteration)
            words = f"Working: iteration {iteration.number}, rms {iteration.rms:.2f}"
            return partial(self._show, run, words, "caution")

        invert = emcore.nlcg_steps if request.method == "nlcg" else emcore.occam_steps
        result = yield from QUEUE.in_turn(retold(invert(run.data, **request.settings), stream))
        yield Slow("finding what the data see")
        _ = result.seen  # it takes a solve, which must not hold up the page's own thread
        return partial(self._keep, result, request.asked)

    def _keep(self, result: InversionResult, asked: dict[str, Any]) -> None:
        """The page then draws it from the scenario, as it would after opening one."""
        self.scenario.section.keep(result, asked)
        self.refresh()

    def _show(self, run: Run, finding: str, tone: str) -> None:
        self._shown = run
        self._downloads.update(run)
        told = run.finished or run.data
        notes = [note.removeprefix(f"{run.data.name}: ") for note in told.notes]
        if run.finished and run.seen is not None:
            notes.insert(0, criterion(run.finished.rms))
        cautions = run.finished.cautions if run.finished else ()
        said = (*run.warnings, *cautions)
        self.notes.object = text.bullets(note for note in notes if note not in said)
        self.say(finding, tone)
        self.warn(*run.warnings, *filter(None, [" ".join(cautions)]))
        self._draw()

    def _mask(self, _: str, index: int) -> None:
        """Of the site on show, at this one of the profile's periods."""
        if self.scenario.profile.source != "files":
            self.warn("Only the data of your own files can be masked")
        elif self._shown:
            survey = self._shown.survey
            with suppress(InputError):  # then the line has changed, as the page says already
                name, own = self.scenario.profile.datum_at(
                    survey.stations, self._site.value, survey.period[index]
                )
                self.scenario.data.toggle_mask(name, own)

    def _choose_site(self, site: int) -> None:
        self._site.value = site

    def _draw(self) -> None:
        if (run := self._shown) is None:
            return
        stations = run.survey.stations
        self._site.options = {f"{i + 1}: {name}": i for i, name in enumerate(stations)}
        site = self._site.value
        with pn.io.hold():
            pens = [*self._fit.update(run, site), *self._section.update(run, site)]
            self.key.object = text.key(pens, _remarks(run, site))


def _remarks(run: Run, site: int) -> list[str]:
    remarks = [f"▼ {run.survey.stations[site]}"]
    if run.site_rms is not None and np.isfinite(run.site_rms[site]):
        remarks[0] += f", rms {run.site_rms[site]:.2f}"
    if run.seen is not None:
        remarks.append("Faded: hardly seen by the data")
    return remarks


def _shared_settings(scenario: Scenario) -> dict[str, Any]:
    """Those of other parts of the scenario."""
    settings = scenario.inversion.aim() | {"form": scenario.form.form().name}
    if scenario.profile.source == "figure8":
        settings |= {"noise": scenario.noise.percent, "seed": scenario.noise.seed}
    return settings


def _data_source(scenario: Scenario) -> Callable[[], Data]:
    """Synthetic data take a 2-D solve, and sites a check of their strike: both are work."""
    profile, noise = scenario.profile, scenario.noise
    if profile.source == "files":
        sites, keywords = profile.line_sites(), profile.line_keywords()
        return partial(profile_on_strike, sites, components=profile.modes(), **keywords)
    return partial(figure_8_data, profile.modes(), noise.percent / 100, noise.seed)
