"""Misfit against one parameter, and over two."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.events import MouseMove, Tap
from bokeh.models import ColorBar, CustomJSTickFormatter, LinearColorMapper
from bokeh.palettes import Blues256
from contourpy import contour_generator

from dashboard.plots.base import Axis, Line, Plot, place, put, put_rows
from dashboard.plots.style import GREY, INK, PALE, Pen
from emcore.analysis import Descent, MisfitCurve, MisfitMap

CURVE_KEY = ["▽ minimum", "○ start", "● its end", "halo: flat", "dotted: asymptote"]
CONTOURS = {
    0.683: Pen("68 %", "#D55E00", width=1.5),
    0.95: Pen("95 %", INK, width=1.5),
    0.997: Pen("99.7 %", GREY, "dashed", 1.2),
}


class Route(NamedTuple):
    """One form's curve, and what becomes of a descent on it."""

    pen: Pen
    curve: MisfitCurve
    descent: Descent
    basin: tuple[float, float] | None  # the starts that reach the goal
    outcome: str
    arrives: bool


class MisfitCurvePlot(Plot):
    def __init__(
        self,
        name: str,
        on_point: Callable[[float, float], None] | None,
        on_click: Callable[[float, float], None],
    ) -> None:
        title = (
            "Point to see a trial's response; click to start there"
            if on_point
            else "Click to start there"
        )
        super().__init__(f"{name}-curve", title, Axis(""), Axis("rms misfit"), zoom=False)
        self._truth, self._expected = self.guide("height"), self.guide("width")
        self._framed: object = None
        self._start = self.guide("height", "dashed", GREY)
        self.pointer = self.guide("height", "solid", PALE)
        self._flat = self.source("flat", "xs ys colour")
        self._lost = self.source("lost", "left right")
        self._marks = self.source("marks", "x y marker colour fill size label")
        self._labels = self.source("labels", "x y text anchor")
        under = {"level": "underlay"}
        self.figure.vstrip("left", "right", source=self._lost, color="#f3e3e3", **under)
        self.figure.multi_line(
            "xs", "ys", source=self._flat, color="colour", alpha=0.22, line_width=11, **under
        )
        marks = self.figure.scatter(
            "x",
            "y",
            source=self._marks,
            marker="marker",
            line_color="colour",
            fill_color="fill",
            size="size",
            line_width=1.5,
        )
        self.figure.text(
            "x",
            "y",
            "text",
            source=self._labels,
            anchor="anchor",
            text_font_size="11px",
            text_color=INK,
            padding=3,
        )
        self.hover(marks, [("Mark", "@label"), ("Trial", "@x"), ("rms", "@y{0.00}")])
        if on_point:
            self.on_pointer(MouseMove, on_point)
        self.on_pointer(Tap, on_click)

    def update(
        self,
        routes: Sequence[Route],
        label: str,
        *,
        truth: float,
        start: float,
        expected: float,
        lost: Sequence[tuple[float, float]] = (),
        beside: Sequence[Line] = (),
    ) -> None:
        """`lost` are the ranges of trials whose responses are partly numerical noise."""
        values = routes[0].curve.values
        afresh = self._framed != (framed := (label, [route.pen for route in routes]))
        self._framed, self.figure.xaxis.axis_label = framed, label
        self.x.fix(values[0], values[-1])
        # Linear forms soar on one side, and would squash everything that matters.
        heights = np.concatenate([route.curve.rms for route in routes])
        limits = [route.curve.asymptote * 1.5 for route in routes]
        limits += [1.2 * rms for route in routes for rms in route.curve.rms[route.curve.minima]]
        self.y.show(
            np.clip(heights, 0.01, max(300, 30 * heights.min())), limits, 0.7, afresh=afresh
        )
        lines: list[Line] = [*beside, *((route.pen, values, route.curve.rms) for route in routes)]
        flat, marks = [], []
        for pen, curve, descent, *_ in routes:
            level = Pen("asymptote", pen.colour, "dotted", 1.2)
            lines.append((level, values[[0, -1]], np.full(2, curve.asymptote)))
            flat.append((values, np.where(curve.flat, curve.rms, np.nan), pen.colour))
            points = [(i, "inverted_triangle", "white", 10, "local minimum") for i in curve.minima]
            points.append((curve.nearest(start), "circle", "white", 9, "start"))
            points.append((descent.trial, "circle", pen.colour, 7, "end of the descent"))
            marks += [
                (values[i], curve.rms[i], marker, pen.colour, fill, size, f"{pen.label}: {what}")
                for i, marker, fill, size, what in points
            ]
        (low, high), labels = self.y.limits, []
        for guide, x, y, text, anchor in (
            (self._truth, truth, low, "truth", "bottom_left"),
            (
                self._start,
                start,
                high,
                "start",
                "top_right" if start > values[0] * 10 else "top_left",
            ),
            (self._expected, values[-1], expected, f"expected rms {expected:.3f}", "top_right"),
        ):
            place(guide, y if guide is self._expected else x)
            labels += [(x, y, text, anchor)] if guide.visible else []
        self.draw_lines(lines)
        for source, rows in (self._flat, flat), (self._marks, marks), (self._labels, labels):
            put_rows(source, rows)
        put_rows(self._lost, lost)


class ReachPlot(Plot):
    """For each form, the starts that reach the goal, and where the present start ends."""

    def __init__(self, name: str) -> None:
        y = Axis("", step=1, downward=True)
        super().__init__(f"{name}-reach", "Reach", Axis(""), y, zoom=False)
        self.figure.axis.visible = self.figure.ygrid.visible = False
        self.figure.min_border_bottom = 2
        self._rows = self.source("rows", "y left right start end colour text edge")
        rows = {"source": self._rows}
        bars = self.figure.hbar("y", 0.4, "right", "left", color="colour", alpha=0.25, **rows)
        self.figure.segment("start", "y", "end", "y", color="colour", line_width=1.5, **rows)
        self.figure.scatter("start", "y", line_color="colour", fill_color="white", size=8, **rows)
        self.figure.scatter("end", "y", color="colour", size=7, **rows)
        self.figure.text(
            "edge",
            "y",
            "text",
            anchor="bottom_left",
            y_offset=-5,
            text_font_size="11px",
            text_color=INK,
            **rows,
        )
        self.hover(bars, [("Starts from", "@left"), ("to", "@right")])

    def update(self, routes: Sequence[Route], start: float, goal: str) -> None:
        values = routes[0].curve.values
        self.figure.title.text = f"Bars: the starts that reach {goal}"
        self.x.fix(values[0], values[-1])
        self.height = 30 + 29 * len(routes)
        self.y.fix(-0.8, len(routes) - 0.65)
        nowhere = np.nan, np.nan
        put_rows(
            self._rows,
            [
                (
                    y,
                    *(r.basin or nowhere),
                    start,
                    r.descent.value,
                    r.pen.colour,
                    r.outcome,
                    values[0],
                )
                for y, r in enumerate(routes)
            ],
        )


class MisfitMapPlot(Plot):
    def __init__(self, name: str, on_point: Callable[[float, float], None]) -> None:
        title = "Point to see a trial's response"
        super().__init__(f"{name}-map", title, Axis(""), Axis(""), zoom=False)
        self.figure.grid.visible = False
        self._image = self.source("image", "image x y dw dh")
        self._colours = LinearColorMapper(palette=Blues256[:50:-1], low=0, high=1)
        image = self.figure.image(
            "image",
            "x",
            "y",
            "dw",
            "dh",
            source=self._image,
            color_mapper=self._colours,
            level="image",
        )
        rms = CustomJSTickFormatter(code="return (10 ** tick).toPrecision(2) * 1")
        bar = ColorBar(color_mapper=self._colours, title="rms misfit", width=10, formatter=rms)
        bar.update(title_text_font_style="normal", title_text_font_size="12px")
        self.figure.add_layout(bar, "right")
        self._marks = self.source("marks", "x y marker")
        self.figure.scatter(
            "x",
            "y",
            source=self._marks,
            marker="marker",
            line_color=INK,
            fill_color="white",
            size=13,
        )
        self.hover(image, [("Across", "$x"), ("Up", "$y")])
        self.on_pointer(MouseMove, on_point)

    def update(self, misfit: MisfitMap, labels: Sequence[str], truth: Sequence[float]) -> None:
        x, y = misfit.first, misfit.second
        self.figure.xaxis.axis_label, self.figure.yaxis.axis_label = labels
        self.x.fix(x[0], x[-1], margin=0)
        self.y.fix(y[0], y[-1], margin=0)
        shade = np.log10(np.maximum(misfit.rms[::2, ::2].T, 0.1)).astype(np.float32)
        self._colours.update(
            low=float(shade.min()), high=float(max(shade.max(), shade.min() + 0.1))
        )
        put_rows(self._image, [(shade, x[0], y[0], x[-1] - x[0], y[-1] - y[0])])
        # The root of the excess is nearly linear across a valley, so it contours well.
        least = misfit.chi_squared.min()
        contours: Any = contour_generator(x, y, np.sqrt(misfit.chi_squared.T - least))
        self.draw_lines(
            [
                (pen, line[:, 0], line[:, 1])
                for confidence, pen in CONTOURS.items()
                for line in contours.lines(np.sqrt(misfit.contour_level(confidence) - least))
            ]
        )
        put(
            self._marks,
            x=[misfit.best[0], truth[0]],
            y=[misfit.best[1], truth[1]],
            marker=["x", "star"],
        )
