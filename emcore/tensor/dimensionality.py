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

    def __str__(self) -> str:
        if self.least == self.most:
            return f"{self.least}-D"
        return f"{self.least}-D {'or' if self.most == self.least + 1 else 'to'} {self.most}-D"


def by_decade(ellipses: Ellipses) -> dict[int, Dimensionality]:
    """One period says little at usual errors, so those of a decade are judged together."""
    decade = ellipses.decade
    return {int(each): _judged(ellipses.select(decade == each)) for each in np.unique(decade)}


def overall(decades: dict[int, Dimensionality]) -> Dimensionality:
    """A site has as many dimensions as any of its decades."""
    return Dimensionality(
        least=max(each.least for each in decades.values()),
        most=max(each.most for each in decades.values()),
    )


def _judged(band: Ellipses) -> Dimensionality:
    skew, skew_error = _size_of_mean(band.skew, band.skew_error)
    split, split_error = _size_of_mean(band.split, band.split_error)
    return Dimensionality(
        least=_dimensions(skew - _MARGIN * skew_error, split - _MARGIN * split_error),
        most=_dimensions(skew + _MARGIN * skew_error, split + _MARGIN * split_error),
    )


def _dimensions(skew: float, split: float) -> int:
    if skew > MOST_SKEW:
        return 3
    return 2 if split > MOST_SPLIT else 1


def _size_of_mean(values: Array, errors: Array) -> tuple[float, float]:
    """With its standard error, which is raised if the values scatter more than theirs allow."""
    weight = 1 / (errors**2 + _LEAST_ERROR**2)
    mean = np.average(values, weights=weight)
    parts = 2 if np.iscomplexobj(values) else 1
    scatter = np.sum(weight * np.abs(values - mean) ** 2) / (parts * max(values.size - 1, 1))
    return float(abs(mean)), float(np.sqrt(max(scatter, 1) / weight.sum()))
