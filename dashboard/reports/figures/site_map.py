"""A map of the sites."""

from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from dashboard.plots.geometry import length_unit
from dashboard.plots.style import BLUE, GREY, INK, series_marker
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.figures.canvas import add_legend, label_axes, new_figure, new_panel
from dashboard.reports.figures.lettering import AS_TYPED, SMALL, shortened, width_of
from emcore import InputError
from emcore.checks import Array
from emcore.field.location import UTM, utm_projection
from emcore.field.projection import SiteMap, site_map
from emcore.field.site import Site

_WIDEST_UTM = 1e6  # m
_LONGEST_NAME = 16
_CLEAR = 4.0  # points from a site to its name


def map_figure(sites: Mapping[str, Site], settings: FigureSettings) -> Figure:
    """Of those that have a position, at one scale both ways. `sites` go by the names to write."""
    on_map = site_map(list(sites.values()))
    if not on_map.has_north:
        raise InputError("no site has a position on a map")
    shown = dict(compress(sites.items(), np.isfinite(on_map.places)))
    places, labels = _grid(on_map, list(shown.values()))
    width, height = np.ptp(places.imag), np.ptp(places.real)
    unit, metres = length_unit(max(width, height))
    shape = np.clip(height / width if width else 1, 0.3, 0.6)
    figure = new_figure(settings, 1.5 + shape * settings.width)
    panel, places = new_panel(figure, 111), places / metres
    methods = np.array([site.method for site in shown.values()])
    for number, method in enumerate(dict.fromkeys(methods)):
        own, marker = places[methods == method], series_marker(number).matplotlib
        label = method if (methods != method).any() else ""
        panel.plot(own.imag, own.real, marker, color=BLUE, markersize=4, label=label)
    label_axes(panel, *(f"{label} ({unit})" for label in labels))
    add_legend(figure)
    _frame(panel, places, least=100 / metres)
    _point_north(panel)
    if settings.site_names:
        _name_sites(panel, list(shown), places)
    return figure


def _grid(on_map: SiteMap, sites: list[Site]) -> tuple[Array, tuple[str, str]]:
    """North + i·east (m) on a grid that a reader can find again, with the names of its axes."""
    places = on_map.places[np.isfinite(on_map.places)]
    if on_map.origin is None:
        return places, ("x, east", "y, north")
    latitude, longitude = on_map.origin
    if abs(latitude) > 80 or np.abs(places).max() > _WIDEST_UTM:
        return places, (f"East of {longitude:.3f}°", f"North of {latitude:.3f}°")
    centre = UTM.of(on_map.origin)
    degrees = np.array([(site.latitude, site.longitude) for site in sites])
    easting, northing = utm_projection(centre.zone, centre.is_south)(*degrees.T[::-1])
    zone = f"UTM zone {centre.zone}{'S' if centre.is_south else 'N'}"
    return northing + 1j * easting, (f"Easting in {zone}, WGS 84", "Northing")


def _frame(panel: Any, places: Array, least: float) -> None:
    """The layout depends on the ticks, so it is made twice."""
    centre = (
        (places.real.min() + places.real.max()) / 2,
        (places.imag.min() + places.imag.max()) / 2,
    )
    spans = np.array([np.ptp(places.real), np.ptp(places.imag)])
    for _ in range(2):
        size = panel.bbox.size[::-1]
        half = size * 0.62 * (max(spans / size) or least / size.min())
        panel.set_ylim(centre[0] - half[0], centre[0] + half[0])
        panel.set_xlim(centre[1] - half[1], centre[1] + half[1])
        panel.figure.get_layout_engine().execute(panel.figure)
    panel.set_aspect("equal")


def _point_north(panel: Any) -> None:
    panel.annotate(
        "N",
        (0.03, 0.97),
        (0, -24),
        xycoords="axes fraction",
        textcoords="offset points",
        arrowprops={"arrowstyle": "-|>", "color": GREY, "linewidth": 0.7},
        ha="center",
        fontsize=SMALL,
        color=INK,
    )


def _name_sites(panel: Any, names: list[str], places: Array) -> None:
    """Each on the first side of its site that is free. One that has no room is left out."""
    points_a_pixel = 72 / panel.figure.dpi
    points = panel.transData.transform(np.c_[places.imag, places.real]) * points_a_pixel
    frame = Bbox(panel.bbox.get_points() * points_a_pixel)
    taken = [Bbox([point - 2, point + 2]) for point in points]
    for name, place, point in zip(names, places, points, strict=True):
        words = shortened(name, _LONGEST_NAME)
        size = np.array([width_of(words, SMALL) + 2, SMALL + 1])
        for side in (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (1, -1), (-1, 1):
            offset = side * (size / 2 + _CLEAR / np.hypot(*side))
            box = Bbox([point + offset - size / 2, point + offset + size / 2])
            is_inside = frame.contains(*box.min) and frame.contains(*box.max)
            if is_inside and not box.count_overlaps(taken):
                taken.append(box)
                look = {"ha": "center", "va": "center", "fontsize": SMALL, **AS_TYPED}
                at = place.imag, place.real
                panel.annotate(words, at, tuple(offset), textcoords="offset points", **look)
                break
