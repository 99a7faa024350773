"""One site of a line on its way through the inversion, and its fit without neighbours."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import cast

import numpy as np
from scipy.special import chdtri

from emcore.checks import Array
from emcore.data.misfit import Misfit
from emcore.earth.layered import LayeredEarth
from emcore.field.boreholes import KnownLayer
from emcore.field.location import Location
from emcore.inversion.course import invert
from emcore.inversion.data_notes import shifts_note
from emcore.inversion.iteration import Iteration, Recorder
from emcore.inversion.layered import shift_groups, typical_resistivity
from emcore.inversion.line.column import Column
from emcore.inversion.line.settings import LineSettings
from emcore.inversion.mu_search import Effort
from emcore.inversion.problem import Problem
from emcore.inversion.run import occam_with
from emcore.wording import counted

_MOST_ITERATIONS = 100
_CHANCE = 0.005  # that noise alone gives the true earth the misfit of a poor site


@dataclass(eq=False, kw_only=True)
class Station:
    """`level` (m) is its elevation if ties are by elevation, and otherwise 0."""

    misfit: Misfit
    distance: float
    elevation: float | None
    level: float
    location: Location
    known: tuple[KnownLayer, ...]


@dataclass(eq=False)
class Fit:
    """A `model` of one station's `problem`, whose layers are first those of `column`."""

    station: Station
    column: Column
    problem: Problem
    model: Array
    iterations: int = 0
    is_settled: bool = True
    notes: tuple[str, ...] = ()
    mu: float = np.inf  # of its smooth model alone

    @property
    def misfit(self) -> Misfit:
        return self.problem.misfits[0]

    @property
    def earth(self) -> LayeredEarth:
        return cast(LayeredEarth, self.problem.earth(self.model))

    @property
    def rms(self) -> float:
        return float(self.problem.rms(self.model[None])[0])

    def is_poor(self, target: float, chance: float = _CHANCE) -> bool:
        """Whether it misses the target by more than noise does, but for this `chance`."""
        count = self.problem.size
        return self.rms > target * float(np.sqrt(chdtri(count, chance) / count))


def fit_alone(
    station: Station, interfaces: Array, settings: LineSettings, effort: Effort
) -> Generator[Iteration, None, Fit]:
    """Occam's model of one site. Its shifts and outliers are settled here, and go into its data."""
    data = station.misfit.data
    choices = settings.for_occam()
    column = Column.of(interfaces, station.known)
    start = settings.start or typical_resistivity([data])
    groups, names = shift_groups([data]) if settings.shifts else ([], ())
    problem = column.problem(station.misfit, start, groups)
    regulariser = column.regulariser(choices.norm, problem.shifts)
    log = Recorder(problem, regulariser, settings.max_iterations or _MOST_ITERATIONS)
    status = yield from invert(log, occam_with(effort), choices, settings.target)

    factors = zip(names, log.current.shifts, strict=True)
    notes = [shifts_note(data.name, dict(factors))] if names else []
    if outliers := int((log.problem.misfits[0].weights < 1).sum()):
        notes.append(f"{data.name}: {counted(outliers, 'outlier')} weighed down.")
    plain = column.problem(Misfit(log.problem.unshifted_data(log.model)[0], settings.form), start)
    model = log.model[: plain.start.size]
    mu = next((each.mu for _, each in reversed(log.visited) if np.isfinite(each.mu)), np.inf)
    is_settled = status != "unfinished"
    return Fit(station, column, plain, model, log.last.number, is_settled, tuple(notes), mu)
