"""What an impedance's phases show of its time convention, and of reversed electrodes.

Real structure takes phases out of their quadrant too, so a fault is accepted only on evidence
that structure does not give:

- Induction turns a phase gradually, as the period grows. A fault is there from the shortest.
- Galvanic distortion can give a mode either sign, but leaves the phase tensor as it is. Short of
  a shear of 45°, it leaves the determinant's sign too, which one reversed electrode changes.

Every function takes tensors at ascending periods, with NaN for whatever is no evidence.
"""

import numpy as np

from emcore.checks import Array
from emcore.field.components import MODES, determinant

_FEWEST = 3  # periods that make a pattern
_MOSTLY = 2 / 3
_NEARLY_ALL = 0.8
_EDGE = 10.0  # a phase may lie this far outside its quadrant by induction, or by a near source
_OPPOSITE = 135 - _EDGE  # degrees from 45°, beyond which the opposite quadrant lies
_SMALL = 0.5  # of its row's diagonal element: distortion decides the sign of a smaller mode


def is_conjugated(impedance: Array) -> bool:
    """Whether the phases are those of exp(−iωt), whichever way the electrodes were laid."""
    phases = _tensor_phases(impedance)
    if len(phases) >= _FEWEST:
        if all(_are_negative(each) for each in np.sort(_folded(phases)).T):
            return True
        if np.median(phases.sum(axis=1)) > 0:
            return False
    # Noise spoils the phase tensor sooner than it does the modes.
    modes = [mode for mode in _modes(impedance).values() if mode.size >= _FEWEST]
    return bool(modes) and all(_are_negative(_folded(np.angle(mode, deg=True))) for mode in modes)


def is_mirrored(impedance: Array) -> bool:
    """Whether the determinant has, at most periods, the opposite sign to a layered earth's."""
    whole = _whole(impedance)
    return len(whole) >= _FEWEST and bool(np.mean(determinant(whole).imag < 0) >= _MOSTLY)


def reversed_modes(impedance: Array, on_seafloor: bool = False) -> list[str]:
    """The modes, of "xy" and "yx", whose electric field was recorded with the wrong sign."""
    names = [name for name, mode in _modes(impedance).items() if _is_opposite(mode, on_seafloor)]
    if names and all(_is_small(impedance, name) for name in names):
        return []
    if len(_whole(impedance)) >= _FEWEST and is_mirrored(impedance) != (len(names) == 1):
        return []
    return names


def is_folded(period: Array, phase: Array) -> bool:
    """Whether a file lists the phase of Zyx (degrees) in the first quadrant, as many do.

    The shortest periods decide, since a phase may roll anywhere at the longest.
    """
    ordered = phase[np.argsort(period)]
    known = ordered[np.isfinite(ordered)]
    return bool(np.cos(np.radians(_shortest(known) - 45)).sum() > 0)


def leans_positive(impedance: Array) -> bool:
    """Whether most phases suit exp(+iωt). This is a reason to try it, and no proof."""
    modes = np.concatenate(list(_modes(impedance).values()))
    return bool(2 * np.count_nonzero(modes.real * modes.imag > 0) > modes.size)


def far_modes(impedance: Array) -> list[str]:
    """The modes that lie mostly nearer the opposite quadrant than their own, for any reason."""
    modes = _modes(impedance)
    return [name for name, mode in modes.items() if 2 * _count_far(mode) > mode.size]


def doubts(impedance: Array) -> list[str]:
    """Notes on what looks like a reversed electrode, but is not shown to be one."""
    notes = []
    for name in far_modes(impedance):
        mode = _modes(impedance)[name]
        notes.append(
            f"Z{name} is far from its usual quadrant at {_count_far(mode)} of {mode.size} periods. "
            f"Real structure can do that, so it is left as it is. If E{name[0]} was laid out "
            f"backwards, set reverse to e{name[0]}."
        )
    if is_mirrored(impedance):
        notes.append(
            "The determinant is negative at most periods, from strong distortion or from a "
            "reversed or exchanged channel. The tensor is left as it is: check the layout, or "
            "use the component xy or yx."
        )
    return notes


def _modes(impedance: Array) -> dict[str, Array]:
    """Zxy and −Zyx, which a layered earth puts in the first quadrant, without their gaps."""
    modes = {"xy": impedance[:, 0, 1], "yx": -impedance[:, 1, 0]}
    return {name: mode[np.isfinite(mode)] for name, mode in modes.items()}


def _from_usual(mode: Array) -> Array:
    """How far each phase lies from 45°, in degrees."""
    return np.abs(np.angle(mode * (1 - 1j), deg=True))


def _count_far(mode: Array) -> int:
    return int(np.count_nonzero(_from_usual(mode) > 90))


def _shortest(values: Array) -> Array:
    """The values at the shortest third of the periods."""
    return values[: max(len(values) // 3, _FEWEST)]


def _is_opposite(mode: Array, on_seafloor: bool) -> bool:
    if mode.size < _FEWEST:
        return False
    distance = _from_usual(mode)
    if on_seafloor:  # a coast can hold a phase in any quadrant for decades of period
        return bool(distance.min() > _OPPOSITE)
    # A phase that rolls out comes from its own quadrant, however soon it leaves.
    if distance[0] < _OPPOSITE + _EDGE and (np.diff(distance[:_FEWEST]) > 0).all():
        return False
    return bool(min(np.median(_shortest(distance)), np.median(distance)) > _OPPOSITE)


def _is_small(impedance: Array, name: str) -> bool:
    row, column = MODES[name]
    mode, diagonal = np.abs(impedance[:, row, column]), np.abs(impedance[:, row, row])
    return bool(np.mean((mode < _SMALL * diagonal)[np.isfinite(mode)]) > 0.5)


def _folded(phase: Array) -> Array:
    """Without the 180° of a reversal. One a little beyond −90° stays beside its neighbours."""
    return (phase + 90 + _EDGE) % 180 - 90 - _EDGE


def _are_negative(phase: Array) -> bool:
    """Whether folded phases are clearly negative at the shortest periods, and stay negative."""
    starts_so = _EDGE - 90 < np.median(_shortest(phase)) < -_EDGE
    return bool(starts_so and np.mean(phase < 0) >= _NEARLY_ALL)


def _whole(impedance: Array) -> Array:
    return impedance[np.isfinite(impedance).all(axis=(1, 2))]


def _tensor_phases(impedance: Array) -> Array:
    """The two phases (degrees) of the phase tensor's eigenvalues, where it has any."""
    z = _whole(impedance)
    regular = np.abs(determinant(z.real)) > 1e-12 * np.square(np.abs(z)).sum(axis=(1, 2))
    tensor = np.linalg.solve(z[regular].real, z[regular].imag)
    return np.degrees(np.arctan(np.linalg.eigvals(tensor).real))
