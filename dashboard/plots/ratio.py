"""A response over that of a background earth."""

from dataclasses import replace

import numpy as np

from dashboard.plots.base import Axis, Plot, place, put_rows
from dashboard.plots.curve_lines import series_key, series_lines
from dashboard.plots.curves import x_axis
from dashboard.plots.style import INK, Pen, series_marker
from emcore import Survey
from emcore.checks import Array
from emcore.data.curves import axis_label


class RatioPlot(Plot):
    """An amplitude over that of a background earth, for surveys `like` this one."""

    def __init__(self, name: str, like: Survey) -> None:
        y = Axis("Ratio", least=2)
        super().__init__(f"{name}-{like.method.lower()}-ratio", "Ratio", x_axis(like), y)
        self.figure.xaxis.axis_label = axis_label(like)
        if not like.axis_is_log:
            self.figure.xaxis.ticker.desired_num_ticks = 3
        place(self.guide("width"), 1)
        self._marks = self.source("marks", "x", "y", "marker")
        self.figure.scatter(
            "x",
            "y",
            source=self._marks,
            marker="marker",
            size=7,
            line_color=INK,
            fill_color="white",
        )
        tooltips = [("At", "@label"), (axis_label(like), "$snap_x"), ("Ratio", "$snap_y")]
        self.hover(self.lines, tooltips)

    def update(self, survey: Survey, pen: Pen, ratio: Array, background: float) -> None:
        self.set_title(f"Ratio to {background:g} Ω·m")
        self.x.show(survey.axis)
        self.y.show(ratio, 1)
        labels = series_key(survey) or [survey.method]
        lines, marks = [], []
        for i, (_, x, y) in enumerate(series_lines(survey, pen, ratio)):
            lines.append((replace(pen, label=labels[i]), x, y))
            peak = np.nan_to_num(y).argmax()  # where the line carries its marker
            marks.append((x[peak], y[peak], series_marker(i).name))
        self.draw_lines(lines)
        put_rows(self._marks, marks)
