"""The frame of a pseudosection: a column for each site of a line, with its name above."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from bokeh.events import SelectionGeometry
from bokeh.models import BoxSelectTool, FixedTicker, LinearAxis, NoOverlap

from dashboard.plots.base import Axis, Plot
from dashboard.plots.geometry import length_unit
from dashboard.plots.style import INK, PALE
from emcore.checks import Array

OnBox = Callable[[tuple[float, float], tuple[float, float]], object]  # with its x's and its y's


class Columns(NamedTuple):
    """Where each site's column lies, in `unit`. The sites come by rising distance."""

    names: Sequence[str]
    centre: Array
    left: Array
    right: Array
    unit: str

    @classmethod
    def at(cls, names: Sequence[str], distance: Array) -> Self:
        """Sites at one place are set side by side, and a wide gap in the line stays empty."""
        unit, metres = length_unit(float(np.ptp(distance)))
        gaps = np.diff(distance) / metres
        usual = float(np.median(gaps[gaps > 0])) if (gaps > 0).any() else 1.0
        steps = usual / 4 * np.arange(distance.size)
        centre = np.maximum.accumulate(distance / metres - steps) + steps
        reach = np.minimum(np.r_[usual, np.diff(centre), usual] / 2, usual)
        return cls(names, centre, centre - reach[:-1], centre + reach[1:], unit)


class AlongLine(Plot):
    """Against a log axis that runs down, as depth does."""

    def __init__(self, name: str) -> None:
        super().__init__(name, "", Axis("Distance", step=0), Axis("Period (s)", downward=True))
        self.figure.grid.visible = False
        self._distance = self.figure.xaxis[0]
        self._names = LinearAxis(
            ticker=FixedTicker(ticks=[]),
            major_label_policy=NoOverlap(),
            major_label_text_color=INK,
            major_label_standoff=1,
            major_tick_line_color=PALE,
            major_tick_in=0,
            major_tick_out=3,
            axis_line_color=None,
        )
        self.figure.add_layout(self._names, "above")

    def frame(self, columns: Columns, top: float, bottom: float, label: str) -> None:
        self.x.fix(columns.left[0], columns.right[-1], margin=0)
        self.y.fix(top, bottom, margin=0)
        self._distance.axis_label = f"Distance ({columns.unit})"
        self.figure.yaxis.axis_label = label
        ticks = [round(float(centre), 6) for centre in columns.centre]
        self._names.ticker.ticks = ticks
        self._names.major_label_overrides = {
            tick: f" {as_plain_label(name)} "
            for tick, name in zip(ticks, columns.names, strict=True)
        }


def not_typeset(name: str) -> str:
    """Names come from files, and Bokeh would typeset what looks like mathematics."""
    return name.replace("$", "＄").replace("\\", "/")


def as_plain_label(name: str) -> str:
    return not_typeset(name[:24])


def on_dragged_box(figure: Any, callback: OnBox, description: str) -> None:
    """Make a drag draw a box, and call back when it is let go."""
    nothing = figure.scatter([], [])  # so that Bokeh itself selects, and dims, no glyph
    tool = BoxSelectTool(renderers=[nothing], description=description)
    figure.add_tools(tool)
    figure.toolbar.active_drag = tool

    def dragged(event: SelectionGeometry) -> None:
        box: Any = event.geometry
        if event.final and box["type"] == "rect":
            x, y = sorted([box["x0"], box["x1"]]), sorted([box["y0"], box["y1"]])
            callback((x[0], x[1]), (y[0], y[1]))

    figure.on_event(SelectionGeometry, dragged)
