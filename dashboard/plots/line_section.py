"""A line's layered models side by side, and each site's misfit."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from bokeh.models import CustomJSTickFormatter, LogColorMapper

from dashboard.plots.base import Axis, Plot, log_ticks, place, put, put_rows, words
from dashboard.plots.colour_scale import add_bar, colour_bar
from dashboard.plots.cursor import Cursor, Stop
from dashboard.plots.earth import depths_in_words
from dashboard.plots.geometry import length_unit
from dashboard.plots.logs import LOG_WIDTH, UNLABELLED, label_colours, layer_words
from dashboard.plots.site_marks import SiteMarks, on_nearest_site
from dashboard.plots.style import (
    BLUE,
    FADED_ALPHA,
    GREY,
    INK,
    OUTLIER,
    RESISTIVITY_COLOURS,
    Pen,
    resistivity_limits,
)
from emcore import Borehole, LineResult
from emcore.checks import Array
from emcore.wording import cut_short

SEEN_PEN = Pen("Depth of investigation", GREY, "dashed", 1.5)
_SURFACE_PEN = Pen("", INK, width=1)
_AS_ELEVATION = "return `${+tick.toPrecision(9)}`.replace('-', '−')"
_AS_DEPTH = "return tick > 0 ? '' : `${0 - tick.toPrecision(9)}`"
_MOST_NAMES = 20
_MOST_LOG_WORDS = 24
_BORDERS = {"min_border_left": 62, "min_border_right": 78}  # so that the plots stand in line


class _AgainstDistance(Plot):
    def __init__(self, name: str, title: str, y: Axis) -> None:
        super().__init__(name, title, Axis("Distance (m)", step=0), y)
        self.figure.update(**_BORDERS)

    def _frame(self, result: LineResult) -> None:
        self._unit, self._metres = length_unit(np.ptp(result.distances))
        self._along = result.distances / self._metres
        edges = result.edges / self._metres
        self.x.fix(edges[0], edges[-1], margin=0)
        self.figure.xaxis.axis_label = f"Distance ({self._unit})"


class LineSectionPlot(_AgainstDistance):
    """On its topography; or, if `is_log`, against log depth."""

    def __init__(self, name: str, is_log: bool, on_site: Callable[[int], None]) -> None:
        y = Axis("Depth (m)", downward=True) if is_log else Axis("Elevation (m)", step=0)
        super().__init__(name, "Section", y)
        self._on_site = on_site
        figure = self.figure
        figure.grid.visible = False
        self._ticks = CustomJSTickFormatter(code=_AS_ELEVATION)
        if not is_log:
            figure.yaxis.formatter = self._ticks
        self._mapper = LogColorMapper(palette=RESISTIVITY_COLOURS, low=1, high=10)
        bar = colour_bar(self._mapper, "Resistivity (Ω·m)", width=9, padding=4, **log_ticks())
        add_bar(figure, bar)
        self._cells = self.source("cells", "xs", "ys", "resistivity", "site", "value", "depths")
        self._veil = self.source("veil", "x", "y")
        self._logs = self.source(
            "logs", "left", "right", "top", "bottom", "colour", "name", "about"
        )
        self._names = self.source("names", "x", "y", "text")
        self._words = self.source("words", "x", "y", "text")
        fill = {"field": "resistivity", "transform": self._mapper}
        cells = figure.patches("xs", "ys", source=self._cells, color=fill, level="image")
        figure.patch(
            "x", "y", source=self._veil, color="white", alpha=FADED_ALPHA, level="underlay"
        )
        logs = figure.quad(
            "left", "right", "top", "bottom", source=self._logs, fill_color="colour", line_color=INK
        )
        self._sites = SiteMarks(self)
        lettering = {"text_font_size": "11px", "text_color": INK, "text_baseline": "middle"}
        figure.text("x", "y", "text", source=self._names, angle=0.9, y_offset=-10, **lettering)
        figure.text(
            "x",
            "y",
            "text",
            source=self._words,
            x_offset=3,
            padding=1,
            background_fill_color="white",
            background_fill_alpha=0.8,
            **lettering,
        )
        self.hover(cells, [("Site", "@site"), ("ρ", "@value Ω·m"), ("Depth", "@depths")])
        self.hover(logs, [("Borehole", "@name"), ("", "@about")])
        on_nearest_site(self, self._sites.source, on_site)
        self.cursor = Cursor(figure, "← → choose a site; Enter shows its fit", self._stops)

    def update(self, result: LineResult, boreholes: Sequence[Borehole], depth: float) -> None:
        """Down to `depth` (m) below the lowest site."""
        self._result = result
        self._frame(result)
        self._frame_depths(depth)
        self._mapper.update(**_colour_range(result))
        self._draw_cells()
        self._draw_veil()
        self._draw_logs(result.placed(boreholes))

    def mark(self, chosen: int) -> None:
        """The sites and their names, with this one picked out."""
        sites = self._result.sites
        y = self._height(self._result.surface, np.zeros(len(sites)))
        labels = [f"{site.station}, rms {site.rms:.2f}" for site in sites]
        self._sites.update(self._along, y, labels, chosen)
        named = _spread_out(self._along, chosen)
        names = [sites[i].station[:12] for i in named]
        put(self._names, x=self._along[named], y=y[named], text=names)
        if self.cursor:
            self.cursor.refresh()

    def _frame_depths(self, depth: float) -> None:
        result = self._result
        if self.y.is_log:
            shallowest = min(site.earth.interfaces[0] for site in result.sites)
            self._shallowest = min(shallowest / 2, depth / 10)
            self._deepest = depth
            self.y.fix(self._shallowest * (self._shallowest / depth) ** 0.17, depth, margin=0)
            return
        low, high = result.surface.min() - depth, result.surface.max()
        self._shallowest, self._deepest = 0.0, high - low
        self.y.fix(low / self._metres, (high + 0.17 * (high - low)) / self._metres, margin=0)
        title = "Elevation" if result.has_elevations else "Depth"
        self._ticks.code = _AS_ELEVATION if result.has_elevations else _AS_DEPTH
        self.figure.yaxis.axis_label = f"{title} ({self._unit})"

    def _height(self, surface: Array | float, depth: Array) -> Array:
        """On the axis, of a depth (m) under a surface of this elevation."""
        shown = np.clip(depth, self._shallowest, 2 * self._deepest)
        return shown if self.y.is_log else (surface - shown) / self._metres

    def _across(self, i: int) -> tuple[Array, Array]:
        """The left edge, the site and the right edge of one column; and the ground there."""
        result = self._result
        at = np.array([self._edges[i], result.sites[i].distance, self._edges[i + 1]])
        ground = np.interp(at, self._distances, self._surface)
        ground[1] = self._surface[i]
        return at / self._metres, ground

    def _outlines(self, i: int, depths: Array) -> Array:
        """For each depth, its height across one column: level, or else following the ground."""
        _, ground = self._across(i)
        depths = np.repeat(depths[:, None], 3, axis=1)
        if self._result.settings.tie == "elevation" and not self.y.is_log:
            depths = np.where(depths > 0, depths + ground - ground[1], 0)
        return self._height(ground, depths)

    def _draw_cells(self) -> None:
        result, rows = self._result, []
        self._edges, self._distances, self._surface = result.edges, result.distances, result.surface
        for i, site in enumerate(result.sites):
            x = self._across(i)[0].tolist()
            depths = np.r_[0, site.earth.interfaces, np.inf]
            outlines = self._outlines(i, depths).round(4).tolist()
            spans = depths_in_words(site.earth)
            values = words(site.earth.resistivity)
            for k in np.flatnonzero(depths[:-1] < self._deepest):
                corners = x + x[::-1], outlines[k] + outlines[k + 1][::-1]
                rows.append(
                    (*corners, site.earth.resistivity[k], site.station, values[k], spans[k])
                )
        put_rows(self._cells, rows)

    def _draw_veil(self) -> None:
        sites = self._result.sites
        x = np.concatenate([self._across(i)[0] for i in range(len(sites))])
        outlines = [
            self._outlines(i, np.array([0, site.depth_of_investigation, np.inf]))
            for i, site in enumerate(sites)
        ]
        ground, seen, bottom = np.concatenate(outlines, axis=1)
        put(self._veil, x=np.r_[x, x[::-1]], y=np.r_[seen, bottom[::-1]])
        self.draw_lines([(SEEN_PEN, x, seen), (_SURFACE_PEN, x, ground)])

    def _draw_logs(self, boreholes: Sequence[Borehole]) -> None:
        colours, half = label_colours(boreholes), LOG_WIDTH * np.ptp(self.x.limits)
        rows, texts = [], []
        for hole in boreholes:
            x, collar = (hole.distance or 0) / self._metres, hole.elevation or 0
            for layer in hole.layers:
                top, bottom = self._height(collar, np.array([layer.top, layer.bottom]))
                about = f"{layer.top:g} to {layer.bottom:g} m: {layer_words(layer)}"
                colour = colours.get(layer.label, UNLABELLED)
                rows.append((x - half, x + half, top, bottom, colour, hole.name, about))
                if layer_words(layer) and abs(self._share(top) - self._share(bottom)) > 0.035:
                    middle = np.sqrt(top * bottom) if self.y.is_log else (top + bottom) / 2
                    texts.append((x + half, middle, cut_short(layer_words(layer), 20)))
            end = self._share(bottom) + (0.03 if self.y.is_log else -0.03)
            under = self._at_share(float(np.clip(end, 0.03, 0.97)))
            texts.append((x - 3 * half, under, cut_short(hole.name, 20)))
        put_rows(self._logs, rows)
        put_rows(self._words, texts if len(texts) <= _MOST_LOG_WORDS else [])

    def _share(self, height: float) -> float:
        """How far along the axis a height is, from 0 to 1."""
        low, high = self.y.limits
        if self.y.is_log:
            return float(np.log(height / low) / np.log(high / low))
        return float((height - low) / (high - low))

    def _at_share(self, share: float) -> float:
        low, high = self.y.limits
        return low * (high / low) ** share if self.y.is_log else low + share * (high - low)

    def _stops(self) -> list[Stop]:
        drawn = self._sites.source.data
        each = enumerate(zip(drawn["x"], drawn["y"], drawn["name"], strict=True))
        return [Stop(x, y, label, partial(self._on_site, i)) for i, (x, y, label) in each]


def _colour_range(result: LineResult) -> dict[str, float]:
    """Of what the data see, without a few extremes."""
    seen = [
        site.earth.resistivity[np.r_[0, site.earth.interfaces] <= site.depth_of_investigation]
        for site in result.sites
    ]
    low, high = resistivity_limits(np.percentile(np.concatenate(seen), [2, 98]))
    return {"low": 10**low, "high": 10**high}


def _spread_out(along: Array, chosen: int) -> list[int]:
    """The sites that have room for their names."""
    room, named = np.ptp(along) / (2 * _MOST_NAMES), [chosen]
    for i, at in enumerate(along):
        if i != chosen and np.abs(along[named] - at).min() >= room:
            named.append(i)
    return named


class SiteMisfitPlot(_AgainstDistance):
    def __init__(self, name: str, on_site: Callable[[int], None]) -> None:
        super().__init__(name, "Misfit at each site", Axis("rms", least=2))
        self._target = self.guide("width")
        self._sites = self.source("sites", "x", "rms", "alone", "name", "colour", "size")
        self.figure.scatter("x", "alone", source=self._sites, marker="dash", size=12, color=GREY)
        dots = self.figure.scatter("x", "rms", source=self._sites, size="size", color="colour")
        self.hover(dots, [("Site", "@name"), ("rms", "@rms{0.00}"), ("Alone", "@alone{0.00}")])
        on_nearest_site(self, self._sites, on_site)

    def update(self, result: LineResult, chosen: int) -> None:
        self._frame(result)
        sites = result.sites
        rms, alone = np.array([(site.rms, site.rms_alone) for site in sites]).T.clip(0.01)
        self.y.show(rms, alone, result.settings.target)
        place(self._target, result.settings.target)
        put(
            self._sites,
            x=self._along,
            rms=rms,
            alone=alone,
            name=[site.station for site in sites],
            colour=[OUTLIER if site.remark else BLUE for site in sites],
            size=np.where(np.arange(len(sites)) == chosen, 12, 7),
        )
