"""What the best possible fit says about an inversion that is still running."""

from emcore.inversion.bounds import BestFit, best_fit, has_bound
from emcore.inversion.iteration import Recorder

_PRECISION = 1.001  # of the bound


def bound_at(log: Recorder) -> BestFit | None:
    """The bound for the present weights and shifts; None if these surveys have none."""
    if log.problem.is_line:
        return None
    datasets = log.problem.unshifted_data(log.model)
    return best_fit(datasets, log.problem.misfits[0].form) if has_bound(datasets) else None


def is_out_of_reach(log: Recorder, target: float) -> bool:
    """Only a bound can show it, and that says nothing of other shifts than those it is given."""
    bound = None if log.problem.shifts else bound_at(log)
    return bound is not None and bound.rms > _PRECISION * target
