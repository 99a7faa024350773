"""The current that a survey leaves in the ground, at the time of a slider."""

from typing import NamedTuple

import numpy as np

from dashboard.models.analysis import CurrentsTime
from dashboard.plots.base import figures
from dashboard.plots.currents import CurrentsPlot
from dashboard.ui.boxes import group, plot_column, plot_pane
from dashboard.ui.controls import control
from emcore import LayeredEarth, Survey
from emcore.forward.survey import MU0, Currents

_USUAL_RESISTIVITIES = np.array([0.3, 3000])  # Ω·m: the frame holds the current in these


class Picture(NamedTuple):
    currents: Currents
    time: float
    reach: tuple[float, float]  # the depths to show


def picture_of(surveys: list[Survey], earth: LayeredEarth, time: float) -> Picture | None:
    """For the first of the surveys that has one."""
    for survey in surveys:
        if currents := survey.currents(earth, time):
            times = np.array([survey.axis.min(), survey.axis.max()])
            top, bottom = np.sqrt(times * _USUAL_RESISTIVITIES / MU0)
            return Picture(currents, time, (top, bottom))
    return None


def time_in_words(time: float) -> str:
    if time >= 1:
        return f"{figures(time)} s"
    return f"{figures(1e6 * time)} µs" if time < 1e-3 else f"{figures(1e3 * time)} ms"


def currents_finding(picture: Picture) -> str:
    distance, depth = picture.currents.middle()
    return (
        f"At {time_in_words(picture.time)} the induced current is centred {figures(depth, 2)} m "
        f"down and {figures(distance, 2)} m out"
    )


class CurrentsView:
    def __init__(self, chosen: CurrentsTime) -> None:
        self._chosen = chosen
        self._plot: CurrentsPlot | None = None
        self.box = plot_column(weight=1.2, visible=False)

    def update(self, picture: Picture | None, earth: LayeredEarth) -> None:
        self.box.visible = picture is not None
        if picture is None:
            return
        if self._plot is None:
            self._plot = CurrentsPlot("model")
            slider = group(control(self._chosen, "time"), padding="0 12px")
            self.box.objects = [slider, plot_pane(self._plot)]
        self._plot.frame(picture.currents, picture.reach)
        title = f"Induced current at {time_in_words(picture.time)}"
        self._plot.update(picture.currents, earth, title)
