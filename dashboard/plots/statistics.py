"""Residuals against the Gaussian, and how they depart from it as noise grows."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from dashboard.plots.base import Axis, Plot, place, put, put_rows
from dashboard.plots.style import GREY, INK, PALE, Line, Pen
from emcore.analysis import KSTrend
from emcore.checks import Array

Samples = Sequence[tuple[Pen, Array]]
GAUSSIAN = Pen("Standard Gaussian", INK, "dotted", 1.5)
_MOST_POINTS = 1000
_BARE = {"line_color": None}  # an outline would double the time to paint a point
_NOISE = "Noise, σ/|z| (%)"


class CloudPlot(Plot):
    """Noisy copies of one complex datum."""

    def __init__(self, name: str) -> None:
        axes = Axis("Real part / |z|", step=0.5), Axis("Imaginary part / |z|", step=0.5)
        super().__init__(f"{name}-cloud", "The noise, in the complex plane", *axes)
        # In the proportion of the ranges, so that circles stay round.
        self.figure.update(frame_width=225, frame_height=150)
        self._points = self.source("points", "x", "y")
        self.figure.scatter(
            "x",
            "y",
            source=self._points,
            size=3.5,
            color=GREY,
            alpha=0.5,
            level="underlay",
            **_BARE,
        )
        self.hover(self.lines, [("Line", "@label")])

    def update(self, truth: complex, data: Array, amplitude: Pen, phase: Pen) -> None:
        """The lines are where amplitude, and where phase, have their true value."""
        self.x.fix(-0.8, 2.2)
        self.y.fix(-0.3, 1.7)
        circle = abs(truth) * np.exp(2j * np.pi * np.linspace(0, 1, 121))
        ray = truth * np.arange(4)
        self.draw_lines([(amplitude, circle.real, circle.imag), (phase, ray.real, ray.imag)])
        put(self._points, x=data.real[:_MOST_POINTS].copy(), y=data.imag[:_MOST_POINTS].copy())


class HistogramPlot(Plot):
    def __init__(self, name: str) -> None:
        axes = Axis("Residual / error", step=1), Axis("Density", step=0.1)
        super().__init__(f"{name}-histogram", "Histogram of residuals", *axes)
        self.hover(self.lines, [("Part", "@label"), ("Density", "$snap_y")])

    def update(self, samples: Samples) -> None:
        count = max((residuals.size for _, residuals in samples), default=1)
        edges = np.linspace(-5, 5, 2 * int(np.clip(count ** (1 / 3) * 1.2, 4, 30)) + 1)
        x = np.linspace(-5, 5, 101)
        lines: list[Line] = [(GAUSSIAN, x, np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi))]
        for pen, residuals in samples:
            density = np.histogram(residuals, edges)[0] / (count * np.diff(edges))
            lines.append((pen, np.repeat(edges, 2)[1:-1], np.repeat(density, 2)))
        self.x.fix(-5, 5)
        self.y.show([0, 0.5], *(y for *_, y in lines))
        self.draw_lines(lines)


class QuantilePlot(Plot):
    def __init__(self, name: str) -> None:
        axes = Axis("Gaussian quantile", step=1), Axis("Residual / error", step=1)
        super().__init__(f"{name}-quantiles", "Q-Q plot: straight if Gaussian", *axes)
        self.figure.yaxis.ticker.desired_num_ticks = 4
        self._points = self.source("points", "x", "y", "colour", "label")
        markers = self.figure.scatter(
            "x", "y", source=self._points, color="colour", size=4.5, **_BARE
        )
        self.hover(markers, [("Part", "@label"), ("Expected", "@x{0.00}"), ("Found", "@y{0.00}")])

    def update(self, samples: Samples) -> None:
        x, y, pens = np.empty(0), np.empty(0), []
        for pen, residuals in samples:
            expected = ndtri((np.arange(residuals.size) + 0.5) / residuals.size)
            # Thinned where points crowd, which keeps all of the tails.
            kept = np.unique(np.round(expected * 15), return_index=True)[1]
            x = np.append(x, expected[kept])
            y = np.append(y, np.sort(residuals)[kept])
            pens += [pen] * kept.size
        self.x.show([-3, 3], x)
        self.y.show([-3, 3], y)
        self.draw_lines([(GAUSSIAN, np.array([-6, 6]), np.array([-6, 6]))])
        colours = [pen.colour for pen in pens]
        put(self._points, x=x, y=y, colour=colours, label=[pen.label for pen in pens])


class KSPlot(Plot):
    """Wheelock et al.'s Figure 10."""

    def __init__(self, name: str) -> None:
        axes = Axis(_NOISE, step=5), Axis("KS statistic", step=0)
        super().__init__(f"{name}-ks", "When the residuals stop looking Gaussian", *axes)
        self._now = self.guide("height", "solid", PALE)
        self._points = self.source("points", "x", "y", "colour", "label")
        self._crossings = self.source("crossings", "x", "y", "colour", "label")
        self._levels = self.source("levels", "x", "y", "text")
        markers = self.figure.scatter("x", "y", source=self._points, color="colour", size=4)
        rings = self.figure.scatter(
            "x",
            "y",
            source=self._crossings,
            line_color="colour",
            fill_color=None,
            size=13,
            line_width=2,
        )
        self.figure.hspan("y", source=self._levels, line_color=INK, line_dash="dashed")
        self.figure.text(
            "x",
            "y",
            "text",
            source=self._levels,
            text_font_size="11px",
            text_color=INK,
            anchor="center_right",
            background_fill_color="white",
            padding=1,
        )
        self.hover(markers, [("Part", "@label"), ("Noise (%)", "@x"), ("Statistic", "@y")])
        self.hover(rings, [("Crossing", "@label"), ("Noise (%)", "@x{0.0}")])

    def update(
        self,
        noise: Array,
        statistics: Samples,
        levels: dict[str, float],
        trends: Sequence[tuple[Pen, KSTrend]],
        now: float,
    ) -> None:
        """Noise levels are fractions. `levels` are the confidence lines, by their labels."""
        top = 2 * max(levels.values())
        self.x.fix(0, 100 * noise[-1])
        self.y.fix(0, top)
        place(self._now, 100 * now)
        put(self._levels, x=[24, 30, 40][: len(levels)], y=[*levels.values()], text=[*levels])
        put_rows(
            self._points,
            [
                (100 * x, y, pen.colour, pen.label)
                for pen, values in statistics
                for x, y in zip(noise, values, strict=True)
            ],
        )
        self.draw_lines(
            [
                (pen, 100 * noise[t.fitted], t.intercept + t.slope * noise[t.fitted])
                for pen, t in trends
            ]
        )
        put_rows(
            self._crossings,
            [
                (100 * t.crossing, t.intercept + t.slope * t.crossing, pen.colour, pen.label)
                for pen, t in trends
                if np.isfinite(t.crossing)
            ],
        )


class MomentPlot(Plot):
    """One moment against noise: first order dotted, second order as lines, simulated as dots."""

    def __init__(self, name: str, title: str, label: str, first_order: float) -> None:
        super().__init__(name, title, Axis(_NOISE, step=5), Axis(label, step=0))
        self._first_order = first_order
        place(self.guide("width"), first_order)
        self._now = self.guide("height", "solid", PALE)
        self._points = self.source("points", "x", "y", "colour", "label")
        markers = self.figure.scatter(
            "x", "y", source=self._points, line_color="colour", fill_color=None, size=6
        )
        self.hover(markers, [("Part", "@label"), ("Noise (%)", "@x"), ("Simulated", "@y{0.0000}")])

    def update(self, noise: Array, parts: Sequence[tuple[Pen, Array, Array]], now: float) -> None:
        """Each part has its second-order values, then its simulated ones."""
        self.x.fix(0, 100 * noise[-1])
        # A simulated mean can be huge where a datum may come near zero; it is left off the top.
        departures = [np.abs(second - self._first_order).max() for _, second, _ in parts]
        reach = 1.5 * max(0.02, *departures)
        values = np.clip(
            [(second, simulated) for _, second, simulated in parts],
            self._first_order - reach,
            self._first_order + reach,
        )
        self.y.show(self._first_order, values, afresh=True)
        place(self._now, 100 * now)
        self.draw_lines(
            [
                (pen, 100 * np.r_[0, noise], np.r_[self._first_order, second])
                for pen, second, _ in parts
            ]
        )
        put_rows(
            self._points,
            [
                (100 * x, y, pen.colour, pen.label)
                for pen, _, simulated in parts
                for x, y in zip(noise, simulated, strict=True)
            ],
        )
