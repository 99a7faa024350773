"""The three plots that most lessons need, on Matplotlib axes. Keywords go to Matplotlib."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.rcsetup import cycler

from dashboard.plots import style
from dashboard.plots.geometry import layer_edges
from emcore import Data, LayeredEarth, Survey, curves
from emcore.checks import Array
from emcore.data.curves import axis_label, magnitude_label

__all__ = ["data", "earth", "response"]

# The first three are those of the log, ρa and real-and-imaginary forms in the dashboard.
_COLOURS = [style.BLUE, style.VERMILION, style.GREEN, style.ORANGE, style.PINK, style.SKY]


def use_style() -> None:
    mpl.rcParams["axes.prop_cycle"] = cycler(color=_COLOURS)
    mpl.rc("figure", figsize=(8, 3.2), dpi=100)
    mpl.rc("figure.constrained_layout", use=True)
    mpl.rc("axes", grid=True, axisbelow=True, edgecolor=style.GREY, titlesize=10)
    mpl.rc("axes.formatter", min_exponent=4)
    mpl.rc("grid", color=style.GRID)
    mpl.rc("legend", fontsize=9)


def data(panels: Axes | Sequence[Axes], observed: Data, **marks: Any) -> None:
    """The data in use, with error bars: amplitude on the first panel, and phase on any second.

    A negative value is drawn by its size, with a ring round it.
    """
    used = observed.used
    amplitude, relative_error, phase, phase_error = (each[used] for each in curves(observed))
    # A signed value may lie in the noise, with an error of many times its size.
    factor = 1 + relative_error if observed.survey.is_signed else np.exp(relative_error)
    bars = amplitude * [1 - 1 / factor, factor - 1]
    marks = {"fmt": "o", "color": style.INK, "markersize": 3, "elinewidth": 0.8, **marks}
    series = [(amplitude, bars), (phase, phase_error)]
    listed, x = _labelled(panels, observed.survey), observed.survey.axis[used]
    for panel, (y, error) in zip(listed, series, strict=False):
        panel.errorbar(x, y, error, **marks)
    if (negative := observed.survey.is_negative(observed.values)[used]).any():
        ring = {"color": marks["color"], "fillstyle": "none", "label": "negative"}
        listed[0].plot(x[negative], amplitude[negative], "o", markersize=8, **ring)
        listed[0].legend()


def response(panels: Axes | Sequence[Axes], survey: Survey, values: Array, **line: Any) -> None:
    """A prediction as lines: amplitude on the first panel, and phase on any second.

    Negative values are drawn by their size, and dotted.
    """
    first, *others = _labelled(panels, survey)
    size, negative = survey.magnitude(values), survey.is_negative(values)
    drawn = first.plot(survey.axis.T, np.where(negative, np.nan, size).T, **line)
    if negative.any():
        colour = drawn[0].get_color()
        first.plot(survey.axis, np.where(negative, size, np.nan), ":", color=colour)
    for panel in others[:1]:
        panel.plot(survey.axis.T, np.angle(values, deg=True).T, **line)


def earth(panel: Axes, layers: LayeredEarth, depths: tuple[float, float], **line: Any) -> None:
    """Resistivity against depth, between the two `depths` (m)."""
    top, bottom = depths
    edges = layer_edges(layers, top, bottom)
    panel.loglog(np.repeat(layers.resistivity, 2), np.repeat(edges, 2)[1:-1], **line)
    panel.set(xlabel="Resistivity (Ω·m)", ylabel="Depth (m)", ylim=(bottom, top))


def _labelled(panels: Axes | Sequence[Axes], survey: Survey) -> list[Axes]:
    listed = [panels] if isinstance(panels, Axes) else list(panels)
    listed[0].set_yscale("log")
    for panel, label in zip(listed, (magnitude_label(survey), "Phase (°)"), strict=False):
        panel.set(xlabel=axis_label(survey), ylabel=label)
        if survey.axis_is_log:
            panel.set_xscale("log")
    return listed
