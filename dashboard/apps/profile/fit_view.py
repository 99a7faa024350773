"""How the section fits: at one site, or as pseudosections of all."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import panel as pn

from dashboard.apps.parts.site_panes import SitePanes
from dashboard.apps.profile.run import Run
from dashboard.plots.profile_fit import DataGridPlot, ProfileMisfitPlot
from dashboard.plots.style import INK, Pen
from dashboard.ui.boxes import plot_cell, plot_row
from dashboard.ui.controls import WIDE
from emcore import MT2DSurvey
from emcore.checks import Array
from emcore.inversion.visibility import residual_grids

_SITE_FIT = "Site fit"
_HEIGHT = 270
_TARGET = Pen("Target rms", INK, "dotted", 1)


class _Quantity(NamedTuple):
    """What a pseudosection shows."""

    component: int
    label: str  # of the colour bar
    is_phase: bool = False

    def of(self, survey: MT2DSurvey, values: Array) -> Array:
        shown = np.angle(values, deg=True) if self.is_phase else survey.magnitude(values)
        return shown[self.component]


class FitView:
    def __init__(
        self,
        on_choice: Callable[[], None],
        on_datum: Callable[[str, int], None],
        on_site: Callable[[int], None],
    ) -> None:
        self._site = SitePanes("profile", _HEIGHT, on_datum)
        self._observed = DataGridPlot("profile-observed")
        self._predicted = DataGridPlot("profile-predicted")
        self._residuals = DataGridPlot("profile-residual", is_residual=True)
        self._site_rms = ProfileMisfitPlot("profile", on_site)
        self._site_row = plot_row(*self._site.columns, plot_cell(self._site_rms, height=_HEIGHT))
        pseudosections = self._observed, self._predicted, self._residuals
        self._pseudosection_row = plot_row(
            *(plot_cell(plot, height=_HEIGHT) for plot in pseudosections)
        )
        self._choice = pn.widgets.RadioButtonGroup(options=[_SITE_FIT], **WIDE)
        self._choice.param.watch(lambda _: on_choice(), "value")
        self.parts = [self._choice, self._site_row, self._pseudosection_row]

    def update(self, run: Run, site: int) -> list[Pen]:
        """Gives the pens for the key."""
        quantities = _quantities(run.survey)
        self._choice.options = [_SITE_FIT, *quantities]
        quantity = quantities.get(self._choice.value)
        self._site_row.visible = quantity is None
        self._pseudosection_row.visible = quantity is not None
        if quantity is not None:
            self._draw_pseudosections(run, quantity)
            return []
        target = run.steps[-1].target if run.steps else np.nan
        self._site_rms.update(run.survey, run.site_rms, site, target)
        responses = [] if run.response is None else [(Pen("", "", width=2), run.response)]
        pens = self._site.update(run.data, site, responses)
        return [*pens, _TARGET] if run.steps else pens

    def _draw_pseudosections(self, run: Run, quantity: _Quantity) -> None:
        survey = run.survey
        response = np.full(survey.shape, np.nan) if run.response is None else run.response
        observed = quantity.of(survey, np.where(run.data.used, run.data.values, np.nan))
        predicted = quantity.of(survey, response)
        for plot, values, word in (
            (self._observed, observed, "Observed"),
            (self._predicted, predicted, "Predicted"),
        ):
            title = f"{word} {self._choice.value}"
            is_log = not quantity.is_phase
            plot.update(survey, values, observed, is_log=is_log, title=title, label=quantity.label)
        part = "phase" if quantity.is_phase else "amplitude"
        residuals = residual_grids(run.data, response)[part][quantity.component]
        title, label = "Observed less predicted", "Residual (errors)"
        self._residuals.update(survey, residuals, residuals, is_log=False, title=title, label=label)


def _quantities(survey: MT2DSurvey) -> dict[str, _Quantity]:
    quantities = {}
    for i, name in enumerate(survey.components):
        if name == "tipper":
            quantities[f"{name} amplitude"] = _Quantity(i, "Amplitude (no unit)")
        else:
            quantities[f"{name} ρa"] = _Quantity(i, "ρa (Ω·m)")
        quantities[f"{name} phase"] = _Quantity(i, "Phase (°)", is_phase=True)
    return quantities
