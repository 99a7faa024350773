"""The choices that define a run of the sampler."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from emcore.checks import check_range
from emcore.data.forms import DataForm

FEWEST_STEPS = 1000
MOST_STEPS = 400_000
MOST_COSTLY_STEPS = 1_000_000  # twice what a real TEM sounding is on course to need


@dataclass(frozen=True, kw_only=True, eq=False)
class SamplingSettings:
    """The keywords of `sample` and `sample_steps`.

    layers: a count, with the half-space; or the fewest and the most, all as likely.
    depth, resistivity: the ranges (m, Ω·m) over which interfaces and layers are log-uniform.
        By default they come from the data.
    error_scale: True, or a range, to sample a log-uniform factor on all the errors too.
    form: a data form, or its name. The likelihood is Gaussian in its residuals.
    use_data: False switches the likelihood off, which leaves the prior.
    cull: leave out data whose relative error is above this fraction.
    sea_depth, sea_resistivity: a sea (m, Ω·m) that is held fixed. Depths count from its floor.
    seed: the same one gives the same result, on any number of cores, or on a cluster.
    max_steps: of each chain, after which it stops unconverged. By default 400,000, or a million
        with TEM or CSEM data.
    max_seconds: a limit of time too. A run that meets it cannot be repeated exactly.
    workers: threads for the chains of TEM and CSEM data; by default one for each core.
    """

    layers: int | ArrayLike = (2, 20)
    depth: ArrayLike | None = None
    resistivity: ArrayLike | None = None
    error_scale: bool | ArrayLike = False
    form: str | DataForm = "log"
    use_data: bool = True
    cull: float | None = None
    sea_depth: float = 0.0
    sea_resistivity: float = 0.3
    seed: int = 0
    max_steps: int | None = None
    max_seconds: float | None = None
    workers: int | None = None

    def __post_init__(self) -> None:
        check_range(self.seed, "the seed", 0, 2**63)
        check_range(self.sea_depth, "the depth of the sea", 0, 1e5)
        check_range(self.sea_resistivity, "the sea's resistivity", 1e-4, 1e9)
        if self.max_steps is not None:
            check_range(self.max_steps, "the limit on steps", FEWEST_STEPS, 1e12)
        if self.max_seconds is not None:
            check_range(self.max_seconds, "the limit on seconds", 0, 1e9)
        if self.workers is not None:
            check_range(self.workers, "the number of workers", 1, 1024)
