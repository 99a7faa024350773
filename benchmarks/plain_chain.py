"""The sampler's peer: the usual reversible-jump chain with parallel tempering, wholly compiled.

It has its own MT response, and the prior of `posterior.COPROD_PRIOR`. A birth draws from the prior,
and the other moves change one value by a step of random size.
"""

# ruff: noqa: NPY002  (numba compiles the old generator only)
import math

import numpy as np
from numba import njit

import emcore
from emcore.checks import Array
from emcore.forward.survey import MU0

LAYERS, LOG_DEPTH, LOG_RHO = (2, 20), (3.0, 6.0), (0.0, 4.0)
LADDER = np.geomspace(1, 1 / 25, 6)
EVERY = 100  # steps between draws, counting those of all the rungs


def sample(data: emcore.Data, depths: Array, steps: int, seed: int) -> Array:
    """log10 resistivity, by draw and depth."""
    rho_a, relative_error, phase, phase_error = emcore.curves(data)
    observed = np.r_[np.log10(rho_a), phase]
    error = np.r_[relative_error / np.log(10), phase_error]
    root = np.sqrt(np.pi * MU0 / data.survey.axis)
    return _chain(steps, seed, root, observed, error, np.log10(depths))


@njit(fastmath=True)
def _chi2(log_depth: Array, log_rho: Array, root: Array, observed: Array, error: Array) -> float:
    c = np.full(root.size, complex(10 ** (log_rho[-1] / 2)))
    for layer in range(log_depth.size - 1, -1, -1):
        s = 10 ** (log_rho[layer] / 2)
        h = 10 ** log_depth[layer] - (10 ** log_depth[layer - 1] if layer else 0.0)
        for i in range(root.size):
            x = 2 * root[i] * h / s
            e = math.exp(-x) * complex(math.cos(x), -math.sin(x))
            c[i] = s * (c[i] * (1 + e) + s * (1 - e)) / (s * (1 + e) + c[i] * (1 - e))
    total = 0.0
    for i in range(root.size):
        j = root.size + i
        total += ((math.log10(c[i].real ** 2 + c[i].imag ** 2) - observed[i]) / error[i]) ** 2
        phase = 45 + math.degrees(math.atan2(c[i].imag, c[i].real))
        total += ((phase - observed[j]) / error[j]) ** 2
    return total


@njit
def _inserted(values: Array, place: int, value: float) -> Array:
    return np.concatenate((values[:place], np.array([value]), values[place:]))


@njit
def _proposal(z: Array, m: Array) -> tuple[Array, Array, bool]:
    """A changed earth, and whether the prior allows it."""
    kind, size = np.random.random(), 10 ** np.random.uniform(-1.3, 0.2)
    if kind < 0.2:
        depth, value = np.random.uniform(*LOG_DEPTH), np.random.uniform(*LOG_RHO)
        i = np.searchsorted(z, depth)
        side = np.random.randint(2)
        return _inserted(z, i, depth), _inserted(m, i + side, value), m.size < LAYERS[1]
    if kind < 0.4:
        i = np.random.randint(z.size)
        j = i + np.random.randint(2)
        fewer = np.concatenate((z[:i], z[i + 1 :])), np.concatenate((m[:j], m[j + 1 :]))
        return fewer[0], fewer[1], m.size > LAYERS[0]
    if kind < 0.6:
        i, z = np.random.randint(z.size), z.copy()
        z[i] += 0.4 * size * np.random.randn()
        above = z[i - 1] if i else LOG_DEPTH[0]
        below = z[i + 1] if i + 1 < z.size else LOG_DEPTH[1]
        return z, m, above < z[i] < below
    i, m = np.random.randint(m.size), m.copy()
    m[i] += size * np.random.randn()
    return z, m, LOG_RHO[0] < m[i] < LOG_RHO[1]


@njit
def _chain(steps: int, seed: int, root: Array, observed: Array, error: Array, at: Array) -> Array:
    np.random.seed(seed)
    counts = np.random.randint(LAYERS[0], LAYERS[1] + 1, LADDER.size)
    zs = [np.sort(np.random.uniform(LOG_DEPTH[0], LOG_DEPTH[1], k - 1)) for k in counts]
    ms = [np.random.uniform(LOG_RHO[0], LOG_RHO[1], k) for k in counts]
    chi2 = np.array([_chi2(zs[i], ms[i], root, observed, error) for i in range(LADDER.size)])
    draws = np.empty((steps // EVERY, at.size))
    for step in range(len(draws) * EVERY):
        i = step % LADDER.size
        z, m, is_allowed = _proposal(zs[i], ms[i])
        if is_allowed:
            trial = _chi2(z, m, root, observed, error)
            if math.log(np.random.random()) < LADDER[i] * (chi2[i] - trial) / 2:
                zs[i], ms[i], chi2[i] = z, m, trial
        i = np.random.randint(LADDER.size - 1)
        j = i + 1
        if math.log(np.random.random()) < (LADDER[i] - LADDER[j]) * (chi2[i] - chi2[j]) / 2:
            zs[i], zs[j], ms[i], ms[j] = zs[j], zs[i], ms[j], ms[i]
            chi2[i], chi2[j] = chi2[j], chi2[i]
        if step % EVERY == 0:
            draws[step // EVERY] = ms[0][np.searchsorted(zs[0], at)]
    return draws
