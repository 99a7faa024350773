"""Sections of the earth, and pseudosections of data."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.events import Tap
from bokeh.models import (
    BasicTicker,
    ColorBar,
    CustomJSHover,
    CustomJSTickFormatter,
    LinearColorMapper,
)
from bokeh.palettes import RdBu11, interp_palette

from dashboard.plots.base import Axis, Plot, place, put, put_rows, words
from dashboard.plots.colour_scale import add_bar
from dashboard.plots.style import (
    FADED_ALPHA,
    GREY,
    INK,
    RESISTIVITY_COLOURS,
    SEA,
    VERMILION,
    resistivity_limits,
)
from emcore import MT2DSurvey, Section
from emcore.checks import Array

_LARGE_RESIDUAL = 5.0  # errors
_PIXELS = 420, 240
_PLAIN = "return String(Number(tick.toPrecision(10)))"
_POWER = "return String(Number((10 ** tick).toPrecision(2)))"


def section_window(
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


def section_image(
    section: Section, values: Array, across: tuple[float, float], down: tuple[float, float]
) -> Array:
    """A value for each region, as rows of pixels within these limits (km); NaN in the air."""
    surface = section.surface
    is_plain = len(section) == 1 and surface.sea_resistivity is not None and down[0] >= 0
    y, z = (
        1e3 * (low + (high - low) * (np.arange(count) + 0.5) / count)
        for (low, high), count in zip((across, down), (1, 1) if is_plain else _PIXELS, strict=True)
    )
    depth = z[:, None] - surface.depth_at(y)
    image = values.ravel()[section.region_at(*np.broadcast_arrays(y, depth))].astype(np.float32)
    return np.where(depth < -surface.sea_depth_at(y), np.float32(np.nan), image)


def sea_outline(section: Section, left: float, right: float) -> tuple[Array, Array]:
    """The corners of the sea between two distances, all in km."""
    floor = np.r_[left, section.surface.y / 1e3, right].clip(left, right)
    depth = section.surface.sea_depth_at(1e3 * floor) / 1e3
    return np.r_[floor, right, left], np.r_[depth, 0, 0]


class _ColouredPlot(Plot):
    """Against distance in km, with a colour bar."""

    def __init__(self, name: str, y: Axis) -> None:
        super().__init__(name, "Section", Axis("Distance (km)", step=0), y)
        self.figure.grid.visible = False
        self._mapper = LinearColorMapper(
            palette=RESISTIVITY_COLOURS, low=0, high=1, nan_color="white"
        )
        self.fill = {"field": "shade", "transform": self._mapper}
        self._ticks = CustomJSTickFormatter(code=_POWER)
        self.bar = ColorBar(color_mapper=self._mapper, width=9, padding=4, formatter=self._ticks)
        self.bar.update(title_text_font_style="normal", title_text_font_size="12px")
        self.bar.ticker = BasicTicker(desired_num_ticks=4)
        add_bar(self.figure, self.bar)

    def scale(self, low: float, high: float, label: str, is_log: bool) -> None:
        self.bar.title = label
        self._mapper.update(low=float(low), high=float(max(high, low + 0.1)))
        self._ticks.code = _POWER if is_log else "return String(tick)"


class SectionPlot(_ColouredPlot):
    def __init__(self, name: str, on_site: Callable[[int], None]) -> None:
        super().__init__(f"{name}-section", Axis("Depth (km)", step=0, downward=True))
        self._cells = self.source("cells", "image", "x", "y", "dw", "dh")
        self._veil = self.source("veil", "image", "x", "y", "dw", "dh")
        self._sea = self.source("sea", "x", "y")
        self._sites = self.source("sites", "x", "y", "name", "fill", "size")
        clear, white = "rgba(255, 255, 255, 0)", f"rgba(255, 255, 255, {FADED_ALPHA})"
        fading = LinearColorMapper(palette=[white, clear], low=0, high=1, nan_color=clear)
        cells, _ = (
            self.figure.image(*source.data, source=source, color_mapper=mapper, level="image")
            for source, mapper in ((self._cells, self._mapper), (self._veil, fading))
        )
        self._heights = CustomJSTickFormatter(code=_PLAIN)
        self.figure.yaxis.formatter = self._heights
        self.figure.patch(
            "x", "y", source=self._sea, fill_color=SEA, line_color=None, level="underlay"
        )
        sites = self.figure.scatter(
            "x",
            "y",
            source=self._sites,
            marker="inverted_triangle",
            size="size",
            line_color=INK,
            fill_color="fill",
        )
        power = CustomJSHover(code="return isNaN(value) ? '–' : (10 ** value).toPrecision(3)")
        self.hover(cells, [("ρ", "@image{custom} Ω·m")], formatters={"@image": power})
        self.hover(sites, [("Site", "@name")])
        self.on_pointer(Tap, lambda x, _: on_site(int(np.abs(self._sites.data["x"] - x).argmin())))

    def frame(self, survey: MT2DSurvey, section: Section, depth: float, resistivity: Any) -> None:
        """Show the sites, down to `depth` (m), in colours that span these resistivities."""
        across, down = section_window(survey.y, section, depth)
        self.x.fix(*across, margin=0)
        self.y.fix(*down, margin=0)
        self.scale(*resistivity_limits(resistivity), "Resistivity (Ω·m)", is_log=True)

    def show_elevation(self, as_elevation: bool) -> None:
        """Label the upright axis with heights above sea level, or else with depths."""
        self.figure.yaxis.axis_label = "Elevation (km)" if as_elevation else self.y.label
        self._heights.code = _PLAIN.replace("tick", "(0 - tick)") if as_elevation else _PLAIN

    def update(self, section: Section, title: str, seen: Array | None = None) -> None:
        """As an image of the frame, with a veil over what is not `seen`, and the sea."""
        self.set_title(title)
        left, right = self.x.limits
        top, bottom = (
            max(self.y.limits[0], min(section.surface.depth.min() / 1e3, 0)),
            self.y.limits[1],
        )

        def image(values: Array) -> tuple[Any, ...]:
            pixels = section_image(section, values, (left, right), (top, bottom))
            return pixels, left, top, right - left, bottom - top

        put_rows(self._cells, [image(np.log10(section.resistivity))])
        put_rows(self._veil, [] if seen is None else [image(seen)])
        x, y = sea_outline(section, left, right)
        put(self._sea, x=x, y=y)

    def mark_sites(self, survey: MT2DSurvey, section: Section, chosen: int | None) -> None:
        is_chosen = np.arange(survey.y.size) == chosen
        put(
            self._sites,
            x=survey.y / 1e3,
            y=section.surface.depth_at(survey.y) / 1e3,
            name=list(survey.stations),
            fill=np.where(is_chosen, VERMILION, "white").tolist(),
            size=np.where(is_chosen, 14, 8),
        )


class PseudoSection(_ColouredPlot):
    """With `is_residual`, its colours run from blue to red about 0."""

    def __init__(self, name: str, is_residual: bool = False) -> None:
        super().__init__(name, Axis("Period (s)", downward=True))
        self._is_residual = is_residual
        if is_residual:
            self._mapper.palette = interp_palette(RdBu11[1:-1], 64)
        self.figure.xaxis.ticker.desired_num_ticks = 3
        self._cells = self.source(
            "cells", "left", "right", "top", "bottom", "shade", "value", "label"
        )
        cells = self.figure.quad(
            "left", "right", "top", "bottom", source=self._cells, color=self.fill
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
        y = _edges(survey.y / 1e3)
        period = 10 ** _edges(np.log10(survey.period))
        self.x.fix(y[0], y[-1], margin=0)
        self.y.fix(period[0], period[-1], margin=0)
        shade = values
        if is_log:
            with np.errstate(divide="ignore"):
                shade = np.log10(values)
                like = np.log10(like)
        low, high = -_LARGE_RESIDUAL, _LARGE_RESIDUAL
        if not self._is_residual and np.isfinite(like).any():
            low, high = np.percentile(like[np.isfinite(like)], [1, 99])
        self.scale(low, high, label, is_log)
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


class SiteMisfitPlot(Plot):
    def __init__(self, name: str, on_site: Callable[[int], None]) -> None:
        x, y = Axis("Distance (km)", step=0), Axis("rms", step=0)
        super().__init__(f"{name}-rms", "Misfit of each site", x, y, zoom=False)
        self.figure.xaxis.ticker.desired_num_ticks = 3
        self._sites = self.source("sites", "x", "rms", "name", "colour")
        self.figure.segment("x", 0, "x", "rms", source=self._sites, color="colour", line_width=2)
        heads = self.figure.scatter("x", "rms", source=self._sites, color="colour", size=7)
        self._target = self.guide("width")
        self.hover(heads, "@name: rms @rms{0.00}")
        self.on_pointer(Tap, lambda x, _: on_site(int(np.abs(self._sites.data["x"] - x).argmin())))

    def update(self, survey: MT2DSurvey, rms: Array | None, chosen: int, target: float) -> None:
        y = survey.y / 1e3
        rms = np.full(y.size, np.nan) if rms is None else rms
        self.x.fix(y.min(), y.max(), margin=0.04)
        self.y.show([0, 2], rms)
        colours = np.where(np.arange(y.size) == chosen, VERMILION, GREY).tolist()
        put(self._sites, x=y, rms=rms, name=list(survey.stations), colour=colours)
        place(self._target, target)


def _edges(centres: Array) -> Array:
    half = np.ptp(centres) / centres.size / 2 or 0.5
    return np.r_[centres[0] - half, (centres[:-1] + centres[1:]) / 2, centres[-1] + half]
