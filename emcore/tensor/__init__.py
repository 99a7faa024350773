"""The impedance tensor. Arrays have shape (..., 2, 2), with x north and y east."""

from emcore.tensor.rotation import rotate, rotate_errors

__all__ = ["rotate", "rotate_errors"]
