"""Running an inversion: from data and settings, through a problem, to a result."""

from collections.abc import Generator, Sequence
from functools import partial
from typing import Any

from emcore.analysis.error_statistics import true_model_rms
from emcore.checks import InputError
from emcore.data.misfit import prepare_misfits
from emcore.data.observed import Data
from emcore.inversion import blocks, layered
from emcore.inversion.course import Method, invert
from emcore.inversion.iteration import Iteration, Recorder
from emcore.inversion.mu_search import THOROUGH, THRIFTY, Effort
from emcore.inversion.nlcg import fit as fit_by_gradients
from emcore.inversion.occam import fit, smooth
from emcore.inversion.result import InversionResult
from emcore.inversion.settings import InversionSettings
from emcore.steps import finish, retold

Steps = Generator[Iteration, None, InversionResult]


def occam(data: Data | Sequence[Data], **settings: Any) -> InversionResult:
    """The smoothest earth that fits `data` to a target rms. Several soundings are fitted jointly.

    Soundings give a `LayeredEarth`, and a profile a `BlockSection`. The keywords are the fields of
    `InversionSettings`.
    """
    return finish(occam_steps(data, **settings))


def occam_steps(data: Data | Sequence[Data], **settings: Any) -> Steps:
    """`occam`, a step at a time: yields the start and each iteration, and returns the result."""
    return _steps("occam", data, InversionSettings(**settings))


def nlcg(data: Data | Sequence[Data], **settings: Any) -> InversionResult:
    """Like `occam`, by nonlinear conjugate gradients: more steps, but no Jacobian in 2-D."""
    return finish(nlcg_steps(data, **settings))


def nlcg_steps(data: Data | Sequence[Data], **settings: Any) -> Steps:
    """`nlcg`, a step at a time."""
    return _steps("nlcg", data, InversionSettings(**settings))


def _steps(name: str, data: Data | Sequence[Data], settings: InversionSettings) -> Steps:
    if name == "nlcg" and settings.norm != "l2":
        raise InputError("conjugate gradients need the norm l2: use Occam for a blocky model")
    data, settings = layered.under_their_sea([data] if isinstance(data, Data) else data, settings)
    misfits = prepare_misfits(data, settings.form, settings.cull)
    is_2d = any(misfit.data.survey.dimensions == 2 for misfit in misfits)
    if is_2d:
        problem, regulariser, shift_names = blocks.set_up(misfits, settings, name == "occam")
    else:
        problem, regulariser, shift_names = layered.set_up(misfits, settings)
    target = 1.0 if settings.target == "auto" else settings.target
    if settings.correct_target:
        target *= true_model_rms(misfits)
    method, limit = _method(name, is_2d)
    if is_2d and (settings.robust or settings.target == "auto" or settings.norm == "l1"):
        limit *= 2
    log = Recorder(problem, regulariser, settings.max_iterations or limit)
    history: list[Iteration] = []

    def keep(iteration: Iteration) -> Iteration:
        history.append(iteration)
        return iteration

    starts = () if is_2d else layered.other_starts(problem)
    status = yield from retold(invert(log, method, settings, target, starts), keep)
    return InversionResult(
        start=history[0],
        iterations=tuple(history[1:]),
        status=status,
        settings=settings,
        method=name,
        _problem=log.problem,
        _regulariser=log.regulariser,
        _shift_names=shift_names,
    )


def _method(name: str, is_2d: bool) -> tuple[Method, int]:
    """The algorithm, and its usual limit on iterations."""
    if name == "nlcg":
        return Method(fit_by_gradients, smooth=None), 300 if is_2d else 1000
    effort = THRIFTY if is_2d else THOROUGH
    return occam_with(effort), 30 if is_2d else 100


def occam_with(effort: Effort) -> Method:
    return Method(partial(fit, effort=effort), partial(smooth, effort=effort))
