"""The pair of axes that many phase tensors share, and which of the two the tipper calls strike.

`benchmarks/strike.py` measures how often each verdict here is wrong.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.tensor.arrows import Arrows
from emcore.tensor.decomposition import wrap
from emcore.tensor.ellipses import Ellipses

_TRIALS = np.arange(0, 90, 0.5)  # degrees
_LEAST_SPLIT = 1.0  # degrees: no phase is trusted further than this
_WANDER = 0.15  # radians of twice the azimuth: real axes wander by about 4°, whatever the errors
_LEAST_RAYLEIGH = 6.0  # which directions at random exceed once in 400 times
_LEAST_TIPPER = 0.05
_LEAST_CONTRAST = 0.4  # the mean of cos 2δ, for arrows at δ from the normal to the strike


class Axes(NamedTuple):
    """`degrees` lies within ±45°, and is NaN if the tensors are circles.

    `spread` is the rms angle between it and the tensors' own axes: 26° if they lie at random.
    `is_preferred` tells whether they agree better than chance would have it.
    `azimuths` are each tensor's own, and `weights` run from 0 for a circle to 1.
    """

    degrees: float
    spread: float
    is_preferred: bool
    azimuths: Array
    weights: Array


def common_axes(sites: Sequence[Ellipses]) -> Axes:
    """The axes on which the phase tensors are most nearly diagonal, given their errors."""
    split = np.concatenate([each.split for each in sites])
    azimuths = np.concatenate([each.azimuth for each in sites])
    error = np.hypot(np.concatenate([each.split_error for each in sites]), _LEAST_SPLIT)
    weights = (np.abs(split) ** 2 / (np.abs(split) ** 2 + (3 * error) ** 2)) ** 2
    if not (np.abs(split) > _LEAST_SPLIT).any():
        return Axes(np.nan, np.nan, False, azimuths, weights)
    losses = np.concatenate([_losses(each) for each in sites], axis=1)
    degrees = float(wrap(_lowest(losses.sum(axis=1)), 90))
    spread = np.sqrt(np.average(wrap(azimuths - degrees, 90) ** 2, weights=weights))
    # Rayleigh's test, on the pull of each tensor. It holds even if all errors are off by a factor.
    pulls = np.exp(4j * np.radians(_TRIALS)) @ losses
    agreement = np.abs(pulls.sum()) ** 2 / np.sum(np.abs(pulls) ** 2)
    return Axes(degrees, float(spread), bool(agreement > _LEAST_RAYLEIGH), azimuths, weights)


def _losses(site: Ellipses) -> Array:
    """For each trial strike and period: a misfit of what is off the diagonal, kind to outliers."""
    turn = np.exp(-2j * np.radians(_TRIALS))[:, None]
    variance = np.sum((turn[:, None] * site.split_changes).imag ** 2, axis=1)
    # The more skewed a tensor is, the less its axes say of a strike.
    wander = np.abs(site.split) * np.hypot(_WANDER, 2 * np.radians(site.skew))
    return np.log1p((turn * site.split).imag ** 2 / (4 * (variance + wander**2 + _LEAST_SPLIT**2)))


def _lowest(loss: Array) -> Array:
    """Between the trials, by a parabola."""
    best = int(loss.argmin())
    before, at, after = loss[best - 1], loss[best], loss[(best + 1) % loss.size]
    shift = (before - after) / (2 * (before - 2 * at + after) or 1)
    return _TRIALS[best] + shift * _TRIALS[1]


class TipperVerdict(NamedTuple):
    """`strike` is None if it is not settled. `arrows` counts those above the noise."""

    strike: float | None
    arrows: int


def tipper_verdict(sites: Sequence[Arrows], axis: float) -> TipperVerdict:
    """Choose `axis` or the one square to it: in 2-D, the tipper is zero along the strike."""
    tipper = np.concatenate([each.tipper for each in sites])
    error = np.concatenate([each.error for each in sites])
    size = np.linalg.norm(tipper, axis=1)
    is_clear = size > np.maximum(_LEAST_TIPPER, 4 * error)
    count = int(is_clear.sum())
    if count < max(4, 0.03 * size.size):
        return TipperVerdict(None, count)
    along = tipper[is_clear] @ [np.cos(np.radians(axis)), np.sin(np.radians(axis))]
    contrast = np.mean(1 - 2 * np.abs(along / size[is_clear]) ** 2)
    if abs(contrast) < max(_LEAST_CONTRAST, 1.8 / np.sqrt(count)):
        return TipperVerdict(None, count)
    return TipperVerdict(axis if contrast > 0 else axis + 90, count)
