"""Soundings as a problem for a smooth layered earth."""

import numpy as np

from emcore._checks import Array, InputError, positive_vector
from emcore.data import Data
from emcore.earth import LayeredEarth
from emcore.forms import Misfit
from emcore.inversion.layering import (
    MAX_LAYERS,
    choose_interfaces,
    roughening_matrices,
    with_breaks,
)
from emcore.inversion.problem import LOG_RESISTIVITY_RANGE, Problem
from emcore.inversion.regulariser import Regulariser
from emcore.inversion.settings import InversionSettings
from emcore.section import Section


def set_up(
    misfits: list[Misfit], settings: InversionSettings
) -> tuple[Problem, Regulariser, tuple[str, ...]]:
    if settings.section or settings.shifts:
        raise InputError("section and shifts are for profiles, not for soundings")
    datasets = [misfit.data for misfit in misfits if len(misfit)]
    if settings.thickness is None:
        interfaces = choose_interfaces(datasets, settings.layers, settings.top, settings.bottom)
    else:
        interfaces = np.cumsum(positive_vector(settings.thickness, "thickness", "layer"))
    breaks = positive_vector(settings.breaks, "the depth of a break", "break")
    interfaces, is_break = with_breaks(interfaces, breaks)
    if interfaces.size >= MAX_LAYERS:
        raise InputError(f"at most {MAX_LAYERS} layers can be inverted, not {interfaces.size + 1}")

    start = typical_resistivity(datasets) if settings.start is None else settings.start
    earth = LayeredEarth(_on_layers(start, interfaces), np.diff(interfaces, prepend=0))
    regulariser = Regulariser(
        *roughening_matrices(is_break, settings.order),
        np.log10(_on_layers(settings.preferred or 1.0, interfaces)),
        0.0 if settings.preferred is None else settings.preferred_weight,
    )
    whole = earth.under_sea(settings.sea_depth, settings.sea_resistivity)
    return Problem(misfits, whole, fixed=len(whole) - len(earth)), regulariser, ()


def _on_layers(model: float | LayeredEarth | Section, interfaces: Array) -> Array:
    """The resistivity of `model` in the middle of each layer."""
    if isinstance(model, Section):
        raise InputError("soundings need a half-space or a LayeredEarth, not a section")
    if not isinstance(model, LayeredEarth):
        return np.full(interfaces.size + 1, float(model))
    edges = np.r_[0, interfaces, 1.1 * interfaces.max(initial=0)]
    return model.resistivity_at((edges[:-1] + edges[1:]) / 2)


def typical_resistivity(datasets: list[Data]) -> float:
    curves = [
        data.survey.magnitude(data.values)[data.used & ~np.asarray(data.survey.is_tipper)]
        for data in datasets
        if data.survey.unit == "Ω·m"
    ]
    apparent = np.concatenate([[], *curves])
    logs = np.log10(apparent[apparent > 0])
    return 10 ** np.clip(logs.mean(), *LOG_RESISTIVITY_RANGE) if logs.size else 1.0
