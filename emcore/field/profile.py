"""Many MT sites as one profile: on a line, on common axes, and at common periods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from emcore.checks import Array, InputError, check_choice, check_range
from emcore.data.observed import DEFAULT_FLOOR, Data
from emcore.data.phases import wild_phase_warning, wild_phases
from emcore.field.location import Location
from emcore.field.mt import MTSite
from emcore.field.notes import sites_by_note
from emcore.field.profile_curves import (
    at_periods,
    common_periods,
    curves_on_strike,
    masks_that_spread,
)
from emcore.field.profile_places import along_profile, project_sites, square_strike
from emcore.field.projection import is_located
from emcore.field.relief import Ground, flooded, ground_at_sites, ground_from_table, level_ground
from emcore.field.site import Site
from emcore.forward.mt2d.survey import MT2DSurvey
from emcore.wording import significant

_MANY_WILD = 0.02  # of the data


class ProfileData(Data):
    """With the `strike` in use and each site's `location`."""

    survey: MT2DSurvey
    strike: float
    locations: tuple[Location, ...]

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
    mask_wild_phases: bool = False,
    flat: bool = False,
    topography: Sequence[Location] = (),
    sea: bool | None = None,
    sea_resistivity: float = 0.3,
    dipoles: str = "slope",
    scheduler: Any = None,
) -> ProfileData:
    """The sites' data for an `MT2DSurvey`, with `notes` on every assumption made.

    strike: degrees east of north; by default square to the line of best fit through the sites.
        Sites are projected along it, and y runs 90° clockwise from it, from the first site.
    floor: the least error, as a fraction of |Z|. `tipper_floor` is absolute.
    periods_a_decade: the sites' periods are thinned to about this many.
    periods: the shortest and the longest to use (s).
    mask_wild_phases: leave out impedances whose phase is over two errors outside 0 to 90°.
    flat: take the ground as level, with no sea. Otherwise it follows the sites' elevations.
    topography: points for the ground to follow instead, as from `read_topography`.
    sea: whether what lies below elevation 0 is under a sea of `sea_resistivity` (Ω·m). By default
        it is if the ground is lower than any land, and a warning says which was taken.
    dipoles: "slope" if the electric field was measured along the ground, as in the field; "level"
        if it is the horizontal field, as most modelling codes give.
    scheduler: the address or Client of a Dask cluster, on which to solve the periods and modes.
    """
    check_range(floor, "the error floor, as a fraction,", 0, 1)
    check_range(tipper_floor, "the tipper's error floor", 0, 1)
    check_range(periods_a_decade, "the number of periods a decade", 0.5, 50)
    check_choice(dipoles, "the dipoles", ("slope", "level"))
    mt_sites = [check_site(site) for site in sites]
    if len(mt_sites) < 2:
        raise InputError("a profile needs two or more sites")
    origin = "as given"
    if strike is None and tuple(components) == ("TM",) and _have_only_xy(mt_sites):
        strike, origin = square_strike(mt_sites)
        mt_sites = [_with_x_towards(site, strike + 90) for site in mt_sites]
    y, strike, notes = project_sites(mt_sites, strike, origin)
    order = np.argsort(y, kind="stable")
    y, mt_sites = y[order], [mt_sites[i] for i in order]
    period = common_periods(mt_sites, periods_a_decade, periods)
    if flat:
        ground = level_ground(_elevations(mt_sites))
    else:
        ground = _ground(mt_sites, y, strike, topography, sea, sea_resistivity)
    survey = MT2DSurvey(
        period,
        y,
        components,
        refinement=refinement,
        stations=[site.station for site in mt_sites],
        surface=ground.surface,
        along_slope=dipoles == "slope" and not flat,
        scheduler=scheduler,
    )
    notes += [*ground.warnings, *ground.notes]
    if "TM" in survey.components and np.ptp(ground.surface.depth):
        way = "along the slope" if dipoles == "slope" else "level"
        notes.append(f"The electric dipoles are taken to lie {way}, and the coils level.")

    values, errors = np.empty(survey.shape, complex), np.empty(survey.shape)
    mask = np.zeros(survey.shape, bool)
    site_notes = []
    for j, site in enumerate(mt_sites):
        curves, assumed = curves_on_strike(site, strike)
        site_notes.append((site.station, assumed))
        for i, component in enumerate(survey.components):
            curve = at_periods(curves[component], period)
            values[i, :, j], errors[i, :, j], mask[i, :, j] = curve.values, curve.errors, curve.mask
    for note, names in sites_by_note(site_notes).items():
        notes.append(f"{'All sites' if len(names) == len(mt_sites) else ', '.join(names)}: {note}")
    warnings = [*ground.warnings]
    if {"TE", "TM"} & set(survey.components):
        on_masks = masks_that_spread(mt_sites, strike)
        notes += on_masks
        warnings += on_masks
    for component, held in zip(survey.components, values, strict=True):
        if np.isnan(held).all():
            raise InputError(f"none of the sites has {component} data{_on_scalars(mt_sites)}")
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
    data.locations = tuple(site.location for site in mt_sites)
    return _screened(data.with_floor(), mask_wild_phases)


def _screened(data: ProfileData, mask_wild_phases: bool) -> ProfileData:
    wild, how_many = wild_phases(data)
    if mask_wild_phases and wild.any():
        data = data.with_mask(data.mask | wild)
        data.notes = (*data.notes, f"{how_many}, and those data are masked.")
        return data
    is_on_land = data.survey.surface.sea_resistivity is None  # near a coast, any phase can be right
    if is_on_land and wild.sum() > _MANY_WILD * data.used.sum():
        return data.warned(wild_phase_warning(data))
    return data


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
        places = along_profile(topography, sites, y, strike)
        heights = np.array([point.elevation for point in topography], dtype=float)
        if not np.isfinite(heights).all():
            raise InputError("every point of the topography needs an elevation")
        ground = ground_from_table(places, heights, y, elevation, names)
    else:
        ground = ground_at_sites(y, elevation, names)
    return flooded(ground, sea, sea_resistivity)
