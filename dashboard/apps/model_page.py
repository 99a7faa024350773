"""The Model page: an earth, and what each survey sees of it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from dashboard.apps import text
from dashboard.apps.controls import button, control, controls, folded
from dashboard.apps.curve_panes import CurvePanes
from dashboard.apps.layer_table import LayerTable
from dashboard.apps.page import Page, Work, plot_column, plot_pane
from dashboard.models import Scenario
from dashboard.plots.earth import EarthEditor
from dashboard.plots.style import TRUTH, Pen
from emcore import Data, LayeredEarth, Misfit
from emcore._checks import Array

_PEN = Pen("True earth and its response", TRUTH, width=2)


class ModelPage(Page):
    title = "Model"
    question = "What would a survey measure over this earth, and which layers would it notice?"

    def __init__(self, scenario: Scenario, go_to: Callable[[str], None] | None = None) -> None:
        super().__init__(scenario)
        self._go_to = go_to
        stack = scenario.stack
        self._editor = EarthEditor("model", stack.drag_resistivity, stack.drag_interface)
        self._curves = CurvePanes("model")
        self._notes = text.pane(kind="notes")
        self._columns = {m: plot_column(*self._curves.panes(m)) for m in ("MT", "DC")}

    def layout(self) -> Any:
        survey, noise = self.scenario.survey, self.scenario.noise
        mt = "shortest_period longest_period periods"
        dc = "array shortest_spacing longest_spacing spacings"
        side = [
            LayerTable(self.scenario.stack),
            control(noise, "percent"),
            control(survey, "methods"),
            button("Invert these data", self._invert, color="primary"),
            folded("MT survey", lambda: controls(survey, mt)),
            folded("DC survey", lambda: controls(survey, dc)),
            folded("More on noise", lambda: controls(noise, "seed mt_floor dc_floor")),
        ]
        key = text.pane(text.key([_PEN], ["○ Noisy data, with one standard error"]), "key")
        columns = [plot_column(plot_pane(self._editor)), *self._columns.values()]
        return self.arrange(side, columns, key=key, below=self._notes)

    def work(self) -> Work:
        return self._respond(self.scenario.stack.earth(), self.scenario.synthetic())

    def _respond(self, earth: LayeredEarth, datasets: list[Data]) -> Work:
        yield "the responses"
        exact = [data.survey.predict(earth) for data in datasets]
        visibility = {
            data.survey.method: _visibility(earth, data, response)
            for data, response in zip(datasets, exact, strict=True)
        }
        return partial(self._draw, earth, datasets, exact, visibility)

    def _draw(
        self,
        earth: LayeredEarth,
        datasets: list[Data],
        exact: list[Array],
        visibility: dict[str, Array],
    ) -> None:
        for method, column in self._columns.items():
            column.visible = any(data.survey.method == method for data in datasets)
        self._editor.edit(_PEN, earth)
        self._curves.update([(d, [(_PEN, e)]) for d, e in zip(datasets, exact, strict=True)])
        self._notes.object = text.bullets(_notes(visibility, datasets))
        self.say(_finding(visibility))

    def _invert(self) -> None:
        self.scenario.data.source = "synthetic"
        if self._go_to:
            self._go_to("occam")


def _visibility(earth: LayeredEarth, data: Data, exact: Array) -> Array:
    """For each layer, the most error bars by which doubling its resistivity moves a datum."""
    doubled = earth.resistivity * (1 + np.eye(len(earth)))
    misfit = Misfit(Data(data.survey, exact, data.error))
    return np.abs(misfit.residuals(data.survey.predict_many(earth, doubled))).max(axis=1)


def _finding(visibility: dict[str, Array]) -> str:
    if any(len(shifts) == 1 for shifts in visibility.values()):
        return "Over a half-space, apparent resistivity is the true one and MT's phase is 45°"
    return "; ".join(
        f"{method} sees layer {shifts.argmax() + 1} best and layer {shifts.argmin() + 1} least"
        for method, shifts in visibility.items()
    )


def _notes(visibility: dict[str, Array], datasets: list[Data]) -> list[str]:
    shifts = "; ".join(
        f"{method} {', '.join(f'{shift:.1f}' for shift in each)}"
        for method, each in visibility.items()
    )
    notes = [f"Doubling each layer's resistivity moves a datum by up to, in error bars: {shifts}."]
    return notes + [f"{data.name}: {note}" for data in datasets for note in data.with_floor().notes]
