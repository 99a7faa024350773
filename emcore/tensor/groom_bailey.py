"""Groom and Bailey's decomposition, over many periods and sites as McNeice and Jones extend it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from emcore.checks import Array, InputError
from emcore.field.mt import MTSite
from emcore.field.periods import within_band
from emcore.field.rotation import rotate
from emcore.tensor.decomposition import wrap
from emcore.tensor.distortion import distortion_angles
from emcore.tensor.preparation import full_tensors


@dataclass(frozen=True, eq=False)
class GroomBailey:
    """A 2-D earth of one `strike`, under each site's `twist` and `shear` on the strike's axes.

    Angles are in degrees. Strike is east of north, within ±45°: 90° more, with the shear reversed,
    fits as well. `regional` has each site's Zxy and Zyx on those axes, by period. Each keeps an
    unknown static factor, which holds the gain and the anisotropy.
    """

    strike: float
    twist: Array
    shear: Array
    regional: tuple[Array, ...]
    chi_squared: float
    degrees_of_freedom: int

    @property
    def rms(self) -> float:
        """Near 1 if the earth is 2-D and the errors are right."""
        return float(np.sqrt(self.chi_squared / self.degrees_of_freedom))

    def angles_on(self, azimuth: float = 0.0) -> Array:
        """Each site's twist, shear and anisotropy on other axes, to set beside an appraisal's."""
        columns = _columns(np.radians(self.twist), np.radians(self.shear))
        return distortion_angles(rotate(columns, azimuth - self.strike))


def groom_bailey(
    sites: MTSite | Sequence[MTSite],
    *,
    band: tuple[float, float] = (0, np.inf),
    floor: float = 0.0,
) -> GroomBailey:
    """Fit the periods within `band` (s) by weighted least squares. `floor` is as in `appraise`."""
    given = sites if isinstance(sites, Sequence) else [sites]
    whole = [full_tensors(site, floor) for site in given]
    prepared = [site.select(within_band(site.period, band)) for site in whole]
    if not prepared or not all(site.period.size for site in prepared):
        raise InputError(f"every site needs a period from {band[0]:g} to {band[1]:g} s")

    def fit(angles: Array) -> list[tuple[Array, Array]]:
        pairs = angles[1:].reshape(-1, 2)
        return [
            _fit_site(site, angles[0], *pair) for site, pair in zip(prepared, pairs, strict=True)
        ]

    def residuals(angles: Array) -> Array:
        return np.concatenate([left for _, left in fit(angles)])

    starts = [
        np.r_[strike, np.ravel([_first_guess(site, strike) for site in prepared])]
        for strike in np.radians(np.arange(-45, 45, 5))
    ]
    starts.sort(key=lambda start: np.square(residuals(start)).sum())
    best = min(
        (least_squares(residuals, start, method="lm") for start in starts[:3]), key=lambda r: r.cost
    )

    strike, (twist, shear) = np.degrees(best.x[0]), np.degrees(best.x[1:]).reshape(-1, 2).T
    shear = shear * (-1) ** round(strike / 90)
    twist, shear = wrap(twist + shear - wrap(shear, 90), 180), wrap(shear, 90)
    strike = float(wrap(strike, 90))
    regional = tuple(z for z, _ in fit(np.radians(np.r_[strike, np.c_[twist, shear].ravel()])))
    freedom = sum(4 * site.period.size - 2 for site in prepared) - 1
    return GroomBailey(strike, twist, shear, regional, 2 * float(best.cost), freedom)


def _columns(twist: Array, shear: Array) -> Array:
    """Twist times shear, which turns the electric field of each mode by its own angle."""
    rows = [
        [np.cos(shear - twist), np.sin(shear + twist)],
        [np.sin(shear - twist), np.cos(shear + twist)],
    ]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def _fit_site(site: MTSite, strike: float, twist: Array, shear: Array) -> tuple[Array, Array]:
    """The two regional impedances enter linearly. Gives them, and the residuals that they leave."""
    modes = _columns(twist, shear) @ np.array([[[0, 1], [0, 0]], [[0, 0], [1, 0]]])
    on_site_axes = rotate(modes, site.rotation[0] - np.degrees(strike))
    design = on_site_axes.reshape(2, 4).T / site.error.reshape(-1, 4, 1)
    observed = (site.impedance / site.error).reshape(-1, 4, 1)
    regional = np.linalg.solve(design.mT @ design, design.mT @ observed)
    return regional[..., 0], (observed - design @ regional).ravel().view(float)


def _first_guess(site: MTSite, strike: float) -> tuple[float, float]:
    """From the mean direction of each column of the tensor, on the strike's axes."""
    z = rotate(site.impedance, np.degrees(strike) - site.rotation)
    x, y = (z / site.error.mean(axis=(1, 2), keepdims=True)).transpose(1, 2, 0)
    doubled = (x * x.conj() - y * y.conj() + 2j * (x * y.conj()).real).sum(axis=1)
    second, first = np.angle(doubled * [-1, 1]) / 2 * [-1, 1]
    return (second - first) / 2, (second + first) / 2
