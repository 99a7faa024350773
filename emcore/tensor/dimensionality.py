"""Whether a site's phase tensors are 1-D, 2-D or 3-D, and how much their errors leave open."""

from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.tensor.ellipses import Ellipses

MOST_SKEW = 3.0  # degrees of β, beyond which a tensor is called 3-D
MOST_SPLIT = 5.0  # degrees between the two phases, beyond which it is not called 1-D
_MARGIN = 2.0  # standard errors
_LEAST_ERROR = 0.2  # degrees, so that one period with tiny errors does not outweigh the rest


class Dimensionality(NamedTuple):
    """The data need `least` dimensions, and their errors could hide as many as `most`."""

    least: int
    most: int

    @property
    def mark(self) -> str:
        """Such as "2", or "2+" if there may be more."""
        return f"{self.least}+" if self.most > self.least else str(self.least)

    def __str__(self) -> str:
        if self.least == self.most:
            return f"{self.least}-D"
        return f"{self.least}-D {'or' if self.most == self.least + 1 else 'to'} {self.most}-D"


def by_decade(ellipses: Ellipses) -> dict[int, Dimensionality]:
    """One period says little at usual errors, so those of a decade are judged together."""
    found = {}
    for decade in np.unique(ellipses.decade):
        band = ellipses.decade == decade
        skew, skew_error = _mean_size(ellipses.skew, ellipses.skew_error, band)
        split, split_error = _mean_size(ellipses.split, ellipses.split_error, band)
        found[int(decade)] = Dimensionality(
            least=_dimensions(skew - _MARGIN * skew_error, split - _MARGIN * split_error),
            most=_dimensions(skew + _MARGIN * skew_error, split + _MARGIN * split_error),
        )
    return found


def overall(decades: dict[int, Dimensionality]) -> Dimensionality:
    """A site has as many dimensions as any of its decades."""
    return Dimensionality(
        least=max(each.least for each in decades.values()),
        most=max(each.most for each in decades.values()),
    )


def _dimensions(skew: float, split: float) -> int:
    if skew > MOST_SKEW:
        return 3
    return 2 if split > MOST_SPLIT else 1


def _mean_size(values: Array, errors: Array, band: Array) -> tuple[float, float]:
    """Within the band, with its standard error, which is raised if the values are too ragged."""
    variance = errors**2 + _LEAST_ERROR**2
    size = max(
        abs(np.average(values[band], weights=1 / variance[band])),
        np.average(_along_neighbours(values)[band], weights=1 / variance[band]),
    )
    excess = max(_raggedness(values, variance)[band].mean(), 1)
    return float(size), float(np.sqrt(excess / np.sum(1 / variance[band])))


def _along_neighbours(values: Array) -> Array:
    """Each value's part in the direction of the two beside it.

    Noise then averages away, as it would not in absolute values. But values that change sign, as
    where the modes' phases cross, do not.
    """
    padded = np.pad(values, 1)
    beside = padded[:-2] + padded[2:]
    return (values * np.exp(-1j * np.angle(beside))).real


def _raggedness(values: Array, variance: Array) -> Array:
    """Each value's squared departure from its neighbours, over what their errors would give.

    The earth's response is smooth in period, so much more than 1 means that errors are too small.
    """
    if values.size < 3:
        return np.ones(values.size)
    parts = 2 if np.iscomplexobj(values) else 1
    expected = parts * np.convolve(variance, [1, 4, 1], "valid")
    return np.pad(np.abs(np.diff(values, 2)) ** 2 / expected, 1, mode="edge")
