"""Misfit against one parameter, and over two."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.events import MouseMove, Tap
from bokeh.models import LogColorMapper
from bokeh.palettes import Blues256
from contourpy import contour_generator

from dashboard.plots.base import Axis, Plot, log_ticks, place, put, put_rows
from dashboard.plots.colour_scale import colour_bar
from dashboard.plots.style import GREY, INK, PALE, VERMILION, Line, Pen
from emcore.analysis import Descent, MisfitCurve, MisfitMap
from emcore.checks import Array

CURVE_KEY = [
    "▽ Minimum",
    "○ Start",
    "● End of the descent",
    "A curve is shaded where it is flat.",
    "Dotted lines are asymptotes.",
]
_IMAGE_PIXELS = 160
CONTOURS = {
    0.683: Pen("68 %", VERMILION, width=1.5),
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
        on_point: Callable[[float], None] | None,
        on_click: Callable[[float], None],
    ) -> None:
        """Each is called with the trial value under the pointer."""
        title = "Click to start the descent there"
        if on_point:
            title = "Point at a trial, or click to start there"
        super().__init__(f"{name}-curve", title, Axis(""), Axis("rms misfit"))
        self._truth = self.guide("height")
        self._expected = self.guide("width")
        self._framed: object = None
        self._start = self.guide("height", "dashed", GREY)
        self.pointer = self.guide("height", "solid", PALE)
        self._flat = self.source("flat", "xs", "ys", "colour")
        self._lost = self.source("lost", "left", "right")
        self._marks = self.source("marks", "x", "y", "marker", "colour", "fill", "size", "label")
        self._labels = self.source("labels", "x", "y", "text", "anchor")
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
            self.on_pointer(MouseMove, lambda value, _rms: on_point(value))
        self.on_pointer(Tap, lambda value, _rms: on_click(value))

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
        self._frame(routes, label)
        lines: list[Line] = [*beside, *((route.pen, values, route.curve.rms) for route in routes)]
        flat, marks = [], []
        for route in routes:
            curve, colour = route.curve, route.pen.colour
            level = Pen("asymptote", colour, "dotted", 1.2)
            lines.append((level, values[[0, -1]], np.full(2, curve.asymptote)))
            flat.append((values, np.where(curve.flat, curve.rms, np.nan), colour))
            marks += _marks(route, start)
        self.draw_lines(lines)
        put_rows(self._flat, flat)
        put_rows(self._marks, marks)
        put_rows(self._lost, lost)
        self._place_guides(values, truth, start, expected)

    def _frame(self, routes: Sequence[Route], label: str) -> None:
        framed = label, [route.pen for route in routes]
        afresh = framed != self._framed
        self._framed = framed
        self.figure.xaxis.axis_label = label
        values = routes[0].curve.values
        self.x.fix(values[0], values[-1])
        # Linear forms soar on one side, and would squash everything that matters.
        heights = np.concatenate([route.curve.rms for route in routes])
        heights = np.clip(heights, 0.01, max(300, 30 * heights.min()))
        asymptotes = [1.5 * route.curve.asymptote for route in routes]
        minima = [1.2 * rms for route in routes for rms in route.curve.rms[route.curve.minima]]
        self.y.show(heights, asymptotes, minima, 0.7, afresh=afresh)

    def _place_guides(self, values: Array, truth: float, start: float, expected: float) -> None:
        place(self._truth, truth)
        place(self._start, start)
        place(self._expected, expected)
        low, high = self.y.limits
        labels = [
            (truth, low, "truth", "bottom_left"),
            (start, high, "start", "top_right" if start > values[0] * 10 else "top_left"),
            (values[-1], expected, f"expected rms {expected:.3f}", "top_right"),
        ]
        put_rows(self._labels, [label for label in labels if not np.isnan(label[:2]).any()])


def _marks(route: Route, start: float) -> list[tuple[Any, ...]]:
    """A curve's minima, and where the descent on it starts and ends."""
    curve, pen = route.curve, route.pen

    def mark(trial: int, what: str, marker: str, size: int, fill: str = "white") -> tuple[Any, ...]:
        label = f"{pen.label}: {what}"
        return curve.values[trial], curve.rms[trial], marker, pen.colour, fill, size, label

    return [
        *(mark(trial, "local minimum", "inverted_triangle", size=10) for trial in curve.minima),
        mark(curve.nearest(start), "start", "circle", size=9),
        mark(route.descent.trial, "end of the descent", "circle", size=7, fill=pen.colour),
    ]


class ReachPlot(Plot):
    """For each form, the starts that reach the goal, and where the present start ends."""

    def __init__(self, name: str, above: MisfitCurvePlot) -> None:
        """It shares the x axis of the plot `above`, and so zooms with it."""
        y = Axis("", step=1, downward=True)
        super().__init__(f"{name}-reach", "", above.x, y, zoom=False)
        self.figure.axis.visible = self.figure.ygrid.visible = False
        self.figure.min_border_bottom = 2
        self._rows = self.source(
            "rows", "y", "left", "right", "start", "end", "colour", "text", "edge"
        )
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
        self.figure.title.text = f"The starts that reach {goal}"
        self.height = 30 + 29 * len(routes)
        self.y.fix(-0.8, len(routes) - 0.65)
        rows = []
        for y, route in enumerate(routes):
            left, right = route.basin or (np.nan, np.nan)
            end = route.descent.value
            rows.append((y, left, right, start, end, route.pen.colour, route.outcome, values[0]))
        put_rows(self._rows, rows)


class MisfitMapPlot(Plot):
    def __init__(self, name: str, on_point: Callable[[float, float], None]) -> None:
        title = "Point at a trial to see its response"
        super().__init__(f"{name}-map", title, Axis(""), Axis(""))
        self.figure.grid.visible = False
        self._image = self.source("image", "image", "x", "y", "dw", "dh")
        self._colours = LogColorMapper(palette=Blues256[:50:-1], low=1, high=10)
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
        bar = colour_bar(self._colours, "rms misfit", width=10, **log_ticks())
        self.figure.add_layout(bar, "right")
        self._marks = self.source("marks", "x", "y", "marker")
        self.figure.scatter(
            "x",
            "y",
            source=self._marks,
            marker="marker",
            line_color=INK,
            fill_color="white",
            size=13,
        )
        self._hover = self.hover(image, [])
        self.on_pointer(MouseMove, on_point)

    def update(self, misfit: MisfitMap, labels: Sequence[str], truth: Sequence[float]) -> None:
        x, y = misfit.first, misfit.second
        self.figure.xaxis.axis_label, self.figure.yaxis.axis_label = labels
        self._hover.tooltips = [(labels[0], "$x"), (labels[1], "$y")]
        self.x.fix(x[0], x[-1], margin=0)
        self.y.fix(y[0], y[-1], margin=0)
        every = max(x.size // _IMAGE_PIXELS, 1)
        shade = np.maximum(misfit.rms[::every, ::every].T, 0.1).astype(np.float32)
        self._colours.update(
            low=float(shade.min()), high=float(max(shade.max(), 1.01 * shade.min()))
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
