"""An MT site brought to our signs: as the user says, or else as far as its phases prove."""

from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from emcore.checks import Array
from emcore.field import polarity
from emcore.field.components import MODES
from emcore.field.conventions import REVERSALS
from emcore.field.mt_axes import squared

if TYPE_CHECKING:
    from emcore.field.mt import MTSite

_Site = TypeVar("_Site", bound="MTSite")
_VAGUE = 45.0  # a phase with a larger error (degrees) does not show its quadrant
_UNPROVEN = (
    "Very strong distortion can also turn a mode by 180°, and only the diagonal elements would "
    "tell. To keep the file's signs, set reverse to none."
)


def standardised(site: _Site) -> _Site:
    """See `MTSite.standardised`."""
    notes = []
    is_conjugated = polarity.is_conjugated(evidence(site))
    if is_conjugated and site.sign:
        notes.append("Most phases do not suit this sign convention: is it the other?")
    elif is_conjugated:
        site = conjugated(site)
        notes.append("The phases have the sign of exp(−iωt), so the impedance is conjugated.")

    if site.reverse:
        fields = REVERSALS[site.reverse]
        notes += [f"As asked, {field} is reversed." for field in fields]
        site = _reversed(site, fields)
    elif not (is_conjugated and site.sign):  # a doubtful sign leaves the quadrants in doubt too
        for mode in polarity.reversed_modes(evidence(site), _is_on_seafloor(site)):
            field = _dipole_of(site, mode)
            notes.append(f"Z{mode} is 180° from its usual quadrant, so {field} is reversed.")
            site = _reversed(site, (field,))
            is_custom = mode == "yx" and not site.units  # phases are often listed so
            if np.isnan(site.impedance[:, [0, 1], [0, 1]]).all() and not is_custom:
                notes.append(_UNPROVEN)
        notes += polarity.doubts(evidence(site))

    site = squared(site)
    notes = [note for note in dict.fromkeys(notes) if note not in site.notes]
    return replace(site, reverse="none", notes=(*site.notes, *notes))


def conjugated(site: _Site) -> _Site:
    tipper = None if site.tipper is None else site.tipper.conj()
    return replace(site, impedance=site.impedance.conj(), tipper=tipper)


def evidence(site: "MTSite") -> Array:
    """The impedance on square axes, with NaN for modes that are masked or have no clear phase."""
    square = squared(site)
    impedance = square.impedance.copy()
    masked = site.masked_modes()
    for name, at in MODES.items():
        size = np.abs(impedance[:, *at])
        if square.phase_error is None:
            vague = square.error[:, *at] > np.radians(_VAGUE) * size
        else:
            vague = square.phase_error[:, *at] > _VAGUE
        impedance[masked[name] | vague | (size == 0), *at] = np.nan
    return impedance


def suspected_fields(site: "MTSite") -> set[str]:
    """The electric fields whose modes look reversed, whether or not that is proved."""
    return {_dipole_of(site, mode) for mode in polarity.far_modes(evidence(site))}


def _is_on_seafloor(site: "MTSite") -> bool:
    if site.elevation is not None:
        return site.elevation < 0
    return site.position is not None and site.position[2] > 0


def _reversed(site: _Site, fields: tuple[str, ...]) -> _Site:
    """On the sensors' own axes, where a dipole has a row to itself."""
    signs = [[-1] if field in fields else [1] for field in ("Ex", "Ey")]
    return replace(site, impedance=site.impedance * signs)


def _dipole_of(site: "MTSite", mode: str) -> str:
    """The dipole that lies nearer to this mode's electric field."""
    if site.channels is None:
        return f"E{mode[0]}"
    axis = 0 if mode == "xy" else 90
    ex_along, ey_along = np.abs(np.cos(np.radians(np.subtract(site.channels[2:], axis))))
    return "Ex" if ex_along > ey_along else "Ey"
