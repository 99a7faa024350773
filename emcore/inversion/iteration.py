"""One step of an inversion."""

import math
from dataclasses import dataclass, field
from typing import Any, Generic, Literal

import numpy as np

from emcore.checks import Array
from emcore.earth.regions import EarthT
from emcore.inversion.problem import Linearised, Problem
from emcore.inversion.regulariser import Regulariser

Status = Literal["converged", "unreachable", "stalled", "unfinished"]


@dataclass(frozen=True, eq=False)
class Iteration(Generic[EarthT]):
    """One row of Constable et al.'s Table 1, with its model and its curve from their Figure 3.

    Number 0 is the start, which has no `mu`, `step` or trials. `response` and `residuals` have
    one array for each data set. `step` is the squared change in log10 resistivity, summed over
    the layers. `target` is the rms that this iteration aimed at. `shifts` are the factors on
    apparent resistivity, if any were solved for; `response` includes them. `remark` says what
    changed here, if it was more than the model: the layers, or the weights of the data.
    """

    number: int
    earth: EarthT = field(repr=False)
    response: tuple[Array, ...] = field(repr=False)
    residuals: tuple[Array, ...] = field(repr=False)
    rms: float
    roughness: float
    target: float
    mu: float = np.nan
    step: float = np.nan
    trial_mu: Array = field(default_factory=lambda: np.empty(0), repr=False)
    trial_rms: Array = field(default_factory=lambda: np.empty(0), repr=False)
    shifts: Array = field(default_factory=lambda: np.empty(0), repr=False)
    remark: str = ""

    @property
    def chi_squared(self) -> float:
        return self.rms**2 * sum(part.size for part in self.residuals)


class Recorder:
    """Where an inversion stands: its problem, its `model`, and the iterations that led there.

    `current` is the iteration of `model`. It is the `last` one, unless the inversion went back.
    """

    model: Array
    current: Iteration
    last: Iteration

    def __init__(self, problem: Problem, regulariser: Regulariser, limit: int) -> None:
        self.limit = limit
        self._count = 0
        self.change_to(problem, regulariser)

    def change_to(self, problem: Problem, regulariser: Regulariser) -> None:
        """Go on with other layers or weights. Earlier models cannot be compared with later ones."""
        self.problem = problem
        self.regulariser = regulariser
        self.visited: list[tuple[Array, Iteration]] = []

    @property
    def is_spent(self) -> bool:
        return self._count > self.limit

    @property
    def best_rms(self) -> float:
        return min(iteration.rms for _, iteration in self.visited)

    def go_back_to(self, rms: float) -> None:
        """Stand on the first model that fitted this well."""
        self.model, self.current = next(pair for pair in self.visited if pair[1].rms <= rms)

    def linearised(self) -> Linearised:
        current = self.current
        jacobian = self.problem.jacobian(self.model, current.response, current.earth)
        return Linearised(self.problem, self.model, np.concatenate(current.residuals), jacobian)

    def record(
        self, model: Array, target: float, response: tuple[Array, ...] = (), **more: Any
    ) -> Iteration:
        problem = self.problem
        response = response or problem.response(model)
        residuals = problem.residuals(response)
        change = model - self.visited[-1][0] if self.visited else np.array([np.nan])
        self.model = model
        self.current = self.last = Iteration(
            number=self._count,
            earth=problem.earth(model),
            response=response,
            residuals=residuals,
            rms=math.sqrt(sum(part.dot(part) for part in residuals) / problem.size),
            roughness=self.regulariser.roughness(model),
            target=target,
            step=float(change.dot(change)),
            shifts=problem.factors(model),
            **more,
        )
        self.visited.append((model, self.current))
        self._count += 1
        return self.current
