"""The Profile page's controls and downloads."""

from collections.abc import Callable
from typing import Any

import emcore
from dashboard.apps.parts.examples import Examples
from dashboard.apps.parts.exports import Exports
from dashboard.apps.parts.project_drop import ProjectDrop, forget_button
from dashboard.apps.parts.scenario_controls import form_controls, target_controls
from dashboard.apps.parts.site_list import SiteList
from dashboard.apps.profile.run import Run
from dashboard.models import Scenario
from dashboard.models.presets import PROFILE_PRESETS
from dashboard.reports.outputs import SECTION_FILES, Outputs
from dashboard.ui.boxes import row
from dashboard.ui.controls import (
    button,
    control,
    controls,
    download,
    folded,
    shown_when,
    switched,
)


def settings_controls(scenario: Scenario, on_invert: Callable[[], None]) -> list[Any]:
    profile = scenario.profile

    def file_controls() -> list[Any]:
        return [
            switched(profile, "own_strike", "strike"),
            *controls(profile, "floor_percent", "tipper_floor", "periods_a_decade"),
        ]

    def inversion_controls() -> list[Any]:
        return [
            *controls(profile, "method", "shifts"),
            target_controls(scenario.inversion),
            *controls(scenario.inversion, "norm", "robust"),
        ]

    sites = SiteList(profile, "Tick those of the line.", profile.line, profile.choose)
    file_settings = folded("Strike, errors and periods", file_controls)
    return [
        Examples(scenario, PROFILE_PRESETS),
        control(profile, "source"),
        shown_when(profile, "source", sites, forget_button(scenario.project), value="files"),
        ProjectDrop(profile),
        button("Invert", on_invert, color="primary"),
        form_controls(scenario),
        *controls(profile, "start", "components"),
        shown_when(profile, "source", control(scenario.noise, "percent"), value="figure8"),
        shown_when(profile, "source", file_settings, value="files"),
        folded("Inversion", inversion_controls),
    ]


class Downloads:
    """The model can be had at any iteration, and the rest once the run has ended."""

    def __init__(self, scenario: Scenario) -> None:
        self._profile = scenario.profile
        self._run: Run | None = None
        self._model = download("model", self._model_csv)
        self._response = download("response", lambda: self._outputs().content("response"))
        self._exports = Exports(
            self._outputs,
            self._sites,
            lambda: self._profile.line_keywords()["strike"],
            figures=scenario.figures,
            extras=SECTION_FILES,
        )
        self.parts = [row(self._model, self._response), self._exports]

    def update(self, run: Run) -> None:
        self._run = run
        self._model.disabled = run.earth is None
        self._response.disabled = run.finished is None
        self._exports.enable(run.finished is not None)

    def _model_csv(self) -> str:
        assert self._run and self._run.earth
        return emcore.model_csv(self._run.earth)

    def _outputs(self) -> Outputs:
        assert self._run and self._run.finished
        return Outputs(self._run.finished.summary, self._model_csv(), self._run.finished)

    def _sites(self) -> list[Any]:
        return self._profile.line_sites() if self._profile.source == "files" else []
