"""What a user should know of a profile's fit: which sites and which faults spoil it."""

from collections.abc import Iterator

import numpy as np

from emcore.data.observed import Data
from emcore.data.phases import wild_phase_warning, wild_phases
from emcore.forward.mt2d.survey import MT2DSurvey
from emcore.inversion.outcome import Outcome
from emcore.inversion.visibility import residual_grids, rms_by_site
from emcore.rounding import listed

_POOR_SITE = 2.0  # times the median rms of the sites
_MOST_NAMED = 6
_WORTH_SHIFTING = 0.2  # of χ²


def notes_on_section(result: Outcome) -> Iterator[str]:
    data = result.data[0]
    survey = data.survey
    if not isinstance(survey, MT2DSurvey):
        return
    rms = rms_by_site(result.misfits[0], result.response[0])
    worst = [i for i in np.argsort(-rms) if rms[i] > _POOR_SITE * max(np.nanmedian(rms), 1)]
    if worst:
        named = listed([f"{survey.stations[i]} (rms {rms[i]:.1f})" for i in worst], _MOST_NAMED)
        yield f"Far worse fitted than the other sites: {named}."
    if survey.surface.depth.any() and result.earth.surface is not survey.surface:
        yield "The section that you gave has its own surface, which is used in place of the sites'."
    if not result.converged:
        if result.earth.surface.sea_resistivity is None:  # near a coast, any phase can be right
            yield from _wild_phases(data)
        if not result.settings.shifts:
            yield from _offsets(result)


def _wild_phases(data: Data) -> Iterator[str]:
    """Many are warned of before the run."""
    if wild_phases(data)[0].any() and (warning := wild_phase_warning(data)) not in data.notes:
        yield warning


def _offsets(result: Outcome) -> Iterator[str]:
    """The share of the misfit that is one factor on a site's whole curve of ρa."""
    data = result.data[0]
    amplitude, phase = map(np.nan_to_num, residual_grids(data, result.response[0]).values())
    weight = np.where(data.used & ~np.asarray(data.survey.is_tipper), 1 / data.relative_error, 0)
    with np.errstate(invalid="ignore"):
        removed = np.nansum((amplitude * weight).sum(axis=1) ** 2 / (weight**2).sum(axis=1))
        share = removed / np.sum(amplitude**2 + phase**2)
    if share > _WORTH_SHIFTING:
        yield f"{share:.0%} of the misfit is whole curves of ρa lying high or low: try shifts."
