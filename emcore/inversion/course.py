"""The course of an inversion: find the outliers, reach the target, then smooth the model.

Each part yields its iterations. The steps within them are Occam's, or conjugate gradients.
"""

from collections.abc import Callable, Generator, Iterable
from typing import NamedTuple

import numpy as np

from emcore.analysis.residuals import structure_test
from emcore.checks import Array
from emcore.data.robust import HuberMisfit, outlier_weights
from emcore.inversion import layered
from emcore.inversion.iteration import Iteration, Recorder, Status
from emcore.inversion.problem import Problem
from emcore.inversion.reach import bound_at, is_out_of_reach
from emcore.inversion.settings import InversionSettings
from emcore.wording import counted, significant

Phase = Callable[[Recorder, float], Generator[Iteration, None, bool]]

_RELAXED = 1.05  # a target that is missed gives way to this multiple of the best misfit
_CLOSE_FIT = 0.7  # the rms at which outliers are looked for ...
_CLOSEST_FIT = 0.3  # ... and the rms that is tried before any datum is called one
_MOST_ROUNDS = 3  # of looking for outliers
_MOST_REFINEMENTS = 2
_STRAIN = 3.0
_ROOM = 0.98  # of a target that was reached: with a bound above this, any model is strained
_JOINT_SLACK = 1.25  # Occam can fit MT with DC this much better than the bound's own earth does
_WIDE_MISS = 3.0  # times the target
_STEEP = 1.0  # decades of resistivity, from one layer to the next
_TAME = 1.5  # of the best misfit: finer layers start from a model that is not yet wild
_NO_TREND = 0.05  # the chance at which an automatic target takes the trend as gone
_LEAST_TARGET = 0.05  # data without noise leave a trend at any target
_ROUNDING = 1.001  # a model this near its target counts as on it
_STARTED_AGAIN = "Starting again, from the best of many simple earths."
_AUTOMATIC_MARGIN = 1.1  # over the best misfit, where the trend outlasts every target


class Method(NamedTuple):
    """The two phases of an algorithm. Each returns whether it did its job."""

    fit: Phase
    smooth: Phase | None


def invert(
    log: Recorder,
    method: Method,
    settings: InversionSettings,
    target: float,
    other_starts: Iterable[Array] = (),
) -> Generator[Iteration, None, Status]:
    """Yield the start and then each iteration; return how it ended.

    `other_starts` are tried in turn, for as long as the target is missed widely.
    """
    if settings.robust:
        yield from _weigh_outliers(log, method, target)
    else:
        yield log.record(log.problem.start, target)
    reached = yield from method.fit(log, target)
    starts = iter(other_starts)
    while not (reached or log.is_spent or log.best_rms < _TAME * target):
        if (start := next(starts, None)) is None:
            break
        yield log.record(start, target, remark=_STARTED_AGAIN)
        reached = yield from method.fit(log, target)
    for _ in range(_MOST_REFINEMENTS):
        if log.is_spent or (reached and not _is_strained(log, target)):
            break
        if not _finer_layers_may_help(log, settings, _ROOM * target if reached else target):
            break
        yield _refine(log, settings, target)
        reached = yield from method.fit(log, target)

    if not reached:
        if log.is_spent:
            return "unfinished"
        # The best fit is usually wild, so smooth from the first model that was near it.
        relaxed = _RELAXED * log.best_rms
        log.go_back_to(relaxed)
        if not (yield from _smooth(log, method, relaxed)):
            return "unfinished"
        return "unreachable" if is_out_of_reach(log, target) else "stalled"
    finished = yield from _smooth(log, method, target)
    if finished and settings.target == "auto":
        finished = yield from _remove_trend(log, method, target)
    return "converged" if finished else "unfinished"


def _smooth(log: Recorder, method: Method, target: float) -> Generator[Iteration, None, bool]:
    if method.smooth is None:
        return True
    return (yield from method.smooth(log, target))


def _weigh_outliers(
    log: Recorder, method: Method, target: float
) -> Generator[Iteration, None, None]:
    """Fit closely by Huber's loss, and weigh down what stands out.

    An outlier can drag the model away from its good neighbours. So the fit is repeated with the
    weights, and every datum judged afresh, until the same ones stand out.
    """
    plain = log.problem
    huber = plain.with_misfits([HuberMisfit(each.data, each.form) for each in plain.misfits])
    weights = [each.weights for each in plain.misfits]
    model, remark = plain.start, "Looking for outliers, by Huber's misfit."
    log.limit -= 1  # keeps one iteration for the last change of weights
    for _ in range(_MOST_ROUNDS):
        log.change_to(huber.weighted(weights), log.regulariser)
        yield log.record(model, target, remark=remark)
        yield from method.fit(log, _CLOSE_FIT * min(target, 1))
        before, weights = weights, outlier_weights(plain.misfits, log.current.response)
        if not all(map(_same_outliers, before, weights)):
            # With generous errors, smoothness alone can leave a few good data far out.
            yield from method.fit(log, _CLOSEST_FIT * min(target, 1))
            weights = outlier_weights(plain.misfits, log.current.response)
        if log.is_spent or all(map(_same_outliers, before, weights)):
            break
        model = _first_to_fit(log, huber.weighted(weights), 2 * target)
        remark = f"Looking again, with {_outliers_in(weights)} weighed down."
    log.limit += 1
    model = _first_to_fit(log, plain.weighted(weights), target)
    log.change_to(plain.weighted(weights), log.regulariser)
    yield log.record(
        model, target, remark=f"Found {_outliers_in(weights)}; least squares from here."
    )


def _same_outliers(weights: Array, others: Array) -> bool:
    return np.array_equal(weights < 1, others < 1)


def _outliers_in(weights: list[Array]) -> str:
    return counted(sum(int((each < 1).sum()) for each in weights), "outlier")


def _first_to_fit(log: Recorder, problem: Problem, rms: float) -> Array:
    """The earliest, so the tamest, model that fits `problem` to `rms`, or nearly as well as any."""
    misfits = np.array([problem.rms_of(each.response) for _, each in log.visited])
    first = np.argmax(misfits <= max(rms, _RELAXED * misfits.min()))
    return log.visited[first][0]


def _is_strained(log: Recorder, target: float) -> bool:
    """Whether the last few per cent of misfit were bought with a far rougher model."""
    near = next(step for _, step in log.visited if step.rms <= _RELAXED * target)
    return log.current.roughness > _STRAIN * near.roughness


def _finer_layers_may_help(log: Recorder, settings: InversionSettings, target: float) -> bool:
    if not layered.can_refine(log.problem, settings):
        return False
    bound = bound_at(log)
    if bound is None:  # second differences leave steep slopes where the data see nothing
        return settings.order == 1 and _is_held_back_by_a_step(log, target)
    if bound.rms >= target or bound.attained_rms > _JOINT_SLACK * target:
        return False
    # In other forms than the log, a wide miss is a false minimum, and finer layers do not mend it.
    is_trapped = log.problem.misfits[0].form.name != "log" and log.best_rms > _WIDE_MISS * target
    return not is_trapped


def _is_held_back_by_a_step(log: Recorder, target: float) -> bool:
    """With no bound to go by: a near miss, with an interface that wants to lie within a layer.

    A miss that noise alone could cause is not worth the time that finer layers take.
    """
    chance = 1 + 1 / np.sqrt(2 * log.problem.size)
    if not max(target, chance) < log.best_rms < _WIDE_MISS * target:
        return False
    model = _first_to_fit(log, log.problem, target)
    return bool(np.abs(np.diff(model[: model.size - log.problem.shifts])).max() > _STEEP)


def _refine(log: Recorder, settings: InversionSettings, target: float) -> Iteration:
    """The same earth on twice the layers."""
    log.go_back_to(_TAME * log.best_rms)
    before = log.current
    problem, regulariser, model = layered.refined(log.problem, log.model, settings)
    log.change_to(problem, regulariser)
    remark = f"The model of iteration {before.number}, with each layer cut in two."
    return log.record(model, target, remark=remark)


def _remove_trend(log: Recorder, method: Method, target: float) -> Generator[Iteration, None, bool]:
    """Lower the target until the residuals follow no trend, or the misfit will go no lower."""
    structure = structure_test(log.problem.misfits, log.current.residuals)
    if not structure.found:
        return True
    while structure.p_value < _NO_TREND and target > _LEAST_TARGET:
        # A trend with this correlation holds about that share of χ².
        share = float(np.clip(np.sqrt(1 - structure.correlation), 0.6, 0.9))
        lower = max(significant(share * log.current.rms, 2), _LEAST_TARGET)
        if not (yield from method.fit(log, lower)):
            lowest = min(significant(_AUTOMATIC_MARGIN * log.best_rms, 2), target)
            if log.is_spent:
                return False
            log.go_back_to(lowest * _ROUNDING)
            remark = (
                f"Back to the model of iteration {log.current.number}: rms {lower:g} was missed."
            )
            yield log.record(log.model, lowest, response=log.current.response, remark=remark)
            return (yield from _smooth(log, method, lowest))
        target = lower
        if not (yield from _smooth(log, method, target)):
            return False
        structure = structure_test(log.problem.misfits, log.current.residuals)
    return True
