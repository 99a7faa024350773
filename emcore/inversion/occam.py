"""Occam's inversion (Constable, Parker & Constable 1987), for any problem.

It has two phases: `fit` brings the misfit down to the target, and `smooth` then holds it there.
Where the paper's long step fails, shorter ones are tried, or a run of damped steps.
"""

from collections.abc import Generator

import numpy as np

from emcore.checks import Array
from emcore.inversion.damping import descend, spike_moved
from emcore.inversion.iteration import Iteration, Recorder
from emcore.inversion.mu_search import Choice, Effort, MuSearch
from emcore.inversion.problem import Linearised
from emcore.inversion.reach import is_out_of_reach

_AT_TARGET = 1.001
_SETTLED_STEP = 0.01  # the paper's limit on the squared change of model
_STALLED_SHARE = 0.1  # a step that gains this much of the way to the target is still progress
_SLOW_GAIN = 0.1  # of the misfit
_NEAR = 10  # times the target: slowness further out comes from the start or the form, and is shown
_DAMPED_GAIN = 0.02  # of the misfit: for less, they would only roughen the model
_MOVED_GAIN = 0.01  # of the penalty
_DAMPED_AIM = 0.5  # of the misfit
_DAMPED = "Damped steps at one μ, since a long step gained little."


def fit(log: Recorder, target: float, effort: Effort) -> Generator[Iteration, None, bool]:
    """Yield iterations for as long as they bring the misfit down; return if it is at `target`."""
    while log.current.rms > target * _AT_TARGET:
        if log.is_spent:
            return False
        choice = _better_fit(log, target, effort)
        if choice is None:
            return False
        yield _record(log, choice, target)
    return True


def smooth(log: Recorder, target: float, effort: Effort) -> Generator[Iteration, None, bool]:
    """Yield ever smoother models at `target`; return whether they settled in the time allowed."""
    while not log.is_spent:
        choice, settled = _smoother(log, target, effort)
        if settled and (moved := _with_spike_moved(log, target, effort)):
            choice, settled = moved, False
        if choice is not None:
            yield _record(log, choice, target)
        elif log.current is not log.last:
            yield log.record(log.model, target, response=log.current.response)
        if settled:
            return True
    return False


def _record(log: Recorder, choice: Choice, target: float) -> Iteration:
    return log.record(
        choice.model,
        target,
        response=choice.response,
        mu=choice.mu,
        trial_mu=choice.trial_mu,
        trial_rms=choice.trial_rms,
        remark=choice.remark,
    )


def _better_fit(log: Recorder, target: float, effort: Effort) -> Choice | None:
    """A step that brings the misfit down by a useful amount, if there is one."""
    rms = log.current.rms
    enough = rms - min(effort.stalled_gain * rms, _STALLED_SHARE * (rms - target))
    search = MuSearch(log.linearised(), log.regulariser, log.current.mu, effort)
    for halvings in range(effort.halvings + 1):
        choice = search.choose(target, 0.5**halvings)
        if choice.rms <= enough:
            break
    is_slow = rms - choice.rms < min(_SLOW_GAIN * rms, (rms - target) / 2)
    may_damp = effort.damped_steps and rms < _NEAR * target
    if is_slow and may_damp and not is_out_of_reach(log, target):
        _, mu = search.foresee(max(target, _DAMPED_AIM * rms))
        model = descend(log.problem, log.regulariser, log.model, mu, effort.damped_steps)
        damped_rms = float(log.problem.rms(model[None])[0])
        worth = rms - min(_DAMPED_GAIN * rms, (rms - target) / 3)
        if damped_rms < min(choice.rms, worth):
            choice = Choice(model, mu, damped_rms, remark=_DAMPED)
    return choice if choice.rms <= enough else None


def _smoother(log: Recorder, target: float, effort: Effort) -> tuple[Choice | None, bool]:
    """A step that holds the target and is no rougher, if there is one; and if it is the last."""
    before = log.regulariser.penalty(log.model)
    margin = effort.settled_gain * before + 1e-9
    limit = target * _AT_TARGET
    if effort.damped_steps:  # where the fit barely arrived, the last hair of misfit is dear
        target = max(target, log.current.rms)

    def gain(choice: Choice) -> float:
        if choice.rms > limit:
            return -np.inf
        return before - log.regulariser.penalty(choice.model)

    search = _search_for_smoothness(log.linearised(), log, target, effort)
    for halvings in range(effort.halvings + 1):
        choice = search.choose(target, 0.5**halvings)
        if (gained := gain(choice)) > -margin:
            break
    if halvings and effort.damped_steps:
        damped = _smooth_by_damping(log.model, search, log, target, effort)
        if gain(damped) > max(gained, -margin):
            return damped, gain(damped) < margin
    if gained <= -margin:
        return None, True
    step = choice.model - log.model
    is_small = step @ step * 4**halvings < _SETTLED_STEP and gained < 10 * margin
    return choice, gained < margin or is_small


def _with_spike_moved(log: Recorder, target: float, effort: Effort) -> Choice | None:
    """A smoother model with its sharpest peak one layer up or down, if there is one.

    On its way to the next layer a peak must blur, which fits worse, so small steps leave it put.
    """
    if not effort.damped_steps or log.problem.is_line:
        return None
    starts = spike_moved(log.model, log.model.size - log.problem.shifts)
    if not starts:
        return None
    search = _search_for_smoothness(log.linearised(), log, target, effort)
    enough = (1 - _MOVED_GAIN) * log.regulariser.penalty(log.model)
    for start in starts:
        choice = _smooth_by_damping(start, search, log, target, effort)
        if choice.rms <= target * _AT_TARGET and log.regulariser.penalty(choice.model) < enough:
            return choice._replace(remark="The sharpest peak is moved by one layer.")
    return None


def _smooth_by_damping(
    start: Array, search: MuSearch, log: Recorder, target: float, effort: Effort
) -> Choice:
    """Damped steps, which end near the target, and then a search for μ that lands on it."""
    _, mu = search.foresee(target)
    model = descend(log.problem, log.regulariser.about(start), start, mu, effort.damped_steps)
    landing = _search_for_smoothness(log.problem.linearised(model), log, target, effort)
    choices = []
    for halvings in range(0, effort.halvings + 1, 2):
        choices.append(landing.choose(target, 0.5**halvings))
    choice = min(
        choices,
        key=lambda each: (each.rms > target * _AT_TARGET, log.regulariser.penalty(each.model)),
    )
    return choice._replace(remark=_DAMPED)


def _search_for_smoothness(
    linearised: Linearised, log: Recorder, target: float, effort: Effort
) -> MuSearch:
    """Total variation is met by reweighted squares, which cost no forward solve to improve."""
    regulariser = log.regulariser
    squares = regulariser.about(linearised.model)
    search = MuSearch(linearised, squares, log.current.mu, effort, is_settling=True)
    if regulariser.norm == "l1":
        for _ in range(effort.reweightings):
            model, mu = search.foresee(target)
            search = MuSearch(linearised, regulariser.about(model), mu, effort, is_settling=True)
    return search
