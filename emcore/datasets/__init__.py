"""Published soundings, and layered earths of the classic curve types."""

from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np

from emcore.checks import InputError
from emcore.data.observed import Data
from emcore.datasets.mt_sites import mt_line
from emcore.datasets.sections import coast, coast_survey, commemi_2d1, commemi_site, figure_8
from emcore.datasets.valley import buried_valley
from emcore.earth.layered import LayeredEarth
from emcore.forward.csem.survey import CSEMSurvey
from emcore.io.opening import parse_sites

__all__ = [
    "CREDITS",
    "CURVE_TYPES",
    "RESERVOIR",
    "buried_valley",
    "coast",
    "coast_survey",
    "commemi_2d1",
    "commemi_site",
    "figure_8",
    "load",
    "mt_line",
    "wheelock_csem_survey",
]

_PAPER = "Constable, Parker & Constable (1987)"
CREDITS = {
    "schlumberger": f"Constable, McElhinny & McFadden (1984), from Table 2 of {_PAPER}",
    "coprod": f"Jones & Hutton (1979), from Table 3 of {_PAPER}",
    "joint-schlumberger": f"Constable (1985), from Table 4 of {_PAPER}",
    "joint-mt": f"Cull (1985), from Table 5 of {_PAPER}",
}
_NAMES = {
    "schlumberger": "Central Australia",
    "coprod": "COPROD",
    "joint-schlumberger": "South Australia DC",
    "joint-mt": "South Australia MT",
}

CURVE_TYPES = {
    "H: conductive middle": LayeredEarth([300, 10, 1000], [30, 150]),
    "K: resistive middle": LayeredEarth([20, 800, 10], [30, 150]),
    "A: rising": LayeredEarth([10, 100, 2000], [20, 300]),
    "Q: falling": LayeredEarth([2000, 100, 5], [20, 300]),
    "HK: four layers": LayeredEarth([200, 15, 1000, 5], [10, 60, 600]),
    "KH: four layers": LayeredEarth([30, 600, 8, 1000], [10, 60, 300]),
    "Two layers": LayeredEarth([100, 10], [100]),
    "Half-space": LayeredEarth([100]),
}

RESERVOIR = LayeredEarth([1, 100, 1], [1000, 100])  # below the seafloor


def wheelock_csem_survey() -> CSEMSurvey:
    """Wheelock et al. (2015), section 3: inline Ex at 0.25 Hz, in a sea 1 km deep."""
    receivers = [(x, 0, 1000) for x in np.linspace(250, 1e4, 40)]
    return CSEMSurvey(0.25, (0, 0, 950), receivers)


@cache
def load(name: str) -> Data:
    """The published sounding of this name, one of the keys of `CREDITS`."""
    if name not in CREDITS:
        raise InputError(f"there is no example {name!r}: choose from {', '.join(CREDITS)}")
    (site,) = parse_sites((files(__name__) / f"{name}.csv").read_bytes(), name)
    return replace(site, station=_NAMES[name], notes=(f"Data of {CREDITS[name]}.",)).to_data()
