"""How a 2-D section fits: its data and residuals by site and period, and each site's misfit."""

from collections.abc import Callable

import numpy as np
from bokeh.palettes import interp_palette

from dashboard.plots.base import Axis, Plot, place, put, words
from dashboard.plots.colour_scale import ColourKey, Scale
from dashboard.plots.geometry import cell_edges
from dashboard.plots.site_marks import on_nearest_site
from dashboard.plots.style import (
    GREY,
    LARGE_RESIDUAL,
    RESIDUAL_COLOURS,
    RESISTIVITY_COLOURS,
    VERMILION,
)
from emcore import MT2DSurvey
from emcore.checks import Array

_RESIDUAL_PALETTE = interp_palette(RESIDUAL_COLOURS, 64)


class DataGridPlot(Plot):
    """A cell for each site and period. Residuals run from blue to red about 0."""

    def __init__(self, name: str, is_residual: bool = False) -> None:
        x, y = Axis("Distance (km)", step=0), Axis("Period (s)", downward=True)
        super().__init__(name, "", x, y)
        self.figure.grid.visible = False
        self._key = ColourKey(self.figure, blank="white")
        self._is_residual = is_residual
        self.figure.xaxis.ticker.desired_num_ticks = 3
        self._cells = self.source(
            "cells", "left", "right", "top", "bottom", "shade", "value", "label"
        )
        cells = self.figure.quad(
            "left", "right", "top", "bottom", source=self._cells, color=self._key.fill
        )
        self.hover(cells, "@label: @value")

    def update(
        self,
        survey: MT2DSurvey,
        values: Array,
        like: Array,
        *,
        is_log: bool,
        title: str,
        label: str,
    ) -> None:
        """`values` have shape (periods, sites), and take the colours that suit `like`.

        `label` is the colour bar's, with the unit.
        """
        self.figure.title.text = title
        y = cell_edges(survey.y / 1e3)
        period = 10 ** cell_edges(np.log10(survey.period))
        self.x.fix(y[0], y[-1], margin=0)
        self.y.fix(period[0], period[-1], margin=0)
        shade = values
        if is_log:
            with np.errstate(divide="ignore"):
                shade = np.log10(values)
                like = np.log10(like)
        low, high = -LARGE_RESIDUAL, LARGE_RESIDUAL
        if not self._is_residual and np.isfinite(like).any():
            low, high = np.percentile(like[np.isfinite(like)], [1, 99])
        palette = _RESIDUAL_PALETTE if self._is_residual else RESISTIVITY_COLOURS
        self._key.show(Scale(label, palette, low, max(high, low + 0.1), is_log))
        left, top = np.meshgrid(y[:-1], period[:-1])
        right, bottom = np.meshgrid(y[1:], period[1:])
        put(
            self._cells,
            left=left.ravel(),
            right=right.ravel(),
            top=top.ravel(),
            bottom=bottom.ravel(),
            shade=shade.ravel(),
            value=words(values),
            label=[label] * values.size,
        )


class ProfileMisfitPlot(Plot):
    def __init__(self, name: str, on_site: Callable[[int], None]) -> None:
        x, y = Axis("Distance (km)", step=0), Axis("rms", step=0)
        super().__init__(f"{name}-rms", "Misfit of each site", x, y, zoom=False)
        self.figure.xaxis.ticker.desired_num_ticks = 3
        self._sites = self.source("sites", "x", "rms", "name", "colour")
        self.figure.segment("x", 0, "x", "rms", source=self._sites, color="colour", line_width=2)
        heads = self.figure.scatter("x", "rms", source=self._sites, color="colour", size=7)
        self._target = self.guide("width")
        self.hover(heads, "@name: rms @rms{0.00}")
        on_nearest_site(self, self._sites, on_site)

    def update(self, survey: MT2DSurvey, rms: Array | None, chosen: int, target: float) -> None:
        y = survey.y / 1e3
        rms = np.full(y.size, np.nan) if rms is None else rms
        self.x.fix(y.min(), y.max(), margin=0.04)
        self.y.show([0, 2], rms)
        colours = np.where(np.arange(y.size) == chosen, VERMILION, GREY).tolist()
        put(self._sites, x=y, rms=rms, name=list(survey.stations), colour=colours)
        place(self._target, target)
