"""One curve out of an impedance tensor: a mode, the determinant or the average."""

import numpy as np

from emcore.checks import Array

COMPONENTS = ("xy", "yx", "determinant", "average")
MODES = {"xy": (0, 1), "yx": (1, 0)}


def determinant(tensor: Array) -> Array:
    return tensor[..., 0, 0] * tensor[..., 1, 1] - tensor[..., 0, 1] * tensor[..., 1, 0]


def has_both_modes(z: Array) -> Array:
    return np.isfinite(z[:, 0, 1] * z[:, 1, 0])


def default_component(z: Array) -> str:
    xy, yx = (np.isfinite(z[:, i, j]).sum() for i, j in MODES.values())
    if 2 * has_both_modes(z).sum() > max(xy, yx):
        return "determinant"
    return "xy" if xy >= yx else "yx"


def combine(z: Array, component: str) -> tuple[Array, Array]:
    """The curve, with the sign of Zxy, and its derivative by each element."""
    if component == "determinant":
        known = np.isfinite(z[:, 0, 0] * z[:, 1, 1])[:, None, None]
        z = np.where(np.eye(2, dtype=bool) & ~known, 0, z)
        # This root has its cut as far as can be from a layered earth's phases.
        values = np.sqrt(-1j * determinant(z)) * np.sqrt(1j)
        values[values == 0] = np.nan
        with np.errstate(invalid="ignore"):
            return values, z[:, ::-1, ::-1] * [[1, -1], [-1, 1]] / (2 * values[:, None, None])
    xy, yx = {"xy": (1, 0), "yx": (0, -1), "average": (0.5, -0.5)}[component]
    gradient = np.array([[0, xy], [yx, 0]])
    values = (gradient * np.where(gradient == 0, 0, z)).sum(axis=(1, 2))
    return np.where(values == 0, np.nan, values), gradient


def propagate(gradient: Array, error: Array) -> Array:
    """The curve's standard error, taking those of the elements as independent."""
    return np.linalg.norm(np.abs(gradient) * np.where(gradient == 0, 0, error), axis=(1, 2))
