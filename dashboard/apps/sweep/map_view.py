"""A sweep's outcomes as a heat map."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dashboard.apps.sweep.grid import Grid
from dashboard.models import Scenario, settings
from dashboard.models.sweep_words import value_label
from dashboard.plots.heat_map import HeatMap
from dashboard.plots.style import short_name
from dashboard.ui.boxes import plot_cell
from emcore.sweep import Sweep
from emcore.wording import counted

_MOST_NOTES = 10


class MapView:
    def __init__(self, scenario: Scenario, on_cell: Callable[[int, int], object]) -> None:
        self._scenario = scenario
        self._map = HeatMap("sweep", on_cell)
        self.box = plot_cell(self._map, height=560)

    def update(self, sweep: Sweep) -> list[str]:
        """Gives the remarks for the key."""
        plan = self._scenario.sweep
        grid = Grid(sweep)
        values = np.full(len(sweep), np.nan)
        failed = np.zeros(len(sweep), dtype=int)
        for run, found in sweep.outcomes.copy().items():  # another thread may be adding to them
            failed[run] = not found.get("converged")
            if plan.outcome == "failures":
                values[run] = 100 * failed[run]
            else:
                values[run] = found.get(plan.outcome, np.nan)
        means = np.ma.masked_invalid(values.reshape(grid.shape)).mean(axis=-1).filled(np.nan)
        failures = failed.reshape(grid.shape).sum(axis=-1)
        remarks = np.array([f"{count} failed" if count else "" for count in failures.flat], object)
        titles = {name: label for label, name in plan.param.outcome.names.items()}
        labels = settings.labels(self._scenario) | {"sounding": "Sounding"}
        self._map.update(
            means,
            remarks,
            [" · ".join(map(self._label, grid.down, values)) for values in grid.rows],
            [self._label(grid.across, value) for value in grid.columns],
            title=titles[plan.outcome],
            across=labels.get(grid.across, grid.across),
            down=" · ".join(labels.get(name, name) for name in grid.down),
        )
        return [
            f"Each cell is the mean of {counted(grid.repeats, 'run')}.",
            "An orange edge shows that some did not reach the target.",
        ]

    def _label(self, name: str, value: Any) -> str:
        if name == "form":
            return short_name(value)
        return value_label(self._scenario, name, value)


def error_notes(sweep: Sweep) -> list[str]:
    outcomes = sweep.outcomes.copy().values()
    errors = dict.fromkeys(found["error"] for found in outcomes if "error" in found)
    return [f"A run could not be done: {error}" for error in list(errors)[:_MOST_NOTES]]
