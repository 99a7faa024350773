"""How the inversion of a line ended, as a result with its words."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.earth.layered import LayeredEarth
from emcore.field.notes import sites_by_note
from emcore.inversion.iteration import Status
from emcore.inversion.layered import on_layers
from emcore.inversion.line.result import LineResult, SiteModel
from emcore.inversion.line.settings import LineSettings
from emcore.inversion.line.station import Fit
from emcore.inversion.resolution import depth_of_investigation
from emcore.wording import counted, listed

_NEAR_TARGET = 1.05  # sites that miss by chance take the line this far above it
_DEEPER = np.geomspace(1.2, 100, 25)  # times the last interface
_STRAINED = 1.7  # times the rms that a site has alone, or the target


class Ending(NamedTuple):
    """Each site's fit `alone` and at the end. `status` and `iterations` are of the tied sites."""

    alone: Sequence[Fit]
    fits: Sequence[Fit]
    tied: Sequence[int]
    untied: dict[int, str]  # the reason for each
    error_factors: Array
    status: Status
    iterations: int


def result_of(ending: Ending, settings: LineSettings, notes: Sequence[str]) -> LineResult:
    sites = tuple(_site_model(ending, i, settings) for i in range(len(ending.fits)))
    result = LineResult(
        sites=sites,
        settings=settings,
        status=ending.status,
        iterations=ending.iterations,
        message="",
    )
    poor = [
        site for site, fit in zip(sites, ending.alone, strict=True) if fit.is_poor(settings.target)
    ]
    status: Status = "converged"
    if ending.status == "unfinished" or not all(fit.is_settled for fit in ending.fits):
        status = "unfinished"
    elif poor or result.rms > _NEAR_TARGET * settings.target:
        status = "stalled"
    remarks = [f"{site.station}: {site.remark}" for site in sites if site.remark]
    own = [note for fit in ending.fits for note in fit.notes]
    notes = (*result.warnings, *notes, *remarks, *own, *_data_notes(sites))
    result = replace(result, status=status, notes=notes)
    widened = [site for site, factor in zip(sites, ending.error_factors, strict=True) if factor > 1]
    return replace(result, message=_message(result, {*poor, *widened}))


def _site_model(ending: Ending, i: int, settings: LineSettings) -> SiteModel:
    fit, station = ending.fits[i], ending.fits[i].station
    (response,) = fit.problem.response(fit.model)
    return SiteModel(
        station=fit.misfit.data.name,
        distance=station.distance,
        elevation=station.elevation,
        earth=fit.earth,
        data=fit.misfit.data,
        response=response,
        residuals=fit.misfit.residuals(response),
        rms_alone=ending.alone[i].rms,
        depth_of_investigation=_depth_seen(fit),
        earth_alone=ending.alone[i].earth,
        location=station.location,
        known=station.known,
        is_tied=i in ending.tied,
        remark=_remark(ending, i, settings) + _worst_datum(ending.alone[i], settings.target),
    )


def _depth_seen(fit: Fit) -> float:
    """Thick layers and the half-space are first cut up, so that the depth can lie within them."""
    earth, usual = fit.earth, fit.column.interfaces
    if len(earth) != fit.column.known.size:
        earth = _cut_at(earth, usual)
    seen = depth_of_investigation([fit.misfit], earth, 0)
    if seen == np.inf:
        seen = depth_of_investigation([fit.misfit], _cut_at(earth, usual[-1] * _DEEPER), 0)
    return seen


def _cut_at(earth: LayeredEarth, depths: Array) -> LayeredEarth:
    interfaces = np.union1d(earth.interfaces, depths)
    return LayeredEarth(on_layers(earth, interfaces), np.diff(interfaces, prepend=0))


def _remark(ending: Ending, i: int, settings: LineSettings) -> str:
    alone, fit = ending.alone[i], ending.fits[i]
    if i in ending.untied:
        return ending.untied[i]
    factor = ending.error_factors[i]
    missed = f"Even alone it fits only to rms {alone.rms:.2f}"
    if factor > 1:
        if alone.rms < 1.01 * settings.target:
            missed = "Alone it fits only with an extreme model"
        return f"{missed}, so its errors count as {factor:.2g} times larger."
    if alone.is_poor(settings.target):
        return f"{missed}."
    if fit.is_poor(settings.target) and fit.rms > _STRAINED * max(alone.rms, settings.target):
        return (
            f"The ties raise its rms from {alone.rms:.2f} to {fit.rms:.2f}: the ground may change "
            "faster here than they allow."
        )
    return ""


def _worst_datum(fit: Fit, target: float) -> str:
    """A sentence to add, if one datum has most of a poor site's misfit."""
    squares = fit.problem.residuals(fit.problem.response(fit.model))[0] ** 2
    by_datum = np.bincount(fit.misfit.index, squares)
    if not fit.is_poor(target) or by_datum.max() < squares.sum() / 2:
        return ""
    survey = fit.misfit.data.survey
    at = f"{survey.axis_name} = {survey.axis.flat[by_datum.argmax()]:.4g} {survey.axis_unit}"
    return f" Most of its misfit is at {at}: check or mask that datum, or weigh outliers down."


def _data_notes(sites: Sequence[SiteModel]) -> list[str]:
    """What the readers assumed, with a note that sites share given once."""
    owners = sites_by_note(
        (site.station, dict.fromkeys(n for n in site.data.notes if n not in site.data.warnings))
        for site in sites
    )
    notes = []
    for note, names in owners.items():
        if len(names) < len(sites):
            notes.append(f"{listed(names)}: {note}")
        else:  # a count of data is each site's own
            notes.append(f"At each site, {note}" if note[:1].isdigit() else note)
    return notes


def _message(result: LineResult, poor: set[SiteModel]) -> str:
    sites, target = result.sites, result.settings.target
    tied = sum(site.is_tied for site in sites)
    what = counted(len(sites), "site") + ", inverted separately,"
    if tied:
        what = f"{counted(tied, 'tied site')}"
        what += f" and {len(sites) - tied} untied" if tied < len(sites) else ""
    fit = f"{what} {'fits' if len(sites) == 1 else 'fit'} to rms {result.rms:.2f}"
    if result.status == "unfinished":
        return f"Not converged: the iterations ran out. {fit}."
    if result.converged:
        worst = max(sites, key=lambda site: site.rms)
        if worst.rms <= 1.01 * target:
            return f"Converged: {fit}."
        return f"Converged: {fit}. The worst is {worst.station}, at {worst.rms:.2f}."
    missed = f"Target rms {target:g} not reached"
    rest = [site.residuals for site in sites if site not in poor]
    if poor and len(poor) <= len(rest):
        others = np.sqrt(np.mean(np.concatenate(rest) ** 2))
        names = listed([site.station for site in sites if site in poor])
        return f"{missed} at {names}: {fit}, and the other sites to {others:.2f}."
    advice = "try more layers, or " if result.settings.model == "layers" else ""
    untried = [] if result.settings.robust else ["weigh outliers down"]
    if not result.settings.shifts and any(data.survey.segments(data.used) for data in result.data):
        untried.insert(0, "solve for MN shifts")
    advice += "".join(f"{each}, " for each in untried)
    return (
        f"{missed}: {fit}. The errors may be too small, or the earth not layered: "
        f"{advice}raise the error floor, or mask bad data."
    )
