"""Inverting a line: each site alone, and then all together by the same Occam."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array
from emcore.data.observed import Data
from emcore.field.boreholes import KnownLayer
from emcore.field.location import Location
from emcore.inversion.course import invert
from emcore.inversion.iteration import Recorder, Status
from emcore.inversion.layering import choose_interfaces, cut_in_two
from emcore.inversion.line import few
from emcore.inversion.line.inputs import stations_of
from emcore.inversion.line.problem import LineProblem
from emcore.inversion.line.result import LineResult
from emcore.inversion.line.screening import (
    error_factors,
    need_finer_layers,
    reasons_to_untie,
    widened_again,
)
from emcore.inversion.line.settings import USUAL_FEW_LAYERS, LineSettings
from emcore.inversion.line.station import Fit, Station, fit_alone
from emcore.inversion.line.ties import line_regulariser, ties_between
from emcore.inversion.line.verdict import Ending, result_of
from emcore.inversion.mu_search import THOROUGH, Effort
from emcore.inversion.regulariser import Regulariser
from emcore.inversion.run import occam_with
from emcore.pools.mapping import steps_of_each
from emcore.steps import finish, retold

# Every trial costs a forward solve at every site, and the start is already near the target.
_EFFORT = Effort(
    window=0.5,
    first_window=1,
    minimum_tolerance=0.2,
    root_tolerance=2e-3,
    halvings=4,
    stalled_gain=0.003,
    settled_gain=2e-3,
    reweightings=6,
    damped_steps=15,
)
_ROUGH = _EFFORT._replace(
    root_tolerance=0.01, stalled_gain=0.01, settled_gain=0.02, damped_steps=10
)
_MOST_ITERATIONS = 60
_MOST_ROUNDS = 2
_MOST_REFINED = 170  # layers


class Progress(NamedTuple):
    """What is being done, in words, and about what `share` of the work is over."""

    text: str
    share: float


def invert_line(
    soundings: Sequence[Data],
    distances: ArrayLike,
    elevations: Sequence[float | None] | None = None,
    **choices: Any,
) -> LineResult:
    """A layered earth under each sounding, tied to its neighbours. Methods may be mixed.

    `distances` (m) are along the line, in any order. `known` maps a sounding's name to the
    `KnownLayer`s that are held fixed there, and `locations` are carried to the result.
    With a `scheduler`, which is a Dask address or Client, that cluster inverts each site alone.
    The other keywords are the fields of `LineSettings`.
    """
    return finish(invert_line_steps(soundings, distances, elevations, **choices))


def invert_line_steps(
    soundings: Sequence[Data],
    distances: ArrayLike,
    elevations: Sequence[float | None] | None = None,
    *,
    known: Mapping[str, Sequence[KnownLayer]] | None = None,
    locations: Sequence[Location] | None = None,
    scheduler: Any = None,
    **choices: Any,
) -> Generator[Progress, None, LineResult]:
    """`invert_line`, yielding its progress."""
    settings = LineSettings(**choices)
    stations, notes = stations_of(soundings, distances, elevations, locations, known, settings)
    is_few = settings.model == "layers"
    count = int(settings.layers or USUAL_FEW_LAYERS)
    if is_few:
        for station in stations:
            few.check_room(station.misfit.data.name, station.known, count)
    datasets = [station.misfit.data for station in stations]
    layers = None if is_few else settings.layers
    interfaces = choose_interfaces(datasets, layers, settings.top, settings.bottom)

    alone, tied, untied = yield from _fit_each(stations, interfaces, settings, scheduler)
    while layers is None and 2 * interfaces.size < _MOST_REFINED:
        if not need_finer_layers(alone, settings.target):
            break
        interfaces = cut_in_two(interfaces, settings.top, settings.bottom)
        alone, tied, untied = yield from _fit_each(stations, interfaces, settings, scheduler)
    if is_few:
        alone = yield from _with_few_layers(alone, tied, count, settings.target)

    fits, factors = list(alone), np.ones(len(alone))
    status: Status = "converged"
    iterations = max(each.iterations for each in alone)
    if tied:
        together, factors[tied], status, iterations = yield from _tie_fairly(
            [alone[i] for i in tied], settings
        )
        for i, fit in zip(tied, together, strict=True):
            fits[i] = fit
    ending = Ending(alone, fits, tied, untied, factors, status, iterations)
    return result_of(ending, settings, notes)


def _fit_each(
    stations: Sequence[Station], interfaces: Array, settings: LineSettings, scheduler: Any
) -> Generator[Progress, None, tuple[list[Fit], list[int], dict[int, str]]]:
    """Each site's fit alone; which sites are to be tied; and why any others are not."""
    count = len(stations)
    whole = count * (2 if settings.lateral or settings.model == "layers" else 1)

    fits: dict[int, Fit] = {}

    def fit(sites: Sequence[int], choices: LineSettings, effort: Effort) -> Iterator[Progress]:
        work = partial(fit_alone, interfaces=interfaces, settings=choices, effort=effort)
        with closing(steps_of_each(work, [stations[i] for i in sites], scheduler)) as each:
            for i, steps in zip(sites, each, strict=True):
                progress = Progress(f"Inverting site {i + 1} of {count} alone", i / whole)
                fits[i] = yield from _telling(steps, progress)

    untied: dict[int, str] = {}
    if settings.lateral:  # a smooth model, roughly found, is as good a start for the ties
        yield from fit(range(count), replace(settings, model="smooth"), _ROUGH)
        if settings.untie_odd:
            untied = reasons_to_untie(list(fits.values()), settings.target)
    tied = [i for i in fits if i not in untied] if len(fits) - len(untied) > 1 else []
    yield from fit(sorted(set(range(count)) - set(tied)), settings, THOROUGH)
    return [fits[i] for i in range(count)], tied, untied


def _telling(
    steps: Generator[Any, None, Any], progress: Progress
) -> Generator[Progress, None, Any]:
    return retold(steps, lambda _: progress)


def _with_few_layers(
    smooth_fits: list[Fit], tied: list[int], count: int, target: float
) -> Generator[Progress, None, list[Fit]]:
    found: dict[int, Fit] = {}
    if tied:
        walk = few.matching_layers([smooth_fits[i] for i in tied], count, target)
        progress = Progress(f"Following {count} layers along the line", 0.6)
        found = dict(zip(tied, (yield from _telling(walk, progress)), strict=True))
    for i, each in enumerate(smooth_fits):
        if i not in found:
            share = 0.6 if tied else (1 + i / len(smooth_fits)) / 2
            progress = Progress(f"Fitting {count} layers at site {i + 1}", share)
            found[i] = yield from _telling(few.best_layers(each, count), progress)
    return [found[i] for i in range(len(smooth_fits))]


def _tie_fairly(
    alone: Sequence[Fit], settings: LineSettings
) -> Generator[Progress, None, tuple[list[Fit], Array, Status, int]]:
    """The tied fits, the factors on their errors, how it ended, and the number of iterations."""
    factors, iterations = error_factors(alone, settings.target), 0
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        models, status, taken = yield from _tie(alone, factors, settings)
        iterations += taken
        fits = [replace(f, model=m, is_settled=True) for f, m in zip(alone, models, strict=True)]
        wider = widened_again(alone, fits, factors, settings.target)
        if not rounds_left or status == "unfinished" or np.array_equal(wider, factors):
            break
        factors = wider
    return fits, factors, status, iterations


def _tie(
    fits: Sequence[Fit], factors: Array, settings: LineSettings
) -> Generator[Progress, None, tuple[list[Array], Status, int]]:
    """Occam for all the sites as one, from their own models, with errors times `factors`."""
    sites = [
        each.problem.weighted([np.full(each.misfit.weights.shape, 1 / factor)])
        for each, factor in zip(fits, factors, strict=True)
    ]
    problem = LineProblem(sites, [each.model for each in fits])
    choices = replace(settings.for_occam(), robust=False)
    log = Recorder(
        problem, _regulariser(fits, settings), settings.max_iterations or _MOST_ITERATIONS
    )
    target = settings.target
    if settings.model == "layers":
        best = float(problem.rms(problem.start[None])[0])
        target = few.tied_target(best, target, settings.lateral)
    status = yield from retold(
        invert(log, occam_with(_EFFORT), choices, target),
        lambda step: Progress(
            f"Tying the sites: iteration {step.number}, rms {step.rms:.2f}",
            1 - 0.35 * 0.8**step.number,
        ),
    )
    return problem.split(log.model), status, log.last.number


def _regulariser(fits: Sequence[Fit], settings: LineSettings) -> Regulariser:
    distances = np.array([each.station.distance for each in fits])
    ties = ties_between(distances, np.array([each.station.level for each in fits]), settings)
    if settings.model == "layers":
        sites = [cast(few.FewLayers, each.problem) for each in fits]
        return few.LayerTies(sites, ties, np.array([each.model for each in fits]))
    return line_regulariser([each.column for each in fits], ties, settings.for_occam().norm)
