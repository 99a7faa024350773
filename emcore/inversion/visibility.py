"""Which blocks of a section the data see, and how well each site is fitted."""

from typing import cast

import numpy as np

from emcore.checks import Array
from emcore.data.misfit import Misfit
from emcore.data.observed import Data
from emcore.earth.section import BlockSection
from emcore.forward.mt2d.survey import MT2DSurvey

_WIDTH = 0.5  # of a strip, over its depth
LEAST_EFFECT = 25.0  # χ²: five errors, since other blocks can make up for part of a change


def criterion(rms: float) -> str:
    """The rule of `seen_blocks` in words, for a fit of this rms."""
    rule = (
        "The section is faded from the depth at which a tenfold change of all that lies deeper, in "
        "a strip half as wide as it is deep, would move the response by less than"
    )
    if (errors := round(np.sqrt(LEAST_EFFECT) * rms)) <= np.sqrt(LEAST_EFFECT):
        return f"{rule} five errors in all."
    return f"{rule} {errors} errors in all: five times the rms, so a poor fit fades more."


def seen_blocks(data: Data, section: BlockSection, rms: float) -> Array:
    """True for each block that `criterion` does not fade. A poor fit widens the errors."""
    shows = _effects(data, section) > LEAST_EFFECT * max(1, rms**2)
    return np.logical_or.accumulate(shows[::-1])[::-1]


def strips(section: BlockSection, sites: Array) -> Array:
    """For each row and column, the share of each block of that row that lies in its strip.

    A strip is no narrower than the sites are apart.
    """
    middles = (section.depth_edges[:-1] + section.depth_edges[1:]) / 2
    gaps = np.diff(np.unique(sites))
    widths = np.maximum(_WIDTH * middles, np.median(gaps) if gaps.size else 0)
    return np.array([_shares(section.y_edges, width) for width in widths])


def _effects(data: Data, section: BlockSection) -> Array:
    """The χ² by which a decade of resistivity, from each block down its strip, moves the response.

    The sensitivities come a period at a time, so that no Jacobian is held.
    """
    survey = cast(MT2DSurvey, data.survey)
    # As in the log form, an impedance's error is a share of the predicted value.
    error = np.where(
        survey.is_tipper, data.error, data.relative_error * np.abs(survey.predict(section))
    )
    weight = np.where(data.used, 1 / error, 0)
    shares, effects = strips(section, survey.y), np.zeros(section.shape)
    for components, period, slopes in survey.jacobian_parts(section):
        scaled = (slopes * weight[components, period, :, None]).reshape(-1, *section.shape)
        by_row = shares @ scaled.transpose(1, 2, 0)
        effects += np.square(np.abs(np.cumsum(by_row[::-1], axis=0)[::-1])).sum(axis=2)
    return effects


def _shares(edges: Array, size: float) -> Array:
    """For a window of this size about each cell, the share of every cell that lies in it."""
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
