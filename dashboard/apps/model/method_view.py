"""What one method measures over the earth."""

from typing import NamedTuple

import numpy as np

from dashboard.apps.parts.curve_panes import CurvePanes
from dashboard.plots.curve_lines import series_lines
from dashboard.plots.ratio import RatioPlot
from dashboard.plots.style import GREY, TRUTH, Pen
from dashboard.ui.boxes import plot_column, plot_pane
from emcore import Data, LayeredEarth
from emcore.checks import Array

TRUE_PEN = Pen("True earth and its response", TRUTH, width=2)
FLOOR_PEN = Pen("Noise floor", GREY, "dashed", 1)


class Measured(NamedTuple):
    data: Data  # with noise
    exact: Array
    floor: float | None  # the noise floor, if it can be drawn
    background: LayeredEarth | None  # the half-space, with any sea, to divide amplitudes by

    def ratio(self) -> Array | None:
        if self.background is None:
            return None
        return np.abs(self.exact) / np.abs(self.data.survey.signal(self.background))


class MethodView:
    def __init__(self) -> None:
        self._curves = CurvePanes("model")
        self._ratio: RatioPlot | None = None
        self.box = plot_column(self._curves.box)

    def update(self, measured: Measured, ratio: Array | None) -> None:
        survey = measured.data.survey
        floor = []
        if measured.floor:
            levels = np.broadcast_to(survey.noise_floor(measured.floor), survey.shape)
            floor = series_lines(survey, FLOOR_PEN, levels)[:1]
        self._curves.update([(measured.data, [(TRUE_PEN, measured.exact)])], floor=floor)
        if measured.background is not None and ratio is not None:
            if self._ratio is None:
                self._ratio = RatioPlot("model", survey)
                self.box.append(plot_pane(self._ratio))
            self._ratio.update(survey, TRUE_PEN, ratio, measured.background.resistivity[-1])
