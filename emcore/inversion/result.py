"""What an inversion hands back."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from emcore._checks import Array
from emcore.data import Data
from emcore.forms import Misfit, Phase
from emcore.forward.survey import Earth
from emcore.inversion.problem import Problem
from emcore.inversion.regulariser import Regulariser
from emcore.inversion.settings import InversionSettings

Status = Literal["converged", "unreachable", "unfinished"]
_SUSPECT_DECADES = 6


@dataclass(frozen=True, eq=False)
class Iteration:
    """One row of Constable et al.'s Table 1, with its model and its curve from their Figure 3.

    Number 0 is the start, which has no `mu`, `step` or trials. `response` and `residuals` have
    one array for each data set. `step` is the squared change in log10 resistivity, summed over
    the layers. `target` is the rms that this iteration aimed at. `shifts` are the factors on
    apparent resistivity, if any were solved for; `response` includes them.
    """

    number: int
    earth: Earth = field(repr=False)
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

    @property
    def chi_squared(self) -> float:
        return self.rms**2 * sum(part.size for part in self.residuals)


class Recorder:
    """Makes an inversion's iterations, and keeps each with its model."""

    def __init__(self, problem: Problem, regulariser: Regulariser) -> None:
        self._problem, self._regulariser = problem, regulariser
        self.history: list[tuple[Array, Iteration]] = []

    def record(
        self, model: Array, target: float, response: tuple[Array, ...] = (), **search: Any
    ) -> Iteration:
        problem = self._problem
        response = response or problem.response(model)
        residuals = problem.residuals(response)
        iteration = Iteration(
            number=len(self.history),
            earth=problem.earth(model),
            response=response,
            residuals=residuals,
            rms=float(np.sqrt(sum(part @ part for part in residuals) / problem.size)),
            roughness=self._regulariser.roughness(model),
            target=target,
            step=float(np.square(model - self.history[-1][0]).sum()) if self.history else np.nan,
            shifts=problem.factors(model),
            **search,
        )
        self.history.append((model, iteration))
        return iteration


@dataclass(frozen=True, eq=False, repr=False)
class InversionResult:
    """A finished inversion. `iterations` leaves out `start`, so its length is their count.

    `status` is one of:

    - "converged": the smoothest model at the target, or a featureless one below it;
    - "unreachable": the target was not reached; the smoothest model a little above `best_rms`;
    - "unfinished": the iterations ran out.

    Conjugate gradients stop at the first model that reaches the target, or where they stall.
    """

    start: Iteration
    iterations: tuple[Iteration, ...]
    status: Status
    settings: InversionSettings
    misfits: tuple[Misfit, ...]
    method: str = "occam"
    shift_names: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<InversionResult: {self.message}>"

    @property
    def history(self) -> tuple[Iteration, ...]:
        """The start and every iteration, indexed by their numbers."""
        return (self.start, *self.iterations)

    @property
    def earth(self) -> Earth:
        return self.history[-1].earth

    @property
    def response(self) -> tuple[Array, ...]:
        return self.history[-1].response

    @property
    def rms(self) -> float:
        return self.history[-1].rms

    @property
    def roughness(self) -> float:
        return self.history[-1].roughness

    @property
    def target(self) -> float:
        """The rms that was asked for, with the correction if that was asked for too."""
        return self.start.target

    @property
    def shifts(self) -> dict[str, float]:
        """The factor on apparent resistivity of each group of data that was given one."""
        return dict(zip(self.shift_names, self.history[-1].shifts.tolist(), strict=True))

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @property
    def best_rms(self) -> float:
        return min(iteration.rms for iteration in self.history)

    @property
    def data(self) -> tuple[Data, ...]:
        """The data as they were fitted, with errors filled in and culling done."""
        return tuple(misfit.data for misfit in self.misfits)

    @property
    def message(self) -> str:
        """The outcome in plain words."""
        target, count = float(f"{self.target:.4g}"), len(self.iterations)
        iterations = f"{count} iteration{'' if count == 1 else 's'}"
        fit = f"rms {self.rms:.2f}, roughness {self.roughness:.3f}"
        if self.status == "unreachable" and not count:
            return f"Target rms {target:g} not reached: no step improves on the start's {fit}."
        if self.method == "nlcg" and self.status != "unfinished":
            reached = "reached" if self.converged else "not reached: stalled"
            return (
                f"Target rms {target:g} {reached} after {iterations} of conjugate gradients: {fit}."
            )
        if self.status == "unreachable":
            return (
                f"Target rms {target:g} not reached: the best fit found was {self.best_rms:.2f}. "
                f"This is the smoothest model a little above that: {fit}."
            )
        if self.status == "unfinished":
            return f"Not converged: stopped at the limit of {iterations}, with {fit}."
        if self.rms < 0.99 * target:
            reason = (
                "no roughness is needed" if self.roughness < 1e-3 else "nothing smoother was found"
            )
            return f"Converged in {iterations}, below the target of {target:g}, as {reason}: {fit}."
        return f"Converged in {iterations} to the smoothest model at {fit}."

    @property
    def notes(self) -> tuple[str, ...]:
        """Every assumption and caution that goes with the result."""
        notes = [f"{data.name}: {note}" for data in self.data for note in data.notes]
        for misfit in self.misfits:
            unused = misfit.data.used.sum() - np.unique(misfit.index).size
            if unused:
                notes.append(f"{misfit.data.name}: {unused} data lack the parts this form needs.")
        sea = self.settings.sea_depth
        if sea:
            notes.append(f"The sea is held at {self.settings.sea_resistivity:g} Ω·m, to {sea:g} m.")
        elif any(data.survey.depth for data in self.data):
            notes.append("The receivers lie below the surface, but no sea is held fixed.")
        if self.settings.correct_target:
            notes.append(
                f"The target is corrected from {self.settings.target:g} to {self.target:.4f}, "
                "by a formula that holds while errors are under about 15 %."
            )
        noisy = sum(
            np.unique(
                m.index[
                    [not p.defined_at_zero for p in m.parts]
                    & m.data.noisier_than(0.3).flat[m.index]
                ]
            ).size
            for m in self.misfits
            if len(m)
        )
        if noisy and (self.settings.correct_target or not self.converged):
            notes.append(
                f"{noisy} data have errors over 30 %, where only real and imaginary parts stay "
                "Gaussian: cull them, or use the mixed form."
            )
        scatter = 1 / np.sqrt(2 * sum(map(len, self.misfits)))
        if self.status == "unreachable" and self.best_rms < 1 + 2 * scatter:
            notes.append(f"By chance alone, the true earth would have an rms of 1 ± {scatter:.2f}.")
        elif self.status == "unreachable":
            notes.append(
                "Outliers, errors that are too small, or an earth of more dimensions can each "
                "put a target out of reach: mask data or raise the error floor."
            )
            if self.misfits[0].form.name != "log" or any(
                d.survey.method == "CSEM" for d in self.data
            ):
                notes.append("So can a start where the misfit is flat: try another start or form.")
        if all(isinstance(part, Phase) for misfit in self.misfits for part in misfit.parts):
            notes.append("Phase alone does not fix the level of resistivity: the start sets it.")
        decades = np.ptp(np.log10(self.earth.resistivity))
        if decades > _SUSPECT_DECADES:
            notes.append(
                f"The model spans {decades:.0f} decades of resistivity. Distrust its extremes, "
                "and see whether a higher target removes them."
            )
        return tuple(notes)
