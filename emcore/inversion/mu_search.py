"""One Occam iteration's search for the Lagrange multiplier μ, on the true misfit."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from emcore.checks import Array
from emcore.inversion.equations import equations_of
from emcore.inversion.problem import Linearised
from emcore.inversion.regulariser import Regulariser

# log10 μ, about the value that weighs roughness and misfit equally. The last stands for infinity.
_SCAN = np.r_[np.arange(-8, 4, 0.5), 4, 5, 6, 8, 11]
_SLACK = 1.0005
_NEAR_ENOUGH = 2e-5
_OUT_OF_RANGE = 1e30  # scipy's searches need a finite misfit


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
)
THRIFTY = Effort(
    window=0.5,
    first_window=2,
    minimum_tolerance=np.inf,
    root_tolerance=0.02,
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


class MuSearch:
    """The models m(μ) of Constable et al.'s equation 10, for a linearised problem.

    `near` is the last iteration's μ, or NaN.
    """

    def __init__(
        self,
        linearised: Linearised,
        regulariser: Regulariser,
        near: float,
        effort: Effort,
    ) -> None:
        self._linearised = linearised
        self._problem = linearised.problem
        self._origin = linearised.model
        self._effort = effort
        self._equations = equations_of(linearised, regulariser)
        centre = self._equations.centre
        self._scan = centre + _SCAN
        if math.isnan(near):
            middle = centre
            window = effort.first_window
        else:
            middle = min(max(math.log10(near), self._scan[0]), self._scan[-1])
            window = effort.window
        distance = np.abs(self._scan - middle)
        self._opening = distance < window + 0.25
        self._opening[distance.argmin()] = True  # the scan's last steps are wider than a window

    def _models(self, log_mu: Array, fraction: float) -> Array:
        whole = self._equations.models(10**log_mu)
        return (1 - fraction) * self._origin + fraction * whole

    def foresee(self, target: float) -> tuple[Array, float]:
        """The model that would meet `target` were the problem linear, and its μ."""
        _, origin, residuals, jacobian = self._linearised

        def excess(log_mu: float) -> float:
            left = residuals - jacobian @ (self._models(np.array([log_mu]), 1)[0] - origin)
            return float(left @ left) - left.size * target**2

        low, high = self._scan[0], self._scan[-1]
        if excess(high) <= 0:
            log_mu = high
        elif excess(low) >= 0:
            log_mu = low
        else:
            log_mu = brentq(excess, low, high, xtol=1e-3)
        return self._models(np.array([log_mu]), 1)[0], 10**log_mu

    def choose(self, target: float, fraction: float) -> Choice:
        """The largest μ that reaches `target`; failing that, the μ of least misfit.

        Each trial goes `fraction` of the way from the present model to m(μ).
        """
        trials: dict[float, tuple[float, Array]] = {}

        def attempt(log_mu: Array) -> None:
            models = self._models(log_mu, fraction)
            found = zip(self._problem.rms(models).tolist(), models, strict=True)
            trials.update(zip(log_mu.tolist(), found, strict=True))

        def rms(log_mu: float) -> float:
            if log_mu not in trials:
                attempt(np.array([log_mu]))
            return min(trials[log_mu][0], _OUT_OF_RANGE)

        def excess(log_mu: float) -> float:
            """0 when near enough, which spares the search its last, confirming trials."""
            over = rms(log_mu) - target
            return over if abs(over) > _NEAR_ENOUGH * target else 0.0

        def leader() -> float:
            fitting = [log_mu for log_mu, (value, _) in trials.items() if value <= target * _SLACK]
            return max(fitting) if fitting else min(sorted(trials, reverse=True), key=rms)

        scan = self._scan
        effort = self._effort
        wanted = self._opening.copy()
        while fresh := [log_mu for log_mu in scan[wanted].tolist() if log_mu not in trials]:
            attempt(np.array(fresh))
            best = int(np.searchsorted(scan, leader()))
            wanted[max(best - 1, 0) : best + 2] = True  # until it is bracketed
        if target < rms(scan[best]) < _OUT_OF_RANGE and effort.minimum_tolerance < np.inf:
            bounds = scan[max(best - 1, 0)], scan[min(best + 1, scan.size - 1)]
            minimize_scalar(
                rms, bounds=bounds, method="bounded", options={"xatol": effort.minimum_tolerance}
            )
        chosen = leader()
        if rms(chosen) < target and chosen < scan[-1]:
            too_smooth = min(log_mu for log_mu in trials if log_mu > chosen)
            root = brentq(excess, chosen, too_smooth, xtol=effort.root_tolerance)
            chosen = root if rms(root) <= target * _SLACK else leader()
        misfit, model = trials[chosen]
        tried = sorted(trials)
        misfits = np.array([trials[log_mu][0] for log_mu in tried])
        return Choice(model, float(10**chosen), misfit, 10 ** np.array(tried), misfits)
