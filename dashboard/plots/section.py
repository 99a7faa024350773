"""A 2-D section of the earth, with its sea and its sites."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.models import (
    CustomJSHover,
    CustomJSTickFormatter,
    LinearColorMapper,
)

from dashboard.plots.base import Axis, Plot, put, put_rows
from dashboard.plots.colour_scale import ColourKey, Scale
from dashboard.plots.site_marks import SiteMarks, on_nearest_site
from dashboard.plots.style import (
    FADED_ALPHA,
    RESISTIVITY_COLOURS,
    SEA,
    resistivity_limits,
)
from emcore import MT2DSurvey, Section
from emcore.checks import Array

_PIXELS = 420, 240
_PLAIN = "return String(Number(tick.toPrecision(10)))"


def _window(
    sites: Array, section: Section, depth: float
) -> tuple[tuple[float, float], tuple[float, float]]:
    """The distances and depths (km) that show the sites, and the section down to z = `depth` m."""
    margin = 0.06 * np.ptp(sites)
    left, right = sites.min() - margin, sites.max() + margin
    surface, y = section.surface, np.linspace(left, right, _PIXELS[0])
    highest = (surface.depth_at(y) - surface.sea_depth_at(y)).min()
    return (left / 1e3, right / 1e3), ((highest - 0.06 * (depth - highest)) / 1e3, depth / 1e3)


def usual_resistivities(section: Section) -> Array:
    """The range for the colours to span, which a few extreme cells must not set."""
    return np.percentile(section.resistivity, [1, 99]) * [0.9, 1.1]


def _image(
    section: Section, values: Array, across: tuple[float, float], down: tuple[float, float]
) -> Array:
    """A value for each region, as rows of pixels within these limits (km); NaN in the air."""
    surface = section.surface
    is_plain = len(section) == 1 and surface.sea_resistivity is not None and down[0] >= 0
    columns, rows = (1, 1) if is_plain else _PIXELS
    y, z = 1e3 * _pixel_centres(*across, columns), 1e3 * _pixel_centres(*down, rows)
    depth = z[:, None] - surface.depth_at(y)
    image = values.ravel()[section.region_at(*np.broadcast_arrays(y, depth))].astype(np.float32)
    return np.where(depth < -surface.sea_depth_at(y), np.float32(np.nan), image)


def _pixel_centres(low: float, high: float, count: int) -> Array:
    return low + (high - low) * (np.arange(count) + 0.5) / count


def _sea_outline(section: Section, left: float, right: float) -> tuple[Array, Array]:
    """The corners of the sea between two distances, all in km."""
    floor = np.r_[left, section.surface.y / 1e3, right].clip(left, right)
    depth = section.surface.sea_depth_at(1e3 * floor) / 1e3
    return np.r_[floor, right, left], np.r_[depth, 0, 0]


class SectionPlot(Plot):
    def __init__(self, name: str, on_site: Callable[[int], None]) -> None:
        x, y = Axis("Distance (km)", step=0), Axis("Depth (km)", step=0, downward=True)
        super().__init__(f"{name}-section", "Section", x, y)
        self.figure.grid.visible = False
        self._key = ColourKey(self.figure, blank="white")
        self._cells = self.source("cells", "image", "x", "y", "dw", "dh")
        self._veil = self.source("veil", "image", "x", "y", "dw", "dh")
        self._sea = self.source("sea", "x", "y")
        clear, white = "rgba(255, 255, 255, 0)", f"rgba(255, 255, 255, {FADED_ALPHA})"
        fading = LinearColorMapper(palette=[white, clear], low=0, high=1, nan_color=clear)
        columns: Any = "image", "x", "y", "dw", "dh"
        cells = self.figure.image(
            *columns, source=self._cells, color_mapper=self._key.mapper, level="image"
        )
        self.figure.image(*columns, source=self._veil, color_mapper=fading, level="image")
        self._heights = CustomJSTickFormatter(code=_PLAIN)
        self.figure.yaxis.formatter = self._heights
        self.figure.patch(
            "x", "y", source=self._sea, fill_color=SEA, line_color=None, level="underlay"
        )
        self._sites = SiteMarks(self)
        power = CustomJSHover(code="return isNaN(value) ? '–' : (10 ** value).toPrecision(3)")
        self.hover(cells, [("ρ", "@image{custom} Ω·m")], formatters={"@image": power})
        on_nearest_site(self, self._sites.source, on_site)

    def frame(self, survey: MT2DSurvey, section: Section, depth: float, resistivity: Any) -> None:
        """Show the sites, down to `depth` (m), in colours that span these resistivities."""
        across, down = _window(survey.y, section, depth)
        self.x.fix(*across, margin=0)
        self.y.fix(*down, margin=0)
        low, high = resistivity_limits(resistivity)
        self._key.show(Scale("Resistivity (Ω·m)", RESISTIVITY_COLOURS, low, high, is_log=True))

    def show_elevation(self, as_elevation: bool) -> None:
        """Label the upright axis with heights above sea level, or else with depths."""
        self.figure.yaxis.axis_label = "Elevation (km)" if as_elevation else self.y.label
        self._heights.code = _PLAIN.replace("tick", "(0 - tick)") if as_elevation else _PLAIN

    def update(self, section: Section, title: str, seen: Array | None = None) -> None:
        """As an image of the frame, with a veil over what is not `seen`, and the sea."""
        self.set_title(title)
        left, right = self.x.limits
        top, bottom = self.y.limits
        top = max(top, min(section.surface.depth.min() / 1e3, 0))

        def image(values: Array) -> tuple[Any, ...]:
            pixels = _image(section, values, (left, right), (top, bottom))
            return pixels, left, top, right - left, bottom - top

        put_rows(self._cells, [image(np.log10(section.resistivity))])
        put_rows(self._veil, [] if seen is None else [image(seen)])
        x, y = _sea_outline(section, left, right)
        put(self._sea, x=x, y=y)

    def mark_sites(self, survey: MT2DSurvey, section: Section, chosen: int | None) -> None:
        depth = section.surface.depth_at(survey.y)
        self._sites.update(survey.y / 1e3, depth / 1e3, survey.stations, chosen)
