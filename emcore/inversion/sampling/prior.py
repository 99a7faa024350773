"""What is believed of the earth before the data are seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError, check_range, vector
from emcore.data.observed import Data
from emcore.inversion.layering import choose_interfaces
from emcore.inversion.problem import LOG_RESISTIVITY_RANGE
from emcore.wording import significant

MOST_LAYERS = 60
_ROOM = 1  # decades beyond the apparent resistivities
_WITHOUT_APPARENT = (0.1, 1e4)  # Ω·m: from brine to tight rock
_USUAL_SCALES = (0.2, 10.0)

Range = tuple[float, float]


@dataclass(frozen=True)
class Prior:
    """Every count of `layers` in this range is as likely, with the half-space counted.

    Each interface is uniform in log `depth` (m), and each layer in log `resistivity` (Ω·m), all
    independently. `error_scale` is the log-uniform range of a factor on all errors, if any.
    """

    layers: tuple[int, int]
    depth: Range
    resistivity: Range
    error_scale: Range | None = None

    def __str__(self) -> str:
        fewest, most = self.layers
        count = (
            f"{fewest} to {most} layers, each count as likely"
            if fewest < most
            else f"{most} layers"
        )
        words = (
            f"{count}; interfaces from {_span(self.depth)} m and resistivities from "
            f"{_span(self.resistivity)} Ω·m, uniform in their logarithms"
        )
        if self.error_scale:
            words += f"; likewise a factor of {_span(self.error_scale)} on the errors"
        return words

    def draw(self, random: np.random.Generator, size: int) -> tuple[Array, Array, Array]:
        """Earths, a row each: the depth of each layer's top, its resistivity, and their count."""
        fewest, most = self.layers
        count = random.integers(fewest, most + 1, size)
        depth = _log_uniform(random, self.depth, (size, most))
        depth[:, 0] = 0
        depth[np.arange(most) >= count[:, None]] = self.depth[1]
        resistivity = _log_uniform(random, self.resistivity, (size, most))
        return np.sort(depth), resistivity, count


def _log_uniform(random: np.random.Generator, ends: Range, shape: tuple[int, int]) -> Array:
    low, high = np.log(ends)
    return np.exp(random.uniform(low, high, shape))


def prior_for(
    datasets: Sequence[Data],
    layers: int | ArrayLike,
    depth: ArrayLike | None,
    resistivity: ArrayLike | None,
    error_scale: bool | ArrayLike,
) -> Prior:
    """Checked, and with whatever is not given taken from the data."""
    counts = vector(layers, "the number of layers")
    if counts.size not in (1, 2) or (counts != np.round(counts)).any() or counts[0] > counts[-1]:
        raise InputError(
            f"layers is a whole number, or the fewest and the most; not {layers!r:.60}"
        )
    for count in counts:
        check_range(count, "the number of layers", 1, MOST_LAYERS)
    if depth is None:
        depth = choose_interfaces(datasets, 3, None, None)
    if resistivity is None:
        resistivity = _resistivities_for(datasets)
    if isinstance(error_scale, bool):
        scales = _USUAL_SCALES if error_scale else None
    else:
        scales = _range(error_scale, "the scale on the errors", (1e-3, 1e3))
    low, high = (10**limit for limit in LOG_RESISTIVITY_RANGE)
    return Prior(
        (int(counts[0]), int(counts[-1])),
        _range(depth, "the prior's depth (m)", (1e-4, 1e8)),
        _range(resistivity, "the prior's resistivity (Ω·m)", (low, high)),
        scales,
    )


def _resistivities_for(datasets: Sequence[Data]) -> Range:
    """Whole decades round the apparent resistivities, which are tamer than the true ones."""
    apparent = np.concatenate([d.survey.apparent_resistivity(d.values)[d.used] for d in datasets])
    logs = np.log10(apparent[apparent > 0])
    if not logs.size:
        return _WITHOUT_APPARENT
    least, most = np.quantile(logs, [0.02, 0.98], method="nearest")
    low = np.clip(np.floor(least - _ROOM), LOG_RESISTIVITY_RANGE[0], LOG_RESISTIVITY_RANGE[1] - 1)
    high = np.clip(np.ceil(most + _ROOM), low + 1, LOG_RESISTIVITY_RANGE[1])
    return 10.0**low, 10.0**high


def _range(given: ArrayLike, name: str, limits: Range) -> Range:
    ends = vector(given, name)
    if ends.size != 2 or not ends[0] < ends[1]:
        raise InputError(f"{name} is a range from low to high, not {ends.tolist()!r:.60}")
    for end in ends:
        check_range(end, name, *limits)
    return float(ends[0]), float(ends[1])


def _span(ends: Range) -> str:
    return " to ".join(f"{significant(end):,.10g}" for end in ends)
