"""MT sites over a two-dimensional earth, as a crew would bring them home."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, check_range
from emcore.earth.section import PolygonSection
from emcore.field.location import Location, heading
from emcore.field.mt import MTSite
from emcore.forward.mt2d.survey import MT2DSurvey
from emcore.tensor import distortion_tensor

_PERIOD = np.geomspace(10**-2.875, 10**1.875, 20)
_ACROSS = np.linspace(-5500, 5500, 12)  # m


def field_sites(survey: MT2DSurvey, response: Array, strike: float) -> list[MTSite]:
    """A survey's TE, TM and tipper on north and east axes, if x lies at `strike` degrees."""
    sites = []
    for station, y, (te, tm, tipper) in zip(
        survey.stations, survey.y, np.moveaxis(response, -1, 0), strict=True
    ):
        site = replace(
            MTSite.from_modes(station, survey.period, te, -tm),
            rotation=np.full(te.size, float(strike)),
            tipper=np.column_stack([0 * tipper, tipper]),
            tipper_error=np.full((te.size, 2), np.nan),
        )
        place = y * heading(strike + 90)
        sites.append(site.turned_to(0).placed(Location(x=place.imag, y=place.real)))
    return sites


def measured(site: MTSite, noise: float, angles: ArrayLike, rng: np.random.Generator) -> MTSite:
    """Under this twist, shear and anisotropy (degrees), and with noise that its errors describe.

    `noise` is a fraction of the larger element of each row, and is absolute in the tipper.
    """
    impedance = distortion_tensor(*np.asarray(angles, dtype=float)) @ site.impedance
    error = noise * np.abs(impedance).max(axis=2, keepdims=True) * np.ones(2)
    impedance = impedance + error * (rng.standard_normal((*error.shape, 2)) @ [1, 1j])
    site = replace(site, impedance=impedance, error=error)
    if site.tipper is None:
        return site
    tipper = site.tipper + noise * (rng.standard_normal((*site.tipper.shape, 2)) @ [1, 1j])
    return replace(site, tipper=tipper, tipper_error=np.full(tipper.shape, noise))


def buried_conductor() -> PolygonSection:
    """3 Ω·m, 2 km wide and from 1 to 4 km deep, in 200 Ω·m under 150 m of 30 Ω·m."""
    cover = [(-1e7, 0), (1e7, 0), (1e7, 150), (-1e7, 150)]
    body = [(-1000, 1000), (1000, 1000), (1000, 4000), (-1000, 4000)]
    return PolygonSection(200, [(30, cover), (3, body)])


def mt_line(
    strike: float = 30.0, noise: float = 0.02, distortion: float = 0.0, seed: int = 0
) -> list[MTSite]:
    """12 sites on a rough line from west to east, over `buried_conductor` at this `strike`.

    Each has a twist, shear and anisotropy of its own, of up to `distortion` degrees. If the strike
    is within 30° of east, the line turns so that it still crosses the body.
    """
    check_range(strike, "the strike (degrees)", -360, 360)
    check_range(noise, "the noise, as a fraction,", 0, 1)
    check_range(distortion, "the distortion (degrees)", 0, 40)
    rng = np.random.default_rng(seed)
    sites = []
    slant = np.tan(np.radians(np.clip((strike + 90) % 180 - 90, -60, 60)))
    for site, y in zip(field_sites(*_solved(), strike), _ACROSS, strict=True):
        place = complex(slant * y + rng.normal(0, 250), y) * heading(strike)
        site = site.placed(Location(x=round(place.imag), y=round(place.real), elevation=0.0))
        sites.append(measured(site, noise, distortion * rng.uniform(-1, 1, 3), rng))
    return sites


@lru_cache(maxsize=1)
def _solved() -> tuple[MT2DSurvey, Array]:
    stations = [f"S{number:02}" for number in range(1, _ACROSS.size + 1)]
    survey = MT2DSurvey(_PERIOD, _ACROSS, refinement=0.6, stations=stations)
    return survey, survey.predict(buried_conductor())
