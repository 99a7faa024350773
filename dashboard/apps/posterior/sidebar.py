"""The Posterior page's controls and downloads."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from dashboard.apps.parts.data_controls import DataControls
from dashboard.apps.parts.examples import Examples
from dashboard.apps.parts.exports import Writing, figure_controls, slow_download
from dashboard.apps.parts.scenario_controls import form_controls
from dashboard.apps.posterior.opening import source_menu
from dashboard.models import Scenario
from dashboard.models.posterior_examples import POSTERIOR_EXAMPLES
from dashboard.reports.figure_settings import PICTURES
from dashboard.reports.posterior.outputs import PosteriorOutputs
from dashboard.ui import text
from dashboard.ui.boxes import group, row
from dashboard.ui.controls import button, control, controls, folded, shown_when, switched

_FILES = {  # of `PosteriorOutputs`: each one's name and suffix
    "netcdf": ("draws", "nc"),
    "bands": ("bands", "csv"),
    **{kind: ("plot", kind) for kind in PICTURES},
    "report": ("report", "html"),
    "summary": ("result", "json"),
    "exact": ("exact", "nc"),
    **{name: (name, "csv") for name in ("density", "interfaces", "counts", "responses")},
    "conductance": ("conductance", "csv"),
}


class Sidebar:
    def __init__(
        self, scenario: Scenario, outputs: Callable[[], PosteriorOutputs], on_go: Callable[[], None]
    ) -> None:
        self._scenario, self._outputs = scenario, outputs
        self.go_on = button("Go on sampling", on_go, color="primary", visible=False)
        self._prior = text.pane(kind="small prior")
        self._files = {
            name: slow_download(what, partial(self._writing, name), kind)
            for name, (what, kind) in _FILES.items()
        }
        self._files["netcdf"].filename = "posterior.nc"

    def parts(self) -> list[Any]:
        scenario, files = self._scenario, self._files
        choice = scenario.posterior
        return [
            self.go_on,
            Examples(scenario, POSTERIOR_EXAMPLES),
            DataControls(scenario.data, source_menu(scenario)),
            *controls(choice, "top", "bottom", "under"),
            form_controls(scenario),
            control(choice, "against_exact"),
            self._prior,
            folded("The prior", self._prior_controls),
            folded("Errors, seed and limit", self._run_controls),
            row(files["netcdf"], files["bands"]),
            folded("More downloads", self._more_downloads),
        ]

    def offer(self, shown: PosteriorOutputs | None) -> None:
        self._prior.object = escape(f"Prior: {shown.posterior.prior}.") if shown else ""
        for name, file in self._files.items():
            file.disabled = shown is None or (name == "exact" and shown.exact is None)

    def _prior_controls(self) -> list[Any]:
        choice = self._scenario.posterior
        counts = group(*controls(choice, "fewest", "most"))
        return [
            switched(choice, "fix_count", "count"),
            shown_when(choice, "fix_count", counts, value=False),
            *controls(choice, "depth", "resistivity", "use_data"),
        ]

    def _run_controls(self) -> list[Any]:
        scenario = self._scenario
        return [
            control(scenario.posterior, "error_scale"),
            switched(scenario.data, "own_floor", "floor_percent"),
            switched(scenario.form, "cull", "cull_percent"),
            shown_when(
                scenario.data, "source", control(scenario.noise, "percent"), value="synthetic"
            ),
            control(scenario.posterior, "seed"),
            switched(scenario.posterior, "own_limit", "max_steps"),
        ]

    def _more_downloads(self) -> list[Any]:
        files = self._files
        others = [files[name] for name in files if name not in ("netcdf", "bands", *PICTURES)]
        return [
            row(*(files[kind] for kind in PICTURES)),
            figure_controls(self._scenario.figures),
            *others,
            control(self._scenario.posterior, "report_question"),
        ]

    def _writing(self, name: str) -> Writing:
        return partial(self._outputs().content, name)
