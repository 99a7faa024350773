"""Equation 5 of Neukirch et al., and two global searches for its minimum.

It is a sum of logarithms, with a deep narrow well wherever one of its terms nears zero.
Angles here are twist, shear and anisotropy, in radians.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from emcore.checks import Array
from emcore.forward.numerics.kernels import inlined, kernel

LIMITS = np.radians([90, 44.9, 44.9])
_TINY = 1e-300
_STARTS = 7
_APART = math.radians(12)
_ISLANDS = np.array([25, 75, 125, 175, 225, 175, 125, 75])


class Target(NamedTuple):
    """One impedance sample, by period. Only the amplitude tensor depends on the distortion."""

    amplitude: Array  # (periods, 2, 2)
    phase_skew: Array
    phase_strike: Array
    phase_anisotropy: Array
    weights: Array  # (periods, 3): for skew, strike and anisotropy


@inlined
def _wrap(angle: float, period: float) -> float:
    return angle - period * np.rint(angle / period)


@kernel
def objective(target: Target, twist: float, shear: float, anisotropy: float) -> float:
    if max(abs(shear), abs(anisotropy)) > LIMITS[1]:
        return math.inf
    # The inverse of C, whose scale does not matter.
    up, down = 1 + math.tan(anisotropy), 1 - math.tan(anisotropy)
    c00, c01 = down * math.cos(shear + twist), -down * math.sin(shear + twist)
    c10, c11 = -up * math.sin(shear - twist), up * math.cos(shear - twist)
    skews = differences = strikes = of_phase = of_amplitude = _TINY
    p, weights = target.amplitude, target.weights
    for i in range(len(p)):
        a, b = c00 * p[i, 0, 0] + c01 * p[i, 1, 0], c00 * p[i, 0, 1] + c01 * p[i, 1, 1]
        c, d = c10 * p[i, 0, 0] + c11 * p[i, 1, 0], c10 * p[i, 0, 1] + c11 * p[i, 1, 1]
        skew = math.atan2(b - c, a + d)
        strike = (math.atan2(b + c, a - d) - skew) / 2
        turning = math.sqrt((a + d) ** 2 + (b - c) ** 2)
        mirroring = math.sqrt((a - d) ** 2 + (b + c) ** 2)
        stretch = math.log((turning + mirroring) / (abs(turning - mirroring) + _TINY)) / 2
        skews += weights[i, 0] * _wrap(math.pi / 2 - skew, math.pi) ** 2
        differences += (
            weights[i, 0] * _wrap(skew - target.phase_skew[i] - math.pi / 2, math.pi) ** 2
        )
        strikes += weights[i, 1] * _wrap(strike - target.phase_strike[i], math.pi / 2) ** 2
        of_phase += weights[i, 2] * target.phase_anisotropy[i] ** 2
        of_amplitude += weights[i, 2] * stretch**2
    logs = math.log(skews) + math.log(differences) + math.log(strikes)
    return logs + abs(math.log(of_phase) - math.log(of_amplitude))


@kernel
def objectives(target: Target, angles: Array) -> Array:
    values = np.empty(len(angles))
    for i in range(len(angles)):
        values[i] = objective(target, angles[i, 0], angles[i, 1], angles[i, 2])
    return values


def quick_search(target: Target, hint: Array, rng: np.random.Generator) -> Array:
    """Simplex descents from the best of a broad survey and from around `hint`, then a polish."""
    survey = _survey_points()
    starts: list[Array] = []
    for point in survey[np.argsort(objectives(target, survey))[: 8 * _STARTS]]:
        if len(starts) < _STARTS and all(np.abs(point - each).max() > _APART for each in starts):
            starts.append(point)
    near = hint + rng.standard_normal((_STARTS, 3)) * np.geomspace(0.003, 0.2, _STARTS)[:, None]
    ends = _descents(target, np.clip([*starts, *near], -LIMITS, LIMITS), 0.05, 100)
    best = ends[np.argsort(objectives(target, ends))[:3]]
    # The wells crowd around the floor of the main basin, so the best ends' neighbours are tried.
    near = (
        np.repeat(best, 4, axis=0)
        + rng.standard_normal((12, 3)) * np.tile([0, 0.005, 0.02, 0.06], 3)[:, None]
    )
    ends = _descents(target, np.clip(near, -LIMITS, LIMITS), 0.01, 120)
    return _descents(target, ends[[objectives(target, ends).argmin()]], 0.002, 300)[0]


@kernel
def _descents(target: Target, starts: Array, size: float, steps: int) -> Array:
    """Nelder and Mead's simplex, from each start."""
    ends, simplex, trial = np.empty_like(starts), np.empty((4, 3)), np.empty((3, 3))
    for n in range(len(starts)):
        for k in range(3):
            simplex[:, k] = starts[n, k]
            simplex[k, k] -= math.copysign(size, starts[n, k])
        values = objectives(target, simplex)
        for _ in range(steps):
            best, worst = values.argmin(), values.argmax()
            if values[worst] - values[best] < 1e-5:
                break
            for k in range(3):  # reflected, expanded and contracted
                far = simplex[worst, k]
                centre = (simplex[0, k] + simplex[1, k] + simplex[2, k] + simplex[3, k] - far) / 3
                trial[0, k] = 2 * centre - far
                trial[1, k] = 3 * centre - 2 * far
                trial[2, k] = (centre + far) / 2
            taken, value = 0, objective(target, trial[0, 0], trial[0, 1], trial[0, 2])
            beaten = (
                (value < values[0])
                + (value < values[1])
                + (value < values[2])
                + (value < values[3])
            )
            if beaten == 4 or beaten < 2:
                other = 1 if beaten == 4 else 2
                second = objective(target, trial[other, 0], trial[other, 1], trial[other, 2])
                if second < value:
                    taken, value = other, second
            if value < values[worst]:
                simplex[worst], values[worst] = trial[taken], value
            else:
                simplex[:] = (simplex + simplex[best]) / 2
                values = objectives(target, simplex)
        ends[n] = simplex[values.argmin()]
    return ends


def genetic_search(target: Target, _hint: Array, rng: np.random.Generator) -> Array:
    """The paper's search (section 2.3).

    Eight islands trade their best fifth with both neighbours every 20 generations. Half of each
    generation is bred by heuristic crossover and half by mutation. It ends after 20 generations
    without gain, or 600 in all.
    """
    island = np.repeat(np.arange(_ISLANDS.size), _ISLANDS)
    first, size = np.r_[0, np.cumsum(_ISLANDS)][island], _ISLANDS[island]
    is_elite = np.arange(island.size) - first < 0.05 * size
    people = rng.uniform(-LIMITS, LIMITS, (island.size, 3))
    values, record, stagnant = objectives(target, people), np.inf, 0
    for generation in range(1, 601):
        order = np.lexsort((values, island))  # each island's best come first
        people, values = people[order], values[order]
        stagnant += 1
        if values.min() < record - 1e-6:
            record = values.min()
            stagnant = 0
        if stagnant == 20:
            break
        if generation % 20 == 0:
            _migrate(people, values)
            continue
        ranks = np.sort(rng.random((2, island.size)) ** 2, axis=0)  # low ranks breed most
        better, worse = people[first + (ranks * size).astype(int)]
        spread = (
            rng.standard_normal(people.shape)
            * LIMITS
            * 10 ** rng.uniform(-3, -0.5, (island.size, 1))
        )
        crossed = rng.random((island.size, 1)) < 0.5
        children = np.where(crossed, worse + 1.2 * (better - worse), better + spread)
        children = (children + LIMITS) % (2 * LIMITS) - LIMITS
        people = np.where(is_elite[:, None], people, children)
        values = objectives(target, people)
    return people[values.argmin()]


def _migrate(people: Array, values: Array) -> None:
    """Each island's worst give way to its neighbours' best."""
    edges = np.r_[0, np.cumsum(_ISLANDS)]
    for home, size in enumerate(_ISLANDS):
        end = edges[home + 1]
        for neighbour in (home - 1) % _ISLANDS.size, (home + 1) % _ISLANDS.size:
            count = min(size, _ISLANDS[neighbour]) // 5
            for array in people, values:
                array[end - count : end] = array[edges[neighbour] : edges[neighbour] + count]
            end -= count


SEARCHES = {"quick": quick_search, "genetic": genetic_search}


@cache
def _survey_points() -> Array:
    """Where the quick search first looks."""
    return (scipy.stats.qmc.Sobol(3, scramble=False).random(1024) * 2 - 1) * LIMITS
