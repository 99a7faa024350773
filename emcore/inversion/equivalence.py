"""How far each value of a few layers can move, with the others following, and still fit."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from emcore.checks import Array
from emcore.inversion.layer_misfit import LayerMisfit

_MOST_MOVES = 24
_MOST_REFITS = 12  # iterations after each move
_PRECISION = 0.02  # of the distance moved


def covariance(layers: LayerMisfit, x: Array, free: Array, variance: float) -> Array:
    """The free values' covariance, to first order, with the squared errors times `variance`."""
    jacobian = layers.jacobian(x, free)
    # What the data do not see comes out as 100 decades, not as a failure to invert.
    return np.linalg.inv(jacobian.T @ jacobian / variance + 1e-4 * np.eye(free.sum()))


def extremes(
    layers: LayerMisfit, valleys: Sequence[Array], free: Array, limit: float, variance: float
) -> list[Array]:
    """The models with χ² up to `limit` that have each free value at its least, and at its most.

    Each push starts from the model that is furthest that way already. One push may cross into a
    valley where another value can go further, so that value is pushed once more.
    """
    directions = [(at, sign) for at in np.flatnonzero(free).tolist() for sign in (-1, 1)]
    models = list(valleys)
    reached = dict.fromkeys(directions, -np.inf)

    def furthest(at: int, sign: int) -> Array:
        return max(models, key=lambda x: sign * x[at])

    for at, sign in [*directions, *directions]:
        x = furthest(at, sign)
        if sign * x[at] > reached[at, sign] + 0.01:
            models.append(_push(layers, x, free, at, sign, limit, variance))
            reached[at, sign] = sign * models[-1][at]
    return [furthest(at, sign) for at, sign in directions]


def _push(
    layers: LayerMisfit, x: Array, free: Array, at: int, sign: int, limit: float, variance: float
) -> Array:
    """Move one value, fitting the others again, for as long as the data allow."""
    others = free & (np.arange(x.size) != at)
    along = np.zeros(x.size)  # how the others follow it
    along[free] = covariance(layers, x, free, variance)[free[:at].sum()]
    error = np.sqrt(along[at])
    along = np.clip(along / along[at], -3, 3)
    origin, step, has_failed = x[at], min(error, 0.2), False
    for _ in range(_MOST_MOVES):
        moved = np.clip(x + sign * step * along, layers.low, layers.high)
        if moved[at] == x[at] or step < _PRECISION * np.clip(abs(x[at] - origin), 0, 1):
            break
        refitted = _refit(layers, moved, others, limit)
        if refitted is None:
            step, has_failed = step / 2, True
        else:
            along = np.clip((refitted - x) / (refitted[at] - x[at]), -3, 3)
            x = refitted
            step *= 0.5 if has_failed else 2
    return x


def _refit(layers: LayerMisfit, x: Array, free: Array, limit: float) -> Array | None:
    """The first model on the way down from `x` that is within the limit, if there is one."""
    before = np.inf
    for count, point in enumerate(islice(layers.descend(x, free, 1e-3), _MOST_REFITS)):
        if point.chi_squared <= limit:
            return point.x
        if count > 3 and point.chi_squared - limit > 20 * (before - point.chi_squared):
            break
        before = point.chi_squared
    return None
