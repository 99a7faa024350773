"""Many MT sites as one profile: on a line, on common axes, and at common periods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emcore.checks import Array, InputError, check_choice, check_range
from emcore.data.observed import DEFAULT_FLOOR, Data
from emcore.field.frame import model_place
from emcore.field.location import Location, flat_places, heading
from emcore.field.mt import MTSite
from emcore.field.notes import sites_by_note
from emcore.field.projection import is_located, line_of
from emcore.field.relief import Ground, flooded, ground_at_sites, ground_from_table, level_ground
from emcore.field.site import Site
from emcore.forward.mt2d.survey import MT2DSurvey
from emcore.rounding import counted, listed, significant

_SQUARE = "square to the line of sites"
_COMPONENTS = {"xy": "TE", "yx": "TM", "tipper": "the tipper"}
_LONGEST_KM = 5000
_WIDEST_GAP = 0.5  # decades of period that may be interpolated across


class _Curve(NamedTuple):
    """One component of one site."""

    period: Array
    values: Array
    errors: Array
    mask: Array


class ProfileData(Data):
    """With the `strike` in use and each site's `location`. `warnings` are the urgent `notes`."""

    survey: MT2DSurvey
    strike: float
    locations: tuple[Location, ...]
    warnings: tuple[str, ...]

    def warned(self, warning: str) -> "ProfileData":
        notes = (self.notes[0], warning, *self.notes[1:])
        return self._replace(notes=notes, warnings=(warning, *self.warnings))


def profile_data(
    sites: Sequence[Site],
    *,
    strike: float | None = None,
    components: Sequence[str] = ("TE", "TM"),
    floor: float = DEFAULT_FLOOR,
    tipper_floor: float = 0.03,
    periods_a_decade: float = 3.0,
    refinement: float = 1.0,
    periods: tuple[float, float] = (0, np.inf),
    flat: bool = False,
    topography: Sequence[Location] = (),
    sea: bool | None = None,
    sea_resistivity: float = 0.3,
    dipoles: str = "slope",
) -> ProfileData:
    """The sites' data for an `MT2DSurvey`, with `notes` on every assumption made.

    strike: degrees east of north; by default square to the line of best fit through the sites.
        Sites are projected along it, and y runs 90° clockwise from it, from the first site.
    floor: the least error, as a fraction of |Z|. `tipper_floor` is absolute.
    periods_a_decade: the sites' periods are thinned to about this many.
    periods: the shortest and the longest to use (s).
    flat: take the ground as level, with no sea. Otherwise it follows the sites' elevations.
    topography: points for the ground to follow instead, as from `read_topography`.
    sea: whether what lies below elevation 0 is under a sea of `sea_resistivity` (Ω·m). By default
        it is if the ground is lower than any land, and a warning says which was taken.
    dipoles: "slope" if the electric field was measured along the ground, as in the field; "level"
        if it is the horizontal field, as most modelling codes give.
    """
    check_range(floor, "the error floor, as a fraction,", 0, 1)
    check_range(tipper_floor, "the tipper's error floor", 0, 1)
    check_range(periods_a_decade, "the number of periods a decade", 0.5, 50)
    check_choice(dipoles, "the dipoles", ("slope", "level"))
    located = [check_site(site) for site in sites]
    if len(located) < 2:
        raise InputError("a profile needs two or more sites")
    origin = "as given"
    if strike is None and tuple(components) == ("TM",) and _have_only_xy(located):
        strike, origin = round(_square_to(_places(located, None)), 1), _SQUARE
        located = [_with_x_towards(site, strike + 90) for site in located]
    y, strike, notes = _project(located, strike, origin)
    order = np.argsort(y, kind="stable")
    y, located = y[order], [located[i] for i in order]
    period = _thinned(located, periods_a_decade, periods)
    if flat:
        ground = level_ground(_elevations(located))
    else:
        ground = _ground(located, y, strike, topography, sea, sea_resistivity)
    survey = MT2DSurvey(
        period,
        y,
        components,
        refinement=refinement,
        stations=[site.station for site in located],
        surface=ground.surface,
        along_slope=dipoles == "slope" and not flat,
    )
    notes += [*ground.warnings, *ground.notes]
    if "TM" in survey.components and np.ptp(ground.surface.depth):
        way = "along the slope" if dipoles == "slope" else "level"
        notes.append(f"The electric dipoles are taken to lie {way}, and the coils level.")

    values, errors = np.empty(survey.shape, complex), np.empty(survey.shape)
    mask, site_notes = np.zeros(survey.shape, bool), []
    for j, site in enumerate(located):
        curves, assumed = _on_strike(site, strike)
        site_notes.append((site.station, assumed))
        for i, component in enumerate(survey.components):
            curve = _at_periods(curves[component], period)
            values[i, :, j], errors[i, :, j], mask[i, :, j] = curve.values, curve.errors, curve.mask
    for note, names in sites_by_note(site_notes).items():
        notes.append(f"{'All sites' if len(names) == len(located) else ', '.join(names)}: {note}")
    warnings = [*ground.warnings]
    if {"TE", "TM"} & set(survey.components):
        on_masks = _masks_that_spread(located, strike)
        notes += on_masks
        warnings += on_masks
    for component, held in zip(survey.components, values, strict=True):
        if np.isnan(held).all():
            raise InputError(f"none of the sites has {component} data{_on_scalars(located)}")
    least = np.where(survey.is_tipper, tipper_floor, floor * np.abs(values))
    shortest, longest = significant(period[0]), significant(period[-1])
    notes.append(f"{period.size} periods from {shortest:g} to {longest:g} s.")
    notes.append(
        f"Error floor: {100 * floor:g} % of |Z|"
        + (f", and {tipper_floor:g} on the tipper." if "tipper" in components else ".")
    )
    errors = np.fmax(errors, least)
    data = ProfileData(survey, values, errors, mask=mask, name="Profile", notes=notes)
    data.floor, data.strike, data.warnings = floor, strike, tuple(warnings)
    data.locations = tuple(site.location for site in located)
    return data.with_floor()


def check_site(site: Site) -> MTSite:
    """Refuse a site that cannot be part of a profile."""
    if not isinstance(site, MTSite):
        raise InputError(f"{site.station} is not an MT site, which a profile needs")
    if not is_located(site):
        raise InputError(
            f"{site.station} has no position: a profile needs LAT and LONG for every site, "
            "or a table of positions"
        )
    return site


def _have_only_xy(sites: list[MTSite]) -> bool:
    return all(np.isnan(site.impedance[:, 1, 0]).all() for site in sites)


def _on_scalars(sites: list[MTSite]) -> str:
    if not _have_only_xy(sites):
        return ""
    return (
        ". They have only Zxy: if their dipoles lay along the line, as in most CSAMT, choose TM "
        "alone and leave the strike unset; if across it, choose TE alone"
    )


def _with_x_towards(site: MTSite, azimuth: float) -> MTSite:
    note = "The only dipole is taken to lie along the line, which makes Zxy the TM mode."
    return replace(site, rotation=np.full(site.period.size, azimuth), notes=(*site.notes, note))


def _elevations(sites: list[MTSite]) -> Array:
    return np.array([site.elevation for site in sites], dtype=float)


def _ground(
    sites: list[MTSite],
    y: Array,
    strike: float,
    topography: Sequence[Location],
    sea: bool | None,
    sea_resistivity: float,
) -> Ground:
    elevation = _elevations(sites)
    names = [site.station for site in sites]
    if topography:
        places = _along_profile(topography, sites, y, strike)
        heights = np.array([point.elevation for point in topography], dtype=float)
        if not np.isfinite(heights).all():
            raise InputError("every point of the topography needs an elevation")
        ground = ground_from_table(places, heights, y, elevation, names)
    else:
        ground = ground_at_sites(y, elevation, names)
    return flooded(ground, sea, sea_resistivity)


def _along_profile(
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
    return float(np.degrees(np.angle(np.sum((places - places.mean()) ** 2))) / 2 % 180 - 90)


def _places(sites: list[MTSite], strike: float | None) -> Array:
    """North + i·east (m), so that an angle is an azimuth."""
    locations = [site.location for site in sites]
    if all(location.has_degrees for location in locations):
        return flat_places(locations)
    if all(location.has_metres for location in locations):
        return np.array([(location.y, location.x) for location in locations]) @ [1, 1j]
    if not all(site.position for site in sites):
        if all(site.distance is not None for site in sites):
            # With no map, the line is square to the strike, or else to the data's x.
            across = heading((sites[0].rotation[0] if strike is None else strike) + 90)
            return across * np.array([site.distance for site in sites])
        raise InputError("some sites have LAT and LONG, and others only a model's coordinates")
    return np.array([model_place(site) for site in sites])


def _project(
    sites: list[MTSite], strike: float | None, origin: str
) -> tuple[Array, float, list[str]]:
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
    if max(length, spread) > _LONGEST_KM:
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


def _thinned(sites: list[MTSite], a_decade: float, band: tuple[float, float]) -> Array:
    """Of the sites' own periods, those nearest to an even spread."""
    own = np.unique(np.concatenate([site.period for site in sites]))
    within = (own >= 0.999 * band[0]) & (own <= 1.001 * band[1])  # files round their periods
    if not within.any():
        raise InputError(
            f"the periods run from {own[0]:.3g} to {own[-1]:.3g} s, and none lies from "
            f"{band[0]:g} to {band[1]:g} s"
        )
    own = own[within]
    count = round(a_decade * np.log10(own[-1] / own[0])) + 1
    even = np.geomspace(own[0], own[-1], count)
    return np.unique(own[np.abs(np.log(own / even[:, None])).argmin(axis=1)])


def _on_strike(site: MTSite, strike: float) -> tuple[dict[str, _Curve], list[str]]:
    """Each component, and the notes on any change of convention and on the site's edits."""
    masks = site.masked_modes(strike)
    site = site.standardised().with_one_error().turned_to(strike)
    period, z = site.period, site.impedance
    if np.isnan(z[:, [0, 1], [1, 0]]).all():
        raise InputError(
            f"{site.station} lacks the full tensor, so it cannot be turned to the strike"
        )
    notes, error = list(site.assumptions()), site.error
    if site.floor:
        error = np.fmax(error, site.floor * np.abs(z))
        notes.append(f"Its own error floor is {100 * site.floor:g} % of |Z|.")
    if masked := np.any(list(masks.values()), axis=0).sum():
        parts = [_COMPONENTS[name] for name, mask in masks.items() if mask.any()]
        alone = f", of {parts[0]} alone" if len(parts) == 1 else ""
        notes.append(f"{counted(masked, 'period')} masked{alone}.")
    tipper = tipper_error = np.full(period.size, np.nan)
    if site.tipper is not None and site.tipper_error is not None:
        tipper, tipper_error = site.tipper[:, 1], site.tipper_error[:, 1]
    curves = {
        "TE": _Curve(period, z[:, 0, 1], error[:, 0, 1], masks["xy"]),
        "TM": _Curve(period, -z[:, 1, 0], error[:, 1, 0], masks["yx"]),
        "tipper": _Curve(period, tipper, tipper_error, masks["tipper"]),
    }
    return curves, notes


def _masks_that_spread(sites: list[MTSite], strike: float) -> list[str]:
    """A warning if a mask on one mode takes the other too, which whoever set it did not ask."""

    def spreads(site: MTSite) -> bool:
        own, turned = site.masked_modes(), site.masked_modes(strike)
        return bool(((own["xy"] != own["yx"]) & turned["xy"] & turned["yx"]).any())

    if not (names := [site.station for site in sites if spreads(site)]):
        return []
    return [
        f"{listed(names)}: a mask on one mode leaves out both TE and TM, since the file's axes "
        f"are not the strike's. To mask one alone, first turn the files: emscope convert "
        f"FILES --to edi --strike {strike:zg} --out FOLDER."
    ]


def _at_periods(curve: _Curve, wanted: Array) -> _Curve:
    """A datum is masked if the nearest that was measured is; the others draw on no masked one."""
    measured = np.isfinite(curve.values) & (curve.values != 0)
    values, errors = _interpolated(curve, measured & ~curve.mask, wanted)
    mask = np.zeros(wanted.size, bool)
    if (measured & curve.mask).any():
        nearest = np.abs(np.log(curve.period[measured] / wanted[:, None])).argmin(axis=1)
        mask = curve.mask[measured][nearest]
        # Masked data are still drawn, so they keep their values.
        values[mask], errors[mask] = _interpolated(curve, measured, wanted[mask])
    return _Curve(wanted, values, errors, mask)


def _interpolated(curve: _Curve, good: Array, wanted: Array) -> tuple[Array, Array]:
    """Log amplitude, phase and relative error, interpolated in log period across small gaps."""
    if not good.any():
        return np.full(wanted.size, np.nan, complex), np.full(wanted.size, np.nan)
    known, at, values = np.log10(curve.period[good]), np.log10(wanted), curve.values[good]
    logs = np.log(np.abs(values)) + 1j * np.unwrap(np.angle(values))
    padded, above = np.r_[-np.inf, known, np.inf], np.searchsorted(known, at) + 1
    near = np.abs(known - at[:, None]).min(axis=1) < 0.005
    covered = near | (padded[above] - padded[above - 1] <= _WIDEST_GAP)
    found = np.where(covered, np.exp(np.interp(at, known, logs)), np.nan)
    return found, np.abs(found) * np.interp(at, known, curve.errors[good] / np.abs(values))
