"""The outlines of layers and cells, and the units of their axes, on screen and on paper."""

import numpy as np

from dashboard.plots.style import Line, Pen
from emcore import LayeredEarth
from emcore.checks import Array

_LONGEST_IN_METRES = 5000


def length_unit(span: float) -> tuple[str, float]:
    """The unit in which to draw something this many metres long, and the metres in it."""
    return ("km", 1e3) if span > _LONGEST_IN_METRES else ("m", 1.0)


def depth_label(under_sea: bool) -> str:
    return "Depth below the seafloor (m)" if under_sea else "Depth (m)"


def layer_edges(earth: LayeredEarth, top: float, bottom: float) -> Array:
    """The top of each layer and the base of the last, all moved to lie between two depths."""
    return np.r_[top, earth.interfaces.clip(top, bottom), bottom]


def staircase(pen: Pen, earth: LayeredEarth, top: float, bottom: float) -> Line:
    """The layers between two depths."""
    edges = layer_edges(earth, top, bottom)
    is_shown = np.repeat(np.diff(edges) > 0, 2)
    return pen, np.repeat(earth.resistivity, 2)[is_shown], np.repeat(edges, 2)[1:-1][is_shown]


def cell_edges(centres: Array) -> Array:
    """Halfway between the centres, and about half a cell beyond the first and the last."""
    half = np.ptp(centres) / centres.size / 2 or 0.5
    return np.r_[centres[0] - half, (centres[:-1] + centres[1:]) / 2, centres[-1] + half]
