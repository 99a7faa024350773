"""Running the sampler, until its chains agree."""

import time
from collections.abc import Generator, Sequence
from typing import Any

from emcore.checks import InputError
from emcore.data.misfit import prepare_misfits
from emcore.data.observed import Data
from emcore.inversion.layered import under_their_sea
from emcore.inversion.sampling.chains import start_chains
from emcore.inversion.sampling.likelihood import Likelihood
from emcore.inversion.sampling.posterior import Posterior
from emcore.inversion.sampling.prior import prior_for
from emcore.inversion.sampling.settings import (
    FEWEST_STEPS,
    MOST_COSTLY_STEPS,
    MOST_STEPS,
    SamplingSettings,
)
from emcore.inversion.sampling.stretches import Stretches
from emcore.pools.threads import cores
from emcore.steps import finish

_FIRST_CHECK = 2000  # steps
_NEXT_CHECK = 1.15  # times as many

Steps = Generator[Posterior | None, None, Posterior]


def sample(data: Data | Sequence[Data], *, scheduler: Any = None, **settings: Any) -> Posterior:
    """Layered earths drawn from their posterior, until the chains agree or a limit is met.

    Several soundings are fitted jointly. With a `scheduler`, which is a Dask address or Client, the
    chains run on that cluster. The other keywords are the fields of `SamplingSettings`.
    """
    return finish(sample_steps(data, scheduler=scheduler, **settings))


def sample_steps(data: Data | Sequence[Data], *, scheduler: Any = None, **settings: Any) -> Steps:
    """`sample`, yielding the posterior so far a few times a second; None until there is one."""
    chosen = SamplingSettings(**settings)
    data, chosen = under_their_sea([data] if isinstance(data, Data) else data, chosen)
    misfits = prepare_misfits(data, chosen.form, chosen.cull)
    if any(misfit.data.survey.dimensions != 1 for misfit in misfits):
        raise InputError("only layered earths are sampled: give soundings, not a profile")
    datasets = [misfit.data for misfit in misfits if len(misfit)]
    prior = prior_for(datasets, chosen.layers, chosen.depth, chosen.resistivity, chosen.error_scale)
    likelihood = Likelihood(misfits, chosen.sea_depth, chosen.sea_resistivity)
    teams = start_chains(prior, likelihood, int(chosen.seed), chosen.use_data)
    stretches = Stretches(teams, likelihood, int(chosen.workers or cores()), scheduler)
    limit = chosen.max_steps or (MOST_COSTLY_STEPS if likelihood.is_costly else MOST_STEPS)

    began, check_at = time.monotonic(), _FIRST_CHECK
    while True:
        steps = stretches.advance(until=min(check_at, limit))
        if steps < FEWEST_STEPS:
            yield None
            continue
        so_far = Posterior(stretches.store.kept(), prior, misfits, chosen, steps)
        is_late = chosen.max_seconds is not None and time.monotonic() > began + chosen.max_seconds
        if is_late or steps >= limit:
            return so_far
        if steps >= check_at:  # at set steps, so that the clock has no say in the result
            if so_far.converged:
                return so_far
            check_at = int(_NEXT_CHECK * steps)
        yield so_far
