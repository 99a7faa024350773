"""One step of every walker: propose an earth, and then accept or refuse it."""

import math
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.forward.numerics.kernels import kernel
from emcore.inversion.sampling import moves

# What each of a walker's uniform numbers is for. The first few are the move's own.
_KIND, _POWER, _SIZE, _ACCEPT, _SWAP, _SCALE = range(moves.UNIFORMS, moves.UNIFORMS + 6)
UNIFORMS = _SCALE + 1
_STEPS = (0.015, 3.0)  # in ln ρ. All sizes between are mixed, so that none need be tuned


class Walkers(NamedTuple):
    """A row each. `depth` has each layer's top. Filler follows a row's own layers."""

    depth: Array
    resistivity: Array
    layers: Array
    chi2: Array
    error_scale: Array


class Rules(NamedTuple):
    limits: moves.Limits
    layers: tuple[int, int]
    error_scale: tuple[float, float]
    shares: Array  # of each kind of move, summed up
    powers: Array  # of resistivity, that moves keep
    residuals: int


@kernel
def propose(
    now: Walkers, trial: Walkers, rules: Rules, uniform: Array, normal: Array, thickness: Array
) -> Array:
    """Fill `trial` and its `thickness`, and return the log odds of each move."""
    log_odds = np.empty(now.layers.size)
    for row in range(log_odds.size):
        depth, rho, count = trial.depth[row], trial.resistivity[row], now.layers[row]
        for i in range(count):
            depth[i], rho[i] = now.depth[row, i], now.resistivity[row, i]
        log_odds[row], count = _move(depth, rho, count, rules, uniform[row], normal[row, 0])
        for i in range(count):
            if not rules.limits.least <= rho[i] <= rules.limits.greatest:
                log_odds[row] = -np.inf
        if log_odds[row] == -np.inf:  # a half-space stands in, and costs the kernels little
            count, rho[0] = 1, now.resistivity[row, 0]
        for i in range(count - 1):
            thickness[row, i] = depth[i + 1] - depth[i]
        trial.layers[row] = count
    return log_odds


@kernel
def _move(
    depth: Array, rho: Array, count: int, rules: Rules, u: Array, normal: float
) -> tuple[float, int]:
    """Returns the log odds of the move, and the new count of layers."""
    kind, limits = 0, rules.limits
    while rules.shares[kind] < u[_KIND]:
        kind += 1
    power = rules.powers[int(u[_POWER] * rules.powers.size)]
    step = normal * _STEPS[0] * math.exp(math.log(_STEPS[1] / _STEPS[0]) * u[_SIZE])
    if kind == moves.VALUE:
        rho[int(u[0] * count)] *= math.exp(step)
        return 0.0, count
    if kind == moves.INTERFACE and count > 1:
        return moves.move_interface(depth, rho, count, power, step / 3, u, limits), count
    if kind == moves.CONTRAST and count > 2:
        return moves.change_contrast(depth, rho, count, power, step, u), count
    if kind in (moves.SLIDE, moves.SQUEEZE) and count > 2:
        squeezes = kind == moves.SQUEEZE
        step = step if squeezes else step / 3
        return moves.move_layer(depth, rho, count, power, step, squeezes, u, limits), count
    if kind == moves.SPLIT and count < rules.layers[1]:
        return moves.split(depth, rho, count, power, normal, u, limits), count + 1
    if kind == moves.MERGE and count > rules.layers[0]:
        return moves.merge(depth, rho, count, power, u, limits), count - 1
    if kind == moves.RELOCATE and count > 1:
        log_odds = moves.merge(depth, rho, count, power, u, limits)
        return log_odds + moves.split(depth, rho, count - 1, power, normal, u[4:], limits), count
    return -np.inf, count


@kernel
def _log_likelihood(chi2: float, scale: float, residuals: int) -> float:
    if scale == 1:
        return -chi2 / 2
    return -chi2 / (2 * scale * scale) - residuals * math.log(scale)


@kernel
def decide(
    now: Walkers,
    trial: Walkers,
    rules: Rules,
    uniform: Array,
    normal: Array,
    log_odds: Array,
    places: Array,
    ladder: Array,
    step: int,
) -> None:
    """`places` has each chain's walker on each rung, and `ladder` the rungs' powers."""
    for walkers in places:
        for rung in range(walkers.size):
            row = walkers[rung]
            gain = (now.chi2[row] - trial.chi2[row]) / (2 * now.error_scale[row] ** 2)
            if math.log(uniform[row, _ACCEPT]) < ladder[rung] * gain + log_odds[row]:
                now.layers[row], now.chi2[row] = trial.layers[row], trial.chi2[row]
                for i in range(now.layers[row]):
                    now.depth[row, i] = trial.depth[row, i]
                    now.resistivity[row, i] = trial.resistivity[row, i]
            if rules.error_scale[0] < rules.error_scale[1]:
                now.error_scale[row] = _next_scale(
                    now.chi2[row],
                    now.error_scale[row],
                    rules,
                    ladder[rung],
                    uniform[row],
                    normal[row, 1],
                )
        # Even and odd pairs take turns, so a walker keeps its direction along the ladder.
        for rung in range(step % 2, walkers.size - 1, 2):
            cold, hot = walkers[rung], walkers[rung + 1]
            gain = _log_likelihood(now.chi2[hot], now.error_scale[hot], rules.residuals)
            gain -= _log_likelihood(now.chi2[cold], now.error_scale[cold], rules.residuals)
            if math.log(uniform[cold, _SWAP]) < (ladder[rung] - ladder[rung + 1]) * gain:
                walkers[rung], walkers[rung + 1] = hot, cold


@kernel
def _next_scale(
    chi2: float, scale: float, rules: Rules, power: float, u: Array, normal: float
) -> float:
    """A step of the factor on the errors, which needs no new response."""
    other = scale * math.exp(1.5 * normal / math.sqrt(1 + power * rules.residuals))
    if not rules.error_scale[0] <= other <= rules.error_scale[1]:
        return scale
    gain = _log_likelihood(chi2, other, rules.residuals)
    gain -= _log_likelihood(chi2, scale, rules.residuals)
    return other if math.log(u[_SCALE]) < power * gain else scale
