"""Occam's inversion of soundings for a layered earth."""

from collections.abc import Generator, Sequence
from typing import Any

import numpy as np

from emcore._checks import Array, InputError, positive_vector
from emcore.analysis.error_statistics import true_model_rms
from emcore.data import Data
from emcore.earth import LayeredEarth
from emcore.forms import Misfit, require_residuals
from emcore.forward.survey import Sounding
from emcore.inversion.layering import (
    MAX_LAYERS,
    choose_interfaces,
    roughening_matrices,
    with_breaks,
)
from emcore.inversion.occam import iterate
from emcore.inversion.problem import LOG_RESISTIVITY_RANGE, Problem, Regulariser
from emcore.inversion.result import Iteration, OccamResult
from emcore.inversion.settings import OccamSettings


def occam(data: Data | Sequence[Data], **settings: Any) -> OccamResult:
    """The smoothest layered earth that fits `data` to a target rms. Several are fitted jointly.

    The keywords are the fields of `OccamSettings`.
    """
    steps = occam_steps(data, **settings)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def occam_steps(
    data: Data | Sequence[Data], **settings: Any
) -> Generator[Iteration, None, OccamResult]:
    """`occam`, a step at a time: yields the start and each iteration, and returns the result."""
    chosen = OccamSettings(**settings)
    misfits = _misfits(data, chosen)
    target = chosen.target * (true_model_rms(misfits) if chosen.correct_target else 1)
    steps = iterate(*_set_up(misfits, chosen), target, chosen.max_iterations)
    history: list[Iteration] = []
    while True:
        try:
            history.append(next(steps))
        except StopIteration as end:
            return OccamResult(history[0], tuple(history[1:]), end.value, chosen, tuple(misfits))
        yield history[-1]


def _misfits(data: Data | Sequence[Data], settings: OccamSettings) -> list[Misfit]:
    datasets = list(data) if isinstance(data, list | tuple) else [data]
    misfits = []
    for dataset in datasets:
        if not isinstance(dataset, Data):
            raise InputError(f"expected Data, such as emcore.read returns, not {dataset!r:.60}")
        dataset = dataset.with_floor()
        dataset = dataset if settings.cull is None else dataset.cull(settings.cull)
        misfits.append(Misfit(dataset, settings.form))
    if not misfits:
        raise InputError("there are no data to invert")
    require_residuals(misfits)
    return misfits


def _set_up(misfits: list[Misfit], settings: OccamSettings) -> tuple[Problem, Regulariser]:
    datasets = [misfit.data for misfit in misfits if len(misfit)]
    if settings.thickness is None:
        interfaces = choose_interfaces(datasets, settings.layers, settings.top, settings.bottom)
    else:
        interfaces = np.cumsum(positive_vector(settings.thickness, "thickness", "layer"))
    breaks = positive_vector(settings.breaks, "the depth of a break", "break")
    interfaces, is_break = with_breaks(interfaces, breaks)
    if interfaces.size >= MAX_LAYERS:
        raise InputError(f"at most {MAX_LAYERS} layers can be inverted, not {interfaces.size + 1}")

    start = _typical_resistivity(datasets) if settings.start is None else settings.start
    earth = LayeredEarth(_on_layers(start, interfaces), np.diff(interfaces, prepend=0))
    regulariser = Regulariser(
        *roughening_matrices(is_break, settings.order),
        np.log10(_on_layers(settings.preferred or 1.0, interfaces)),
        0.0 if settings.preferred is None else settings.preferred_weight,
    )
    whole = earth.under_sea(settings.sea_depth, settings.sea_resistivity)
    return Problem(misfits, whole, fixed=len(whole) - len(earth)), regulariser


def _on_layers(model: float | LayeredEarth, interfaces: Array) -> Array:
    """The resistivity of `model` in the middle of each layer."""
    if not isinstance(model, LayeredEarth):
        return np.full(interfaces.size + 1, float(model))
    edges = np.r_[0, interfaces, 1.1 * interfaces.max(initial=0)]
    return model.resistivity_at((edges[:-1] + edges[1:]) / 2)


def _typical_resistivity(datasets: list[Data]) -> float:
    curves = [
        data.survey.apparent_resistivity(data.values)[data.used]
        for data in datasets
        if isinstance(data.survey, Sounding)
    ]
    apparent = np.concatenate([[], *curves])
    logs = np.log10(apparent[apparent > 0])
    return 10 ** np.clip(logs.mean(), *LOG_RESISTIVITY_RANGE) if logs.size else 1.0
