"""A made-up line of soundings, whose earth is known."""

from typing import NamedTuple

import numpy as np

from emcore.checks import Array, check_range
from emcore.data.observed import Data, add_noise
from emcore.earth.layered import LayeredEarth
from emcore.field.boreholes import Borehole, KnownLayer
from emcore.forward.dc1d import DCSurvey
from emcore.forward.survey import Survey

_LENGTH = 700.0  # m
_RESISTIVITY = (200.0, 20.0, 600.0)
_LABELS = ("sand", "clay", "granite")
_WELLS = {"Well A": 100.0, "Well B": 400.0}  # m along the line
_INTO_GRANITE = 12.0  # m


class SyntheticLine(NamedTuple):
    """`earths` are the true ones. Distances and elevations are in m."""

    soundings: list[Data]
    distances: Array
    elevations: list[float | None]
    earths: list[LayeredEarth]
    boreholes: list[Borehole]


def buried_valley(
    survey: Survey | None = None, sites: int = 15, noise: float = 0.05, seed: int = 0
) -> SyntheticLine:
    """Sand on clay, which fills a valley in granite, along 700 m. By default Schlumberger's array.

    Each sounding sees a layered earth: that under its own site.
    """
    check_range(sites, "the number of sites", 2, 2000)
    check_range(seed, "the seed", 0, 2**31)
    survey = survey or DCSurvey(np.geomspace(1.5, 150, 18))
    distances = np.linspace(0, _LENGTH, sites)
    earths = [_earth_at(distance) for distance in distances]
    soundings = []
    for i, earth in enumerate(earths):
        data = add_noise(survey, survey.signal(earth), noise, seed=10_000 * seed + i)
        data.name = f"S{i + 1}"
        soundings.append(data)
    wells = [_well(name, distance) for name, distance in _WELLS.items()]
    return SyntheticLine(soundings, distances, list(map(_surface_at, distances)), earths, wells)


def _surface_at(distance: float) -> float:
    return round(float(124 - 0.008 * distance - 7 * _valley(distance, 200)), 1)


def _earth_at(distance: float) -> LayeredEarth:
    sand = 4.5 + 1.5 * np.cos(distance / 130)
    return LayeredEarth(_RESISTIVITY, [sand, 8 + 20 * _valley(distance, 150)])


def _valley(distance: float, width: float) -> float:
    return float(np.exp(-(((distance - 390) / width) ** 2)))


def _well(name: str, distance: float) -> Borehole:
    bottoms = _earth_at(distance).interfaces.round(1).tolist()
    bottoms.append(round(bottoms[-1] + _INTO_GRANITE))
    rows = zip([0.0, *bottoms[:-1]], bottoms, _LABELS, strict=True)
    layers = tuple(KnownLayer(top, bottom, label=label) for top, bottom, label in rows)
    return Borehole(name, layers, distance)
