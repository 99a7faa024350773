"""MT sites on one flat map, as a modelling program needs them."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.field.frame import frame_of, model_place
from emcore.field.location import (
    Degrees,
    centre_of,
    degrees_of,
    heading,
    line_azimuth,
    map_place,
    metres_from,
    moved,
)
from emcore.field.mt import MTSite
from emcore.io.formats.report import Report

MADE_UP = "positions made up"  # in a comment of a file whose sites had none
_SPACING = 1000.0  # m, between sites that have no positions
_LARGEST_LOCAL = 1e5  # m: coordinates beyond this are a national grid's, and are centred


class Layout(NamedTuple):
    """`places` are north + i·east, and `depths` below sea level, in m.

    They count from `origin`, or else from the point `shift` of the user's own map. If the sites
    keep the frame of the modelling file that they came from, `azimuth` is that of its x.
    """

    sites: list[MTSite]
    places: Array
    depths: Array
    origin: Degrees | None = None
    shift: complex = 0j
    azimuth: float | None = None
    is_made_up: bool = False


def made_up_note(lines: list[str]) -> list[str]:
    """For a reader, whose file may be one of ours."""
    if any(MADE_UP in line.lower() for line in lines[:5]):
        return ["The file says that its sites' positions are made up."]
    return []


def lay_out(sites: Sequence[MTSite], report: Report) -> Layout:
    """By whichever kind of position the most sites have. The others are named and left out."""
    in_degrees = [site for site in sites if site.location.has_degrees]
    on_map = [site for site in sites if site.location.has_metres]
    in_frame = _in_one_frame(sites)
    most = max(len(in_frame), len(in_degrees), len(on_map))
    if most == 0:
        return _in_a_row(list(sites), report)
    if len(in_frame) == most and len(on_map) < most:
        layout = _from_frame(in_frame, report)
    elif len(in_degrees) == most:
        layout = _from_degrees(in_degrees, report)
    else:
        layout = _from_map(on_map, report)

    placed = set(layout.sites)
    for site in sites:
        if site in placed:
            continue
        if site.location.has_degrees or site.location.has_metres or site.position:
            report.leave_out(f"{site.station} has a position, but not on the other sites' map")
        else:
            report.leave_out(f"{site.station} has no position")
    counts = Counter(np.round(layout.places, 1).tolist())
    for site, place in zip(layout.sites, np.round(layout.places, 1).tolist(), strict=True):
        if counts[place] > 1:
            report.note("The position is the same as another site's.", site)
    return layout


def line_strike(places: Array) -> float | None:
    """The azimuth square to the line of best fit, from -90° up to 90°. None for one point."""
    if np.abs(places - places.mean()).max() < 1:
        return None
    return round(line_azimuth(places), 1) % 180 - 90


def _in_one_frame(sites: Sequence[MTSite]) -> list[MTSite]:
    """The most that share the origin of a modelling file, unless it fails to tell them apart."""
    groups: dict[Degrees | None, list[MTSite]] = {}
    for site in sites:
        if site.position:
            groups.setdefault(frame_of(site).origin, []).append(site)
    largest = max(groups.values(), key=len, default=[])
    if len(largest) > 1 and len({site.position for site in largest}) == 1:
        return []
    if len({model_place(site) for site in largest}) < len({site.location[:2] for site in largest}):
        return []
    return largest


def _from_frame(sites: list[MTSite], report: Report) -> Layout:
    places = np.array([model_place(site) for site in sites])
    first = sites[0]
    origin = frame_of(first).origin
    if origin is None and first.location.has_degrees:
        origin = moved(degrees_of(first.location), -places[0])
    depths = _depths(sites, places, report)
    return Layout(sites, places, depths, origin=origin, azimuth=frame_of(first).azimuth)


def _from_degrees(sites: list[MTSite], report: Report) -> Layout:
    points = [degrees_of(site.location) for site in sites]
    latitude, longitude = centre_of(points)
    origin = round(latitude, 6), round(longitude, 6)
    places = np.array([metres_from(origin, point) for point in points])
    report.note(f"x and y count from latitude {origin[0]}, longitude {origin[1]}, on WGS 84.")
    return Layout(sites, places, _depths(sites, places, report), origin=origin)


def _from_map(sites: list[MTSite], report: Report) -> Layout:
    places = np.array([map_place(site.location) for site in sites])
    shift = complex(np.round(places.mean())) if np.abs(places).max() > _LARGEST_LOCAL else 0j
    report.note(
        f"x and y count from easting {shift.imag:.0f}, northing {shift.real:.0f} of the sites' "
        "own map, whose north is taken as true."
    )
    return Layout(sites, places - shift, _depths(sites, places, report), shift=shift)


def _in_a_row(sites: list[MTSite], report: Report) -> Layout:
    """For sites of which none has a position. At one point, a program could not tell them apart."""
    x = heading(sites[0].rotation[0])
    numbers = [site.extras.get("zonge") for site in sites]
    places = _SPACING * np.arange(len(sites)) * 1j * x
    if len(sites) == 1:
        report.note(f"{sites[0].station} has no position, and is put at x = y = 0.")
    elif None not in numbers and len(set(numbers)) == len(sites):
        places = np.array(numbers) * x
        report.note(
            "No site has a position, so the station numbers are taken as metres along the line, "
            "which is taken to run along Ex."
        )
    else:
        for site in sites:
            report.note(
                f"There is no position. The sites are put in a row, {_SPACING:g} m apart in the "
                "order given: correct that before you model them.",
                site,
            )
    return Layout(sites, places, _depths(sites, places, report), is_made_up=len(sites) > 1)


def _depths(sites: list[MTSite], places: Array, report: Report) -> Array:
    depths = np.full(len(sites), np.nan)
    for i, site in enumerate(sites):
        if site.elevation is not None:
            depths[i] = -site.elevation
        elif site.position:
            depths[i] = site.position[2]
    known = np.flatnonzero(~np.isnan(depths))
    if not known.size:
        report.note("No elevation is known, so z is 0.")
        return np.zeros(len(sites))
    for i in np.flatnonzero(np.isnan(depths)).tolist():
        depths[i] = depths[known[np.abs(places[known] - places[i]).argmin()]]
        report.note("There is no elevation, so the nearest site's is written.", sites[i])
    if depths.any() and not all(site.position for site in sites):
        report.note(
            "z is the depth below sea level, so it is negative on land. Give the model the same "
            "datum, and a surface that passes through the sites."
        )
    return depths
