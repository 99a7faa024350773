"""Sites on a flat map, to one scale both ways. It needs no tiles, and so no network."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from bokeh.events import Tap
from bokeh.models import BasicTickFormatter, BoxZoomTool, DataRange1d, NoOverlap

from dashboard.plots.along_line import as_plain_label, on_dragged_box
from dashboard.plots.base import Axis, Plot, put, put_rows
from dashboard.plots.colour_scale import ColourKey, Scale
from dashboard.plots.cursor import Cursor, Stop
from dashboard.plots.geometry import length_unit
from dashboard.plots.phase_tensors import EllipseGlyphs
from dashboard.plots.style import BLUE, GREY, INK, Pen
from emcore.checks import Array
from emcore.field.location import heading
from emcore.field.projection import Line, SiteMap
from emcore.tensor.ellipses import Ellipses
from emcore.wording import significant

LINE_PEN = Pen("The line", BLUE, width=1.5)
OFFSET_PEN = Pen("From a site to the line", GREY, "dotted", 1)
REAL_PEN = Pen("Real arrows", INK, width=1.8)
IMAGINARY_PEN = Pen("Imaginary arrows", "#009E73", width=1.2)
_NEAR = 0.04  # of the map's size: how close a click must come, and two names may not


class FlatMap(Plot):
    def __init__(self, name: str, title: str) -> None:
        x, y = Axis("East", step=0), Axis("North", step=0)
        fitted: Any = [DataRange1d(range_padding=0.25), DataRange1d(range_padding=0.25)]
        x.range, y.range = fitted
        super().__init__(name, title, x, y)
        self.figure.update(match_aspect=True, min_border_left=78)  # a northing has 7 figures
        self.figure.select_one(BoxZoomTool).match_aspect = True
        self.figure.axis.formatter = BasicTickFormatter(use_scientific=False)
        self.figure.axis.major_label_policy = NoOverlap()
        self._metres = 1.0
        self._size = 1.0  # in the map's unit

    def frame(self, on_map: SiteMap) -> Array:
        """Label the axes, and give the places in their unit."""
        known = on_map.places[np.isfinite(on_map.places)]
        span = float(np.abs(known - known.mean()).max()) * 2 if known.size else 0.0
        unit, self._metres = length_unit(span)
        self._size = span / self._metres or 1.0
        east, north = "x, east", "y, north"
        if on_map.origin:
            latitude, longitude = on_map.origin
            east = f"East of {abs(longitude):.4f}° {'W' if longitude < 0 else 'E'}"
            north = f"North of {abs(latitude):.4f}° {'S' if latitude < 0 else 'N'}"
        elif not on_map.has_north:
            east, north = "Distance", "Off the line"
        self.figure.xaxis.axis_label = f"{east} ({unit})"
        self.figure.yaxis.axis_label = f"{north} ({unit})"
        return on_map.places / self._metres


class SitesMap(FlatMap):
    """`on_site` gets the number of a clicked site, and `on_box` those within a dragged box."""

    def __init__(
        self,
        name: str,
        on_site: Callable[[int], object],
        on_box: Callable[[Sequence[int]], object],
    ) -> None:
        super().__init__(name, "Map")
        self._on_site, self._on_box = on_site, on_box
        self._places = np.empty(0, complex)
        self._sites = self.source("sites", "x", "y", "fill", "label", "tip")
        sites = self.figure.scatter(
            "x", "y", source=self._sites, marker="triangle", size=10, fill_color="fill", color=INK
        )
        self._labels = self.figure.text(
            "x", "y", "label", source=self._sites, anchor="center_left", text_font_size="11px"
        ).glyph
        self._labels.text_color = INK
        self.hover(sites, [("", "@tip")])
        self.figure.on_event(Tap, self._tapped)
        on_dragged_box(self.figure, self._dragged, "Choose the sites of the line")
        prompt = "The arrow keys choose a site; Enter puts it on the line or takes it off"
        self.cursor: Cursor = Cursor(self.figure, prompt, self._stops)

    def update(
        self, on_map: SiteMap, names: Sequence[str], on_line: Array, line: Line | None
    ) -> None:
        """`line` is that of the sites for which `on_line` is true."""
        self._places = places = self.frame(on_map)
        put(
            self._sites,
            x=places.imag,
            y=places.real,
            fill=np.where(on_line, BLUE, "white").tolist(),
            label=self._spaced(names),
            tip=[
                n if is_on else f"{n}, not on the line"
                for n, is_on in zip(names, on_line, strict=True)
            ],
        )
        # Names stand square to the line, where they do not run into each other.
        azimuth = 90 if line is None or line.azimuth is None else line.azimuth
        angle = np.radians((90 - azimuth) % 180 - 90)
        self._labels.update(angle=angle, x_offset=9 * np.cos(angle), y_offset=-9 * np.sin(angle))
        self._draw_line(on_map, places[on_line], line)
        self.cursor.refresh()

    def _spaced(self, names: Sequence[str]) -> list[str]:
        """Without those that would be printed over another."""
        labels, taken = [], list[complex]()
        for name, place in zip(names, self._places, strict=True):
            has_room = np.all(np.abs(np.array(taken) - place) > _NEAR * self._size)
            labels.append(as_plain_label(name) if has_room else "")
            if has_room and np.isfinite(place):
                taken.append(place)
        return labels

    def _draw_line(self, on_map: SiteMap, sites: Array, line: Line | None) -> None:
        if line is None or line.azimuth is None:
            self.draw_lines([])
            return
        feet = line.map.places - 1j * line.offset * heading(line.azimuth)
        feet = np.array([on_map.place_from(line.map, foot) for foot in feet]) / self._metres
        ties = np.column_stack([sites, feet, np.full(feet.size, complex(np.nan, np.nan))]).ravel()
        feet = feet[line.order]
        self.draw_lines([(OFFSET_PEN, ties.imag, ties.real), (LINE_PEN, feet.imag, feet.real)])

    def _tapped(self, at: Any) -> None:
        apart = np.nan_to_num(np.abs(self._places - complex(at.y, at.x)), nan=np.inf)
        if apart.size and apart.min() < _NEAR * self._size:
            self._on_site(int(apart.argmin()))

    def _dragged(self, across: tuple[float, float], up: tuple[float, float]) -> None:
        x, y = self._places.imag, self._places.real
        is_within = (across[0] <= x) & (x <= across[1]) & (up[0] <= y) & (y <= up[1])
        if is_within.any():
            self._on_box(np.flatnonzero(is_within).tolist())

    def _stops(self) -> list[Stop]:
        tips = self._sites.data["tip"]
        return [
            Stop(place.imag, place.real, tips[number], partial(self._on_site, number))
            for number, place in enumerate(self._places)
            if np.isfinite(place)
        ]


class TensorMap(FlatMap):
    """Ellipses and induction arrows at one period."""

    def __init__(self, name: str) -> None:
        super().__init__(name, "")
        self._key = ColourKey(self.figure, has_bar=False)  # the pseudosection beside it has it
        self._sites = self.source("sites", "x", "y")
        self.figure.scatter("x", "y", source=self._sites, size=3, color=GREY)
        self._ellipses = EllipseGlyphs(self, self._key.fill)
        self._arrows = self.source(
            "arrows", "x0", "y0", "x", "y", "angle", "colour", "width", "tip"
        )
        self.figure.segment(
            "x0", "y0", "x", "y", source=self._arrows, color="colour", line_width="width"
        )
        heads = self.figure.scatter(
            "x", "y", source=self._arrows, marker="triangle", angle="angle", size=6, color="colour"
        )
        self.hover(heads, [("", "@tip")])
        self._legend = self.source("arrow-scale", "x", "y", "text")
        self.figure.text(
            "x", "y", "text", source=self._legend, text_font_size="11px", y_offset=-6, color=INK
        )

    def update(
        self,
        on_map: SiteMap,
        ellipses: dict[int, tuple[Ellipses, int]],
        arrows: dict[int, tuple[complex, complex]],
        colour: str,
        scale: Scale,
    ) -> None:
        """By each site's number: its ellipses with the index of one, and its two arrows."""
        places = self.frame(on_map)
        self._key.show(scale)
        put(self._sites, x=places.imag, y=places.real)
        placed = [(places[i].imag, places[i].real, *own) for i, own in ellipses.items()]
        self._ellipses.update(placed, colour, float(np.clip(330 / places.size, 11, 30)))
        self._draw_arrows(places, arrows)

    def _draw_arrows(self, places: Array, arrows: dict[int, tuple[complex, complex]]) -> None:
        drawn, legend = [], []
        if arrows:
            # The length that a seventh of the map stands for. A wild arrow must not set it.
            usual = significant(max(np.percentile(np.abs(list(arrows.values())), 90), 0.1), 1)
            stretch = self._size / 7 / usual
            for i, (real, imaginary) in arrows.items():
                drawn += [(IMAGINARY_PEN, places[i], imaginary), (REAL_PEN, places[i], real)]
            corner = complex(np.nanmin(places.real) - self._size / 3, np.nanmin(places.imag))
            drawn.append((REAL_PEN, corner, 1j * usual))
            legend = [(corner.imag, corner.real, f"A tipper of {usual:g}")]
        rows = []
        for pen, start, arrow in drawn:
            end, angle = start + stretch * arrow, float(np.angle(arrow))
            tip = f"{pen.label[:-1]}: {abs(arrow):.2f} towards {np.degrees(angle) % 360:.0f}°"
            ends = start.imag, start.real, end.imag, end.real
            rows.append((*ends, -angle, pen.colour, pen.width, tip))
        put_rows(self._arrows, rows)
        put_rows(self._legend, legend)
