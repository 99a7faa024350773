"""A posterior: the density of resistivity, the interfaces, and bars of probability."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from bokeh.models import BoxAnnotation, LinearColorMapper
from bokeh.palettes import interp_palette

from dashboard.plots.base import Axis, Plot, place, put, put_rows, words
from dashboard.plots.geometry import staircase
from dashboard.plots.posterior_grid import (
    BAR_ALPHA,
    DENSITY_COLOURS,
    PRIOR_PEN,
    PosteriorGrid,
    all_band_lines,
)
from dashboard.plots.style import ORANGE, Line, Pen
from emcore import LayeredEarth
from emcore.checks import Array


class DensityPlot(Plot):
    def __init__(self, name: str) -> None:
        x, y = Axis("Resistivity (Ω·m)"), Axis("Depth (m)", downward=True)
        super().__init__(f"{name}-density", "Resistivity (darker is more likely)", x, y)
        self.figure.grid.visible = False
        self._image = self.source("image", "image", "x", "y", "dw", "dh")
        shades = LinearColorMapper(palette=interp_palette(DENSITY_COLOURS, 64), low=0, high=1)
        self.figure.image(
            "image", "x", "y", "dw", "dh", source=self._image, color_mapper=shades, level="image"
        )
        self._rows = self.source("rows", "top", "bottom", "depth", "low", "median", "high")
        rows = self.figure.hstrip("top", "bottom", source=self._rows, alpha=0)
        tips = [("Depth", "@depth m"), ("Median", "@median Ω·m"), ("90 %", "@low to @high Ω·m")]
        self.hover(rows, tips, point_policy="follow_mouse")
        self._question = BoxAnnotation(
            fill_color=ORANGE, fill_alpha=0.22, line_color=ORANGE, line_alpha=1, visible=False
        )
        self.figure.add_layout(self._question)

    def update(
        self,
        grid: PosteriorGrid,
        exact: PosteriorGrid | None,
        grounds: Sequence[tuple[Pen, LayeredEarth]],
    ) -> list[Pen]:
        """Gives the pens for the key."""
        across, down = grid.resistivity_edges, grid.depth_edges
        others = [staircase(pen, ground, down[0], down[-1]) for pen, ground in grounds]
        shown = np.concatenate([across, *(x for _, x, _ in others)])
        self.x.fix(shown.min(), shown.max())
        self.y.fix(down[0], down[-1], margin=0)
        self.figure.yaxis.axis_label = grid.depth_label
        shade = np.sqrt(grid.density / grid.density.max()).astype(np.float32)  # tails show too
        put_rows(self._image, [(shade, across[0], down[0], np.ptp(across), np.ptp(down))])
        low, _, median, _, high = ([f"{rho:.3g}" for rho in band] for band in grid.bands)
        put(
            self._rows,
            top=down[:-1],
            bottom=down[1:],
            depth=words(grid.depths),
            low=low,
            median=median,
            high=high,
        )
        lines: list[Line] = [*all_band_lines(grid, exact), *others, grid.prior_box()]
        self.draw_lines(lines)
        return list(dict.fromkeys(pen for pen, _, _ in lines))

    def mark_question(self, top: float, bottom: float, under: float) -> None:
        """A log axis has no depth 0, so the box starts just off the plot."""
        shallowest = self.y.limits[0] / 2
        ends = {"top": max(top, shallowest), "bottom": max(bottom, shallowest)}
        self._question.update(right=under, visible=True, **ends)


class InterfacePlot(Plot):
    """It shares the depth axis of the plot `beside` it."""

    def __init__(self, name: str, beside: Plot) -> None:
        x = Axis("Chance in each cell (%)", step=5, least=1)
        super().__init__(f"{name}-interfaces", "Interfaces", x, beside.y)
        self.figure.yaxis.visible = False
        self.figure.min_border_left = 8
        self.figure.min_border_bottom = beside.figure.min_border_bottom = 46  # so that depths align
        self.figure.xaxis.ticker.desired_num_ticks = 3
        self._bars = self.source("bars", "top", "bottom", "chance", "colour", "depths")
        bars = self.figure.quad(
            0,
            "chance",
            "top",
            "bottom",
            source=self._bars,
            fill_color="colour",
            fill_alpha=BAR_ALPHA,
            line_alpha=0,
        )
        self.hover(bars, [("Depth", "@depths m"), ("An interface", "@chance{0} %")])

    def update(self, grid: PosteriorGrid) -> None:
        tops, bottoms = grid.depth_edges[:-1], grid.depth_edges[1:]
        chance, in_prior = 100 * grid.interfaces, 100 * grid.interfaces_in_prior
        self.x.show(0, chance, in_prior)
        put(
            self._bars,
            top=tops,
            bottom=bottoms,
            chance=chance,
            colour=[grid.colour] * chance.size,
            depths=[f"{a} to {b}" for a, b in zip(words(tops), words(bottoms), strict=True)],
        )
        self.draw_lines([(PRIOR_PEN, np.full(2, in_prior), np.array(grid.posterior.prior.depth))])


class _Bars(Plot):
    def __init__(self, name: str, title: str, x: Axis) -> None:
        super().__init__(name, title, x, Axis("Chance (%)", step=5, least=1))
        self._bars = self.source("bars", "left", "right", "chance", "colour", "label")
        bars = self.figure.quad(
            "left",
            "right",
            "chance",
            0,
            source=self._bars,
            fill_color="colour",
            fill_alpha=BAR_ALPHA,
            line_color="white",
        )
        self.hover(bars, [(x.label, "@label"), ("Chance", "@chance{0.0} %")])

    def _show(self, edges: Array, probability: Array, labels: list[str], colour: str) -> None:
        self.x.fix(edges[0], edges[-1])
        self.y.show(0, 100 * probability)
        put(
            self._bars,
            left=edges[:-1],
            right=edges[1:],
            chance=100 * probability,
            colour=[colour] * len(labels),
            label=labels,
        )


class CountPlot(_Bars):
    def __init__(self, name: str) -> None:
        super().__init__(f"{name}-counts", "Number of layers", Axis("Layers", step=1))
        self.figure.xaxis.ticker.min_interval = 1

    def update(self, grid: PosteriorGrid) -> None:
        chances = grid.posterior.layer_probability
        edges = np.arange(min(chances) - 0.5, max(chances) + 1)
        self._show(edges, np.array([*chances.values()]), [*map(str, chances)], grid.colour)
        self.draw_lines([(PRIOR_PEN, edges[[0, -1]], np.full(2, 100 / len(chances)))])


class ConductancePlot(_Bars):
    def __init__(self, name: str) -> None:
        super().__init__(f"{name}-conductance", "The interval's conductance", Axis("Siemens"))
        self._truth = self.guide("height")

    def update(self, conductance: Array, colour: str, truth: float) -> None:
        """`truth` is NaN if there is none. The ends are round, so that they rest as it fills."""
        shown = np.log10([*np.quantile(conductance, [0.005, 0.995]), truth])
        low, high = np.floor(4 * np.nanmin(shown)) / 4, np.floor(4 * np.nanmax(shown) + 1) / 4
        edges = np.logspace(low, high, 25)
        named = words(edges)
        labels = [f"{a} to {b}" for a, b in pairwise(named)]
        self._show(edges, np.histogram(conductance, edges)[0] / conductance.size, labels, colour)
        place(self._truth, truth)
