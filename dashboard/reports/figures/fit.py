"""Data, and the responses of models."""

from typing import Any

import numpy as np

from dashboard.plots import style
from dashboard.plots.curve_lines import Responses, points_with_bars, response_lines, series_numbers
from dashboard.plots.style import GREY, INK
from dashboard.reports.figures.canvas import label_axes, set_title, stroke
from emcore import Data
from emcore.checks import Array
from emcore.data.curves import axis_label, part_label

HOLLOW = {
    "linestyle": "none",
    "markerfacecolor": "white",
    "markeredgewidth": 0.7,
    "markersize": 3.5,
    "zorder": 3,
}
_RING = {"color": style.OUTLIER, "fillstyle": "none", "markersize": 9, "label": "outlier"}


def draw_curves(
    panels: list[Any], data: Data, responses: Responses, is_outlier: Array | None = None
) -> None:
    """A panel for each of the survey's parts."""
    survey = data.survey
    places = survey.axis[survey.axis > 0] if survey.axis_is_log else survey.axis.ravel()
    for panel, part in zip(panels, survey.parts, strict=True):
        is_phase = part == "phase"
        y, low, high = points_with_bars(data, part)
        panel.update_datalim(np.c_[places, places], updatey=False)  # so that the panels line up
        for pen, response in responses:
            for own_pen, xs, ys in response_lines(survey, pen, response, part):
                panel.plot(xs, ys, **stroke(own_pen))
        _draw_points(panel, data, y)
        if is_outlier is not None and is_outlier.any():
            panel.plot(survey.axis[is_outlier], y[is_outlier], "o", **_RING)
        if survey.axis_is_log:
            panel.set_xscale("log")
        if not is_phase and panel.dataLim.y1 > 0:
            panel.set_yscale("log")
        panel.set_ylim(_roomy(panel, is_phase))  # now, for a long bar must not squash the data
        panel.vlines(survey.axis[data.used], low[data.used], high[data.used], GREY, linewidth=0.6)
        label_axes(panel, axis_label(survey), part_label(survey, part))


def name_sounding(panel: Any, data: Data) -> None:
    set_title(panel, data.name.split(": ", 1)[-1])  # without the name of its file


def _roomy(panel: Any, is_phase: bool) -> tuple[float, float]:
    """The noise on a flat curve must not fill the panel."""
    low, high = panel.get_ylim()
    if is_phase:
        spare = max(20 - (high - low), 0) / 2
        return low - spare, high + spare
    factor = np.sqrt(max(3 * low / high, 1))
    return low / factor, high * factor


def _draw_points(panel: Any, data: Data, y: Array) -> None:
    survey = data.survey
    x = survey.axis
    for i, name in enumerate(survey.series or [""]):
        shown = data.used & (series_numbers(survey) == i)
        marker = style.series_marker(i).matplotlib
        panel.plot(x[shown], y[shown], marker=marker, color=INK, label=name, **HOLLOW)
        if (negative := shown & survey.is_negative(data.values)).any():
            filled = HOLLOW | {"markerfacecolor": INK, "label": f"{name} negative".strip()}
            panel.plot(x[negative], y[negative], marker=marker, color=INK, **filled)
    for status, (left_out, colour) in style.LEFT_OUT.items():
        shown = (data.status == status) & np.isfinite(y)
        if shown.any():
            look = {"marker": left_out.matplotlib, "markersize": 5, "markeredgewidth": 0.5}
            panel.plot(x[shown], y[shown], color=colour, label=status, linestyle="none", **look)
