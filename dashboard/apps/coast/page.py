"""The Coast page: what a coast does to seafloor MT, and to its misfit space."""

from collections.abc import Generator

import numpy as np

import emcore
from dashboard.apps.coast.misfit_view import Attempt, MisfitView, descend
from dashboard.apps.coast.responses import TRIALS, SolvedCoast
from dashboard.apps.coast.site_view import SiteView, nearby
from dashboard.apps.page.page import Page
from dashboard.apps.page.queue import QUEUE
from dashboard.apps.page.work import Work
from dashboard.models import Scenario
from dashboard.models.coast import SEAFLOOR_RANGE, coast_basis
from dashboard.plots.section import SectionPlot
from dashboard.ui.boxes import Box, plot_cell, plot_column, plot_row
from dashboard.ui.controls import control, controls, folded, shown_when, tabs
from emcore.steps import retold
from emcore.wording import significant

_OWN_COAST = (
    "The coast's shape and the periods are ours: Wheelock et al. (2015) do not give theirs."
)


class CoastPage(Page):
    title = "Coast effect"
    question = "What does a coast do to seafloor MT, and which data form can still be inverted?"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._solved: SolvedCoast | None = None
        self._section = SectionPlot("coast", lambda site: scenario.coast.change(site=site + 1))
        self._site = SiteView()
        self._misfit = MisfitView(on_click=self._set_start)

    def layout(self) -> Box:
        coast, noise = self.scenario.coast, self.scenario.noise
        for_misfit = [
            control(coast, "data"),
            control(self.scenario.start, "resistivity"),
            folded("Data forms", lambda: [control(coast, "measures")]),
        ]
        side = [
            tabs(coast, "view"),
            *controls(coast, "seafloor", "depth", "width_km"),
            control(noise, "percent"),
            shown_when(coast, "view", control(coast, "site"), value="site"),
            shown_when(coast, "view", *for_misfit, value="misfit"),
            folded("Mesh and seed", lambda: [control(coast, "refinement"), control(noise, "seed")]),
        ]
        section = plot_row(plot_cell(self._section, height=180))
        rows = plot_column(section, self._site.box, self._misfit.box, height=0)
        return self.arrange(side, [rows])

    def work(self) -> Work:
        scenario, coast = self.scenario, self.scenario.coast
        attempt = Attempt(
            truth=coast.seafloor,
            start=float(np.clip(scenario.start.resistivity, *SEAFLOOR_RANGE)),
            noise=scenario.noise.percent / 100,
            seed=scenario.noise.seed,
            component=coast.data,
            forms={name: scenario.form.measure(name) for name in coast.measures},
        )
        site = coast.site - 1 if coast.view == "site" else None
        return self._respond(coast.geometry(), attempt, site)

    def _solve(self, geometry: tuple[float, float, float]) -> Generator[str, None, SolvedCoast]:
        if self._solved is None or self._solved.geometry != geometry:
            steps = coast_basis(*geometry)
            solving = retold(steps, lambda done: f"solving this coast, {100 * done:.0f} %")
            basis = yield from QUEUE.in_turn(solving)
            self._solved = SolvedCoast(geometry, basis, basis.predict(TRIALS))
        return self._solved

    def _respond(
        self, geometry: tuple[float, float, float], attempt: Attempt, site: int | None
    ) -> Work:
        """For one `site`, or else for the misfit of all."""
        coast = yield from self._solve(geometry)
        survey, rho = coast.basis.survey, attempt.truth
        exact, other = coast.basis.predict([rho, nearby(rho)])
        data = emcore.add_noise(survey, exact, attempt.noise, seed=attempt.seed)
        if site is None:
            descents = descend(coast, data, attempt)

        def draw() -> None:
            self._draw_section(coast, rho, site)
            self._site.box.visible = site is not None
            self._misfit.box.visible = site is None
            if site is None:
                caption = self._misfit.update(attempt, descents)
            else:
                caption = self._site.update(survey, data, site, rho, exact, other)
            self.describe(caption._replace(notes=[*caption.notes, _OWN_COAST]))

        return draw

    def _draw_section(self, coast: SolvedCoast, rho: float, site: int | None) -> None:
        survey = coast.basis.survey
        section = coast.basis.section.with_resistivity([rho])
        sea_depth, _, _ = coast.geometry
        self._section.frame(survey, section, 1.4 * sea_depth, SEAFLOOR_RANGE)
        self._section.update(section, f"Ground of {rho:g} Ω·m below a sea of 0.3 Ω·m")
        self._section.mark_sites(survey, section, site)

    def _set_start(self, value: float) -> None:
        self.scenario.start.change(resistivity=significant(value))
