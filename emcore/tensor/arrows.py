"""Induction arrows, from a site's tipper."""

from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.field.mt import MTSite
from emcore.field.site import Site

CONVENTIONS = {
    "parkinson": "Parkinson's convention: real arrows point towards conductors",
    "wiese": "Wiese's convention: real arrows point away from conductors",
}
_ASSUMED_ERROR = 0.02


class Arrows(NamedTuple):
    """`tipper` is Hz/Hx and Hz/Hy for each period, with x north, y east and z down.

    `error` is that of its worse element.
    """

    period: Array
    tipper: Array
    error: Array

    def drawn(self, convention: str = "parkinson") -> tuple[Array, Array]:
        """The real and the imaginary arrows, as north + i·east. Parkinson's reverses both."""
        sign = -1 if convention == "parkinson" else 1
        return sign * self.tipper.real @ [1, 1j], sign * self.tipper.imag @ [1, 1j]


def arrows_of(site: Site) -> Arrows:
    """At the periods that have both elements, and are not masked. There may be none."""
    if isinstance(site, MTSite) and site.tipper is not None:
        site = site.cleaned().standardised().turned_to(0)
        if site.tipper is not None and site.tipper_error is not None:
            # Programs write zeros where there was no vertical sensor.
            kept = np.isfinite(site.tipper).all(axis=1) & site.tipper.any(axis=1)
            error = site.tipper_error[kept].max(axis=1)
            error = np.where(error > 0, error, _ASSUMED_ERROR)
            return Arrows(site.period[kept], site.tipper[kept], error)
    return Arrows(np.empty(0), np.empty((0, 2), complex), np.empty(0))
