"""Keeping one bad sounding from spoiling its neighbours.

A sounding that no layered earth fits would use up the misfit that the whole line is allowed, so its
errors are widened; or if it is far worse than the rest, it is left untied. So is one that is fitted
well but wrongly, as after a slip in its units, which would drag its neighbours by the ties.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from emcore.checks import Array
from emcore.earth.layered import LayeredEarth
from emcore.inversion.bounds import best_fit, has_bound
from emcore.inversion.line.station import Fit

_ON_TARGET = 1.002
_MANY = 1 / 3  # of the sites: when this many miss the target, it is not by chance
_NEAR_MISS = 0.05  # the chance that noise gives the true earth a larger one
_ROOM = 1.1  # a best fit follows some of the noise, so the noise is this much larger
_STRAINED = 1.0  # a lower μ pays a jump of a whole decade for one unit of χ²
_FEWEST_FOR_ENDS = 5  # sites: with fewer, an odd end cannot be told from a trend
_THINNEST = 1e-6  # m
_WILD = 3.0  # times the rms of a usual site, or the target
_ODD = 3.0  # times the usual surprise, which is at least the errors
_BETWEEN, _AT_AN_END = 0.5, 2.0  # of the change between the two others: less is no surprise


def error_factors(fits: Sequence[Fit], target: float) -> Array:
    """What each site's errors are multiplied by, so that it can reach the target."""
    ratios = np.array([fit.rms for fit in fits]) / target
    misses = ratios > _ON_TARGET
    if misses.sum() < max(_MANY * len(fits), 3):  # the others can make up for a near miss
        misses = np.array([fit.is_poor(target, _NEAR_MISS) for fit in fits])
    return np.where(misses, _ROOM * ratios, 1.0)


def widened_again(
    alone: Sequence[Fit], tied: Sequence[Fit], factors: Array, target: float
) -> Array:
    """Larger `factors` for sites that were hard to fit alone, and now take more than their share.

    They would have the others fit their noise, and pass their own wild layers on to them.
    """
    widened = factors.copy()
    for i, (before, fit) in enumerate(zip(alone, tied, strict=True)):
        was_hard = before.rms > _ON_TARGET * target or before.mu < _STRAINED
        if was_hard and fit.is_poor(factors[i] * target):
            widened[i] = _ROOM * fit.rms / target
    return widened


def need_finer_layers(fits: Sequence[Fit], target: float) -> bool:
    """Whether sites miss the target, by more than chance, where the best possible fit does not."""
    held_back = [
        fit
        for fit in fits
        if fit.rms > _ON_TARGET * target
        and not fit.station.known
        and has_bound([fit.misfit.data])
        and best_fit([fit.misfit.data], fit.misfit.form).attained_rms < target
    ]
    return len(held_back) >= _MANY * len(fits) or any(fit.is_poor(target) for fit in held_back)


def reasons_to_untie(fits: Sequence[Fit], target: float) -> dict[int, str]:
    """By the number of each site that is better left alone."""
    rms = np.array([fit.rms for fit in fits])
    is_wild = rms > _WILD * max(target, float(np.median(rms)))
    reasons = dict.fromkeys(
        np.flatnonzero(is_wild).tolist(),
        "It is left untied, since even alone it fits far worse than the other sites.",
    )
    rest = np.flatnonzero(~is_wild).tolist()
    for odd in _odd_sites([fits[i] for i in rest], target):
        reasons[rest[odd]] = (
            "It is left untied, since it stands out from its neighbours. "
            "Check it: the cause is an error, or something narrow in the ground."
        )
    return reasons


def _odd_sites(fits: Sequence[Fit], target: float) -> list[int]:
    """The sites that no blend of their neighbours' earths explains, the worst first."""

    @cache
    def judged(i: int, first: int, second: int) -> tuple[float, float]:
        """A site is not odd if it suits its neighbours by depth, even when tied by elevation."""
        trio, is_between = (fits[i], fits[first], fits[second]), first < i < second
        ways = (False, True) if len({fit.station.level for fit in trio}) > 1 else (False,)
        return min(_surprise(*trio, target, is_between, is_level) for is_level in ways)

    kept, odd = list(range(len(fits))), list[int]()
    while len(kept) > 2 and len(odd) < _MANY * len(fits):
        trios = [kept[:3], *zip(kept[1:-1], kept, kept[2:], strict=False), kept[:-4:-1]]
        surprise, allowed = np.array([judged(*trio) for trio in trios]).T
        if len(kept) < _FEWEST_FOR_ENDS:
            allowed[[0, -1]] = np.inf
        worst = int(np.where(surprise > allowed, surprise, 0).argmax())
        usual = max(float(np.median(np.delete(surprise, worst))), 1)
        if surprise[worst] <= max(_ODD * usual, allowed[worst]):
            break
        odd.append(kept.pop(worst))
    return odd


def _surprise(
    at: Fit, first: Fit, second: Fit, target: float, is_between: bool, is_level: bool
) -> tuple[float, float]:
    """How far a site's response is from the nearest blend of two others', and how far it may be.

    Both are in its own misfits. Either side of a fault is such a blend, and so is a steady change.
    """
    own, near, far = (_residuals(at, each, is_level) for each in (at, first, second))
    change, offset = far - near, own - near
    own_gap, next_gap = np.abs(np.diff([each.station.distance for each in (at, first, second)]))
    beyond = 0 if is_between else max(own_gap / (next_gap or np.inf), 1)  # a trend may go on
    share = np.clip(offset @ change / (change @ change or 1.0), -beyond, 1)
    scale = np.sqrt(own.size) * max(at.rms, target)
    allowed = _BETWEEN if is_between else _AT_AN_END * beyond
    return (
        float(np.linalg.norm(offset - share * change) / scale),
        float(allowed * np.linalg.norm(change) / scale),
    )


def _residuals(at: Fit, of: Fit, is_level: bool) -> Array:
    """The residuals `at` one site, over the earth `of` another. The site keeps any lake.

    The layers are moved whole, since sampling them on other layers would change a thin one.
    """
    earth, column = of.earth, at.column
    rise = of.station.level - at.station.level if is_level else 0.0
    depths = np.union1d(earth.interfaces - rise, column.interfaces[column.is_break])
    depths = depths[np.diff(depths, prepend=-np.inf) > _THINNEST]
    depths = depths[depths > _THINNEST]
    inside = np.r_[0, depths] + _THINNEST / 2
    cover = np.where(np.cumprod(column.is_fixed), column.known, np.nan)
    known = cover[np.searchsorted(column.interfaces, inside)]
    resistivity = np.where(np.isnan(known), earth.resistivity_at(inside + rise), known)
    moved = LayeredEarth(resistivity, np.diff(depths, prepend=0))
    return at.misfit.residuals(at.misfit.data.survey.predict(moved))
