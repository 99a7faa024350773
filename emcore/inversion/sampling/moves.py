"""The changes that a chain proposes to its earth, which each function makes in place.

An earth is `depth`, with 0 and then each interface, and `rho`, each layer's resistivity. The prior
is uniform in their logarithms, so a function returns the log of the factor by which its move is
favoured, apart from the likelihood: 0 for a symmetric move, and −inf for one that is impossible.

Data fix a thin layer's conductance h/ρ, or its resistance hρ, far better than h or ρ. Most moves
therefore keep hρᵖ, with p = −1 or 1, and so run along the valleys of the misfit.
"""

import math
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.forward.numerics.kernels import kernel

VALUE, INTERFACE, CONTRAST, SLIDE, SQUEEZE, SPLIT, MERGE, RELOCATE = range(8)
UNIFORMS = 8  # how many uniform numbers, `u`, a move may use
_CONTRAST_SPREAD = 2.5  # in ln ρ, between the two parts of a layer that is split
_KEEPING = 0.6  # the share of splits and merges that keep hρᵖ
_IMPOSSIBLE = -np.inf


class Limits(NamedTuple):
    """Of the prior: for an interface (m), and for a resistivity (Ω·m)."""

    shallowest: float
    deepest: float
    least: float
    greatest: float


@kernel
def _power_mean(depth: Array, rho: Array, upper: int, power: int) -> float:
    """The one resistivity that gives two layers the same hρᵖ."""
    above, below = depth[upper + 1] - depth[upper], depth[upper + 2] - depth[upper + 1]
    if power > 0:
        return (above * rho[upper] + below * rho[upper + 1]) / (above + below)
    return (above + below) / (above / rho[upper] + below / rho[upper + 1])


@kernel
def _keep(rho: Array, layer: int, stretch: float, power: int) -> None:
    """For a layer that has become `stretch` times as thick."""
    rho[layer] *= stretch if power < 0 else 1 / stretch


@kernel
def _fits(depth: Array, count: int, first: int, last: int, limits: Limits) -> bool:
    """Whether the interfaces from `first` to `last`, once moved, are in order and in range."""
    if not max(depth[first - 1], limits.shallowest) < depth[first]:
        return False
    return depth[last] < (depth[last + 1] if last + 1 < count else limits.deepest)


@kernel
def move_interface(
    depth: Array, rho: Array, count: int, power: int, step: float, u: Array, limits: Limits
) -> float:
    """The layer above it, the one below, both or neither keep their hρᵖ."""
    i, keeps = 1 + int(u[0] * (count - 1)), int(4 * u[1])
    old = depth[i]
    depth[i] *= math.exp(step)
    if not _fits(depth, count, i, i, limits):
        return _IMPOSSIBLE
    if keeps & 1:
        _keep(rho, i - 1, (depth[i] - depth[i - 1]) / (old - depth[i - 1]), power)
    if keeps & 2 and i + 1 < count:
        _keep(rho, i, (depth[i + 1] - depth[i]) / (depth[i + 1] - old), power)
    return 0.0


@kernel
def change_contrast(
    depth: Array, rho: Array, count: int, power: int, step: float, u: Array
) -> float:
    """Between two neighbours, whose summed hρᵖ stays."""
    upper = int(u[0] * (count - 2))
    before = _power_mean(depth, rho, upper, power)
    rho[upper] *= math.exp(step)
    rho[upper : upper + 2] *= before / _power_mean(depth, rho, upper, power)
    return 0.0


@kernel
def move_layer(
    depth: Array,
    rho: Array,
    count: int,
    power: int,
    step: float,
    squeezes: bool,
    u: Array,
    limits: Limits,
) -> float:
    """Both interfaces of a layer: the same way, or apart about its middle. It keeps its hρᵖ."""
    i = 1 + int(u[0] * (count - 2))
    top, base, stretch = depth[i], depth[i + 1], math.exp(step)
    middle = (top + base) / 2 if squeezes else 0.0
    depth[i], depth[i + 1] = middle + stretch * (top - middle), middle + stretch * (base - middle)
    if not _fits(depth, count, i, i + 1, limits):
        return _IMPOSSIBLE
    _keep(rho, i, stretch, power)
    return step + math.log(top * base / (depth[i] * depth[i + 1])) if squeezes else 0.0


@kernel
def _log_odds_of_split(contrast: float, limits: Limits) -> float:
    """The prior's density for one more resistivity, over that of the contrast which was drawn."""
    spread = _CONTRAST_SPREAD
    drawn = -0.5 * (contrast / spread) ** 2 - math.log(spread * math.sqrt(2 * math.pi))
    return -math.log(math.log(limits.greatest / limits.least)) - drawn


@kernel
def split(
    depth: Array, rho: Array, count: int, power: int, normal: float, u: Array, limits: Limits
) -> float:
    """Cut a layer at a depth from the prior.

    Either the parts keep its hρᵖ between them, or one keeps its ρ and the other is from the prior.
    """
    cut = limits.shallowest * (limits.deepest / limits.shallowest) ** u[0]
    upper = count - 1
    while depth[upper] > cut:
        depth[upper + 1], rho[upper + 1] = depth[upper], rho[upper]
        upper -= 1
    whole = rho[upper]
    depth[upper + 1], rho[upper + 1] = cut, whole
    if u[1] < _KEEPING and upper + 1 < count:
        contrast = _CONTRAST_SPREAD * normal
        rho[upper] *= math.exp(contrast)
        rho[upper : upper + 2] *= whole / _power_mean(depth, rho, upper, power)
        return _log_odds_of_split(contrast, limits)
    rho[upper + int(2 * u[2])] = limits.least * (limits.greatest / limits.least) ** u[3]
    return 0.0


@kernel
def merge(depth: Array, rho: Array, count: int, power: int, u: Array, limits: Limits) -> float:
    """The reverse of `split`."""
    upper, log_odds = int(u[0] * (count - 1)), 0.0
    if u[1] < _KEEPING and upper + 2 < count:
        log_odds = -_log_odds_of_split(math.log(rho[upper] / rho[upper + 1]), limits)
        rho[upper] = _power_mean(depth, rho, upper, power)
    else:
        rho[upper] = rho[upper + int(2 * u[2])]
    for i in range(upper + 1, count - 1):
        depth[i], rho[i] = depth[i + 1], rho[i + 1]
    return log_odds
