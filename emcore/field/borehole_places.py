"""Where boreholes lie along a line, and which site each known layer belongs to."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emcore.checks import InputError
from emcore.field.boreholes import Borehole, KnownLayer
from emcore.field.location import Location, usual_spacing
from emcore.field.placing import PositionRow, PositionTable
from emcore.field.projection import Line
from emcore.wording import listed

_FAR_OFF = 0.1  # of the line's length


def boreholes_along(
    boreholes: Sequence[Borehole], line: Line, stations: Sequence[str]
) -> tuple[list[Borehole], list[str]]:
    """Each by its position, or else at the site of its name; with notes on those that are not."""
    at_site = {hole: line.distance[i] for i, hole in _by_name(boreholes, stations).items()}
    reach = max(_FAR_OFF * line.length, usual_spacing(line.distance))
    placed, lost, beyond, notes = [], [], [], []
    for number, hole in enumerate(boreholes):
        distance = _distance(hole, line)
        if np.isnan(distance):
            distance = at_site.get(number, np.nan)
        if np.isnan(distance):
            lost.append(hole.name)
        elif not line.distance.min() - reach <= distance <= line.distance.max() + reach:
            beyond.append(hole.name)
        else:
            placed.append(replace(hole, distance=float(distance)))
            if (offset := _offset(hole, line)) > reach:
                notes.append(f"{hole.name} lies {offset:.0f} m off the line.")
            ground = line.location_at(distance).elevation
            apart = 0 if ground is None or hole.elevation is None else abs(hole.elevation - ground)
            if apart > hole.layers[-1].bottom:
                notes.append(
                    f"{hole.name}'s top is {apart:.0f} m from the ground: check its datum."
                )
    if lost:
        notes.append(
            f"Not drawn: {listed(lost)}. A log needs the name of a site, a distance, or "
            "coordinates of the kind that the sites have."
        )
    if beyond:
        notes.append(f"Not drawn, as beyond the ends of the line: {listed(beyond)}.")
    return placed, notes


def known_at_sites(
    boreholes: Sequence[Borehole],
    line: Line,
    stations: Sequence[str],
    resistivity: float | None = None,
) -> tuple[dict[str, tuple[KnownLayer, ...]], list[str]]:
    """The layers to hold at each site: of its own name, or else from within half a spacing of it.

    `resistivity` (Ω·m) is for layers that have none, and is refused unless each site has one layer.
    """
    owners = _by_name(boreholes, stations)
    notes = []
    for site, (number, apart) in _nearest(boreholes, set(owners.values()), line).items():
        if site not in owners:
            owners[site] = number
            notes.append(
                f"{boreholes[number].name} is held at {stations[site]}, {apart:.0f} m away."
            )
    if not owners:
        raise InputError(
            f"the known layers are at {listed([hole.name for hole in boreholes], 5)}, but no site "
            "has such a name or lies near one"
        )
    if unused := [hole.name for i, hole in enumerate(boreholes) if i not in owners.values()]:
        notes.append(f"No site takes the known layers of {listed(unused)}.")
    known = {stations[site]: _held(boreholes[i], resistivity) for site, i in sorted(owners.items())}
    return known, [f"Known layers are held fixed at {listed(list(known))}.", *notes]


def _held(hole: Borehole, resistivity: float | None) -> tuple[KnownLayer, ...]:
    first, last = hole.layers[0], hole.layers[-1]
    if resistivity is not None and any(layer.resistivity is None for layer in hole.layers):
        if len(hole.layers) > 1:
            raise InputError(
                f"{hole.name} has several layers, which one resistivity cannot suit: give each its "
                "own in the table"
            )
        return (replace(first, resistivity=resistivity),)
    if len(hole.layers) > 1 and last.resistivity is None and last.top == hole.layers[-2].bottom:
        return hole.layers[:-1]  # the end of a hole is no interface
    return hole.layers


def _by_name(boreholes: Sequence[Borehole], stations: Sequence[str]) -> dict[int, int]:
    """For each site that has one, the borehole of its name, matched as positions are."""
    rows = [PositionRow((hole.name,), Location(distance=i), {}) for i, hole in enumerate(boreholes)]
    matched = (
        PositionTable("", rows).match({name: [name] for name in stations}).rows if rows else {}
    )
    return {
        site: int(matched[name].location.distance or 0)
        for site, name in enumerate(stations)
        if name in matched
    }


def _nearest(
    boreholes: Sequence[Borehole], taken: set[int], line: Line
) -> dict[int, tuple[int, float]]:
    """For each site that has one near, that borehole and how far (m) it is."""
    found: dict[int, tuple[int, float]] = {}
    reach = 0.501 * usual_spacing(line.distance)
    for number, hole in enumerate(boreholes):
        apart = np.hypot(line.distance - _distance(hole, line), _offset(hole, line))
        site = int(apart.argmin())
        if number not in taken and apart[site] < found.get(site, (0, reach))[1]:
            found[site] = number, float(apart[site])
    return found


def _distance(hole: Borehole, line: Line) -> float:
    return line.distance_of(hole.location._replace(distance=hole.distance))


def _offset(hole: Borehole, line: Line) -> float:
    place = line.map.place(hole.location)
    return 0.0 if np.isnan(place) else abs(place - line.place_at(_distance(hole, line)))
