"""Sites on their way into a distortion analysis."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError, check_range
from emcore.data.observed import DEFAULT_FLOOR
from emcore.field.mt import MTSite
from emcore.field.site import Site
from emcore.tensor.decomposition import phase_tensor
from emcore.tensor.distortion import distortion_tensor

OWN_ERRORS = "The file's own errors are used. If they are too small, so are the spreads."


def distort(site: MTSite, angles: ArrayLike, noise: float = 0.0, seed: int = 0) -> MTSite:
    """The site under this twist, shear and anisotropy (degrees), with its errors carried along.

    `noise` is then added to each part, as a fraction of each period's largest element.
    """
    check_range(noise, "the noise, as a fraction,", 0, 10)
    tensor = distortion_tensor(*np.asarray(angles, dtype=float))
    impedance = tensor @ site.impedance
    error = np.sqrt(tensor**2 @ site.error**2)
    if noise:
        added = noise * _largest(impedance)
        draws = np.random.default_rng(seed).standard_normal((*error.shape, 2)) @ [1, 1j]
        impedance = impedance + added * draws
        error = np.hypot(np.nan_to_num(error), added)
    return replace(site, impedance=impedance, error=error)


def full_tensors(site: Site, floor: float = 0.0) -> MTSite:
    """The periods that have a phase tensor, on one set of axes, each with errors; with notes."""
    check_range(floor, "the error floor, as a fraction,", 0, 1)
    if not isinstance(site, MTSite):
        if isinstance(site, Site):
            raise InputError(f"distortion needs an MT site, and {site.station} is not one")
        raise InputError("distortion needs an MT site, such as emcore.read_sites gives")
    has_floor = bool(floor or site.floor)
    site = site.cleaned().standardised().with_one_error()
    notes = list(site.assumptions())
    whole = np.isfinite(site.impedance).all(axis=(1, 2))
    if not whole.any():
        raise InputError(
            f"{site.station} lacks the full tensor: distortion needs all four elements"
        )
    usable = np.isfinite(phase_tensor(site.impedance)).all(axis=(1, 2))
    if not usable.any():
        raise InputError(f"{site.station} has no phase tensor: the real part of Z is singular")
    for lost, cause in (~whole, "lack an element"), (whole & ~usable, "have a singular real part"):
        if lost.any():
            notes.append(f"{lost.sum()} of {lost.size} periods {cause}, and are left out.")

    site = site.select(usable)
    z = site.impedance
    error = site.error
    azimuth = site.rotation[0]
    if (unknown := ~(error > 0)).any():
        notes.append(
            f"{unknown.sum()} elements come without an error: "
            f"{100 * (floor or DEFAULT_FLOOR):g} % of the largest element is assumed."
        )
        error = np.where(unknown, (floor or DEFAULT_FLOOR) * _largest(z), error)
    elif site.from_instrument and not has_floor:
        notes.append(OWN_ERRORS)
    if floor:
        notes.append(f"Error floor: {100 * floor:g} % of each period's largest element.")
        error = np.maximum(error, floor * _largest(z))
    if site.rotation.any():
        notes.append(f"The angles are on axes with x at {azimuth:g}° east of north.")
    site = replace(site, error=error).turned_to(azimuth)
    return replace(site, notes=tuple(dict.fromkeys(notes)))


def _largest(impedance: Array) -> Array:
    return np.abs(impedance).max(axis=(1, 2), keepdims=True)
