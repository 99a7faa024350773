"""Soundings as a problem for a smooth layered earth."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import permutations, product
from typing import TypeVar, cast

import numpy as np

from emcore.checks import Array, InputError, positive_vector
from emcore.data.misfit import Misfit
from emcore.data.observed import Data
from emcore.earth.layered import LayeredEarth
from emcore.earth.section import Section
from emcore.inversion.layering import (
    MAX_LAYERS,
    choose_interfaces,
    cut_in_two,
    roughening_matrices,
    with_breaks,
)
from emcore.inversion.problem import LOG_RESISTIVITY_RANGE, Problem
from emcore.inversion.regulariser import Regulariser
from emcore.inversion.sampling.settings import SamplingSettings
from emcore.inversion.settings import InversionSettings

_MOST_STARTS = 3
_COVER_SHARES = (0.1, 0.25, 0.5)  # of the layers, in the cover of a two-layer start
_Settings = TypeVar("_Settings", InversionSettings, SamplingSettings)


def set_up(
    misfits: list[Misfit], settings: InversionSettings
) -> tuple[Problem, Regulariser, tuple[str, ...]]:
    if settings.section:
        raise InputError("a section is for a profile, not for soundings")
    groups, names = shift_groups([m.data for m in misfits]) if settings.shifts else ([], ())
    datasets = [misfit.data for misfit in misfits if len(misfit)]
    if settings.thickness is None:
        interfaces = choose_interfaces(datasets, settings.layers, settings.top, settings.bottom)
    else:
        interfaces = np.cumsum(positive_vector(settings.thickness, "thickness", "layer"))
    start = typical_resistivity(datasets) if settings.start is None else settings.start
    problem, regulariser = _on_interfaces(misfits, groups, interfaces, start, settings)
    return problem, regulariser, names


def other_starts(problem: Problem) -> Iterator[Array]:
    """The half-spaces and two-layer earths that fit best, for data that change sign.

    To change its sign a response must first fit worse, so there a start can trap any search.
    Nothing is worked out until the first is asked for.
    """
    if not any(misfit.data.survey.changes_sign for misfit in problem.misfits):
        return
    count = problem.start.size - problem.shifts
    place = np.arange(problem.start.size)
    is_layer = place < count
    half_spaces = np.outer(np.arange(-1, 5, 0.05), is_layer)  # a valley can be this narrow
    rms = np.r_[np.inf, problem.rms(half_spaces), np.inf]
    valleys = half_spaces[(rms[1:-1] < rms[:-2]) & (rms[1:-1] < rms[2:])]
    levels = np.arange(-0.5, 3.6, 0.5)
    covered = [
        np.where(place < share * count, top, bottom) * is_layer
        for share, (top, bottom) in product(_COVER_SHARES, permutations(levels, 2))
    ]
    models = np.array([*valleys, *covered])
    yield from models[np.argsort(problem.rms(models))[:_MOST_STARTS]]


def can_refine(problem: Problem, settings: InversionSettings) -> bool:
    """Layers that the user chose stay as they are."""
    is_layered = problem.misfits[0].data.survey.dimensions == 1
    is_chosen = settings.layers is not None or settings.thickness is not None
    return is_layered and not is_chosen and 2 * problem.start.size < MAX_LAYERS


def refined(
    problem: Problem, model: Array, settings: InversionSettings
) -> tuple[Problem, Regulariser, Array]:
    """The problem with each layer cut in two, and the same earth as a model of it."""
    ground = cast(LayeredEarth, problem.earth(model)).below(settings.sea_depth)
    interfaces = cut_in_two(ground.interfaces, settings.top, settings.bottom)
    finer, regulariser = _on_interfaces(
        problem.misfits, problem.groups, interfaces, ground, settings
    )
    return finer, regulariser, finer.model(finer.earth(finer.start), problem.factors(model))


def _on_interfaces(
    misfits: Sequence[Misfit],
    groups: Sequence[Array],
    interfaces: Array,
    start: float | LayeredEarth | Section,
    settings: InversionSettings,
) -> tuple[Problem, Regulariser]:
    breaks = positive_vector(settings.breaks, "the depth of a break", "break")
    interfaces, is_break = with_breaks(interfaces, breaks)
    if interfaces.size >= MAX_LAYERS:
        raise InputError(f"at most {MAX_LAYERS} layers can be inverted, not {interfaces.size + 1}")
    ground = LayeredEarth(on_layers(start, interfaces), np.diff(np.append(0, interfaces)))
    whole = ground.under_sea(settings.sea_depth, settings.sea_resistivity)
    problem = Problem(misfits, whole, fixed=len(whole) - len(ground), groups=groups)
    roughening, jumps = roughening_matrices(is_break, settings.order)
    regulariser = Regulariser(
        roughening,
        jumps,
        preferred=np.log10(on_layers(settings.preferred or 1.0, interfaces)),
        weight=0.0 if settings.preferred is None else settings.preferred_weight,
        shifts=problem.shifts,
        norm=settings.norm,
    )
    return problem, regulariser


def under_their_sea(
    datasets: Sequence[Data], settings: _Settings
) -> tuple[Sequence[Data], _Settings]:
    """Marine gathers bring their sea with them, and MT soundings join them on its floor."""
    listed = datasets if isinstance(datasets, Sequence) else ()
    if not (depths := [data.sea_depth for data in listed if getattr(data, "sea_depth", 0)]):
        return datasets, settings
    depth = settings.sea_depth or depths[0]
    moved = [copy(data) for data in datasets]
    for data in moved:
        survey = data.survey.on_seafloor(depth)
        if np.ptp(depths) or not (survey or data.sea_depth):
            raise InputError(
                "these soundings do not lie under the same depth of sea: invert them apart"
            )
        data.survey = survey or data.survey
    return moved, replace(settings, sea_depth=depth)


def shift_groups(datasets: list[Data]) -> tuple[list[Array], tuple[str, ...]]:
    """Each segment of a curve; and each static shift, if other data are there to fix the level."""
    level_is_fixed = any(data.survey.fixes_level and data.used.any() for data in datasets)
    groups = [np.full(data.values.shape, -1) for data in datasets]
    names: list[str] = []
    for data, group in zip(datasets, groups, strict=True):
        members = data.survey.segments(data.used)
        if data.survey.has_static_shift and level_is_fixed:
            members = {"static shift": np.ones(group.shape, bool)}
        for name, chosen in members.items():
            group[chosen] = len(names)
            names.append(f"{data.name} {name}")
    return groups, tuple(names)


def on_layers(model: float | LayeredEarth | Section, interfaces: Array) -> Array:
    """The resistivity of `model` in the middle of each layer."""
    if isinstance(model, Section):
        raise InputError("soundings need a half-space or a LayeredEarth, not a section")
    if not isinstance(model, LayeredEarth):
        return np.full(interfaces.size + 1, float(model))
    edges = np.r_[0, interfaces, 1.1 * interfaces.max(initial=0)]
    return model.resistivity_at((edges[:-1] + edges[1:]) / 2)


def typical_resistivity(datasets: list[Data]) -> float:
    curves = [data.survey.apparent_resistivity(data.values)[data.used] for data in datasets]
    apparent = np.concatenate([[], *curves])
    logs = np.log10(apparent[apparent > 0])
    return 10 ** np.clip(logs.mean(), *LOG_RESISTIVITY_RANGE) if logs.size else 1.0
