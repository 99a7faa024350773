"""Running the sampler: cool the chains, then draw until they agree."""

import time
from collections.abc import Generator, Iterator, Sequence
from typing import Any

import numpy as np

from emcore.checks import InputError
from emcore.data.misfit import prepare_misfits
from emcore.data.observed import Data
from emcore.inversion.layered import under_their_sea
from emcore.inversion.sampling.chains import Chains
from emcore.inversion.sampling.likelihood import Likelihood
from emcore.inversion.sampling.posterior import Posterior
from emcore.inversion.sampling.prior import prior_for
from emcore.inversion.sampling.settings import FEWEST_STEPS, SamplingSettings
from emcore.inversion.sampling.store import Store
from emcore.pools.threads import cores, one_blas_thread
from emcore.steps import finish

_COOLING = np.geomspace(1e-3, 1, 100)  # powers of the likelihood, for a spell each
_SPELL = 8  # steps
_FIRST_CHECK = 2000  # steps
_NEXT_CHECK = 1.15  # times as many
_NEWS = 0.25  # s between reports

Steps = Generator[Posterior | None, None, Posterior]


def sample(data: Data | Sequence[Data], **settings: Any) -> Posterior:
    """Layered earths drawn from their posterior, until the chains agree or a limit is met.

    Several soundings are fitted jointly. The keywords are the fields of `SamplingSettings`.
    """
    return finish(sample_steps(data, **settings))


def sample_steps(data: Data | Sequence[Data], **settings: Any) -> Steps:
    """`sample`, yielding the posterior so far a few times a second; None until there is one."""
    chosen = SamplingSettings(**settings)
    data, chosen = under_their_sea([data] if isinstance(data, Data) else data, chosen)
    misfits = prepare_misfits(data, chosen.form, chosen.cull)
    if any(misfit.data.survey.dimensions != 1 for misfit in misfits):
        raise InputError("only layered earths are sampled: give soundings, not a profile")
    datasets = [misfit.data for misfit in misfits if len(misfit)]
    prior = prior_for(datasets, chosen.layers, chosen.depth, chosen.resistivity, chosen.error_scale)
    likelihood = Likelihood(
        misfits, chosen.sea_depth, chosen.sea_resistivity, int(chosen.workers or cores())
    )
    chains = Chains(prior, likelihood, int(chosen.seed), chosen.use_data)
    store = Store(chains.samples, _SPELL)
    limit = chosen.max_steps or (100_000 if likelihood.is_costly else 400_000)

    def posterior() -> Posterior:
        return Posterior(store.kept(), prior, misfits, chosen, chains.steps)

    began, check_at = time.monotonic(), _FIRST_CHECK
    spells = _spells(chains, store)
    while True:
        news_at = time.monotonic() + _NEWS
        with one_blas_thread():
            while time.monotonic() < news_at and chains.steps < min(check_at, limit):
                next(spells)
        if chains.steps < FEWEST_STEPS:
            yield None
            continue
        so_far = posterior()
        is_late = chosen.max_seconds is not None and time.monotonic() > began + chosen.max_seconds
        if is_late or chains.steps >= limit:
            return so_far
        if chains.steps >= check_at:  # at set steps, so that the clock has no say in the result
            if so_far.converged:
                return so_far
            check_at = int(_NEXT_CHECK * chains.steps)
        yield so_far


def _spells(chains: Chains, store: Store) -> Iterator[None]:
    """A few steps at a time. Cooling keeps walkers out of the valleys nearest their starts."""
    for power in _COOLING:
        chains.advance(_SPELL, power)
        yield
    while True:
        for _ in range(store.every // _SPELL):
            chains.advance(_SPELL)
            yield
        store.add(chains.samples)
