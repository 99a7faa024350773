"""Phase tensors along a line: as ellipses, and as the dimensions that they need."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from bokeh.events import Tap

from dashboard.plots.along_line import AlongLine, Columns
from dashboard.plots.base import Plot, place, put_rows
from dashboard.plots.colour_scale import ColourKey, Scale
from dashboard.plots.cursor import Cursor, Stop
from dashboard.plots.style import INK, ORANGE, SKY, VERMILION
from emcore.tensor.dimensionality import Dimensionality
from emcore.tensor.ellipses import Ellipses

DIMENSION_COLOURS = {1: SKY, 2: "#F0E442", 3: VERMILION}
_ROOM = 440  # pixels each way that the ellipses of a pseudosection may count on
_SIZES = 7, 26  # pixels
_MOST_LABELLED = 40  # sites


class EllipseGlyphs:
    """Ellipses of one length on the screen, with north up."""

    def __init__(self, plot: Plot, fill: Any) -> None:
        names = "x", "y", "major", "minor", "angle"
        self._source = plot.source("ellipses", *names, "shade", "tip")
        drawn = plot.figure.ellipse(
            *names,
            source=self._source,
            fill_color=fill,
            line_color=INK,
            line_width=0.6,
            width_units="screen",
            height_units="screen",
        )
        plot.hover(drawn, [("", "@tip")])

    def update(
        self, placed: Sequence[tuple[float, float, Ellipses, int]], colour: str, size: float
    ) -> None:
        """Each has its x and y, its site, and the index of its period. `colour` names a field."""
        rows = []
        for x, y, site, i in placed:
            axes = np.abs(np.tan(np.radians([site.phase_max[i], site.phase_min[i]])))
            major, minor = size * axes / axes.max()
            tip = (
                f"{site.station}, {site.period[i]:.3g} s: phases {site.phase_max[i]:.1f}° and "
                f"{site.phase_min[i]:.1f}°, azimuth {site.azimuth[i]:z.0f}°, "
                f"skew {site.skew[i]:z.1f}° ± {site.skew_error[i]:.1f}°"
            )
            angle = np.radians(90 - site.azimuth[i])
            rows.append((x, y, major, minor, angle, getattr(site, colour)[i], tip))
        put_rows(self._source, rows)


class EllipseSection(AlongLine):
    def __init__(self, name: str, on_period: Callable[[float], object]) -> None:
        super().__init__(name)
        self.set_title("Phase tensors, north up")
        self._on_period, self._periods = on_period, np.empty(0)
        self._key = ColourKey(self.figure)
        self._mark = self.guide("width", "dashed", ORANGE)
        self._ellipses = EllipseGlyphs(self, self._key.fill)
        self.on_pointer(Tap, lambda _, period: on_period(period))
        prompt = "The arrow keys choose a period; Enter shows it on the map"
        self.cursor: Cursor = Cursor(self.figure, prompt, self._stops)
        self.cursor.stride = 1

    def update(
        self, columns: Columns, sites: Sequence[Ellipses], colour: str, scale: Scale
    ) -> None:
        """Where a site has more periods than there is room for, some are passed over."""
        size = float(np.clip(_ROOM / len(sites), *_SIZES))
        every = np.concatenate([site.period for site in sites])
        self.frame(columns, every.min() / 1.4, every.max() * 1.4, "Period (s)")
        self._key.show(scale)
        self._periods = np.geomspace(every.min(), every.max(), 30)
        closest = 0.75 * np.ptp(np.log(every)) * size / _ROOM
        placed = []
        for x, site in zip(columns.centre, sites, strict=True):
            last = -np.inf
            for i, at in enumerate(site.period):
                if np.log(at) - last >= closest:
                    placed.append((x, at, site, i))
                    last = np.log(at)
        self._ellipses.update(placed, colour, size)
        self.cursor.refresh()

    def mark(self, period: float) -> None:
        place(self._mark, period)

    def _stops(self) -> list[Stop]:
        x = float(np.mean(self.x.limits))
        return [Stop(x, at, f"{at:.3g} s", partial(self._on_period, at)) for at in self._periods]


class DimensionSection(AlongLine):
    """A cell for each site and decade. It is pale where errors could hide more dimensions."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.set_title("The dimensions that the data need")
        edges = "left", "right", "top", "bottom"
        self._cells = self.source("cells", *edges, "x", "y", "colour", "alpha", "text", "tip")
        cells = self.figure.quad(
            *edges, source=self._cells, fill_color="colour", fill_alpha="alpha", line_color="white"
        )
        self.figure.text(
            "x", "y", "text", source=self._cells, anchor="center", text_font_size="11px", color=INK
        )
        self.hover(cells, [("", "@tip")])

    def update(self, columns: Columns, sites: Sequence[Mapping[int, Dimensionality]]) -> None:
        decades = [decade for site in sites for decade in site]
        self.frame(columns, 10.0 ** min(decades), 10.0 ** (max(decades) + 1), "Period (s)")
        rows = []
        for i, site in enumerate(sites):
            left, right = columns.left[i], columns.right[i]
            for decade, found in site.items():
                top, bottom, is_open = 10.0**decade, 10.0 ** (decade + 1), found.most > found.least
                look = DIMENSION_COLOURS[found.least], 0.35 if is_open else 0.85
                text = found.mark if len(sites) <= _MOST_LABELLED else ""
                tip = f"{columns.names[i]}, {top:g} to {bottom:g} s: {found}"
                middle = (left + right) / 2, np.sqrt(top * bottom)
                rows.append((left, right, top, bottom, *middle, *look, text, tip))
        put_rows(self._cells, rows)
