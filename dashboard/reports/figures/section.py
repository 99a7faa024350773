"""A section on its topography, with its sites."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure

from dashboard.plots import style
from dashboard.plots.geometry import length_unit
from dashboard.plots.logs import LOG_WIDTH, UNLABELLED, label_colours
from dashboard.plots.style import FADED_ALPHA, GREY, INK
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.figures.canvas import (
    add_colour_bar,
    add_legend,
    label_axes,
    new_figure,
    new_panel,
)
from dashboard.reports.figures.fit import HOLLOW
from dashboard.reports.figures.layers import log_depths
from dashboard.reports.figures.lettering import AS_TYPED, LINE, SMALL, shortened, width_of
from dashboard.reports.figures.residuals import draw_residuals
from emcore import Data
from emcore.checks import Array
from emcore.inversion.placed import PlacedSection

_MOST_PIXELS = 2400
_HEADROOM = 0.04  # of the panel's height, over the highest ground
_SQUEEZE = 0.7  # of their usual height: the least that its rows can do with
_LONGEST_NAME = 16


class _Frame(NamedTuple):
    """What a panel shows, in m. Its y is the elevation, or else the depth."""

    left: float
    right: float
    shallowest: float
    deepest: float
    is_log: bool
    by_elevation: bool

    @property
    def x_unit(self) -> float:
        return length_unit(self.right - self.left)[1]

    @property
    def y_unit(self) -> float:
        return 1.0 if self.is_log else length_unit(self.deepest)[1]


def section_figure(
    section: PlacedSection, settings: FigureSettings, fit: tuple[Data, Array] | None = None
) -> Figure:
    """Under it, if there is room, go each site's rms and the residuals of a profile's `fit`."""
    has_rms = any(np.isfinite(site.rms) for site in section.sites)
    rows = {}  # with their heights
    if settings.panels != "fit":
        rows["model"] = 8.5
    if settings.panels != "model" and has_rms:
        rows["rms"] = 2.2
    if settings.panels != "model" and fit:
        rows["residuals"] = 6.5
    while len(rows) > 1 and (settings.height or np.inf) < _SQUEEZE * sum(rows.values()):
        rows.popitem()
    figure = new_figure(settings, max(sum(rows.values()), 6))
    grid = figure.add_gridspec(len(rows), 1, height_ratios=list(rows.values()))
    frame = _frame(section, settings)
    for number, row in enumerate(rows):
        place = grid[number]
        if row == "model":
            _draw_section(new_panel(figure, place), section, frame, settings)
        elif row == "rms":
            _draw_rms(new_panel(figure, place), section, frame)
        elif fit:
            draw_residuals(figure, place, *fit, frame.x_unit, _distance_label(frame))
    add_legend(figure)
    if settings.site_names and rows.keys() != {"residuals"}:
        _name_sites(figure.axes[0], section, frame)
    return figure


def _frame(section: PlacedSection, settings: FigureSettings) -> _Frame:
    sites = np.array([site.distance for site in section.sites])
    margin = 0.06 * np.ptp(sites) or np.inf
    left = max(sites.min() - margin, section.columns[0].left)
    right = min(sites.max() + margin, section.columns[-1].right)
    depths = settings.depth_range or (0.0, section.depth_shown)
    is_log = settings.depth_scale == "log"
    if is_log:
        thinnest = min(c.earth.thickness.min(initial=np.inf) for c in section.columns)
        depths = log_depths(*depths, thinnest / 2)
    by_elevation = section.has_elevations and bool(section.surface.depth.any()) and not is_log
    return _Frame(left, right, *depths, is_log, by_elevation)


def _y(section: PlacedSection, frame: _Frame, distance: Any, depth: Any) -> Array:
    """Where a depth below the ground is drawn. A log scale cannot follow the topography."""
    if frame.is_log:
        return np.maximum(depth, frame.shallowest) + np.zeros_like(distance)
    height = (section.height_at(distance) - depth) / frame.y_unit
    return height if frame.by_elevation else -height


def _draw_section(
    panel: Any, section: PlacedSection, frame: _Frame, settings: FigureSettings
) -> None:
    columns, rows = np.minimum(panel.bbox.size, _MOST_PIXELS).astype(int)
    distance = np.interp(np.arange(columns) + 0.5, [0, columns], [frame.left, frame.right])
    _set_limits(panel, section, frame, distance)
    depth = _depths_of_pixels(panel, section, frame, distance, rows)
    resistivity, is_seen = section.sampled(distance, depth)
    is_shown = (depth >= frame.shallowest) & (depth <= frame.deepest)
    # Under soundings, the unseen layers are many, and often extreme.
    by_seen = section.dimensions == 1 and (is_shown & is_seen).any()
    telling = is_shown & is_seen if by_seen else is_shown
    limits = settings.colour_limits or _colour_limits(resistivity[telling])
    colours = ScalarMappable(LogNorm(*limits), ListedColormap(style.RESISTIVITY_COLOURS))
    # Faded here, since SVG and PDF would ignore an `alpha` that varies across the image.
    pixels = colours.to_rgba(resistivity, bytes=True)
    pixels[~is_seen] = 255 * FADED_ALPHA + (1 - FADED_ALPHA) * pixels[~is_seen]
    pixels[..., 3] = 255 * is_shown
    panel.imshow(
        pixels,
        extent=(0, 1, 0, 1),
        transform=panel.transAxes,
        aspect="auto",
        interpolation="none",
    )
    if (is_shown & ~is_seen).any():
        look = {"color": INK, "alpha": (1 - FADED_ALPHA) / 2, "linewidth": 0}
        panel.fill_between([], [], label="faded: hardly seen by the data", **look)
    _draw_surface(panel, section, frame, distance)
    _draw_logs(panel, section, frame)
    panel.grid(visible=False)
    name = "Elevation" if frame.by_elevation else "Depth"
    if frame.is_log:
        name = "Depth below the ground"
    label_axes(panel, _distance_label(frame), f"{name} ({_unit(frame.y_unit)})")
    add_colour_bar(colours, [panel], "Resistivity (Ω·m)", resistivity[telling])


def _set_limits(panel: Any, section: PlacedSection, frame: _Frame, distance: Array) -> None:
    panel.set_xlim(frame.left / frame.x_unit, frame.right / frame.x_unit)
    if frame.is_log:
        panel.set(yscale="log", ylim=(frame.deepest, frame.shallowest))
        return
    heights = section.height_at(distance)
    top = heights.max() - frame.shallowest
    if section.surface.sea_resistivity and not frame.shallowest:
        top = max(top, 0.0)
    bottom = heights.min() - frame.deepest
    ends = np.array([bottom, top + _HEADROOM * (top - bottom)]) / frame.y_unit
    panel.set_ylim(ends if frame.by_elevation else -ends)


def _depths_of_pixels(
    panel: Any, section: PlacedSection, frame: _Frame, distance: Array, rows: int
) -> Array:
    """Below the ground, from the top row of the panel to its bottom row."""
    share = (np.arange(rows)[:, None] + 0.5) / rows
    bottom, top = panel.get_ylim()
    if frame.is_log:
        return top * (bottom / top) ** share + np.zeros(distance.size)
    y = frame.y_unit * (top + (bottom - top) * share)
    return section.height_at(distance) - (y if frame.by_elevation else -y)


def _colour_limits(resistivity: Array) -> tuple[float, float]:
    """A few extreme cells must not set them."""
    usual = np.percentile(resistivity, [1, 99]) * [0.9, 1.1] if resistivity.size else [10, 1e3]
    low, high = style.resistivity_limits(usual)
    return 10**low, 10**high


def _draw_surface(panel: Any, section: PlacedSection, frame: _Frame, distance: Array) -> None:
    top = frame.shallowest
    if not top:
        x, ground = distance / frame.x_unit, _y(section, frame, distance, 0)
        sea = section.surface.sea_depth_at(distance)
        if sea.any():
            level = _y(section, frame, distance, -sea)
            panel.fill_between(x, ground, level, color=style.SEA, linewidth=0)
        panel.plot(x, ground, color=INK, linewidth=0.5)
    sites = np.array([site.distance for site in section.sites])
    look = HOLLOW | {"markersize": 4.5, "clip_on": False}
    panel.plot(sites / frame.x_unit, _y(section, frame, sites, top), marker="v", color=INK, **look)


def _draw_logs(panel: Any, section: PlacedSection, frame: _Frame) -> None:
    """Each borehole as a bar, with its name beside its top. The legend has the labels."""
    colours, half = label_colours(section.boreholes), LOG_WIDTH * (frame.right - frame.left)
    for hole in section.boreholes:
        at = hole.distance or 0.0
        sunk = 0 if frame.is_log else section.height_at(at) - (hole.elevation or 0)
        x = np.array([at - half, at + half]) / frame.x_unit
        for layer in hole.layers:
            top, bottom = _y(section, frame, at, sunk + np.array([layer.top, layer.bottom]))
            colour, words = colours.get(layer.label, UNLABELLED), shortened(layer.label, 30)
            look = {"facecolor": colour, "edgecolor": INK, "linewidth": 0.4, "zorder": 2.5}
            # Matplotlib leaves out of a legend any label that starts with an underscore.
            panel.fill_between(x, top, bottom, label=words and f" {words}", **look)
        panel.annotate(
            shortened(hole.name, _LONGEST_NAME),
            (x[1], float(_y(section, frame, at, max(sunk, frame.shallowest)))),
            (3, -4),
            textcoords="offset points",
            va="top",
            fontsize=SMALL,
            bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1},
            **AS_TYPED,
        )


def _draw_rms(panel: Any, section: PlacedSection, frame: _Frame) -> None:
    distance, rms = np.transpose([(site.distance, site.rms) for site in section.sites])
    panel.axhline(1, color=GREY, linestyle="dotted", linewidth=0.8)
    panel.plot(distance / frame.x_unit, rms, "o", color=style.BLUE, markersize=3)
    if odd := [i for i, site in enumerate(section.sites) if site.remark]:
        look = {"color": style.OUTLIER, "markersize": 3, "label": "untied, or given less weight"}
        panel.plot(distance[odd] / frame.x_unit, rms[odd], "o", **look)
    panel.set_xlim(frame.left / frame.x_unit, frame.right / frame.x_unit)
    panel.set_ylim(0, 1.15 * np.nanmax([1.8, *rms]))
    label_axes(panel, _distance_label(frame), "rms misfit")


def _name_sites(panel: Any, section: PlacedSection, frame: _Frame) -> None:
    """Over the panel: level if they all fit, and else upright, without those that would touch."""
    panel.figure.get_layout_engine().execute(panel.figure)  # to know how wide it is
    sites = sorted(section.sites, key=lambda site: site.distance)
    names = [shortened(site.name, _LONGEST_NAME) for site in sites]
    shares = np.interp([site.distance for site in sites], [frame.left, frame.right], [0, 1])
    points = 0.95 * shares * panel.bbox.width * 72 / panel.figure.dpi
    kept = _apart(points, [width_of(name, SMALL) + SMALL for name in names])
    is_level = len(kept) == len(names)
    if not is_level:
        kept = _apart(points, [LINE * SMALL] * len(names))
    for i in kept:
        panel.annotate(
            names[i],
            (shares[i], 1),
            xycoords="axes fraction",
            xytext=(0, 4),
            textcoords="offset points",
            rotation=0 if is_level else 90,
            ha="center",
            va="bottom",
            fontsize=SMALL,
            **AS_TYPED,
        )


def _apart(centres: Array, widths: Sequence[float]) -> list[int]:
    kept, free_from = [], -np.inf
    for i, (centre, width) in enumerate(zip(centres, widths, strict=True)):
        if centre - width / 2 >= free_from:
            kept.append(i)
            free_from = centre + width / 2
    return kept


def _distance_label(frame: _Frame) -> str:
    return f"Distance ({_unit(frame.x_unit)})"


def _unit(metres: float) -> str:
    return "m" if metres == 1 else "km"
