"""Values under the sites of a line, each site with its own periods, spacings or times."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from bokeh.events import Tap

from dashboard.plots.along_line import AlongLine, Columns, on_dragged_box
from dashboard.plots.base import put, words
from dashboard.plots.colour_scale import ColourKey, Scale
from dashboard.plots.cursor import Cursor, Stop
from dashboard.plots.style import INK
from emcore.checks import Array

_WIDEST_HALF = 0.25  # decades that a cell reaches to either side, so that a gap shows


class Cells(NamedTuple):
    """Each array has a value for each datum. `site` counts the columns."""

    site: Array
    axis: Array
    values: Array
    is_masked: Array


class Pseudosection(AlongLine):
    """`on_cell` gets the number of a clicked cell, and `on_box` those within a dragged box."""

    def __init__(
        self,
        name: str,
        on_cell: Callable[[int], object],
        on_box: Callable[[Sequence[int]], object],
    ) -> None:
        super().__init__(name)
        self._on_cell, self._on_box = on_cell, on_box
        self._key = ColourKey(self.figure)
        self.figure.min_border_right = 92  # so that two of them line up
        edges = "left", "right", "top", "bottom"
        self._cells = self.source("cells", *edges, "x", "y", "shade", "alpha", "tip")
        self._masks = self.source("masks", "x", "y")
        cells = self.figure.quad(
            *edges, source=self._cells, color=self._key.fill, fill_alpha="alpha", line_alpha="alpha"
        )
        self.figure.scatter("x", "y", source=self._masks, marker="x", size=5, color=INK)
        self.hover(cells, [("", "@tip")])
        self.on_pointer(Tap, self._tapped)
        on_dragged_box(self.figure, self._dragged, "Mask or unmask")
        prompt = "The arrow keys choose a datum; Enter masks or unmasks it"
        self.cursor: Cursor = Cursor(self.figure, prompt, self._stops)

    def update(self, columns: Columns, cells: Cells, axis_label: str, scale: Scale) -> None:
        edges = _edges(columns, cells)
        self.frame(columns, edges["top"].min(), edges["bottom"].max(), axis_label)
        self._key.show(scale)
        x = (edges["left"] + edges["right"]) / 2
        tips = [
            f"{columns.names[site]}. {axis_label}: {at}. "
            + f"{scale.label}: {value.replace('nan', 'none')}"
            + (". Masked" if is_masked else "")
            for site, at, value, is_masked in zip(
                cells.site, words(cells.axis), words(cells.values), cells.is_masked, strict=True
            )
        ]
        alpha = np.where(cells.is_masked, 0.15, 1)
        shade = scale.shade(cells.values)
        put(self._cells, **edges, x=x, y=cells.axis, shade=shade, alpha=alpha, tip=tips)
        put(self._masks, x=x[cells.is_masked], y=cells.axis[cells.is_masked])
        self.cursor.stride = max(1, int(np.sum(cells.site == 0)))
        self.cursor.refresh()

    def _column(self, name: str) -> Array:
        return np.asarray(self._cells.data[name])

    def _tapped(self, x: float, y: float) -> None:
        left, right, top, bottom = map(self._column, ("left", "right", "top", "bottom"))
        for number in np.flatnonzero((left <= x) & (x < right) & (top <= y) & (y < bottom))[:1]:
            self._on_cell(int(number))

    def _dragged(self, across: tuple[float, float], down: tuple[float, float]) -> None:
        x, y = self._column("x"), self._column("y")
        is_within = (across[0] <= x) & (x <= across[1]) & (down[0] <= y) & (y <= down[1])
        if is_within.any():
            self._on_box(np.flatnonzero(is_within).tolist())

    def _stops(self) -> list[Stop]:
        cells = self._cells.data
        return [
            Stop(x, y, tip, partial(self._on_cell, number))
            for number, (x, y, tip) in enumerate(
                zip(cells["x"], cells["y"], cells["tip"], strict=True)
            )
        ]


def _edges(columns: Columns, cells: Cells) -> dict[str, Array]:
    """Data that share a site and a spacing, as where MN changes, share a cell's width."""
    left, right, top, bottom = np.empty((4, cells.site.size))
    for site in np.unique(cells.site):
        own = np.flatnonzero(cells.site == site)
        levels, level = np.unique(np.log10(cells.axis[own]).round(4), return_inverse=True)
        halves = np.minimum(np.diff(levels) / 2, _WIDEST_HALF)
        halves = np.r_[halves[:1], halves, halves[-1:]] if halves.size else np.full(2, 0.1)
        top[own] = 10 ** (levels - halves[:-1])[level]
        bottom[own] = 10 ** (levels + halves[1:])[level]
        width = (columns.right[site] - columns.left[site]) / np.bincount(level)[level]
        earlier = np.array([np.sum(level[:i] == each) for i, each in enumerate(level)])
        left[own] = columns.left[site] + width * earlier
        right[own] = left[own] + width
    return {"left": left, "right": right, "top": top, "bottom": bottom}
