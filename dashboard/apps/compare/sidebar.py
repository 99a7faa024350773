"""The Compare page's controls."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from dashboard.apps.parts.data_controls import DataControls
from dashboard.apps.parts.examples import Examples
from dashboard.apps.parts.scenario_controls import target_controls
from dashboard.models import Scenario
from dashboard.models.presets import COMPARE_PRESETS
from dashboard.models.trials import parameter_names
from dashboard.ui import text
from dashboard.ui.boxes import Box, group
from dashboard.ui.controls import (
    WIDE,
    Binding,
    Problem,
    button,
    control,
    controls,
    shown_when,
    switched,
    tabs,
)


def sidebar(scenario: Scenario, on_adopt: Callable[[], None], downloads: list[Any]) -> list[Any]:
    chosen, problem = scenario.compare, Problem()
    few_layers = [
        control(chosen, "start"),
        shown_when(chosen, "start", switched(chosen, "own_count", "count"), value="occam"),
        shown_when(chosen, "start", _fixed_boxes(scenario, problem), value="stack"),
        button("Make it the layer stack", partial(problem.attempt, on_adopt), color="primary"),
        problem.pane,
        *downloads,
    ]
    return [
        Examples(scenario, COMPARE_PRESETS),
        tabs(chosen, "view"),
        DataControls(scenario.data),
        target_controls(scenario.inversion),
        shown_when(chosen, "view", control(chosen, "shown"), value="models"),
        *controls(scenario.inversion, "shifts", "robust"),
        shown_when(chosen, "view", *few_layers, value="layers"),
    ]


def fixed_names(scenario: Scenario) -> list[str]:
    """The parameters to keep fixed, of those that the layer stack still has."""
    return [name for name in _fixable(scenario).values() if name in scenario.compare.fixed]


def _fixable(scenario: Scenario) -> dict[str, str]:
    names = parameter_names(scenario.stack)
    return {label: name for label, name in names.items() if name != "half-space"}


def _fixed_boxes(scenario: Scenario, problem: Problem) -> Box:
    boxes = pn.widgets.CheckBoxGroup(options=_fixable(scenario), **WIDE)
    binding = Binding(
        boxes,
        read=lambda: fixed_names(scenario),
        write=lambda names: scenario.compare.change(fixed=names),
        problem=problem,
    )
    scenario.compare.param.watch(binding.refresh, "fixed")
    scenario.stack.param.watch(lambda _: binding.refresh(options=_fixable(scenario)), "resistivity")
    return group(text.pane("Keep fixed:", "label"), boxes)
