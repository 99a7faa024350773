"""Input is checked once, at the boundary, with these."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


class InputError(ValueError):
    """Input that cannot be used. The message names the cause, in words meant for the user."""


def frozen(values: Array) -> Array:
    values.flags.writeable = False
    return values


def vector(values: ArrayLike, name: str) -> Array:
    """A read-only copy of `values` as a list of floats; a single number makes a list of one."""
    try:
        array = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, not {values!r:.60}") from None
    if array.ndim != 1:
        raise InputError(f"{name} must be a flat list of numbers, not of shape {array.shape}")
    return frozen(array)


def positive_vector(values: ArrayLike, name: str, item: str = "value") -> Array:
    array = vector(values, name)
    good = (array > 0) & (array < np.inf)
    if np.count_nonzero(good) < good.size:  # several times quicker than all()
        i = good.argmin()
        raise InputError(f"{name} must be positive and finite, but {item} {i + 1} is {array[i]:g}")
    return array


def check_range(value: float, name: str, low: float, high: float) -> None:
    if not isinstance(value, int | float | np.integer | np.floating) or not low <= value <= high:
        raise InputError(f"{name} must be a number from {low:g} to {high:g}, not {value}")


def check_choice(value: object, name: str, options: Collection[str]) -> None:
    if value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}, not {value!r}")


class UnclearColumnsError(InputError):
    """A question about what a table's columns hold. `preview` has its first rows.

    Each of `answers` is a value for the keyword `columns` that settles it. The message lists
    them after the `question`.
    """

    question: str = ""
    answers: tuple[str, ...] = ()
    preview: tuple[list[str], ...] = ()
