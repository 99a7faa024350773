"""The ground and the sea along a profile, from its sites' elevations or a table of topography."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from emcore.checks import Array, InputError
from emcore.earth.section import Surface
from emcore.field.location import DEEPEST_SEA, HIGHEST_LAND
from emcore.wording import listed

_LOWEST_LAND = -450  # m: the shore of the Dead Sea, with room for its fall
_CLIFF = np.tan(np.radians(60))
_FAR_FROM_ZERO = 50  # m: between neighbours this high or deep, a 0 stands for "unknown"
_ODD_HEIGHT = 300  # m off the neighbours' line ...
_ODD_TIMES = 8  # ... and this many times the usual departure
_KNOTS_A_SITE = 4  # in a table's surface
_BEND = 0.04  # between the straight pieces of a curve: the mesh takes more for a corner


class Ground(NamedTuple):
    """`warnings` are what the user should look into before trusting the section.

    `lowest` is the least elevation that was given: the curve between them may dip further.
    """

    surface: Surface
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    lowest: float = 0.0


def level_ground(elevation: Array) -> Ground:
    known, note = elevation[np.isfinite(elevation)], "Flat ground is assumed"
    if known.any():
        note += f", and the sites' elevations, {_span(known)}, are not used"
    return Ground(Surface(), [f"{note}."])


def ground_at_sites(y: Array, elevation: Array, names: Sequence[str]) -> Ground:
    """A smooth surface through the sites, at rising `y`. NaN is an unknown elevation.

    It has no corners, since at one the field across strike is either zero or infinite.
    """
    if not np.nan_to_num(elevation).any():
        return Ground(Surface(), ["The sites have no elevations, so the ground is taken as flat."])
    elevation, warnings = _believable(y, elevation, np.array(names))
    known = np.isfinite(elevation)
    if not known.any():
        return Ground(Surface(), ["The ground is taken as flat."], warnings)
    places, heights, cliffs = _without_cliffs(y[known], elevation[known], np.array(names)[known])
    note = f"The ground follows the sites' elevations, {_span(elevation[known])}."
    surface = _curve(*_levelled_off(places, heights))
    return Ground(surface, [note], warnings + cliffs, heights.min())


def ground_from_table(
    places: Array, heights: Array, y: Array, elevation: Array, names: Sequence[str]
) -> Ground:
    """A table's points at `places` along the profile, with its corners rounded."""
    order = np.argsort(places, kind="stable")
    places, heights = places[order], heights[order]
    beyond = (y < places[0] - 0.01 * np.ptp(y)) | (y > places[-1] + 0.01 * np.ptp(y))
    reach = f"runs from {places[0]:z.0f} to {places[-1]:z.0f} m along the profile"
    if places[-1] < y[0] or places[0] > y[-1] or np.ptp(places) < np.ptp(y) / 100:
        raise InputError(
            f"the topography {reach}, and the sites from 0 to {y[-1]:.0f} m: check its units, "
            "and where its distances start"
        )
    _refuse_a_map(places, heights)
    spacing = max(np.median(np.diff(y)), np.ptp(y) / (2 * y.size)) / _KNOTS_A_SITE
    knots = _knots(y, spacing, places)
    surface = _curve(knots, _means_about(knots, places, heights))
    note = (
        f"The ground follows the table of topography, {_span(heights)}, "
        f"averaged over {spacing:.3g} m."
    )
    warnings = _disagreement(surface, y, elevation, np.array(names))
    if beyond.any():
        off = listed(np.array(names)[beyond].tolist())
        warnings.append(f"The topography {reach}, so the ground is level at {off}.")
    return Ground(surface, [note], warnings, heights.min())


def flooded(ground: Ground, sea: bool | None, resistivity: float) -> Ground:
    """With a sea below elevation 0 if `sea`; or, by default, if no land lies so low."""
    surface, notes, warnings = ground.surface, list(ground.notes), list(ground.warnings)
    lowest = ground.lowest
    below = f"The ground reaches {-lowest:.4g} m below sea level"
    if lowest >= 0:
        if sea:
            raise InputError(
                "a sea is asked for, but no ground lies below sea level: on the seafloor, "
                "elevations are negative"
            )
        return ground
    if sea is None and lowest < _LOWEST_LAND:
        sea = True
        warnings.append(
            f"{below}, lower than any land, so it is taken to lie under a sea. If these are "
            "depths in a model's own frame, set the sea to no."
        )
    elif sea is None:
        warnings.append(
            f"{below}, and is taken as dry land. If that is the seafloor, set the sea to yes."
        )
    elif not sea:
        notes.append(f"{below}, and is dry, as you set it.")
    if sea:
        surface = Surface(surface.y, surface.depth, resistivity)
        notes.append(f"A sea of {resistivity:g} Ω·m is held fixed over all that is below 0 m.")
    return Ground(surface, notes, warnings, lowest)


def _span(heights: Array) -> str:
    low, high = (f"{height:z.0f}" for height in (heights.min(), heights.max()))
    return f"level at {low} m" if low == high else f"from {low} to {high} m"


def _believable(y: Array, elevation: Array, names: Array) -> tuple[Array, list[str]]:
    """The elevations with NaN for those that cannot be right, and the warnings on them."""
    elevation, warnings = elevation.copy(), []

    def set_aside(which: Array, why: str) -> None:
        if which.any():
            warnings.append(
                f"{listed(names[which].tolist())}: {why}, so the ground there follows the other "
                "sites."
            )
        elevation[which] = np.nan

    set_aside(np.isnan(elevation), "no elevation is given")
    set_aside(
        (elevation < DEEPEST_SEA) | (elevation > HIGHEST_LAND), "no place has such an elevation"
    )
    set_aside(_placeholders(elevation), "an elevation of exactly 0 is taken for a placeholder")
    set_aside(_spikes(y, elevation), "the elevation makes a spike steeper than 60°")
    if (odd := _odd_one(y, elevation)) is not None:
        warnings.append(
            f"{names[odd]}: its elevation of {elevation[odd]:.0f} m is far from its neighbours'. "
            "It is used: check it, and its unit."
        )
    return elevation, warnings


def _placeholders(elevation: Array) -> Array:
    """Zeros, unless the ground comes down to them: then they are a shore, or a plain."""
    is_zero, others = elevation == 0, np.nan_to_num(elevation) != 0
    if not (is_zero.any() and others.any()):
        return np.zeros(elevation.size, bool)
    heights = elevation[others]
    nearest = max(heights.min(), -heights.max(), 0)
    return is_zero & (nearest > max(_FAR_FROM_ZERO, np.ptp(heights) / 2))


def _spikes(y: Array, elevation: Array) -> Array:
    """Sites with a cliff to either side, up and then down; at an end, the one cliff will do."""
    spikes, known = np.zeros(y.size, bool), np.flatnonzero(np.isfinite(elevation))
    if known.size < 3:
        return spikes
    run = np.maximum(np.diff(y[known]), np.median(np.diff(y[known])) / 2)
    rise = np.diff(elevation[known])
    cliff = np.sign(rise) * (np.abs(rise) > _CLIFF * run)
    spikes[known[1:-1]] = cliff[:-1] * cliff[1:] < 0
    spikes[known[[0, -1]]] = (cliff[[0, -1]] != 0) & (cliff[[1, -2]] == 0)
    return spikes


def _odd_one(y: Array, elevation: Array) -> int | None:
    known = np.flatnonzero(np.isfinite(elevation))
    if known.size < 5:
        return None
    others = (np.delete(known, i) for i in range(known.size))
    expected = [np.interp(y[i], y[o], elevation[o]) for i, o in zip(known, others, strict=True)]
    off = np.abs(elevation[known] - expected)
    is_odd = off.max() > max(_ODD_HEIGHT, _ODD_TIMES * np.median(off))
    return int(known[off.argmax()]) if is_odd else None


def _without_cliffs(y: Array, heights: Array, names: Array) -> tuple[Array, Array, list[str]]:
    """Sites that lie side by side along strike can differ in height. They share their mean."""
    groups = [[i] for i in range(y.size)]
    warnings = []
    touching = np.ptp(y) / (20 * y.size)
    while True:
        places, means = np.transpose([(y[each].mean(), heights[each].mean()) for each in groups])
        run, rise = np.diff(places), np.abs(np.diff(means))
        too_close = np.flatnonzero((run <= touching) | (rise > _CLIFF * run))
        if not too_close.size:
            break
        first = too_close[run[too_close].argmin()]
        groups[first : first + 2] = [groups[first] + groups[first + 1]]
    if merged := [i for each in groups if np.ptp(heights[each]) > touching for i in each]:
        warnings.append(
            f"{listed(names[merged].tolist())}: the ground between these would be a cliff, so it "
            "passes through their mean elevation."
        )
    return places, means, warnings


def _levelled_off(places: Array, heights: Array) -> tuple[Array, Array]:
    """The slope at each end dies away over one more gap, so that no end site is on a bend."""
    if places.size < 2:
        return places, heights
    return (
        np.r_[2 * places[0] - places[1], places, 2 * places[-1] - places[-2]],
        np.r_[1.5 * heights[0] - heights[1] / 2, heights, 1.5 * heights[-1] - heights[-2] / 2],
    )


def _curve(places: Array, heights: Array) -> Surface:
    """A cubic spline in short straight pieces, with its slopes held back from wild swings."""
    if not np.ptp(heights):
        return Surface(places[:1], -heights[:1])
    run, rise = np.diff(places), np.abs(np.diff(heights))
    steepest = 3 * np.maximum(rise[:-1], rise[1:]) / np.maximum(run[:-1], run[1:])
    slopes = scipy.interpolate.CubicSpline(places, heights, bc_type="clamped")(places[1:-1], 1)
    spline = scipy.interpolate.CubicHermiteSpline(
        places, heights, np.r_[0, slopes.clip(-steepest, steepest), 0]
    )
    points = [places[:1]]
    for start, stop in pairwise(places):
        curvature = np.abs(spline([start, np.nextafter(stop, start)], 2)).max()
        pieces = max(int(np.ceil(curvature * (stop - start) / _BEND)), 8)
        points.append(np.linspace(start, stop, pieces + 1)[1:])
    y = np.concatenate(points)
    return Surface(y, -spline(y))


def _refuse_a_map(places: Array, heights: Array) -> None:
    """Points from all over a map, once they are projected, go up and down without going along."""
    if np.abs(np.diff(heights)).sum() > _CLIFF * np.ptp(places):
        raise InputError(
            "the topography is steeper than 60° on average: give the points of one line, not of "
            "a map, and check its units"
        )


def _knots(y: Array, spacing: float, places: Array) -> Array:
    """Even under the sites, and ever wider apart from there to beyond the table's ends."""
    inner = np.linspace(y[0], y[-1], round(np.ptp(y) / spacing) + 1)
    outward = spacing * np.cumsum(1.2 ** np.arange(80))
    left, right = (
        outward[: np.searchsorted(outward, reach) + 2]
        for reach in (y[0] - places[0], places[-1] - y[-1])
    )
    return np.r_[y[0] - left[::-1], inner, y[-1] + right]


def _means_about(knots: Array, places: Array, heights: Array) -> Array:
    """The table's mean height over each knot's share of the profile."""
    shares = np.linspace(-0.5, 0.5, 33)
    samples = knots[:, None] + np.gradient(knots)[:, None] * (shares[:-1] + shares[1:]) / 2
    return np.interp(samples, places, heights).mean(axis=1)


def _disagreement(surface: Surface, y: Array, elevation: Array, names: Array) -> list[str]:
    """Between a table and the sites' own elevations."""
    if not np.nan_to_num(elevation).any():
        return []
    heights = -surface.depth_at(y)
    off = np.abs(elevation - heights)
    far = off > max(0.1 * np.ptp(heights), 10)
    if not far.any():
        return []
    warning = (
        f"{listed(names[far].tolist())}: the elevation is up to {np.nanmax(off):.0f} m off the "
        "table's ground, which is used."
    )
    if np.nanmean(np.abs(elevation + surface.depth_at(y[-1] - y))) < np.nanmean(off) / 2:
        warning += " The table would fit if its distances ran the other way."
    return [warning]
