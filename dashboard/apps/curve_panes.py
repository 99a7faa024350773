"""The plots of data and responses, of which a page shows those that its data need."""

from collections.abc import Callable, Sequence

from dashboard.apps.boxes import plot_pane
from dashboard.plots.curves import CurvePlot, Responses
from emcore import Data

_PARTS = [
    ("DC", "amplitude", 1.3),
    ("MT", "amplitude", 1.3),
    ("MT", "phase", 1.0),
    ("CSEM", "amplitude", 1.3),
    ("CSEM", "phase", 1.0),
]


class CurvePanes:
    def __init__(self, name: str, on_click: Callable[[str, int], None] | None = None) -> None:
        self._plots = [CurvePlot(name, method, part) for method, part, _ in _PARTS]
        self._panes = {
            plot: plot_pane(plot, weight)
            for plot, (*_, weight) in zip(self._plots, _PARTS, strict=True)
        }
        if on_click:
            for plot in self._plots:
                plot.on_click(on_click)

    def mark_csem_floor(self, floor: float) -> None:
        next(plot for plot in self._plots if plot.method == "CSEM").mark_floor(floor)

    def panes(self, *methods: str) -> list[object]:
        """Those of these methods; by default, all."""
        return [pane for plot, pane in self._panes.items() if plot.method in methods or not methods]

    def update(
        self, soundings: Sequence[tuple[Data, Responses]], frame_lines: bool = False
    ) -> None:
        methods = {data.survey.method for data, _ in soundings}
        for plot, pane in self._panes.items():
            pane.visible = plot.method in methods
            if pane.visible:
                plot.update(soundings, frame_lines)
