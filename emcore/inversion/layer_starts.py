"""Starting models for a few layers: from a smooth model, and from fits with other counts."""

import numpy as np

from emcore.checks import Array
from emcore.earth.layered import LayeredEarth
from emcore.inversion.layer_misfit import LayerMisfit


def staircase(smooth: LayeredEarth, count: int) -> LayeredEarth:
    """The `count` steps nearest to the model, by dynamic programming."""
    logs = np.log10(smooth.resistivity)
    sums, squares = (np.r_[0, np.cumsum(logs**power)] for power in (1, 2))
    length = np.arange(sums.size) - np.arange(sums.size)[:, None]
    spread = squares - squares[:, None] - (sums - sums[:, None]) ** 2 / np.maximum(length, 1)
    spread[length < 1] = np.inf
    cost = spread[0]
    previous = []
    for _ in range(count - 1):
        previous.append((cost[:, None] + spread).argmin(axis=0))
        cost = (cost[:, None] + spread).min(axis=0)
    ends = [logs.size]
    for best in reversed(previous):
        ends.insert(0, int(best[ends[0]]))
    means = [piece.mean() for piece in np.split(logs, ends[:-1])]
    return _earth(10 ** np.array(means), smooth.interfaces[np.array(ends[:-1], int) - 1])


def splits(layers: LayerMisfit, x: Array, depths: Array) -> list[LayeredEarth]:
    """The model with each layer in turn cut in two, at the one of `depths` that promises most."""
    ground = layers.ground(x)
    gains = _gains_of_cuts(layers, x, depths)
    edges = np.r_[0, ground.interfaces, np.inf]
    found = []
    for layer in range(len(ground)):
        top, bottom = edges[layer : layer + 2]
        inside = (depths > 1.05 * top) & (depths < bottom / 1.05)
        if inside.any():
            cut = depths[inside][gains[inside].argmax()]
        elif np.isfinite(bottom):
            cut = (top + bottom) / 2
        else:
            cut = 2 * top
        resistivity = np.insert(ground.resistivity, layer, ground.resistivity[layer])
        found.append(_earth(resistivity, np.insert(ground.interfaces, layer, cut)))
    return found


def removals(ground: LayeredEarth) -> list[LayeredEarth]:
    """The model with each layer in turn left out."""
    last = len(ground) - 2
    return [
        _earth(np.delete(ground.resistivity, i), np.delete(ground.interfaces, min(i, last)))
        for i in range(len(ground))
    ]


def _gains_of_cuts(layers: LayerMisfit, x: Array, depths: Array) -> Array:
    """To first order, the χ² that an interface at each depth would remove."""
    ground = layers.ground(x)
    interfaces = np.union1d(ground.interfaces, depths)
    owner = np.searchsorted(ground.interfaces, np.append(interfaces, np.inf))
    fine = layers.for_start(_earth(ground.resistivity[owner], interfaces))
    by_slice = fine.jacobian(fine.start, np.arange(fine.start.size) < owner.size)
    # A cut frees the part of its layer that lies above it.
    cut = np.searchsorted(interfaces, depths)
    above = (np.arange(owner.size)[:, None] <= cut) & (owner[:, None] == owner[cut])
    new = by_slice @ above
    old = layers.jacobian(x, np.ones(x.size, bool))
    # Only what the present values cannot already do counts. Both move by about a decade at most.
    new -= old @ np.linalg.solve(old.T @ old + np.eye(x.size), old.T @ new)
    return (layers.residuals(x) @ new) ** 2 / (np.square(new).sum(axis=0) + 1)


def _earth(resistivity: Array, interfaces: Array) -> LayeredEarth:
    return LayeredEarth(resistivity, np.diff(interfaces, prepend=0))
