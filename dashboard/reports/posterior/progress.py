"""How a run of the sampler is going, in words."""

from collections.abc import Sequence

from emcore import Data, Posterior
from emcore.inversion.sampling.convergence import GREATEST_R_HAT, LEAST_EFFECTIVE_SIZE


def progress(posterior: Posterior) -> str:
    return (
        f"After {posterior.steps:,} steps: R-hat {posterior.r_hat:.3f} (it needs under "
        f"{GREATEST_R_HAT}), and {int(posterior.effective_size)} effective samples "
        f"(it needs {LEAST_EFFECTIVE_SIZE})."
    )


def what_to_expect(datasets: Sequence[Data]) -> str:
    if costly := [data.survey.method for data in datasets if data.survey.is_costly]:
        return f"{costly[0]} takes from ten minutes to over an hour."
    return "This often takes from ten seconds to a minute or two."
