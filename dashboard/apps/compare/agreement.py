"""What the models that fit equally well agree on, and where they differ most."""

import numpy as np

from dashboard.models.comparison import Findings
from emcore import LayeredEarth
from emcore.checks import Array
from emcore.wording import m_or_km, significant

_ALIKE = 2.0  # a factor in resistivity
_SAME_CONDUCTANCE = 1.2  # likewise
_LEAST_CONTRAST = 2.0  # between a conductor and the ground on each side of it
_MOST_WIDENING = 3  # of the smooth model's layers, on each side of a conductor
_LEAST_SPAN = 2.0  # a factor in depth: curves that merely cross do not agree


def agreement(found: Findings) -> str:
    """The finding. It speaks only of the depths that the data see."""
    smooth = found.smooth
    fits = [
        entry for entry in found.entries if entry.kind != "apart" and entry.rms < 1.05 * smooth.rms
    ]
    grounds = [entry.ground for entry in fits]
    depths = smooth.ground.interfaces * 0.999
    depths = depths[depths <= smooth.depth_of_investigation]
    if len(grounds) < 2 or not depths.size:
        return smooth.message
    factors = _spread([ground.resistivity_at(depths) for ground in grounds])
    worst = max(entry.rms for entry in fits)
    finding = (
        f"{len(grounds)} models fit to rms {worst:.2f} or better, yet differ "
        f"{significant(factors.max(), 2):g}-fold at {m_or_km(depths[factors.argmax()])}."
    )
    conductance = _shared_conductor(depths, grounds, smooth.ground)
    shared = _shared_resistivity(depths, factors) + (conductance or _shared_column(depths, grounds))
    if not shared:
        return f"{finding} They agree on little else"
    return f"{finding} They agree on {', and on '.join(shared)}"


def _shared_resistivity(depths: Array, factors: Array) -> list[str]:
    """The two widest ranges of depth."""
    edges = np.flatnonzero(np.diff(np.r_[False, factors <= _ALIKE, False]))
    spans = [(depths[first], depths[end - 1]) for first, end in edges.reshape(-1, 2)]
    spans = [(top, base) for top, base in spans if base >= _LEAST_SPAN * top]
    widest = sorted(sorted(spans, key=lambda span: span[0] / span[1])[:2])
    words = " and ".join(f"from {m_or_km(top)} to {m_or_km(base)}" for top, base in widest)
    return [f"resistivity within a factor of {_ALIKE:g} {words}"] if widest else []


def _shared_conductor(
    depths: Array, grounds: list[LayeredEarth], smooth: LayeredEarth
) -> list[str]:
    """The conductance of the smooth model's clearest buried conductor, if they share it.

    It is taken between the depths at which the resistivity is halfway back to that on each side,
    in its logarithm, or between the nearest depths beyond those at which they agree.
    """
    rho = smooth.resistivity_at(depths)
    above, below = np.maximum.accumulate(rho), np.maximum.accumulate(rho[::-1])[::-1]
    contrast = np.minimum(above, below) / rho
    centre = int(contrast.argmax())
    if contrast[centre] < _LEAST_CONTRAST:
        return []
    top = np.flatnonzero(rho[:centre] >= np.sqrt(above * rho)[centre])[-1]
    base = centre + np.flatnonzero(rho[centre:] >= np.sqrt(below * rho)[centre])[0]
    conductances = np.array([conductance_above(ground, depths) for ground in grounds])
    for more in range(_MOST_WIDENING + 1):
        first, last = max(top - more, 0), min(base + more, depths.size - 1)
        within = conductances[:, last] - conductances[:, first]
        if _spread(within) <= _SAME_CONDUCTANCE:
            span = f"between {m_or_km(depths[first])} and {m_or_km(depths[last])}"
            return [f"a conductor of {_siemens(within)} {span}"]
    return []


def _shared_column(depths: Array, grounds: list[LayeredEarth]) -> list[str]:
    """The conductance down to the greatest depth at which it is shared."""
    conductances = np.array([conductance_above(ground, depths) for ground in grounds])
    alike = np.flatnonzero(_spread(conductances) <= _SAME_CONDUCTANCE)
    if not alike.size:
        return []
    amount = _siemens(conductances[:, alike[-1]])
    return [f"a total conductance of {amount} above {m_or_km(depths[alike[-1]])}"]


def conductance_above(ground: LayeredEarth, depths: Array) -> Array:
    """The sum of thickness over resistivity (S), from the surface to each depth."""
    tops, bases = np.r_[0, ground.interfaces], np.r_[ground.interfaces, np.inf]
    within = np.clip(depths[:, None], tops, bases) - tops
    return within @ (1 / ground.resistivity)


def _spread(values: Array | list[Array]) -> Array:
    return np.max(values, axis=0) / np.min(values, axis=0)


def _siemens(conductances: Array) -> str:
    low, high = significant(conductances.min(), 2), significant(conductances.max(), 2)
    return f"{low:g} S" if low == high else f"{low:g} to {high:g} S"
