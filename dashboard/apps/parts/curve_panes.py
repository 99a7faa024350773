"""The plots of data and responses. Each is made when data first need it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from dashboard.plots.curve_lines import Responses
from dashboard.plots.curves import CurvePlot
from dashboard.plots.style import Line
from dashboard.ui.boxes import Box, group, plot_pane
from emcore import Data, Survey
from emcore.checks import Array

_WEIGHTS = {"amplitude": 1.3, "phase": 1.0, "resistivity": 1.0}


class _Pane(NamedTuple):
    plot: CurvePlot
    box: Box


class CurvePanes:
    """Soundings of one method share their plots."""

    def __init__(self, name: str, on_click: Callable[[str, int], None] | None = None) -> None:
        self._name = name
        self._on_click = on_click
        self._panes: dict[tuple[str, str], _Pane] = {}  # by method and part
        self.box = group(flex=f"{_WEIGHTS['amplitude'] + _WEIGHTS['phase']} 1 0")

    def update(
        self,
        soundings: Sequence[tuple[Data, Responses]],
        frame_lines: bool = False,
        floor: Sequence[Line] = (),
    ) -> None:
        """The noise `floor` is drawn with the amplitudes."""
        by_method: dict[str, list[tuple[Data, Responses]]] = {}
        for data, responses in soundings:
            self._make_plots(data.survey)
            by_method.setdefault(data.survey.method, []).append((data, responses))
        for (method, part), pane in self._panes.items():
            pane.box.visible = method in by_method
            if pane.box.visible:
                pane.plot.update(
                    by_method[method], frame_lines, floor if part == "amplitude" else ()
                )
        if len(self.box) < len(self._panes):
            self.box.objects = [self._panes[key].box for key in sorted(self._panes)]

    def ring(self, outliers: Sequence[tuple[Data, Array]]) -> None:
        """After `update`, ring each datum whose entry is true, and no others."""
        for pane in self._panes.values():
            pane.plot.ring(outliers)

    def _make_plots(self, survey: Survey) -> None:
        for part in survey.parts:
            if (survey.method, part) not in self._panes:
                plot = CurvePlot(self._name, survey, part)
                if self._on_click:
                    plot.on_click(self._on_click)
                self._panes[survey.method, part] = _Pane(plot, plot_pane(plot, _WEIGHTS[part]))
