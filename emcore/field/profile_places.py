"""Where the sites of a profile lie across its strike, and what that strike is."""

from collections.abc import Sequence

import numpy as np

from emcore.checks import Array, InputError, check_range
from emcore.field.frame import model_place
from emcore.field.location import Location, flat_places, heading, line_azimuth, map_place
from emcore.field.mt import MTSite
from emcore.field.projection import LONGEST_LINE, line_of

_SQUARE = "square to the line of sites"


def square_strike(sites: list[MTSite]) -> tuple[float, str]:
    """The strike that is square to the line of sites, and those words for it."""
    return round(_square_to(_places(sites, None)), 1), _SQUARE


def project_sites(
    sites: list[MTSite], strike: float | None, origin: str
) -> tuple[Array, float, list[str]]:
    """Each site's y (m), the strike, and notes. `origin` says where a given strike comes from."""
    if strike is not None:
        check_range(strike, "the strike (degrees)", -360, 360)
    place = _places(sites, strike)
    place -= place.mean()
    if np.abs(place).max() < 1:
        raise InputError("the sites all have the same position")
    square = _square_to(place)
    if strike is None and any(np.isnan(site.impedance[:, 0, 0]).all() for site in sites):
        strike, origin = float(sites[0].rotation[0]), "as the data lie, for want of full tensors"
    elif strike is None:
        strike, origin = round(square, 1), _SQUARE
    turned = place * np.exp(-1j * np.radians(strike))
    length, spread = np.ptp(turned.imag) / 1e3, np.ptp(turned.real) / 1e3
    if max(length, spread) > LONGEST_LINE / 1e3:
        raise InputError(
            f"the sites are {max(length, spread):.0f} km apart, too far to be one line"
        )
    if spread > 10 * length:
        raise InputError(
            f"a strike of {strike:g}° runs along the line: square to it is {square:z.0f}°"
        )
    notes = [
        f"Strike is {strike:zg}° east of north, {origin}. The profile is {length:.3g} km long, "
        f"and runs towards {(strike + 90) % 360:.0f}°."
    ]
    if spread > length / 2:
        notes.append(f"The sites spread {spread:.3g} km along strike, which a section ignores.")
    return turned.imag - turned.imag.min(), strike, notes


def along_profile(
    points: Sequence[Location], sites: list[MTSite], y: Array, strike: float
) -> Array:
    """Points on the map are projected as the sites are; distances are those of their line."""
    line = line_of(sites, strike + 90)
    if line.azimuth is None or any(np.isnan(line.map.place(point)) for point in points):
        line = line_of(sites)
        points = [Location(distance=point.distance) for point in points]
    distances = np.array([line.distance_of(point) for point in points])
    if np.isnan(distances).any():
        raise InputError(
            f"the sites are placed by {line.map.kind}, so each point of the topography needs "
            "the same, or a distance along the line"
        )
    return np.polyval(np.polyfit(line.distance, y, 1), distances)


def _square_to(places: Array) -> float:
    """The azimuth that is square to the line of best fit, from −90° to 90°."""
    return line_azimuth(places) % 180 - 90


def _places(sites: list[MTSite], strike: float | None) -> Array:
    """North + i·east (m), so that an angle is an azimuth."""
    locations = [site.location for site in sites]
    if all(location.has_degrees for location in locations):
        return flat_places(locations)
    if all(location.has_metres for location in locations):
        return np.array([map_place(location) for location in locations])
    if not all(site.position for site in sites):
        if all(site.distance is not None for site in sites):
            # With no map, the line is square to the strike, or else to the data's x.
            across = heading((sites[0].rotation[0] if strike is None else strike) + 90)
            return across * np.array([site.distance for site in sites])
        raise InputError(
            "the sites have different kinds of position, such as LAT and LONG for some and metres "
            "for others: give a table of positions for all"
        )
    return np.array([model_place(site) for site in sites])
