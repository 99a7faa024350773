"""Occam's inversion (Constable, Parker & Constable 1987), for any problem."""

from collections.abc import Generator
from typing import Any

import numpy as np

from emcore._checks import Array
from emcore.inversion.mu_search import Choice, MuSearch
from emcore.inversion.problem import Problem, Regulariser
from emcore.inversion.result import Iteration, Status

_FRACTIONS = 0.5 ** np.arange(8)  # of a step, tried in turn when the whole step does not help
_AT_TARGET = 1.001
_SETTLED_STEP = 0.01  # the paper's limit on the squared change of model
_SETTLED_PENALTY = 1e-3  # relative
_STALLED_GAIN = 0.003  # of the misfit ...
_STALLED_SHARE = 0.1  # ... and of what still separates it from the target
_RELAXED = 1.05  # an unreachable target gives way to this multiple of the best misfit


def iterate(
    problem: Problem, regulariser: Regulariser, target: float, max_iterations: int
) -> Generator[Iteration, None, Status]:
    """Yield the start and then each iteration; return how it ended."""
    status: Status = "converged"
    history: list[tuple[Array, Iteration]] = []

    def record(model: Array, **search: Any) -> Iteration:
        earth = problem.earth(model)
        response = problem.response(earth)
        residuals = problem.residuals(response)
        rms = float(np.sqrt(sum(part @ part for part in residuals) / problem.size))
        roughness = regulariser.roughness(model)
        iteration = Iteration(
            len(history), earth, response, residuals, rms, roughness, target, **search
        )
        history.append((model, iteration))
        return iteration

    yield record(problem.start)
    model, current = history[0]
    while len(history) <= max_iterations:
        jacobian = problem.jacobian(current.earth, current.response)
        search = MuSearch(
            problem, regulariser, model, np.concatenate(current.residuals), jacobian, current.mu
        )
        if current.rms <= target * _AT_TARGET:
            choice, settled = _smoother(search, target, regulariser, model)
            if choice is None:
                if current is not history[-1][1]:
                    yield record(model, step=_distance(model, history[-1][0]))
                return status
        else:
            choice, settled = _better_fit(search, target, current.rms), False
            if choice is None:
                # The best fit is usually wild, so smooth from the first model that was near it.
                status, target = "unreachable", _RELAXED * current.rms
                model, current = next(pair for pair in history if pair[1].rms <= target)
                continue
        current = record(
            choice.model,
            mu=choice.mu,
            step=_distance(choice.model, history[-1][0]),
            trial_mu=choice.trial_mu,
            trial_rms=choice.trial_rms,
        )
        model = choice.model
        yield current
        if settled:
            return status
    return "unfinished"


def _better_fit(search: MuSearch, target: float, rms: float) -> Choice | None:
    """A step that brings the misfit down by a useful amount, if there is one."""
    enough = rms - min(_STALLED_GAIN * rms, _STALLED_SHARE * (rms - target))
    for fraction in _FRACTIONS:
        choice = search.choose(target, fraction)
        if choice.rms <= enough:
            return choice
    return None


def _smoother(
    search: MuSearch, target: float, regulariser: Regulariser, model: Array
) -> tuple[Choice | None, bool]:
    """A step that holds the target and is no rougher, if there is one; and if it is the last."""
    before = regulariser.penalty(model)
    margin = _SETTLED_PENALTY * before + 1e-9
    for fraction in _FRACTIONS:
        choice = search.choose(target, fraction)
        gain = before - regulariser.penalty(choice.model)
        if choice.rms <= target * _AT_TARGET and gain > -margin:
            whole_step = _distance(choice.model, model) / fraction**2
            return choice, gain < margin or (whole_step < _SETTLED_STEP and gain < 10 * margin)
    return None, True


def _distance(first: Array, second: Array) -> float:
    return float(np.square(first - second).sum())
