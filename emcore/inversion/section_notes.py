"""What a user should know of a profile's fit: which sites and which faults spoil it."""

from collections.abc import Iterator

import numpy as np

from emcore.data.observed import Data
from emcore.data.phases import wild_phase_warning, wild_phases
from emcore.forward.mt2d.survey import MT2DSurvey
from emcore.inversion.outcome import Outcome
from emcore.inversion.visibility import residual_grids, rms_by_site
from emcore.wording import listed

_POOR_SITE = 2.0  # times the median rms of the sites
_MOST_NAMED = 6
_WORTH_SHIFTING = 0.2  # of χ²
_LARGE_SHIFT = 10.0  # a factor on ρa
_MANY_OUTLIERS = 0.05  # of the data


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
    yield from _price_of_the_fit(result)


def _price_of_the_fit(result: Outcome) -> Iterator[str]:
    """Shifts and a robust misfit can bring a line that is not 2-D to its target."""
    large = [name for name, by in result.shifts.items() if max(by, 1 / by) > _LARGE_SHIFT]
    if large:
        yield (
            f"The shift is over tenfold at {listed(large, _MOST_NAMED)}, so the level of "
            "resistivity there is in doubt."
        )
    if (share := result.outliers[0].sum() / result.data[0].used.sum()) > _MANY_OUTLIERS:
        yield (
            f"The section does not explain {100 * share:.0f} % of the data, which were weighed "
            "down as outliers."
        )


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
