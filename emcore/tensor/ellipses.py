"""A site's phase tensors (Caldwell, Bibby & Brown 2004), with their standard errors.

Galvanic distortion does not change them, and so changes nothing that is worked out from them.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from emcore.checks import Array
from emcore.field.site import Site
from emcore.tensor.decomposition import phase_tensor, tensor_parameters, wrap
from emcore.tensor.preparation import full_tensors

_STEP = 1e-3  # of a standard error, for derivatives
_PARTS = np.concatenate([np.eye(4), 1j * np.eye(4)]).reshape(8, 1, 2, 2)


@dataclass(frozen=True, eq=False)
class Ellipses:
    """A value for each period, in degrees. `azimuth` is the major axis's, east of north.

    `skew` is β, which is 0 over a 2-D earth. Each of the eight rows of `split_changes` is what
    one standard error in one part of the impedance does to `split`.
    """

    station: str
    period: Array
    phase_max: Array
    phase_min: Array
    azimuth: Array
    skew: Array
    skew_error: Array
    split_changes: Array

    @property
    def split(self) -> Array:
        """The difference of the two phases, pointing at twice the azimuth. It is 0 in 1-D."""
        return (self.phase_max - self.phase_min) * np.exp(2j * np.radians(self.azimuth))

    @property
    def split_error(self) -> Array:
        """In the direction in which it is largest."""
        total = np.sum(np.abs(self.split_changes) ** 2, axis=0)
        return np.sqrt((total + np.abs(np.sum(self.split_changes**2, axis=0))) / 2)

    @property
    def decade(self) -> Array:
        """Such as −1 for periods from 0.1 s up to 1 s."""
        return np.floor(np.log10(self.period) + 1e-6).astype(int)

    def select(self, periods: Array) -> Self:
        arrays: dict[str, Any] = {
            name: values[..., periods] for name, values in vars(self).items() if name != "station"
        }
        return replace(self, **arrays)


def ellipses_of(site: Site, floor: float = 0.0) -> Ellipses:
    """At the periods that have all four elements, and are not masked.

    `floor` is the least error, as a fraction of each period's largest element.
    """
    whole = full_tensors(site, floor)

    def at(impedance: Array) -> Ellipses:
        skew, strike, major, minor = tensor_parameters(phase_tensor(impedance))
        return Ellipses(
            station=site.station,
            period=whole.period,
            phase_max=np.degrees(np.arctan(major)),
            phase_min=np.degrees(np.arctan(minor)),
            azimuth=wrap(strike + whole.rotation, 180),
            skew=skew / 2,
            skew_error=np.empty(0),
            split_changes=np.empty(0),
        )

    found, nudged = at(whole.impedance), at(whole.impedance + _STEP * whole.error * _PARTS)
    found = replace(
        found,
        skew_error=np.linalg.norm(wrap(nudged.skew - found.skew, 180), axis=0) / _STEP,
        split_changes=(nudged.split - found.split) / _STEP,
    )
    return found.select(np.isfinite(found.split_error + found.skew_error))
