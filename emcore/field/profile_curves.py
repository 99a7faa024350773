"""The curves of a profile's sites: turned to the strike, and brought to common periods."""

from typing import NamedTuple

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.mt import MTSite
from emcore.field.periods import within_band
from emcore.wording import counted, listed

_COMPONENTS = {"xy": "TE", "yx": "TM", "tipper": "the tipper"}
_WIDEST_GAP = 0.5  # decades of period that may be interpolated across


class Curve(NamedTuple):
    """One component of one site."""

    period: Array
    values: Array
    errors: Array
    mask: Array


def common_periods(sites: list[MTSite], a_decade: float, band: tuple[float, float]) -> Array:
    """Of the sites' own periods, those nearest to an even spread."""
    own = np.unique(np.concatenate([site.period for site in sites]))
    within = within_band(own, band)
    if not within.any():
        raise InputError(
            f"the periods run from {own[0]:.3g} to {own[-1]:.3g} s, and none lies from "
            f"{band[0]:g} to {band[1]:g} s"
        )
    own = own[within]
    count = round(a_decade * np.log10(own[-1] / own[0])) + 1
    even = np.geomspace(own[0], own[-1], count)
    return np.unique(own[np.abs(np.log(own / even[:, None])).argmin(axis=1)])


def curves_on_strike(site: MTSite, strike: float) -> tuple[dict[str, Curve], list[str]]:
    """Each component, and the notes on any change of convention and on the site's edits."""
    masks = site.masked_modes(strike)
    site = site.standardised().with_one_error().turned_to(strike)
    period, z = site.period, site.impedance
    if np.isnan(z[:, [0, 1], [1, 0]]).all():
        raise InputError(
            f"{site.station} lacks the full tensor, so it cannot be turned to the strike"
        )
    notes, error = list(site.assumptions()), site.error
    if site.floor:
        error = np.fmax(error, site.floor * np.abs(z))
        notes.append(f"Its own error floor is {100 * site.floor:g} % of |Z|.")
    if masked := np.any(list(masks.values()), axis=0).sum():
        parts = [_COMPONENTS[name] for name, mask in masks.items() if mask.any()]
        alone = f", of {parts[0]} alone" if len(parts) == 1 else ""
        notes.append(f"{counted(masked, 'period')} masked{alone}.")
    tipper = tipper_error = np.full(period.size, np.nan)
    if site.tipper is not None and site.tipper_error is not None:
        tipper, tipper_error = site.tipper[:, 1], site.tipper_error[:, 1]
    curves = {
        "TE": Curve(period, z[:, 0, 1], error[:, 0, 1], masks["xy"]),
        "TM": Curve(period, -z[:, 1, 0], error[:, 1, 0], masks["yx"]),
        "tipper": Curve(period, tipper, tipper_error, masks["tipper"]),
    }
    return curves, notes


def masks_that_spread(sites: list[MTSite], strike: float) -> list[str]:
    """A warning if a mask on one mode takes the other too, which whoever set it did not ask."""

    def spreads(site: MTSite) -> bool:
        own, turned = site.masked_modes(), site.masked_modes(strike)
        return bool(((own["xy"] != own["yx"]) & turned["xy"] & turned["yx"]).any())

    if not (names := [site.station for site in sites if spreads(site)]):
        return []
    return [
        f"{listed(names)}: a mask on one mode leaves out both TE and TM, since the file's axes "
        f"are not the strike's. To mask one alone, first turn the files: emscope convert "
        f"FILES --to edi --strike {strike:zg} --out FOLDER."
    ]


def at_periods(curve: Curve, wanted: Array) -> Curve:
    """A datum is masked if the nearest that was measured is; the others draw on no masked one."""
    measured = np.isfinite(curve.values) & (curve.values != 0)
    values, errors = _interpolated(curve, measured & ~curve.mask, wanted)
    mask = np.zeros(wanted.size, bool)
    if (measured & curve.mask).any():
        nearest = np.abs(np.log(curve.period[measured] / wanted[:, None])).argmin(axis=1)
        mask = curve.mask[measured][nearest]
        # Masked data are still drawn, so they keep their values.
        values[mask], errors[mask] = _interpolated(curve, measured, wanted[mask])
    return Curve(wanted, values, errors, mask)


def _interpolated(curve: Curve, good: Array, wanted: Array) -> tuple[Array, Array]:
    """Log amplitude, phase and relative error, interpolated in log period across small gaps."""
    if not good.any():
        return np.full(wanted.size, np.nan, complex), np.full(wanted.size, np.nan)
    known, at, values = np.log10(curve.period[good]), np.log10(wanted), curve.values[good]
    logs = np.log(np.abs(values)) + 1j * np.unwrap(np.angle(values))
    padded, above = np.r_[-np.inf, known, np.inf], np.searchsorted(known, at) + 1
    near = np.abs(known - at[:, None]).min(axis=1) < 0.005
    covered = near | (padded[above] - padded[above - 1] <= _WIDEST_GAP)
    found = np.where(covered, np.exp(np.interp(at, known, logs)), np.nan)
    return found, np.abs(found) * np.interp(at, known, curve.errors[good] / np.abs(values))
