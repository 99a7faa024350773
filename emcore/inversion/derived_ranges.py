"""The ranges of what follows from a few layers: depths, conductance and transverse resistance.

They do not follow from the ranges of the layers' own values. A thin layer's thickness and
resistivity may both be unknown while their ratio is known well.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

import numpy as np

from emcore.checks import Array
from emcore.inversion.layer_misfit import LayerMisfit

Quantity = Callable[[Array], tuple[float, Array]]  # of a model: its log10, and the gradient of that

_MOST_MOVES = 24
_MOST_REFITS = 10  # iterations after each move
_FIRST_STEP = 0.03  # decades
_PRECISION = 0.02  # of the distance from the best value
_STIFFNESS = 30.0  # the residual of falling one step short
_UNLIMITED = 2.0  # decades from the best value


def derived_ranges(
    layers: LayerMisfit, best: Array, fitting: Sequence[Array], free: Array, limit: float
) -> dict[str, Array]:
    """The least and most of each quantity, layer by layer, among models with χ² up to `limit`.

    `fitting` are some such models. An end more than 100 times from the best value is 0 or inf.
    """
    count, models = layers.layer_count, [best, *fitting]
    kinds = {
        "bottom": partial(_bottom, count),
        "conductance": partial(_product, count, -1),
        "transverse_resistance": partial(_product, count, 1),
    }
    quantities = {
        name: [partial(kind, layer) for layer in range(count - 1)] for name, kind in kinds.items()
    }
    for quantity in (each for of_layers in quantities.values() for each in of_layers):
        for sign in (-1, 1):
            start = max(models, key=lambda x: sign * quantity(x)[0])
            models.append(_pushed(layers, start, free, limit, quantity, sign, quantity(best)[0]))
    return {
        name: np.reshape([_span(each, best, models) for each in of_layers], (-1, 2))
        for name, of_layers in quantities.items()
    }


def _bottom(count: int, layer: int, x: Array) -> tuple[float, Array]:
    above = slice(count, count + layer + 1)
    thickness, gradient = 10 ** x[above], np.zeros(x.size)
    gradient[above] = thickness / thickness.sum()
    return np.log10(thickness.sum()), gradient


def _product(count: int, power: int, layer: int, x: Array) -> tuple[float, Array]:
    """The thickness times this power of the resistivity."""
    gradient = np.zeros(x.size)
    gradient[[layer, count + layer]] = power, 1
    return float(gradient @ x), gradient


def _span(quantity: Quantity, best: Array, models: list[Array]) -> tuple[float, float]:
    middle, values = quantity(best)[0], [quantity(x)[0] for x in models]
    least, most = min(values), max(values)
    return (
        10**least if least > middle - _UNLIMITED else 0,
        10**most if most < middle + _UNLIMITED else np.inf,
    )


def _pushed(
    layers: LayerMisfit,
    x: Array,
    free: Array,
    limit: float,
    quantity: Quantity,
    sign: int,
    middle: float,
) -> Array:
    """Draw the quantity away from `middle` with a spring, for as long as the data allow."""
    step, has_failed = _FIRST_STEP, False
    for _ in range(_MOST_MOVES):
        value, gradient = quantity(x)
        gone, slope = sign * (value - middle), gradient * free
        if not slope.any() or gone > _UNLIMITED or step < _PRECISION * np.clip(gone, 0.02, 1):
            break
        goal = x + sign * step * slope / (slope @ slope)
        spring = _STIFFNESS / step * slope[None, free]
        way = layers.descend(x, free, 1e-3, spring, goal)
        for point in islice(way, 1, _MOST_REFITS):
            if point.chi_squared <= limit and sign * (quantity(point.x)[0] - value) > step / 2:
                x = point.x
                step *= 0.5 if has_failed else 2
                break
        else:
            step, has_failed = step / 2, True
    return x
