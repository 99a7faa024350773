"""Phases that an earth seldom gives."""

import numpy as np

from emcore.checks import Array
from emcore.data.observed import Data


def phases_outside(data: Data, low: float, high: float) -> Array:
    """True for the data in use whose phase is beyond this range (degrees) by over two errors."""
    phase = np.angle(data.values, deg=True)
    beyond = np.maximum(low - phase, phase - high)
    return data.used & (beyond > 2 * data.polar_errors()[1])


def wild_phases(data: Data) -> tuple[Array, str]:
    """A profile's impedances that lie outside 0 to 90°, and a clause that counts them."""
    impedances = data.used & ~np.asarray(data.survey.is_tipper)
    wild = impedances & phases_outside(data, 0, 90)
    verb = "lies" if wild.sum() == 1 else "lie"
    return wild, f"{wild.sum()} of the {impedances.sum()} phases {verb} outside 0 to 90°"


def wild_phase_warning(data: Data) -> str:
    return (
        f"{wild_phases(data)[1]}, which a section on land seldom gives. "
        "Mask the wild phases, or they will bend the section."
    )
