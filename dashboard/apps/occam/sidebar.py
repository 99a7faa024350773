"""The Occam page's controls and downloads."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import emcore
from dashboard.apps.parts.data_controls import DataControls
from dashboard.apps.parts.exports import Exports
from dashboard.apps.parts.scenario_controls import form_controls, target_controls
from dashboard.apps.parts.trust import BoundNote
from dashboard.models import Scenario
from dashboard.reports.outputs import Outputs
from dashboard.ui.boxes import row
from dashboard.ui.controls import button, control, controls, download, folded, shown_when, switched
from emcore import InputError, InversionResult


class Sidebar:
    def __init__(
        self, scenario: Scenario, result: Callable[[], InversionResult], on_pin: Callable[[], None]
    ) -> None:
        self._scenario = scenario
        self._bound = BoundNote(scenario.inversion)
        self._pin = button("Pin this result", on_pin)
        self._unmask = button("Unmask all", self._clear_masks, disabled=True)
        self._exports = Exports(
            lambda: Outputs.of(result()), scenario.data.chosen_sites, figures=scenario.figures
        )
        self._downloads = [
            download("model", lambda: emcore.model_csv(result().earth)),
            download("response", lambda: emcore.response_csv(result())),
        ]

    def parts(self) -> list[Any]:
        scenario = self._scenario
        inversion = scenario.inversion
        return [
            DataControls(scenario.data),
            control(scenario.start, "resistivity"),
            target_controls(inversion),
            self._bound,
            shown_when(inversion, "compare_forms", form_controls(scenario), value=False),
            control(inversion, "compare_forms"),
            row(self._pin, self._unmask),
            row(*self._downloads),
            folded("Errors, outliers and shifts", self._error_controls),
            folded("Layers and smoothing", self._layer_controls),
            self._exports,
        ]

    def show_result(self, result: InversionResult) -> None:
        self._bound.update(result)
        names = [data.name for data in result.data]
        self._unmask.disabled = not self._scenario.data.has_own_masks(names)
        self._enable_downloads(True)

    def show_refusal(self) -> None:
        self._unmask.disabled = not self._scenario.data.masks
        self._enable_downloads(False)  # they would pass for the result of the new settings

    def show_pinned(self, is_pinned: bool) -> None:
        self._pin.label = "Unpin" if is_pinned else "Pin this result"

    def _error_controls(self) -> list[Any]:
        scenario = self._scenario
        return [
            switched(scenario.data, "own_floor", "floor_percent"),
            switched(scenario.form, "cull", "cull_percent"),
            control(scenario.inversion, "robust"),
            shown_when(
                scenario.data,
                "source",
                control(scenario.noise, "outlier_percent"),
                value="synthetic",
            ),
            *controls(scenario.inversion, "correct_target", "shifts"),
        ]

    def _layer_controls(self) -> list[Any]:
        inversion = self._scenario.inversion
        return [
            *controls(inversion, "norm", "order", "breaks"),
            switched(inversion, "own_layers", "layers", "top", "bottom"),
            switched(inversion, "use_preferred", "preferred", "preferred_weight"),
        ]

    def _enable_downloads(self, enabled: bool) -> None:
        for each in self._downloads:
            each.disabled = not enabled
        self._exports.enable(enabled)

    def _clear_masks(self) -> None:
        with suppress(InputError):  # then there are no data to unmask, as the page says already
            self._scenario.data.clear_masks([data.name for data in self._scenario.datasets()])
