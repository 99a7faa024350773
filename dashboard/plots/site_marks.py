"""The sites of a line, on top of its section."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from bokeh.events import Tap

from dashboard.plots.base import Plot, put
from dashboard.plots.style import INK, VERMILION
from emcore.checks import Array


class SiteMarks:
    """A triangle for each site. The chosen one is larger, and red."""

    def __init__(self, plot: Plot) -> None:
        self.source = plot.source("sites", "x", "y", "name", "fill", "size")
        look: dict[str, Any] = {"marker": "inverted_triangle", "line_color": INK}
        marks = plot.figure.scatter("x", "y", "size", source=self.source, fill_color="fill", **look)
        plot.hover(marks, [("Site", "@name")])

    def update(self, x: Array, y: Array, names: Sequence[str], chosen: int | None) -> None:
        is_chosen = np.arange(x.size) == chosen
        fill = np.where(is_chosen, VERMILION, "white").tolist()
        put(self.source, x=x, y=y, name=list(names), fill=fill, size=np.where(is_chosen, 14, 8))


def on_nearest_site(plot: Plot, sites: Any, callback: Callable[[int], None]) -> None:
    """At a click, call back with the number of the row of `sites` whose x is nearest."""

    def tapped(x: float, _y: float) -> None:
        if len(sites.data["x"]):
            callback(int(np.abs(sites.data["x"] - x).argmin()))

    plot.on_pointer(Tap, tapped)
