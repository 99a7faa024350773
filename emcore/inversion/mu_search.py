"""One Occam iteration's search for the Lagrange multiplier μ, on the true misfit."""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from emcore.checks import Array
from emcore.inversion.equations import equations_of
from emcore.inversion.problem import Linearised
from emcore.inversion.regulariser import Regulariser
from emcore.inversion.trials import Trials

# log10 μ, about the value that weighs roughness and misfit equally. The last stands for infinity.
_SCAN = (*(half / 2 for half in range(-16, 8)), 4, 5, 6, 8, 11)
_LEVEL = 0.999  # a misfit above this share of another is no better


class Effort(NamedTuple):
    """How many forward solves an inversion spends on precision."""

    window: float  # decades either side of the last μ that are scanned, for a start
    first_window: float  # the same at the first iteration
    minimum_tolerance: float  # in log10 μ; inf to take the best of the scan
    root_tolerance: float
    halvings: int  # of a step that does not help
    stalled_gain: float  # a smaller share of the misfit than this is no progress
    settled_gain: float  # the same of the penalty
    reweightings: int  # of total variation, in each iteration
    damped_steps: int  # at most, in an iteration whose long step fails
    flank: float = 0.0  # decades either side of a settling μ that are tried with it, to save a step


THOROUGH = Effort(
    window=2,
    first_window=np.inf,
    minimum_tolerance=0.05,
    root_tolerance=1e-4,
    halvings=7,
    stalled_gain=0.003,
    settled_gain=1e-3,
    reweightings=25,
    damped_steps=30,
    flank=0.1,
)
THRIFTY = Effort(
    window=0.5,
    first_window=2,
    minimum_tolerance=np.inf,
    root_tolerance=0.002,
    halvings=3,
    stalled_gain=0.02,
    settled_gain=0.02,
    reweightings=2,
    damped_steps=0,
)


class Choice(NamedTuple):
    model: Array
    mu: float
    rms: float
    trial_mu: Array = np.empty(0)
    trial_rms: Array = np.empty(0)
    remark: str = ""
    response: tuple[Array, ...] = ()  # if it is known


class MuSearch:
    """The models m(μ) of Constable et al.'s equation 10, for a linearised problem.

    `near` is the last iteration's μ, or NaN. Once the model `is_settling`, μ changes little.
    """

    def __init__(
        self,
        linearised: Linearised,
        regulariser: Regulariser,
        near: float,
        effort: Effort,
        is_settling: bool = False,
    ) -> None:
        self._linearised = linearised
        self._problem = linearised.problem
        self._origin = linearised.model
        self._effort = effort
        self._equations = equations_of(linearised, regulariser)
        centre = self._equations.centre
        self._scan = [centre + step for step in _SCAN]
        if math.isnan(near):
            middle = centre
            window = effort.first_window
        else:
            middle = min(max(math.log10(near), self._scan[0]), self._scan[-1])
            window = effort.window
        below = window
        place = min(bisect_left(self._scan, middle - 0.25), len(_SCAN) - 1)
        if place in (0, len(_SCAN) - 1):
            middle = self._scan[place]
        elif is_settling and effort.flank:
            self._scan[place : place + 1] = middle - effort.flank, middle, middle + effort.flank
            below = window / 2  # a smaller μ is only a last resort
        else:
            self._scan[place] = middle  # the next μ is likely to lie close to the last
        self._opening = [x for x in self._scan if -below - 0.25 < x - middle < window + 0.25]

    def _model(self, log_mu: float) -> Array:
        return self._equations.models(np.array([10**log_mu]))[0]

    def foresee(self, target: float) -> tuple[Array, float]:
        """The model that would meet `target` were the problem linear, and its μ."""
        _, origin, residuals, jacobian = self._linearised

        def excess(log_mu: float) -> float:
            left = residuals - jacobian @ (self._model(log_mu) - origin)
            return float(left @ left) - left.size * target**2

        low, high = self._scan[0], self._scan[-1]
        if excess(high) <= 0:
            log_mu = high
        elif excess(low) >= 0:
            log_mu = low
        else:
            log_mu = brentq(excess, low, high, xtol=1e-3)
        return self._model(log_mu), 10**log_mu

    def choose(self, target: float, fraction: float) -> Choice:
        """The largest μ that reaches `target`; failing that, the μ of least misfit.

        Each trial goes `fraction` of the way from the present model to m(μ).
        """

        def models_at(mu: Array) -> Array:
            whole = self._equations.models(mu)
            return whole if fraction == 1 else (1 - fraction) * self._origin + fraction * whole

        trials = Trials(self._problem, models_at)
        scan, effort = self._scan, self._effort
        wanted = self._opening
        while trials.add(wanted):  # until the best has a trial on each side that matters
            best = scan.index(trials.leader(target))
            rms, least = trials.rms[scan[best]], trials.tried[0]
            wanted = scan[best + 1 : best + 2]
            if rms > target:  # once it fits, a smaller μ is never chosen
                wanted.append(scan[max(best - 1, 0)])
                if rms > _LEVEL * trials.rms[least]:  # on a plateau, rounding chose the best
                    wanted.append(scan[max(scan.index(least) - 1, 0)])
        if effort.minimum_tolerance < np.inf:
            trials.find_minimum(target, effort.minimum_tolerance)
        chosen = trials.find_target(target, effort.root_tolerance)
        return Choice(
            trials.model(chosen),
            mu=10**chosen,
            rms=trials.rms[chosen],
            trial_mu=np.array([10**log_mu for log_mu in trials.tried]),
            trial_rms=np.array([trials.rms[log_mu] for log_mu in trials.tried]),
            response=trials.response.get(chosen, ()),
        )
