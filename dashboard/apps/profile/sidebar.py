"""The Profile page's controls and downloads."""

from collections.abc import Callable
from html import escape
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
from dashboard.models.profile import ProfileChoice
from dashboard.reports.outputs import SECTION_FILES, Outputs
from dashboard.ui import text
from dashboard.ui.boxes import Box, group, row
from dashboard.ui.controls import (
    Problem,
    button,
    control,
    controls,
    download,
    folded,
    shown_when,
    switched,
)
from dashboard.ui.file_drop import FileDrop
from emcore.io.limits import MAX_FILE_BYTES
from emcore.wording import counted


def settings_controls(scenario: Scenario, on_invert: Callable[[], None]) -> list[Any]:
    profile = scenario.profile

    def file_controls() -> list[Any]:
        return [
            switched(profile, "own_strike", "strike"),
            shown_when(profile, "own_strike", control(profile, "auto_strike"), value=False),
            *controls(profile, "floor_percent", "tipper_floor", "periods_a_decade"),
            *controls(profile, "shortest", "longest"),
        ]

    def ground_controls() -> list[Any]:
        return [
            control(profile, "ground"),
            _topography_drop(profile),
            *controls(profile, "sea", "sea_resistivity", "dipoles"),
        ]

    def smoothing_controls() -> list[Any]:
        return controls(profile, "finer_rows", "horizontal_weight")

    def inversion_controls() -> list[Any]:
        return [
            *controls(profile, "method", "shifts"),
            target_controls(scenario.inversion),
            *controls(scenario.inversion, "norm", "robust"),
        ]

    sites = SiteList(profile, "Tick those of the line.", profile.line, profile.choose)
    file_settings = [
        control(profile, "mask_wild_phases"),
        folded("Strike, errors and periods", file_controls),
        folded("Ground and sea", ground_controls),
        folded("Rows and smoothing", smoothing_controls),
    ]
    return [
        Examples(scenario, PROFILE_PRESETS),
        control(profile, "source"),
        shown_when(profile, "source", sites, forget_button(scenario.project), value="files"),
        ProjectDrop(profile),
        button("Invert", on_invert, color="primary"),
        form_controls(scenario),
        *controls(profile, "start", "components"),
        shown_when(profile, "source", control(scenario.noise, "percent"), value="figure8"),
        shown_when(profile, "source", *file_settings, value="files"),
        folded("Inversion", inversion_controls),
    ]


def _topography_drop(profile: ProfileChoice) -> Box:
    problem = Problem()

    def take(files: dict[str, bytes]) -> None:
        for name, content in files.items():
            problem.attempt(profile.take_topography, name, content)

    def about(table: dict[str, Any]) -> str:
        if not table:
            return "Elevation, with distance along the line or with coordinates."
        return escape(f"{table['name']}: {counted(len(table['points']), 'point')}.")

    drop = FileDrop(
        take,
        problem.show,
        prompt="Choose a table of topography",
        max_bytes=MAX_FILE_BYTES,
        sizing_mode="stretch_width",
        margin=(2, 0),
    )
    held = text.pane(about(profile.topography), "small")
    profile.param.watch(lambda change: held.param.update(object=about(change.new)), "topography")
    return group(drop, held, problem.pane, name="control-topography")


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
            self._strike,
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

    def _strike(self) -> float | None:
        """The axes to write the sites on, if a strike has been asked for."""
        profile = self._profile
        is_asked = profile.source == "files" and (profile.own_strike or profile.auto_strike)
        return profile.observed().strike if is_asked else None

    def _sites(self) -> list[Any]:
        return self._profile.line_sites() if self._profile.source == "files" else []
