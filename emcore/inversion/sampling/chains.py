"""Ladders of tempered walkers. Those of a team take each step together.

A chain is one ladder. Its walkers see the likelihood to ever lower powers, and neighbours trade
places; the one that sees all of it is the chain's sample. Chains never meet.
"""

from typing import Any

import numpy as np

from emcore.earth.layered import Earths
from emcore.inversion.sampling import moves
from emcore.inversion.sampling.likelihood import Likelihood
from emcore.inversion.sampling.prior import Prior
from emcore.inversion.sampling.walkers import UNIFORMS, Rules, Walkers, decide, propose

CHAINS = 8
# Close rungs trade places often, and the last is hot enough to leave any valley.
LADDER = np.array([1, 0.65, 0.42, 0.25, 0.13, 0.05])
# How often each kind of move is tried. A split and a merge must be as frequent.
SHARES = {
    moves.VALUE: 3,
    moves.INTERFACE: 3,
    moves.CONTRAST: 2,
    moves.SLIDE: 1,
    moves.SQUEEZE: 1,
    moves.SPLIT: 3,
    moves.MERGE: 3,
    moves.RELOCATE: 1,
}


class Chains:
    """`number` of them. Every walker starts from its own draw of the prior."""

    def __init__(
        self, number: int, prior: Prior, likelihood: Likelihood, seed: Any, use_data: bool
    ) -> None:
        self.steps = 0
        self._random = np.random.default_rng(seed)
        self._ladder = LADDER if use_data else np.zeros(1)
        self._places = np.arange(number * self._ladder.size).reshape(number, -1)
        self._rules = _rules(prior, likelihood)

        depth, resistivity, count = prior.draw(self._random, self._places.size)
        self._thickness = np.diff(depth, append=depth[:, -1:])
        chi2 = likelihood.chi2(Earths(resistivity, self._thickness, count))
        scale = np.full(count.size, np.sqrt(np.prod(self._rules.error_scale)))
        self._now = Walkers(depth, resistivity, count, np.fmin(chi2, 1e300), scale)
        self._trial = Walkers(*(each.copy() for each in self._now))

    @property
    def samples(self) -> Walkers:
        """The coldest walker of each chain."""
        return Walkers(*(each[self._places[:, 0]] for each in self._now))

    def advance(self, likelihood: Likelihood, steps: int, power: float) -> None:
        """`power` multiplies that of every rung."""
        now, trial, rules, ladder = self._now, self._trial, self._rules, power * self._ladder
        earths = Earths(trial.resistivity, self._thickness, trial.layers)
        uniforms = self._random.random((steps, now.layers.size, UNIFORMS))
        normals = self._random.standard_normal((steps, now.layers.size, 2))
        for uniform, normal in zip(uniforms, normals, strict=True):
            log_odds = propose(now, trial, rules, uniform, normal, self._thickness)
            trial.chi2[:] = likelihood.chi2(earths)
            decide(now, trial, rules, uniform, normal, log_odds, self._places, ladder, self.steps)
            self.steps += 1


def start_chains(prior: Prior, likelihood: Likelihood, seed: int, use_data: bool) -> list[Chains]:
    """In teams that can run apart. The data alone decide these, so any machine draws the same."""
    if not likelihood.is_costly:  # a call for all 48 walkers then costs little more than for 6
        return [Chains(CHAINS, prior, likelihood, seed, use_data)]
    seeds = np.random.SeedSequence(seed).spawn(CHAINS)
    return [Chains(1, prior, likelihood, own, use_data) for own in seeds]


def _rules(prior: Prior, likelihood: Likelihood) -> Rules:
    shares = np.array([SHARES[kind] for kind in sorted(SHARES)], float)
    if prior.layers[0] == prior.layers[1]:
        shares[[moves.SPLIT, moves.MERGE]] = 0
    running = np.cumsum(shares)
    return Rules(
        limits=moves.Limits(*prior.depth, *prior.resistivity),
        layers=prior.layers,
        error_scale=prior.error_scale or (1.0, 1.0),
        shares=running / running[-1],
        powers=np.array(likelihood.powers),
        residuals=likelihood.size,
    )
