"""Misfit against the seafloor's resistivity, with the coast and without."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import emcore
from dashboard.apps.coast.responses import TRIALS, SolvedCoast, without_coast
from dashboard.apps.page.messages import Caption
from dashboard.apps.parts import misfit_findings
from dashboard.models.coast import SEAFLOOR_RANGE
from dashboard.models.trials import refined
from dashboard.plots.misfit import CURVE_KEY, MisfitCurvePlot, ReachPlot, Route
from dashboard.plots.style import Line
from dashboard.ui.boxes import plot_column, plot_pane, plot_row
from emcore import Data, analysis
from emcore.analysis import MisfitSpace

_THIN_LINES = "Thin lines are without the coast."
_ENSEMBLES = {"real-imag": "A", "rho": "B", "log": "C"}
_ENSEMBLE_NOTE = (
    "A, B and C are the names in Wheelock et al. (2015) for TE, TM and tipper together, in each "
    "form."
)


class Attempt(NamedTuple):
    """To find the seafloor's resistivity."""

    truth: float
    start: float
    noise: float
    seed: int
    component: str  # of the data to fit, or "all"
    forms: dict[str, str]


class Descents(NamedTuple):
    routes: list[Route]
    without_coast: list[Line]
    notes: list[str]


class MisfitView:
    def __init__(self, on_click: Callable[[float], None]) -> None:
        self._curve = MisfitCurvePlot("coast", None, on_click)
        self._reach = ReachPlot("coast", above=self._curve)
        self._reach_pane = plot_pane(self._reach)
        self.box = plot_row(plot_column(plot_pane(self._curve), self._reach_pane, height=390))

    def update(self, attempt: Attempt, found: Descents) -> Caption:
        routes = found.routes
        self._curve.update(
            routes,
            "Seafloor resistivity (Ω·m)",
            truth=attempt.truth,
            start=attempt.start,
            expected=analysis.expected_rms(routes[0].curve.count),
            beside=found.without_coast,
        )
        self._reach.update(routes, attempt.start, "the truth")
        self._reach_pane.fix_height(self._reach.height)
        return Caption(
            misfit_findings.curve_finding(routes, attempt.start, "Ω·m", "the truth"),
            pens=[route.pen for route in routes],
            remarks=[*CURVE_KEY, _THIN_LINES] if found.without_coast else CURVE_KEY,
            notes=found.notes,
        )


def descend(coast: SolvedCoast, data: Data, attempt: Attempt) -> Descents:
    survey = coast.basis.survey
    space = _space(coast, attempt.truth)
    (values,) = space.axes
    wanted = survey.components if attempt.component == "all" else [attempt.component]
    unwanted = ~np.isin(survey.coordinates()["component"], wanted)
    data = data.with_mask(unwanted)

    free_space = MisfitSpace((values,), (without_coast(survey, values),))
    (free_truth,) = without_coast(survey, np.array([attempt.truth]))
    free_data = emcore.add_noise(survey, free_truth, attempt.noise, seed=attempt.seed)
    free_data = free_data.with_mask(unwanted | survey.is_tipper)  # there is no tipper to fit

    routes, free_lines = [], []
    for name, form in attempt.forms.items():
        if attempt.component == "tipper":  # it has an amplitude, but no apparent resistivity
            name = name.replace("rho", "amplitude")
            form = form.replace("rho", "amplitude")
        curve = space.curve(data, form)
        route = misfit_findings.route(name, curve, attempt.start, attempt.truth, "Ω·m")
        if attempt.component == "all" and name in _ENSEMBLES:
            label = f"{route.pen.label} ({_ENSEMBLES[name]})"
            route = route._replace(pen=replace(route.pen, label=label))
        routes.append(route)
        if free_data.used.any():
            thin = replace(route.pen, width=0.8)
            free_lines.append((thin, values, free_space.rms(free_data, form)))
    return Descents(routes, free_lines, [*_notes(attempt), *data.with_floor().notes])


def _space(coast: SolvedCoast, truth: float) -> MisfitSpace:
    """The coast's own trials, with closer ones around the truth."""
    kept, near = refined(TRIALS, truth)
    values = np.concatenate([TRIALS[kept], near])
    responses = np.concatenate([coast.trials[kept], coast.basis.predict(near)])
    order = np.argsort(values)
    return MisfitSpace((values[order],), (responses[order],))


def _notes(attempt: Attempt) -> list[str]:
    notes = []
    if attempt.component == "all":
        notes.append(_ENSEMBLE_NOTE)
    if attempt.start in SEAFLOOR_RANGE:
        notes.append(f"The start is at the end of the range, {attempt.start:g} Ω·m.")
    return notes
