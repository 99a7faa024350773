"""The Posterior page's plots, and its answer."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dashboard.apps.parts.curve_panes import CurvePanes
from dashboard.plots.geometry import layer_edges
from dashboard.plots.posterior import ConductancePlot, CountPlot, DensityPlot, InterfacePlot
from dashboard.plots.style import Pen
from dashboard.reports.posterior.answers import Answer, Question
from dashboard.reports.posterior.outputs import PosteriorOutputs
from dashboard.ui import text
from dashboard.ui.boxes import plot_cell, plot_column, plot_pane
from emcore import LayeredEarth

_HEIGHT = 470


class PosteriorView:
    def __init__(self, on_datum: Callable[[str, int], None]) -> None:
        self._curves = CurvePanes("posterior", on_datum)
        self._density = DensityPlot("posterior")
        self._interfaces = InterfacePlot("posterior", beside=self._density)
        self._counts = CountPlot("posterior")
        self._conductance = ConductancePlot("posterior")
        self.answer = text.pane(kind="answer", margin=(0, 0, 4, 0))
        self.difference = text.pane(kind="difference", margin=(0, 0, 4, 0), visible=False)
        # Joint data lengthen the first column, which must not pull the others off the screen.
        size: dict[str, Any] = {"height": _HEIGHT, "align_self": "start"}
        self.columns = [
            plot_column(self._curves.box, weight=1.1, **size),
            plot_cell(self._density, weight=1.6, **size),
            plot_cell(self._interfaces, weight=0.65, **size),
            plot_column(plot_pane(self._counts), plot_pane(self._conductance), **size),
        ]

    def update(self, shown: PosteriorOutputs) -> list[Pen]:
        """Gives the pens for the key."""
        grid = shown.grid
        soundings = grid.soundings()
        self._curves.update(soundings)
        pens = self._density.update(grid, shown.exact, shown.grounds)
        self._interfaces.update(grid)
        self._counts.update(grid)
        words = text.message(shown.difference.sentence(), "good") if shown.difference else ""
        self.difference.param.update(object=words, visible=bool(words))
        thin, _ = soundings[0][1][0]
        return [thin, *pens]

    def show_answer(self, shown: PosteriorOutputs, question: tuple[float, float, float]) -> None:
        top, bottom, _ = question
        answer = Answer(shown.posterior, Question(*question))
        self.answer.object = text.message(" ".join(answer.sentences()), "good")
        self._density.mark_question(*question)
        truth = _conductance(shown.truth, top, bottom) if shown.truth else np.nan
        self._conductance.update(answer.conductance, shown.grid.colour, truth)

    def withdraw_answers(self) -> None:
        """They would pass for those of the new settings."""
        self.answer.object = ""
        self.difference.visible = False


def _conductance(earth: LayeredEarth, top: float, bottom: float) -> float:
    return float((np.diff(layer_edges(earth, top, bottom)) / earth.resistivity).sum())
