"""The amplitude and phase tensors (Neukirch, Garcia & Galiana, equations 2 to 4 and 7 to 12)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError
from emcore.field.components import determinant


class TensorParameters(NamedTuple):
    """M = R(−strike) diag(major, minor) R(skew) R(strike), with angles in degrees (equation 7).

    `minor` has the sign of the determinant.
    """

    skew: Array
    strike: Array
    major: Array
    minor: Array

    @property
    def phase_anisotropy(self) -> Array:
        """Of a phase tensor: half the difference of its two phases, in degrees (equation 12)."""
        return np.degrees(np.arctan(self.major) - np.arctan(self.minor)) / 2

    @property
    def amplitude_anisotropy(self) -> Array:
        """Of an amplitude tensor: half the log of the ratio of its axes (equation 12)."""
        with np.errstate(divide="ignore"):
            return np.log(self.major / np.abs(self.minor)) / 2


def phase_tensor(impedance: ArrayLike) -> Array:
    """Φ = X⁻¹Y, for Z = X + iY. It is NaN where X is singular or Z is missing."""
    z = as_tensors(impedance)
    adjugate = z.real[..., ::-1, ::-1].swapaxes(-1, -2) * [[1, -1], [-1, 1]]
    size = determinant(z.real)
    regular = np.abs(size) > 1e-12 * (np.abs(z) ** 2).sum(axis=(-2, -1))
    return adjugate @ z.imag / np.where(regular, size, np.nan)[..., None, None]


def amplitude_tensor(impedance: ArrayLike) -> Array:
    """P = X·sqrt(I + ΦΦᵀ), so that Z = P·phase_function(Φ)."""
    return np.real(impedance) @ _secant(phase_tensor(impedance))


def phase_function(phase: ArrayLike) -> Array:
    """e(Φ) = (I + ΦΦᵀ)^−½ (I + iΦ): the tensor's counterpart of exp(iφ)."""
    phi = as_tensors(phase)
    return np.linalg.solve(_secant(phi), np.eye(2) + 1j * phi)


def tensor_parameters(tensor: ArrayLike) -> TensorParameters:
    """The skew (within ±180°), strike (within ±90°) and axes of a real tensor."""
    turning, mirroring = split(as_tensors(tensor))
    skew = np.angle(turning, deg=True)
    strike = wrap((np.angle(mirroring, deg=True) - skew) / 2, 180)
    return TensorParameters(
        skew, strike, abs(turning) + abs(mirroring), abs(turning) - abs(mirroring)
    )


def split(m: Array) -> tuple[Array, Array]:
    """A real tensor is a scaled rotation plus a scaled reflection. Each, as a complex number."""
    (a, b), (c, d) = np.moveaxis(m, (-2, -1), (0, 1))
    return (a + d + 1j * (b - c)) / 2, (a - d + 1j * (b + c)) / 2


def wrap(angle: Array, period: Array | float) -> Array:
    return (angle + period / 2) % period - period / 2


def as_tensors(values: ArrayLike) -> Array:
    array = np.asarray(values)
    if array.shape[-2:] != (2, 2):
        raise InputError(f"tensors must have shape (..., 2, 2), not {array.shape}")
    return array


def _secant(phi: Array) -> Array:
    """sqrt(I + ΦΦᵀ), by the closed form for a positive 2 × 2 matrix."""
    square = np.eye(2) + phi @ phi.swapaxes(-1, -2)
    root = np.sqrt(determinant(square))[..., None, None]
    return (square + root * np.eye(2)) / np.sqrt(
        square[..., :1, :1] + square[..., 1:, 1:] + 2 * root
    )
