"""Which blocks of a section the data see, and how well each site is fitted."""

from typing import cast

import numpy as np
from scipy import sparse

from emcore.checks import Array
from emcore.data.misfit import Misfit
from emcore.data.observed import Data
from emcore.earth.section import BlockSection
from emcore.forward.mt2d.survey import MT2DSurvey

_PATCH = 0.5  # its width and its height, over its depth
CRITERION = (
    "A block is faded if a tenfold change of resistivity around it, over half its depth each way, "
    "would by the sensitivities move χ² by less than its own scatter."
)


def seen_blocks(data: Data, section: BlockSection, rms: float) -> Array:
    """True for each block that `CRITERION` does not fade, in the section's shape."""
    count = 2 * data.used.sum()
    return patch_effects(data, section) > 2 * np.sqrt(2 * count) * max(1, rms**2)


def patch_effects(data: Data, section: BlockSection) -> Array:
    """For each block, the χ² by which a decade of resistivity in its patch moves the response.

    The sensitivities come a period at a time, so that no Jacobian is held.
    """
    survey = cast(MT2DSurvey, data.survey)
    # As in the log form, an impedance's error is a share of the predicted value.
    error = np.where(
        survey.is_tipper, data.error, data.relative_error * np.abs(survey.predict(section))
    )
    weight = np.where(data.used, 1 / error, 0)
    around, effects = patches(section), np.zeros(len(section))
    for rows, period, slopes in survey.jacobian_parts(section):
        moved = (slopes * weight[rows, period, :, None]).reshape(-1, len(section))
        effects += np.square(np.abs(around @ moved.T)).sum(axis=1)
    return effects.reshape(section.shape)


def patches(section: BlockSection) -> sparse.csr_array:
    """A row for each block, with the share of every block that lies in the patch around it."""
    depths, edges = section.depth_edges, section.y_edges
    rows = []
    for i, depth in enumerate((depths[:-1] + depths[1:]) / 2):
        down = _shares(depths, _PATCH * depth)[[i]]
        rows.append(sparse.kron(sparse.csr_array(down), _shares(edges, _PATCH * depth)))
    return sparse.csr_array(sparse.vstack(rows))


def _shares(edges: Array, size: float) -> Array:
    """Of each cell, in a window of this size about each cell. A cell is all in its own."""
    middles = (edges[:-1, None] + edges[1:, None]) / 2
    overlap = np.minimum(edges[1:], middles + size / 2) - np.maximum(edges[:-1], middles - size / 2)
    return np.maximum(overlap / np.diff(edges), np.eye(middles.size))


def rms_by_site(misfit: Misfit, response: Array) -> Array:
    """The rms of each site of a profile; NaN for one with no data in use."""
    sites = misfit.data.values.shape[-1]
    site = misfit.index % sites
    squares = np.bincount(site, misfit.residuals(response) ** 2, sites)
    with np.errstate(invalid="ignore"):
        return np.sqrt(squares / np.bincount(site, minlength=sites))


def residual_grids(data: Data, response: Array) -> dict[str, Array]:
    """Observed less predicted log "amplitude" and "phase", in errors; NaN for unused data."""
    with np.errstate(divide="ignore", invalid="ignore"):
        change = np.log(np.where(data.used, data.values, np.nan) / response)
        return {
            "amplitude": change.real / data.relative_error,
            "phase": np.degrees(change.imag) / data.polar_errors()[1],
        }
