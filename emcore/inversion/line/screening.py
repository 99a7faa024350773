"""Keeping one bad sounding from spoiling its neighbours.

A sounding that no layered earth fits would use up the misfit that the whole line is allowed, so its
errors are widened; or if it is far worse than the rest, it is left untied. So is one that is fitted
well but wrongly, as after a slip in its units, which would drag its neighbours by the ties.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from emcore.checks import Array
from emcore.inversion.line.station import Fit

_ON_TARGET = 1.002
_MANY = 1 / 3  # of the sites: when this many miss the target, it is not by chance
_ROOM = 1.1  # a best fit follows some of the noise, so the noise is this much larger
_WILD = 3.0  # times the rms of a usual site, or the target
_ODD = 3.0  # times the usual change from site to site, which is at least the errors
_BRIDGED = 2.0  # times the change between its two neighbours


def error_factors(fits: Sequence[Fit], target: float) -> Array:
    """What each site's errors are multiplied by, so that it can reach the target."""
    ratios = np.array([fit.rms for fit in fits]) / target
    misses = ratios > _ON_TARGET
    if misses.sum() < max(_MANY * len(fits), 3):  # the others can make up for a near miss
        misses = np.array([fit.is_poor(target) for fit in fits])
    return np.where(misses, _ROOM * ratios, 1.0)


def reasons_to_untie(fits: Sequence[Fit], target: float) -> dict[int, str]:
    """By the number of each site that is better left alone."""
    rms = np.array([fit.rms for fit in fits])
    is_wild = rms > _WILD * max(target, float(np.median(rms)))
    reasons = dict.fromkeys(
        np.flatnonzero(is_wild).tolist(),
        "It is left untied, since even alone it fits far worse than the other sites.",
    )
    rest = np.flatnonzero(~is_wild)
    for i in rest[_odd_sites([fits[i] for i in rest], target)].tolist():
        reasons[i] = (
            "It is left untied, since it differs from its neighbours while they agree. "
            "Check it: the cause is an error, or something narrow in the ground."
        )
    return reasons


def _odd_sites(fits: Sequence[Fit], target: float) -> Array:
    """True for a site that differs from both its neighbours, while they agree with each other."""
    count = len(fits)
    is_odd = np.zeros(count, bool)
    if count < 3:
        return is_odd
    steps = np.array([_change(a, a, b, target) for a, b in pairwise(fits)])
    for i, fit in enumerate(fits):
        others = np.delete(steps, [j for j in (i - 1, i) if 0 <= j < steps.size])
        usual = max(float(np.median(others)), 1) if others.size else 1
        first, second = _witnesses(i, count)
        own = min(_change(fit, fit, fits[j], target) for j in (first, second))
        theirs = _change(fit, fits[first], fits[second], target)
        is_odd[i] = own > _ODD * usual and own > _BRIDGED * theirs
    return is_odd


def _witnesses(i: int, count: int) -> tuple[int, int]:
    """The site on either side; at an end of the line, the next two."""
    if i == 0:
        return 1, 2
    if i == count - 1:
        return i - 1, i - 2
    return i - 1, i + 1


def _change(at: Fit, first: Fit, second: Fit, target: float) -> float:
    """How far apart two sites' earths look to the survey `at` one, in its own misfits."""
    change = _residuals(at, first) - _residuals(at, second)
    return float(np.sqrt(np.mean(change**2))) / max(at.rms, target)


def _residuals(at: Fit, of: Fit) -> Array:
    depths = at.column.middles[~at.column.is_fixed] + of.station.level - at.station.level
    model = np.log10(of.earth.resistivity_at(depths))
    return at.problem.residuals(at.problem.response(model))[0]
