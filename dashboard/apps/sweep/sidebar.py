"""The Sweep page's controls."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dashboard.apps.parts.examples import Examples
from dashboard.apps.parts.project_drop import ProjectDrop
from dashboard.apps.sweep.slot import Slot
from dashboard.models import Scenario
from dashboard.models.presets import SWEEP_PRESETS
from dashboard.models.sweep_plan import SLOTS
from dashboard.ui.controls import Problem, button, control, menu, shown_when


def sidebar(scenario: Scenario, problem: Problem, on_run: Callable[[], None]) -> list[Any]:
    plan = scenario.sweep
    sources = dict(plan.param.source.names)
    return [
        Examples(scenario, SWEEP_PRESETS),
        menu(plan, "source", lambda: sources, plan.param.source, partial(_choose_source, scenario)),
        shown_when(plan, "source", ProjectDrop(scenario.data), value="files"),
        button("Run", on_run, color="primary"),
        problem.pane,
        *(Slot(scenario, slot) for slot in SLOTS),
        control(plan, "repeats"),
        control(plan, "outcome"),
    ]


def has_noise_to_draw(scenario: Scenario) -> bool:
    source = scenario.sweep.source
    return source == "synthetic" or (source == "profile" and scenario.profile.source != "files")


def _choose_source(scenario: Scenario, source: str) -> None:
    """The opening plan varies the noise. Measured data have an error floor to vary instead."""
    plan = scenario.sweep
    with scenario.project.batch:
        plan.change(source=source)
        is_untouched = all(
            getattr(plan, n) == plan.param[n].default for n in ("third", "third_values")
        )
        if is_untouched and not has_noise_to_draw(scenario) and "floor" not in dict(plan.varied()):
            plan.change(third="floor")
