"""Where the induced current flows, in a slice through the loop's centre."""

import numpy as np
from bokeh.models import LogColorMapper
from bokeh.palettes import Oranges256

from dashboard.plots.base import Axis, Plot, log_ticks, put, put_rows
from dashboard.plots.colour_scale import colour_bar
from dashboard.plots.style import GREY, INK, Pen
from emcore import LayeredEarth
from emcore.forward.survey import Currents

_INTERFACE = Pen("Interface", GREY, "dashed", 1)
_COLOURS = ["#ffffff", *Oranges256[::-1]]


class CurrentsPlot(Plot):
    def __init__(self, name: str) -> None:
        x, y = Axis("Distance from the centre (m)"), Axis("Depth (m)", downward=True)
        super().__init__(f"{name}-currents", "Induced current", x, y)
        self._cells = self.source("cells", "image", "x", "y", "dw", "dh")
        colours = LogColorMapper(palette=_COLOURS, low=1, high=100)
        cells = self.figure.image(
            "image", "x", "y", "dw", "dh", source=self._cells, color_mapper=colours, level="image"
        )
        self.hover(cells, [("Current", "@image{0} % of the peak")])
        bar = colour_bar(colours, "Current (% of its peak)", height=8, padding=2, **log_ticks())
        self.figure.add_layout(bar, "below")
        self._wire = self.source("wire", "x", "y")
        wire = self.figure.scatter("x", "y", source=self._wire, size=9, color=INK, level="overlay")
        self.hover(wire, "The loop's wire")
        self._receiver = self.source("receiver", "x", "y")
        look = {"marker": "inverted_triangle", "size": 12, "color": INK, "level": "overlay"}
        self.hover(self.figure.scatter("x", "y", source=self._receiver, **look), "The receiver")

    def frame(self, currents: Currents, reach: tuple[float, float]) -> None:
        """`reach` is from the least to the greatest depth (m). It must not follow the time."""
        radius, receiver = currents.radius, currents.receiver
        self.x.fix(radius / 5, max(2 * reach[1], 10 * radius, 2 * receiver), margin=0)
        self.y.fix(*reach, margin=0)
        put(self._wire, x=[radius], y=[reach[0]])
        count = int(receiver > radius / 5)  # a log axis has no place for the centre
        put(self._receiver, x=[receiver] * count, y=[reach[0]] * count)

    def update(self, currents: Currents, earth: LayeredEarth, title: str) -> None:
        self.set_title(title)
        x, z, current = currents.distance_edges, currents.depth_edges, currents.current
        share = np.maximum(100 * current / (np.abs(current).max() or 1), 0.1)
        # The cells are even on these log axes, as an image's pixels are.
        put_rows(self._cells, [(share.astype(np.float32), x[0], z[0], np.ptp(x), np.ptp(z))])
        across = np.array(self.x.limits)
        self.draw_lines([(_INTERFACE, across, np.full(2, depth)) for depth in earth.interfaces])
