"""One Occam iteration's search for the Lagrange multiplier μ, on the true misfit."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.optimize import brentq, minimize_scalar

from emcore._checks import Array
from emcore.inversion.problem import Problem, Regulariser

# log10 μ, about the value that weighs roughness and misfit equally. The last stands for infinity.
_SCAN = np.r_[np.arange(-6, 4, 0.5), 4, 5, 6, 8, 11]
# A pull towards the present model, for what neither data nor roughness decide (the overall level,
# given phase alone). It vanishes as the steps do, so it does not move the answer.
_ANCHOR = 1e-10
# Each break counts as one vague datum, that its jump is 0 give or take this many decades. Were it
# wholly free, a block that the data hardly see would run off to any resistivity.
_USUAL_JUMP = 1.0
_OUT_OF_RANGE = 1e30  # scipy's searches need a finite misfit


class Choice(NamedTuple):
    model: Array
    mu: float
    rms: float
    trial_mu: Array
    trial_rms: Array


class MuSearch:
    """The models m(μ) of Constable et al.'s equation 10, linearised about `model`.

    Both terms of the normal equations are diagonalised together, once, so that a trial μ costs
    only its forward solve.
    """

    def __init__(
        self,
        problem: Problem,
        regulariser: Regulariser,
        model: Array,
        residuals: Array,
        jacobian: Array,
    ) -> None:
        self._problem, self._origin = problem, model
        rough, towards = regulariser.normal_equations
        jumps = regulariser.jumps / _USUAL_JUMP
        jacobian, residuals = np.vstack([jacobian, jumps]), np.r_[residuals, -jumps @ model]
        normal = jacobian.T @ jacobian
        size = np.trace(normal) or 1.0
        normal.flat[:: model.size + 1] += _ANCHOR * size / model.size
        self._centre = round(2 * np.log10(size / (np.trace(rough) or 1.0))) / 2
        balance = 10**self._centre
        fit_share, self._basis = eigh(normal, normal + balance * rough, check_finite=False)
        self._fit_share = np.maximum(fit_share, 1e-15)
        self._rough_share = np.where(fit_share < 1 - 1e-13, 1 - fit_share, 0) / balance
        self._fit_pull = (jacobian.T @ residuals + normal @ model) @ self._basis
        self._rough_pull = towards @ self._basis

    def _models(self, log_mu: Array, fraction: float) -> Array:
        mu = 10 ** log_mu[:, None]
        weights = (self._fit_pull + mu * self._rough_pull) / (
            self._fit_share + mu * self._rough_share
        )
        return (1 - fraction) * self._origin + fraction * (weights @ self._basis.T)

    def choose(self, target: float, fraction: float = 1.0) -> Choice:
        """The largest μ that reaches `target`; failing that, the μ of least misfit.

        Each trial goes `fraction` of the way from the present model to m(μ).
        """
        scan = self._centre + _SCAN
        scanned = self._problem.rms(self._models(scan, fraction))
        trials = dict(zip(scan.tolist(), scanned.tolist(), strict=True))

        def rms(log_mu: float) -> float:
            if log_mu not in trials:
                trials[log_mu] = self._problem.rms(self._models(np.array([log_mu]), fraction))[0]
            return min(trials[log_mu], _OUT_OF_RANGE)

        best = scanned.argmin()
        if target < scanned[best] < np.inf:
            bounds = scan[max(best - 1, 0)], scan[min(best + 1, scan.size - 1)]
            minimize_scalar(rms, bounds=bounds, method="bounded", options={"xatol": 0.05})
        fitting = [log_mu for log_mu, value in trials.items() if value <= target]
        if not fitting:
            chosen = min(trials, key=trials.__getitem__)
        elif (chosen := max(fitting)) < scan[-1]:
            too_smooth = min(log_mu for log_mu in trials if log_mu > chosen)
            chosen = brentq(lambda x: rms(x) - target, chosen, too_smooth, xtol=1e-4)
        log_mu, values = np.array(sorted(trials.items())).T
        model = self._models(np.array([chosen]), fraction)[0]
        return Choice(model, float(10**chosen), float(trials[chosen]), 10**log_mu, values)
