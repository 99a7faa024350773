"""Galvanic distortion of the electric field, Z_observed = C Z (equations 1 and 14)."""

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError
from emcore.field.components import determinant
from emcore.tensor.decomposition import as_tensors, wrap

ANGLES = ("twist", "shear", "anisotropy")
PERIODS = np.array([180.0, 90.0, 90.0])  # each angle lies within half of this from 0


def distortion_tensor(twist: ArrayLike, shear: ArrayLike, anisotropy: ArrayLike) -> Array:
    """C = twist · shear · anisotropy, from angles in degrees, scaled to determinant 1."""
    t, s, a = np.radians(np.broadcast_arrays(twist, shear, anisotropy))
    if not (np.isfinite(t).all() and (np.abs([s, a]) < np.pi / 4).all()):
        raise InputError("shear and anisotropy angles must lie between −45° and 45°")
    first = np.stack([np.cos(s - t), np.sin(s - t)], -1) * (1 + np.tan(a))[..., None]
    second = np.stack([np.sin(s + t), np.cos(s + t)], -1) * (1 - np.tan(a))[..., None]
    tensor = np.stack([first, second], -1)
    return tensor / np.sqrt(determinant(tensor))[..., None, None]


def distortion_angles(tensor: ArrayLike) -> Array:
    """Twist, shear and anisotropy (degrees) of a C with positive determinant, along a last axis."""
    c = as_tensors(tensor)
    first, second = c[..., 0, 0] + 1j * c[..., 1, 0], c[..., 1, 1] + 1j * c[..., 0, 1]
    shear = wrap(np.angle(first * second, deg=True), 180) / 2
    twist = wrap(np.angle(second, deg=True) - shear, 180)
    return np.stack([twist, shear, np.degrees(np.arctan2(abs(first), abs(second))) - 45], -1)
