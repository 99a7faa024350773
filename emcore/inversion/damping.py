"""Damped steps at one μ, for a misfit too curved for Occam's own long steps."""

import numpy as np
from scipy.optimize import least_squares

from emcore.checks import Array
from emcore.inversion.equations import BandedEquations
from emcore.inversion.problem import Problem
from emcore.inversion.regulariser import Regulariser

_SETTLED = 1e-5  # a step that gains less of the cost is the last
_SPIKE = 0.5  # decades above, or below, both neighbours
_SPIKE_REACH = 3  # layers either side that move with it


def descend(
    problem: Problem, regulariser: Regulariser, model: Array, mu: float, steps: int
) -> Array:
    """The model after at most `steps` trust-region steps down χ² + μ·penalty."""
    if problem.is_line:
        return _descend_banded(problem, regulariser, model, mu, steps)
    matrix, wanted = regulariser.rows(mu)
    responses: dict[bytes, tuple[Array, ...]] = {}

    def residuals(step: Array) -> Array:
        trial = model + step
        if not problem.is_sane(trial):
            return np.full(problem.size + wanted.size, np.inf)
        response = responses[step.tobytes()] = problem.response(trial)
        return np.concatenate([*problem.residuals(response), wanted - matrix @ trial])

    def jacobian(step: Array) -> Array:
        return -np.vstack([problem.jacobian(model + step, responses[step.tobytes()]), matrix])

    # Solving for the change makes the first trust region one decade wide.
    found = least_squares(residuals, np.zeros(model.size), jacobian, ftol=_SETTLED, max_nfev=steps)
    return model + found.x


def _descend_banded(
    problem: Problem, regulariser: Regulariser, model: Array, mu: float, steps: int
) -> Array:
    """`descend` for a line, by Levenberg's damping, which keeps the equations banded."""

    def cost(trial: Array) -> float:
        priors = regulariser.priors @ trial
        misfit = problem.size * problem.rms(trial[None])[0] ** 2
        return float(misfit + priors @ priors + mu * regulariser.penalty(trial))

    least, damping = cost(model), 1.0
    equations = BandedEquations(problem.linearised(model), regulariser)
    for _ in range(steps):
        trial = model + equations.step(mu, damping)
        gain = least - cost(trial)
        if gain <= 0:
            damping *= 8
            continue
        model, least, damping = trial, least - gain, damping / 4
        if gain < _SETTLED * least:
            break
        equations = BandedEquations(problem.linearised(model), regulariser)
    return model


def spike_moved(model: Array, layers: int) -> list[Array]:
    """The model with its sharpest spike a layer higher, and a layer lower; none if it has none."""
    steps = np.diff(model[:layers])
    into, out_of = steps[:-1], steps[1:]
    height = np.where(into * out_of < 0, np.minimum(np.abs(into), np.abs(out_of)), 0)
    if not height.size or height.max() < _SPIKE:
        return []
    spike = int(height.argmax()) + 1
    around = np.arange(max(spike - _SPIKE_REACH, 0), min(spike + _SPIKE_REACH + 1, layers))
    higher, lower = model.copy(), model.copy()
    higher[around] = model[np.minimum(around + 1, layers - 1)]
    lower[around] = model[np.maximum(around - 1, 0)]
    return [higher, lower]
