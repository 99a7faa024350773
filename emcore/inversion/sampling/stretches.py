"""Moving the chains on a stretch at a time, here or on a cluster, and keeping their draws."""

import math
import time
from functools import partial
from typing import Any

import numpy as np

from emcore.inversion.sampling.chains import Chains
from emcore.inversion.sampling.likelihood import Likelihood
from emcore.inversion.sampling.store import Store
from emcore.inversion.sampling.walkers import Walkers
from emcore.pools.mapping import mapped

_SPELL = 8  # steps
# Powers of the likelihood, for a spell each. They keep walkers out of the nearest valleys.
_COOLING = np.geomspace(1e-3, 1, 100)
_SECONDS = 0.25  # of a stretch
_CLUSTER_SECONDS = 3.0  # where sending the chains and fetching them takes a tenth of a second
_FEWEST_ON_A_CLUSTER = 32  # spells


class Stretches:
    """Their lengths follow the clock, but have no say in what is drawn."""

    def __init__(
        self, teams: list[Chains], likelihood: Likelihood, workers: int, scheduler: Any
    ) -> None:
        self._teams, self._likelihood = teams, likelihood
        self._workers, self._scheduler = min(workers, len(teams)), scheduler
        self._spells = self._fewest = _FEWEST_ON_A_CLUSTER if scheduler else 1
        self._draw_at = _SPELL * (_COOLING.size + 1)
        self.store = Store(_joined([team.samples for team in teams]), _SPELL)

    def advance(self, until: int) -> int:
        """One stretch, which ends at the latest with the spell of this step. Gives the steps."""
        first, began = self._teams[0].steps, time.monotonic()
        spells = min(self._spells, math.ceil((until - first) / _SPELL))
        stretch = partial(_stretch, self._likelihood, spells)
        ends = list(mapped(stretch, self._teams, self._workers, self._scheduler))
        self._teams = [team for team, _ in ends]
        while (spell := (self._draw_at - first) // _SPELL) < spells:
            self.store.add(_joined([samples[spell] for _, samples in ends]))
            self._draw_at += self.store.every
        pace = spells / (time.monotonic() - began + 1e-6)
        wanted = int(pace * (_CLUSTER_SECONDS if self._scheduler else _SECONDS))
        self._spells = max(self._fewest, min(wanted, 4 * self._spells))
        return self._teams[0].steps


def _stretch(likelihood: Likelihood, spells: int, team: Chains) -> tuple[Chains, list[Walkers]]:
    """The team as it ends, and its samples before each spell."""
    samples = []
    for _ in range(spells):
        samples.append(team.samples)
        spell = team.steps // _SPELL
        team.advance(likelihood, _SPELL, _COOLING[spell] if spell < _COOLING.size else 1.0)
    return team, samples


def _joined(teams: list[Walkers]) -> Walkers:
    return Walkers(*map(np.concatenate, zip(*teams, strict=True)))
